//! What the names in a header say about their columns.

use bat_geom::Coordinates;

use super::words::{is_in, words};
use crate::read::axis::Axis;

const LATITUDE: &str = "lat latitude lattitude latitud latitudine breite breitengrad \
    breedtegraad breddegrad szerokosc enlem широта 纬度 緯度 위도";
const LONGITUDE: &str = "lon long lng longitude longtitude longitud longitudine lange laenge \
    langengrad laengengrad lengtegraad lengdegrad dlugosc boylam долгота 经度 経度 經度 경도";
const X: &str = "x easting eastings east rechtswert";
const Y: &str = "y northing northings north hochwert";
/// Words that give a unit or repeat that this is a coordinate.
const NEUTRAL: &str = "deg degree degrees grad decimal dec dd dms wgs 84 4326 epsg coord coords \
    coordinate coordinates pos position location loc m km ft metres meters gps geo site point in";
const POSITION: &str = "coord coords coordinate coordinates coordonnees coordenadas coordinaten \
    koordinaten location position pos point geopoint gps geo geom geometry wkt";

/// Whether `word` is on `list`, alone or run together with a neutral word as in `xcoord`.
fn spells(list: &str, word: &str) -> bool {
    let is_affix = |rest: &str| rest.len() > 1 && is_in(NEUTRAL, rest);
    !word.starts_with(char::is_numeric)
        && list.split(' ').any(|stem| {
            let rest = word.strip_prefix(stem).or_else(|| word.strip_suffix(stem));
            rest.is_some_and(|rest| rest.is_empty() || is_affix(rest) || stem.ends_with("itude"))
        })
}

/// What a name says of a column with one coordinate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Role {
    pub(super) coordinates: Coordinates,
    pub(super) axis: Axis,
    /// The name's other words, such as the `dme` of `dme_latitude_deg`.
    pub(super) qualifier: String,
}

impl Role {
    pub(super) fn of(name: &str) -> Option<Self> {
        let words = words(name);
        let (coordinates, [east, north]) = axis_words(&words)?;
        let (axis, at) = match (east, north) {
            (Some(at), None) => (Axis::East, at),
            (None, Some(at)) => (Axis::North, at),
            _ => return None,
        };
        let is_neutral = |word: &str| {
            is_in(NEUTRAL, word)
                || coordinates == Coordinates::Geographic && is_in("x y n e north east", word)
        };
        let others = words.iter().enumerate().filter(|&(i, word)| i != at && !is_neutral(word));
        let qualifier = others.map(|(_, word)| word.as_str()).collect::<Vec<_>>().join(" ");
        Some(Self { coordinates, axis, qualifier })
    }

    /// Whether the column continues the degrees to its left.
    pub(super) fn is_part(&self) -> bool {
        const PARTS: &str = "min minutes sec seconds dir direction hemisphere ref ns ew";
        self.coordinates == Coordinates::Geographic
            && self.qualifier.rsplit(' ').next().is_some_and(|word| is_in(PARTS, word))
    }
}

/// Which of `words` name the two axes. Latitude and longitude win over x and y.
fn axis_words(words: &[String]) -> Option<(Coordinates, [Option<usize>; 2])> {
    [(Coordinates::Geographic, [LONGITUDE, LATITUDE]), (Coordinates::Planar, [X, Y])]
        .into_iter()
        .map(|(kind, lists)| (kind, lists.map(|list| words.iter().position(|w| spells(list, w)))))
        .find(|(_, found)| *found != [None, None])
}

/// For a name with both axes, such as `lon/lat`: what they are, and whether north is first.
pub(in crate::read) fn joined_axes(name: &str) -> Option<(Coordinates, bool)> {
    let words = words(name);
    let has = |list| words.iter().any(|word| is_in(list, word));
    match axis_words(&words) {
        Some((coordinates, [Some(east), Some(north)])) => Some((coordinates, north < east)),
        _ if has("latlon latlong latlng") => Some((Coordinates::Geographic, true)),
        _ if has("lonlat longlat lnglat") => Some((Coordinates::Geographic, false)),
        _ if has("xy") => Some((Coordinates::Planar, false)),
        _ => None,
    }
}

/// Whether `name` suits a column with a whole position.
pub(in crate::read) fn names_position(name: &str) -> bool {
    joined_axes(name).is_some() || words(name).iter().any(|word| is_in(POSITION, word))
}

/// Whether `name` is that of one coordinate.
pub(in crate::read) fn is_coordinate_name(name: &str) -> bool {
    Role::of(name).is_some()
}

/// Whether `names` has columns for both axes.
pub(in crate::read) fn names_coordinates(names: &[impl AsRef<str>]) -> bool {
    let roles: Vec<Role> = names.iter().filter_map(|name| Role::of(name.as_ref())).collect();
    [Coordinates::Geographic, Coordinates::Planar].into_iter().any(|kind| {
        let has = |axis| roles.iter().any(|role| role.coordinates == kind && role.axis == axis);
        has(Axis::East) && has(Axis::North)
    })
}

/// The column that gives the zone of eastings and northings. A plain `zone` beside x and y is more
/// often a district.
pub(super) fn zone_column(names: &[impl AsRef<str>]) -> Option<usize> {
    let has = |name: &str, list| words(name).iter().any(|word| is_in(list, word));
    let names = || names.iter().map(AsRef::as_ref);
    let is_grid = names().any(|name| has(name, "utm easting eastings rechtswert"));
    names().position(|name| has(name, "zone utmzone")).filter(|_| is_grid)
}
