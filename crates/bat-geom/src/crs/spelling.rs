//! The ways in which people and programs write an EPSG code.

pub(super) const WGS_84: u32 = 4326;
pub(super) const WEB_MERCATOR: u32 = 3857;

/// Names without their punctuation, in lower case.
const NAMES: [(&str, u32); 11] = [
    ("wgs84", WGS_84),
    ("wgs1984", WGS_84),
    ("crs84", WGS_84),
    ("crs84h", WGS_84),
    ("crs83", 4269),
    ("crs27", 4267),
    ("nad83", 4269),
    ("nad27", 4267),
    ("etrs89", 4258),
    ("webmercator", WEB_MERCATOR),
    ("pseudomercator", WEB_MERCATOR),
];

/// The code in `EPSG:27700`, `27700`, a URN, a URL, `SRID=27700`, `WGS 84` or `UTM 33N`. Of a
/// compound system it is the first, which is the horizontal one.
pub(super) fn code(text: &str) -> Option<u32> {
    let text = text.to_ascii_lowercase();
    let words: Vec<&str> = text
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '.')
        .filter(|w| !w.is_empty())
        .collect();
    let joined = words.concat();
    let named = |name: &str| NAMES.iter().find(|known| known.0 == name).map(|known| known.1);
    // A URN may put a version of the dataset, such as 6.6 or 0, before the code.
    let number = |word: &str| word.parse().ok().filter(|&code: &u32| code >= 1000);
    let authorities = ["epsg", "esri", "srid", "wkid"];
    let (mut has_authority, is_alone) = (false, words.len() == 1);
    let in_word = |word: &&str| {
        let authority = authorities.iter().find(|authority| word.starts_with(**authority));
        has_authority |= authority.is_some();
        let rest = &word[authority.map_or(0, |authority| authority.len())..];
        let by_name = || named(word).filter(|_| word.starts_with("crs"));
        number(rest).filter(|_| has_authority || is_alone).or_else(by_name)
    };
    named(&joined).or_else(|| utm(&joined)).or_else(|| words.iter().find_map(in_word))
}

fn utm(joined: &str) -> Option<u32> {
    let zone = joined.trim_start_matches("wgs84").strip_prefix("utm")?.trim_start_matches("zone");
    let (number, half) = zone.split_at(zone.find(|c: char| !c.is_ascii_digit())?);
    let base = match half {
        "n" | "north" => 32600,
        "s" | "south" => 32700,
        _ => return None,
    };
    number.parse().ok().filter(|zone| (1..=60).contains(zone)).map(|zone: u32| base + zone)
}

/// The EPSG's code for a system that Esri or others numbered before it did.
pub(super) fn canonical(code: u32) -> u32 {
    match code {
        3785 | 102100 | 102113 | 900913 => WEB_MERCATOR,
        _ => code,
    }
}
