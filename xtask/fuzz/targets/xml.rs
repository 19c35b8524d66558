//! KML, GPX, OpenStreetMap and GraphML.

#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|data: &[u8]| -> Corpus {
    batree_fuzz::read_if_it_starts(&[b"<"], "sites.xml", data)
});
