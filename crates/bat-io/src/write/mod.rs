//! Every form in which a plan is written.

mod antenna;
mod antimeridian;
mod dot;
mod error;
mod escape;
mod facts;
mod geojson;
mod json;
mod kml;
mod look;
mod pairs;
mod shapes;
mod sweep;
mod tables;
mod text;
mod well_formed;

use std::io::{self, Write};

use bat_core::{Coordinates, DVec2, Plan};

pub use self::error::WriteError;
pub(crate) use self::facts::required_links;
pub(crate) use self::pairs::write_pairs;
pub use self::sweep::{SweepFormat, SweepRow};
use self::text::{put, rows};
pub use self::well_formed::well_formed;
use crate::saved::SavedPlan;

/// A form of a plan as data. The crate `bat-draw` adds the pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The whole plan, which [`load_plan`](crate::load_plan) reads back.
    Json,
    /// A CSV table of the links.
    Links,
    /// A CSV table of the antennas.
    Antennas,
    /// Sites, links and beams, for a GIS.
    GeoJson,
    /// Sites, links and beams, for Google Earth.
    Kml,
    /// A Graphviz graph.
    Dot,
}

impl Format {
    /// Whether the format can hold sites with these coordinates.
    pub fn holds(self, coordinates: Coordinates) -> bool {
        coordinates == Coordinates::Geographic || !matches!(self, Self::GeoJson | Self::Kml)
    }

    /// Writes a plan. It need not be valid, so that a wrong plan can be looked into.
    ///
    /// # Errors
    /// If the format does not [hold](Self::holds) the sites, the plan is malformed, or `out` fails.
    pub fn write(self, saved: &SavedPlan, out: &mut dyn Write) -> Result<(), WriteError> {
        if !self.holds(saved.plan.coordinates) {
            return Err(WriteError::NotGeographic);
        }
        well_formed(&saved.plan)?;
        if saved.sight.as_ref().is_some_and(|sight| !sight.fits(&saved.plan)) {
            return Err(WriteError::Malformed("the terrain is not given for each site and link"));
        }
        let written = match self {
            Self::Json => json::write(saved, out),
            Self::Links => tables::links(saved, out),
            Self::Antennas => tables::antennas(saved, out),
            Self::GeoJson => geojson::write(saved, out),
            Self::Kml => kml::write(saved, out),
            Self::Dot => dot::write(saved, out),
        };
        Ok(written?)
    }
}

/// Writes planar points as CSV, under the header `x,y`.
///
/// # Errors
/// Those of `out`.
pub fn write_points(points: &[DVec2], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y")?;
    rows(out, points.len(), |text, i| put!(text, points[i].x, ",", points[i].y, "\n"))
}

/// What ends the name of a column of lengths. Planar lengths are in the input's own unit.
fn unit_suffix(coordinates: Coordinates) -> &'static str {
    if coordinates == Coordinates::Geographic { "_m" } else { "" }
}

/// The bearing of a link from each end, unless it has no length.
fn bearings(plan: &Plan, index: usize) -> [Option<f64>; 2] {
    let link = plan.links[index];
    let leg = plan.coordinates.leg(plan.sites[link.from.index()], plan.sites[link.to.index()]);
    [leg.bearing, leg.back_bearing].map(|bearing| (leg.length > 0.0).then_some(bearing))
}
