//! The parts of a shapefile, as sites and as pairs.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    batree_fuzz::read_zipped(&["a.shp", "a.dbf", "a.prj", "a.cpg"], data);
});
