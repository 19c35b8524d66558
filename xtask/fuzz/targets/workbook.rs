//! The parts of an `.xlsx` or an `.ods` workbook, as sites and as pairs.

#![no_main]

const XLSX: [&str; 5] = [
    "xl/worksheets/sheet1.xml",
    "xl/sharedStrings.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
];
const ODS: [&str; 3] = ["mimetype", "content.xml", "META-INF/manifest.xml"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    batree_fuzz::read_zipped(if data.starts_with(b"application/") { &ODS } else { &XLSX }, data);
});
