//! Every form of a plan, data and pictures alike.

use std::io::Write;
use std::path::Path;

use bat_core::Plan;
use bat_io::{Names, WriteError, file};

use crate::drawing::Drawing;
use crate::error::DrawError;
use crate::image::Image;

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
        #[cfg(feature = "png")]
        (".png", Self::Map(Image::Png)),
        (".html", Self::Page),
        (".dot", Self::Data(bat_io::Format::Dot)),
    ];

    /// The format that the ending of `path` asks for, in any case.
    ///
    /// # Errors
    /// [`WriteError::UnknownEnding`].
    pub fn of(path: &Path) -> Result<Self, WriteError> {
        file::format_of(path, Self::ENDINGS)
    }

    /// Writes `plan`. It need not be valid, so that a wrong plan can be looked into.
    ///
    /// # Errors
    /// If the plan is malformed or does not suit the format, or if `out` fails.
    pub fn write(self, plan: &Plan, names: &Names, out: &mut dyn Write) -> Result<(), DrawError> {
        let drawing = Drawing::new(plan, names);
        match self {
            Self::Data(format) => format.write(plan, names, out)?,
            Self::Map(image) => drawing.map(image, out)?,
            Self::Phases(image) => drawing.phases(image, out)?,
            Self::Page => drawing.page(out)?,
        }
        Ok(())
    }
}

/// Saves `plan` in the [format](Format::ENDINGS) that the ending of `path` asks for. The file is
/// written whole or not at all.
///
/// # Errors
/// Those of [`Format::of`] and [`Format::write`], and of the file system.
pub fn save(plan: &Plan, names: &Names, path: impl AsRef<Path>) -> Result<(), DrawError> {
    let (path, format) = (path.as_ref(), Format::of(path.as_ref())?);
    file::probe(path)?;
    let written = file::replace(path, &|out| Ok(format.write(plan, names, out)?));
    written.map_err(|error| error.downcast().unwrap_or_else(DrawError::from))
}
