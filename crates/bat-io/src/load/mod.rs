//! Reads a saved plan back, in one pass and without holding its text.

mod error;
mod nesting;
mod rows;

use std::io::{BufReader, Read};

use bat_core::{BeamWidth, Coordinates, Method, Plan, SpannedPath, Stop};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _};

pub use self::error::{LoadError, LoadErrorKind};
use self::nesting::NestingLimit;
use self::rows::{Links, Path, Rows, Sites};
use crate::keywords::{COORDINATES, FORMAT, METHODS, coordinates_name, stop_name};
use crate::names::Names;

/// A plan as a file states it. Nothing in it is checked yet; [`bat_core::check()`] does that.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedPlan {
    /// The sites, the links and the claims about them.
    pub plan: Plan,
    /// The id of each site.
    pub names: Names,
}

/// Reads a `batree-plan/1` document. Keys that it does not know are skipped.
///
/// ```
/// let text = r#"{"format": "batree-plan/1", "coordinates": "planar", "angle_deg": 90,
///     "method": "search", "weight": 0, "mst_weight": 0, "lower_bound": 0, "guarantee": null,
///     "optimal": true, "sites": [{"id": "a", "x": 1, "y": 2, "azimuth_deg": null}], "links": []}"#;
/// assert_eq!(bat_io::load_plan(text.as_bytes())?.plan.sites.len(), 1);
/// # Ok::<(), bat_io::LoadError>(())
/// ```
///
/// # Errors
/// If the text is not such a document.
pub fn load_plan(mut reader: impl Read) -> Result<SavedPlan, LoadError> {
    parse(&mut reader)
}

fn parse(reader: &mut dyn Read) -> Result<SavedPlan, LoadError> {
    // Editors add byte order marks, and Windows PowerShell redirects output as UTF-16.
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(reader);
    let text = BufReader::with_capacity(1 << 16, NestingLimit::new(text));
    let document: Document = serde_json::from_reader(text).map_err(LoadError::of_json)?;
    document.into_plan().map_err(LoadError::content)
}

#[derive(Deserialize)]
#[serde(expecting = "a batree plan")]
struct Document {
    #[serde(rename = "format", deserialize_with = "format")]
    _format: (),
    #[serde(deserialize_with = "coordinates")]
    coordinates: Coordinates,
    #[serde(deserialize_with = "beam")]
    angle_deg: BeamWidth,
    #[serde(deserialize_with = "method")]
    method: Method,
    weight: f64,
    mst_weight: f64,
    lower_bound: f64,
    guarantee: Option<f64>,
    optimal: bool,
    stopped: Option<String>,
    sites: Rows<Sites>,
    links: Rows<Links>,
    path: Option<Rows<Path>>,
    path_weight: Option<f64>,
    max_hops: Option<u32>,
}

impl Document {
    fn into_plan(self) -> Result<SavedPlan, String> {
        let (Rows(sites), Rows(links)) = (self.sites, self.links);
        let stated = coordinates_name(self.coordinates);
        match sites.coordinates {
            None => return Err("it has no sites".into()),
            Some(found) if found == self.coordinates => {}
            Some(found) => {
                let found = coordinates_name(found);
                return Err(format!("`coordinates` is {stated}, but the sites are {found}"));
            }
        }
        let mut plan = Plan::default();
        plan.path = match (self.path, self.path_weight, self.max_hops) {
            (None, None, None) => None,
            (Some(Rows(Path(sites))), Some(weight), Some(max_hops)) => {
                let mut path = SpannedPath::default();
                (path.sites, path.weight, path.max_hops) = (sites, weight, max_hops);
                Some(path)
            }
            _ => return Err("`path`, `path_weight` and `max_hops` must come together".into()),
        };
        plan.coordinates = self.coordinates;
        plan.beam = self.angle_deg;
        plan.method = self.method;
        (plan.sites, plan.azimuths) = (sites.points, sites.azimuths);
        (plan.links, plan.lengths) = (links.ends, links.lengths);
        plan.weight = self.weight;
        plan.mst_weight = self.mst_weight;
        plan.lower_bound = self.lower_bound;
        plan.guarantee = self.guarantee;
        plan.optimal = self.optimal;
        plan.stop = [Stop::TimeLimit, Stop::Cancelled]
            .into_iter()
            .find(|&stop| self.stopped.as_deref() == Some(stop_name(stop)));
        Ok(SavedPlan { plan, names: sites.names })
    }
}

fn one_of<'de, D: Deserializer<'de>, T: Copy>(
    input: D,
    key: &str,
    values: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, D::Error> {
    let text = String::deserialize(input)?;
    values.iter().copied().find(|&value| name(value) == text).ok_or_else(|| {
        let known: Vec<&str> = values.iter().map(|&value| name(value)).collect();
        let text: String = text.chars().take(40).collect();
        D::Error::custom(format!("`{key}` is {text:?}; expected {}", known.join(" or ")))
    })
}

fn format<'de, D: Deserializer<'de>>(input: D) -> Result<(), D::Error> {
    one_of(input, "format", &[()], |()| FORMAT)
}

fn coordinates<'de, D: Deserializer<'de>>(input: D) -> Result<Coordinates, D::Error> {
    one_of(input, "coordinates", &COORDINATES, coordinates_name)
}

fn method<'de, D: Deserializer<'de>>(input: D) -> Result<Method, D::Error> {
    one_of(input, "method", &METHODS, Method::name)
}

fn beam<'de, D: Deserializer<'de>>(input: D) -> Result<BeamWidth, D::Error> {
    BeamWidth::new(f64::deserialize(input)?).map_err(D::Error::custom)
}
