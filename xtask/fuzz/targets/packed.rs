//! KML in a zip archive.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|data: &[u8]| -> Corpus {
    batree_fuzz::read_if_it_starts(&[b"PK"], "sites.kmz", data)
});
