//! Every form in which a plan is written.

mod antenna;
mod antimeridian;
mod dot;
mod escape;
mod geojson;
mod json;
mod kml;
mod shapes;
mod sweep;
mod tables;
pub(crate) mod text;

use std::io::{self, Write};

use bat_core::{Coordinates, Plan};

pub(crate) use self::sweep::SweepFormat;
use crate::names::Names;
use crate::picture::{self, Image};

/// A form of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Json,
    Links,
    Antennas,
    GeoJson,
    Kml,
    Svg,
    Png,
    Html,
    Dot,
}

impl Format {
    /// The endings of file names; the first that matches decides.
    pub(crate) const ENDINGS: [(&str, Self); 9] = [
        (".json", Self::Json),
        (".sites.csv", Self::Antennas),
        (".csv", Self::Links),
        (".geojson", Self::GeoJson),
        (".kml", Self::Kml),
        (".svg", Self::Svg),
        (".png", Self::Png),
        (".html", Self::Html),
        (".dot", Self::Dot),
    ];

    /// Writes a plan whose links all name its sites. With `phases`, pictures show the paper's run.
    pub(crate) fn write(
        self,
        plan: &Plan,
        names: &Names,
        phases: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let draw = if phases { picture::phases } else { picture::map };
        match self {
            Self::Json => json::write(plan, names, out),
            Self::Links => tables::links(plan, names, out),
            Self::Antennas => tables::antennas(plan, names, out),
            Self::GeoJson => geojson::write(plan, names, out),
            Self::Kml => kml::write(plan, names, out),
            Self::Svg => draw(plan, names, Image::Svg, out),
            Self::Png => draw(plan, names, Image::Png, out),
            Self::Html => picture::page(plan, names, out),
            Self::Dot => dot::write(plan, names, out),
        }
    }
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
