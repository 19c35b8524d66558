//! Gzip, zip and the binary workbooks.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|data: &[u8]| -> Corpus {
    batree_fuzz::read_if_it_starts(&[b"PK", b"\x1f\x8b", b"\xd0\xcf"], "sites", data)
});
