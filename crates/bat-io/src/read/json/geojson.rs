//! GeoJSON features and geometries.

use bat_geom::{Coordinates, DVec2};

use super::value::Value;
use crate::read::ReadOptions;
use crate::read::axis::{self, axis_names};
use crate::read::cell::is_geographic_epsg;
use crate::read::collector::Collector;
use crate::read::error::{Problem, quote};
use crate::read::number::{self, Notation};

const SHAPES: [&str; 4] = ["LineString", "MultiLineString", "Polygon", "MultiPolygon"];
const OTHER_TYPES: [&str; 4] = ["Feature", "Point", "MultiPoint", "GeometryCollection"];

/// Whether `value` is a feature or a geometry, and not a record that happens to have a type.
pub(super) fn recognise(value: &Value) -> bool {
    let has = |key: &str| value.members().iter().any(|(name, _)| name == key);
    let kind = value.get("type").as_str();
    let is_typed = SHAPES.iter().chain(&OTHER_TYPES).any(|known| kind.eq_ignore_ascii_case(known));
    is_typed && (kind == "Feature" || has("coordinates") || has("geometries"))
        || !value.get("geometry").get("type").as_str().is_empty()
}

/// What the `crs` member of GeoJSON before RFC 7946 says that the numbers are.
pub(super) fn crs_coordinates(crs: &Value) -> Option<Coordinates> {
    let properties = crs.get("properties");
    let name = [properties.get("name"), properties.get("code"), crs].map(Value::to_cell).concat();
    let code = name.rsplit([':', '/']).next()?;
    let geographic = code.starts_with("CRS8") || is_geographic_epsg(code.parse().ok()?);
    Some(if geographic { Coordinates::Geographic } else { Coordinates::Planar })
}

/// Takes the points of a feature or a geometry.
pub(super) fn take(
    line: u64,
    feature: &Value,
    options: &ReadOptions,
    sites: &mut Collector,
) -> Result<(), Problem> {
    let is_bare = !feature.get("coordinates").is_scalar() || !feature.get("geometries").is_scalar();
    let mut geometries = vec![if is_bare { feature } else { feature.get("geometry") }];
    let mut positions = Vec::new();
    let position = |pair: &Value| position(pair, options.north_first() == Some(true));
    while let Some(geometry) = geometries.pop() {
        let is = |kind: &&str| geometry.get("type").as_str().eq_ignore_ascii_case(kind);
        let (coordinates, parts) =
            (geometry.get("coordinates"), geometry.get("geometries").items());
        if is(&"Point") {
            positions.push(position(coordinates));
        } else if is(&"MultiPoint") && !coordinates.items().is_empty() {
            positions.extend(coordinates.items().iter().map(position));
        } else if is(&"GeometryCollection") && !parts.is_empty() {
            geometries.extend(parts.iter().rev());
        } else if SHAPES.iter().any(is) {
            sites.shapes += 1;
        } else {
            positions.push(Err("the feature has no point, line or polygon".into()));
        }
    }
    let members = feature.get("properties").members().iter().map(|(key, value)| (&**key, value));
    let properties = members.chain([("id", feature.get("id"))]);
    let points = positions.into_iter().map(|point| (line, point));
    sites.push_record(points, properties.map(|(key, value)| (key, value.to_cell())))
}

pub(super) fn describe(options: &ReadOptions, sites: &Collector) -> String {
    let axes = axis_names(sites.coordinates, options.north_first() == Some(true));
    format!("GeoJSON; {axes} from its points")
}

fn position(coordinates: &Value, north_first: bool) -> Result<DVec2, String> {
    let value = |value: &Value| match value {
        Value::Number(number) => Ok(number.as_f64().unwrap_or(f64::NAN)),
        Value::Text(text) => number::parse(text, Notation::Degrees)
            .map_err(|error| format!("the coordinate {} {error}", quote(text))),
        _ => Err("a coordinate of the point is missing".to_owned()),
    };
    match coordinates.items() {
        [a, b, ..] => Ok(axis::point([value(a)?, value(b)?], north_first)),
        _ => Err("the point does not have two coordinates".into()),
    }
}
