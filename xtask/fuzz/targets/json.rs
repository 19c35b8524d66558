//! JSON arrays and records, GeoJSON, Esri JSON and Overpass results.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|data: &[u8]| -> Corpus {
    batree_fuzz::read_if_it_starts(&[b"[", b"{", b"\x1e"], "sites.json", data)
});
