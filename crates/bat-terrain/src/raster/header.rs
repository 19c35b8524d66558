//! What every format must say about a raster.

use bat_geom::Crs;
use glam::DAffine2;

use crate::error::RasterFault;

/// The most cells that are decoded at once: 256 MB of heights.
pub(super) const MOST_CELLS_AT_ONCE: u64 = 1 << 26;
/// No ground is this far from the sea's level. Such values stand for missing data.
const FARTHEST_FROM_SEA_M: f64 = 30_000.0;
/// Values that stand for missing data even where a file does not say so.
const USUAL_VOIDS: [f64; 3] = [-9999.0, -32767.0, -32768.0];

pub(super) const FOOT_M: f64 = 0.3048;
pub(super) const US_SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;

/// Decodes chunks by their index: heights in metres by rows, with NaN for missing data. A chunk at
/// the edge is cut to the raster, and one that is not stored is empty.
pub(super) type ChunkReader<'a> = Box<dyn FnMut(usize) -> Result<Vec<f32>, RasterFault> + 'a>;

/// The heights of a raster, wherever they are kept. No file stays open between readers.
pub(super) trait Cells: Send + Sync {
    fn reader(&self) -> Result<ChunkReader<'_>, RasterFault>;
}

pub(super) struct Header {
    /// Columns and rows.
    pub(super) size: [usize; 2],
    /// The size of the chunks in which it is decoded.
    pub(super) chunk: [usize; 2],
    /// From column and row to the coordinates of that cell's centre.
    pub(super) to_system: DAffine2,
    pub(super) crs: Result<Crs, RasterFault>,
    /// Whether it is taken as degrees if it states no system and fits the globe.
    pub(super) may_be_degrees: bool,
    pub(super) notes: Vec<String>,
    pub(super) cells: Box<dyn Cells>,
}

/// How stored values become metres.
#[derive(Clone, Copy)]
pub(super) struct Values {
    pub(super) no_data: Option<f64>,
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl Values {
    pub(super) const METRES: Self = Self { no_data: None, scale: 1.0, offset: 0.0 };

    /// Converts from a unit of `metres`, and says so.
    pub(super) fn in_unit(self, metres: f64, notes: &mut Vec<String>) -> Self {
        if metres == FOOT_M || metres == US_SURVEY_FOOT_M {
            notes.push("heights converted from feet".to_owned());
        } else if metres != 1.0 {
            notes.push(format!("heights converted from units of {metres} m"));
        }
        Self { scale: self.scale * metres, offset: self.offset * metres, ..self }
    }

    #[inline]
    pub(super) fn height(&self, value: f64) -> f32 {
        let height = value * self.scale + self.offset;
        let undeclared = self.no_data.is_none() && USUAL_VOIDS.contains(&value);
        let void = Some(value) == self.no_data || undeclared || height == USUAL_VOIDS[0];
        if void || height.abs() > FARTHEST_FROM_SEA_M { f32::NAN } else { height as f32 }
    }
}

/// The length of a unit of height, by the names that GDAL and ESRI give it.
pub(super) fn unit_in_metres(name: &str) -> Option<f64> {
    let name = name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "");
    Some(match name.trim_end_matches('s') {
        "m" | "metre" | "meter" => 1.0,
        "dm" | "decimetre" | "decimeter" => 0.1,
        "cm" | "centimetre" | "centimeter" => 0.01,
        "mm" | "millimetre" | "millimeter" => 0.001,
        "km" | "kilometre" | "kilometer" => 1000.0,
        "ft" | "foot" | "feet" | "internationalfoot" | "internationalfeet" => FOOT_M,
        "ftu" | "usft" | "footu" | "feetu" | "usfoot" | "usfeet" | "ussurveyfoot"
        | "ussurveyfeet" => US_SURVEY_FOOT_M,
        _ => return None,
    })
}
