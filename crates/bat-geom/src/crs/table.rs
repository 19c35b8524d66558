//! The table of EPSG codes, which the build script writes.

const TABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/epsg.tsv"));
const NEWER_GEOGRAPHIC: &str = include_str!("newer_geographic.txt");

/// One system.
#[derive(Default)]
pub(super) struct Entry {
    pub(super) name: &'static str,
    /// A PROJ string.
    pub(super) definition: &'static str,
    /// Of a geographic system, and otherwise empty.
    datum: &'static str,
    pub(super) is_in_grads: bool,
}

impl Entry {
    fn parse(line: &'static str) -> Self {
        let mut fields = line.split('\t').skip(1);
        let [name, definition, datum, unit] = [(); 4].map(|()| fields.next().unwrap_or(""));
        Self { name, definition, datum, is_in_grads: unit == "grad" }
    }
}

pub(super) fn find(code: u32) -> Option<Entry> {
    if let Some(start) = TABLE.find(&format!("\n{code}\t")) {
        return TABLE[start + 1..].lines().next().map(Entry::parse);
    }
    let lines = NEWER_GEOGRAPHIC.lines().filter(|line| !line.starts_with('#'));
    let is_newer = lines.flat_map(str::split_whitespace).any(|newer| newer.parse() == Ok(code));
    is_newer.then(|| Entry { definition: "+proj=longlat +ellps=GRS80", ..Entry::default() })
}

/// The PROJ parameter that shifts a datum to WGS 84, found by the datum's name or its system's.
pub(super) fn datum_shift(datum: &str, system: &str) -> Option<&'static str> {
    let (datum, system) = (plain(datum), plain(system));
    let geographic = TABLE.lines().map(Entry::parse).filter(|entry| !entry.datum.is_empty());
    geographic
        .filter(|entry| plain(entry.datum) == datum || plain(entry.name) == system)
        .flat_map(|entry| entry.definition.split(' '))
        .find(|parameter| parameter.starts_with("+towgs84=") || parameter.starts_with("+datum="))
}

/// A name without what differs between Esri's spelling and the EPSG's.
fn plain(name: &str) -> String {
    let name = name.strip_prefix("D_").or(name.strip_prefix("GCS_")).unwrap_or(name);
    let kept = name.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '+');
    kept.collect::<String>().to_ascii_lowercase().replace("datum", "")
}
