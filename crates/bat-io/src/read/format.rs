//! Telling the formats apart, by content first and by file name where that leaves doubt.

use std::path::Path;

use super::error::{ErrorKind, Problem};
use super::remedy::Remedy;
use super::tsplib;

/// How many bytes tell a binary format.
pub(super) const MAGIC_LENGTH: u64 = 8;
/// How much text tells a text format.
pub(super) const HEAD_LENGTH: usize = 1 << 16;

/// The text formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Table,
    Json,
    Kml,
    Tsplib,
}

impl Format {
    /// The format of the file called `name` whose text starts with `head`.
    pub(super) fn recognise(head: &str, name: &str) -> Result<Self, Problem> {
        let head = head.trim_start();
        let head = &head[..head.floor_char_boundary(HEAD_LENGTH)];
        // JSON has no comments, but its own reader says so best.
        let is_remark =
            |line: &&str| ["//", "/*", "#", "```"].iter().any(|sign| line.starts_with(sign));
        let remarks = head.split_inclusive('\n').take_while(is_remark).map(str::len).sum();
        let code = head[remarks..].trim_start();
        let named = |extensions: &[&str]| {
            let extension = Path::new(name).extension().unwrap_or_default();
            extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        let opens = |bracket: char, starts: &str| {
            code.strip_prefix(bracket).is_some_and(|rest| {
                rest.trim_start().starts_with(|c| starts.contains(c))
                    || named(&["json", "geojson", "jsonl", "ndjson"])
            })
        };
        if is_binary(head) {
            let cause = "this is binary data, not a list of sites";
            Err(Problem::new(ErrorKind::Unsupported, cause).advise(Remedy::PickEncoding))
        } else if opens('{', "\"}") || opens('[', "[]{\"-0123456789") {
            Ok(Self::Json)
        } else if head.starts_with('<') && (named(&["kml", "kmz", "xml"]) || is_markup(head)) {
            Ok(Self::Kml)
        } else if tsplib::recognise(head) {
            Ok(Self::Tsplib)
        } else {
            Ok(Self::Table)
        }
    }
}

/// Exports pad their text with NULs; only binary data has other control characters among them.
fn is_binary(head: &str) -> bool {
    head.starts_with('\0')
        || head.contains('\0') && head.contains(|c| ('\u{1}'..='\u{8}').contains(&c))
}

/// A table may start with a name in angle brackets; only markup starts with one of these.
fn is_markup(head: &str) -> bool {
    ["<?", "<!", "<kml", "<Document", "<Folder", "<Placemark", "<gpx", "<html", "<svg"]
        .iter()
        .any(|start| head.starts_with(start))
}

pub(super) fn is_zip(magic: &[u8]) -> bool {
    magic.starts_with(b"PK\x03\x04") || magic.starts_with(b"PK\x05\x06")
}

/// Names the formats that site lists come in and that must be converted first.
pub(super) fn refuse_binary(magic: &[u8]) -> Result<(), &'static str> {
    const UTF_32: &str = "this is UTF-32 text; save it as UTF-8";
    const KNOWN: [(&[u8], &str); 8] = [
        (b"\x1f\x8b", "this is gzip data; unpack it first, or pipe it through gunzip"),
        (b"\xd0\xcf\x11\xe0", "this is an Excel workbook or another Office file; save it as CSV"),
        (b"\0\0\x27\x0a", "this is a shapefile; export it as GeoJSON or CSV"),
        (b"SQLite f", "this is a GeoPackage or another database; export it as GeoJSON or CSV"),
        (b"%PDF-", "this is a PDF document, not a list of sites"),
        (b"\x89PNG", "this is a picture, not a list of sites"),
        (b"\xff\xfe\0\0", UTF_32),
        (b"\0\0\xfe\xff", UTF_32),
    ];
    KNOWN.iter().find(|(start, _)| magic.starts_with(start)).map_or(Ok(()), |&(_, why)| Err(why))
}
