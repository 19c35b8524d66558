//! Every form of a plan, data and pictures alike.

use std::io::{self, Write};

use bat_core::Plan;
use bat_io::Names;

use crate::Image;

/// A form of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// JSON, a table or a map for other programs.
    Data(bat_io::Format),
    /// A map.
    Map(Image),
    /// The paper's three phases and the tree.
    Phases(Image),
    /// The interactive page.
    Page,
}

impl Format {
    /// The endings of file names; the first that matches decides.
    pub const ENDINGS: &[(&str, Self)] = &[
        (".json", Self::Data(bat_io::Format::Json)),
        (".sites.csv", Self::Data(bat_io::Format::Antennas)),
        (".csv", Self::Data(bat_io::Format::Links)),
        (".geojson", Self::Data(bat_io::Format::GeoJson)),
        (".kml", Self::Data(bat_io::Format::Kml)),
        (".svg", Self::Map(Image::Svg)),
        (".png", Self::Map(Image::Png)),
        (".html", Self::Page),
        (".dot", Self::Data(bat_io::Format::Dot)),
    ];

    /// Writes a plan whose links all name its sites.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(self, plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Data(format) => format.write(plan, names, out),
            Self::Map(image) => crate::map(plan, names, image, out),
            Self::Phases(image) => crate::phases(plan, names, image, out),
            Self::Page => crate::page(plan, names, out),
        }
    }
}
