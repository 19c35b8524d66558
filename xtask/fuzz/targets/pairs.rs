//! Lists of pairs, with the options that the last byte picks if that is not ASCII.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match data {
        [data @ .., last @ 0x80..=0xff] => batree_fuzz::read_pairs(data, *last),
        _ => batree_fuzz::read_pairs(data, 0),
    }
});
