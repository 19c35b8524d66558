//! One raster: where it lies, and its lazily decoded chunks.

mod ascii;
mod files;
mod geokeys;
mod geotiff;
mod grid;
mod header;
mod hgt;
mod origin;
mod sidecar;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use bat_geom::{Coordinates::Geographic, Crs};
use glam::{DAffine2, DVec2};

pub use self::grid::Grid;
use self::header::{Cells, Header};
use crate::block::{NODES, Nodes};
use crate::error::{RasterFault, TerrainError};
use crate::system::System;

/// The most cells along a side: enough for the whole Earth at 10 m.
const LONGEST_SIDE: usize = 1 << 22;
/// Cells outside this range, in metres, are taken for a fault in the georeferencing.
const CELL_M: std::ops::RangeInclusive<f64> = 1e-3..=1e6;

/// What is known of a raster before its heights are decoded.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RasterInfo {
    /// Its file.
    pub path: PathBuf,
    /// Cells across.
    pub columns: usize,
    /// Cells down.
    pub rows: usize,
    /// The side of a square as large as its middle cell.
    pub cell_m: f64,
    /// Its coordinate system.
    pub crs: Crs,
    /// The longitude and latitude of its middle.
    pub centre: DVec2,
    /// What was assumed or converted, for the user to see.
    pub notes: Vec<String>,
}

type Chunk = OnceLock<Result<Vec<f32>, RasterFault>>;

pub(crate) struct Raster {
    pub(crate) info: RasterInfo,
    pub(crate) system: System,
    /// From column and row to the coordinates of that cell's centre.
    pub(crate) to_system: DAffine2,
    chunk: [usize; 2],
    cells: Box<dyn Cells>,
    chunks: OnceLock<Vec<Chunk>>,
}

/// The rasters in a file, or in and below a folder. `crs` serves those that state none.
pub(crate) fn open(path: &Path, crs: Option<&Crs>) -> Result<Vec<Raster>, TerrainError> {
    let headers = files::headers(path)?.into_iter();
    headers.map(|(path, header)| Raster::new(&path, header, crs).map_err(|f| f.at(&path))).collect()
}

impl Grid {
    pub(crate) fn into_raster(self, crs: Option<&Crs>) -> Result<Raster, TerrainError> {
        let raster = self.header(crs).and_then(|header| Raster::new(Path::new(""), header, None));
        raster.map_err(|fault| TerrainError::Invalid(format!("the grid {fault}")))
    }
}

impl Raster {
    fn new(path: &Path, header: Header, given: Option<&Crs>) -> Result<Self, RasterFault> {
        let Header { size, chunk, to_system, crs, may_be_degrees, mut notes, cells } = header;
        let [columns, rows] = size;
        if columns.max(rows) > LONGEST_SIDE {
            return Err(RasterFault::TooLarge(format!("{columns} × {rows} cells")));
        } else if columns.min(rows) == 0 {
            return Err(RasterFault::Damaged("it has no cells".to_owned()));
        }
        let (low, high) = bounds(size, &to_system);
        let fits_globe = low.y > -90.01 && high.y < 90.01 && low.x > -361.0 && high.x < 361.0;
        let crs = match (crs, given) {
            (Ok(own), Some(given)) if own != *given => {
                notes.push(format!("it states its own system, so {given} is not used for it"));
                own
            }
            (Ok(own), _) => own,
            (Err(_), Some(given)) => given.clone(),
            (Err(RasterFault::NoSystem), None) if may_be_degrees && fits_globe => {
                notes.push("it states no system and is taken as degrees on WGS 84".to_owned());
                Crs::wgs84()
            }
            (Err(fault), None) => return Err(fault),
        };
        let middle = DVec2::new(columns as f64 - 1.0, rows as f64 - 1.0) / 2.0;
        let place = |step: DVec2| crs.to_wgs84(to_system.transform_point2(middle + step));
        let misplaced = || {
            let span = format!("x from {} to {}, y from {} to {}", low.x, high.x, low.y, high.y);
            RasterFault::Misplaced(format!("{span} in {crs}"))
        };
        let centre = place(DVec2::ZERO).map_err(|error| match error {
            bat_geom::CrsError::OutOfRange => misplaced(),
            error => RasterFault::UnknownSystem(error.to_string()),
        })?;
        let [across, down] = [DVec2::X, DVec2::Y].map(|way| {
            let end = place(way / 2.0).unwrap_or(centre);
            2.0 * (Geographic.in_space(end) - Geographic.in_space(centre))
        });
        let cell_m = across.cross(down).length().sqrt();
        let sides = [cell_m, across.length(), down.length()];
        if (crs.is_geographic() && !fits_globe) || !sides.iter().all(|side| CELL_M.contains(side)) {
            return Err(misplaced());
        }
        if !crs.has_known_datum() {
            notes.push("its datum is not known, so it may lie some hundred metres off".to_owned());
        }
        let (system, centre) = (System::new(crs.clone()), Geographic.position(centre));
        let info = RasterInfo { path: path.to_owned(), columns, rows, cell_m, crs, centre, notes };
        Ok(Self { info, system, to_system, chunk, cells, chunks: OnceLock::new() })
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        [self.info.columns, self.info.rows]
    }

    pub(crate) fn bounds(&self) -> (DVec2, DVec2) {
        bounds(self.size(), &self.to_system)
    }

    /// Gives heights to the `nodes` that lack one. The first node is at column and row `corner`,
    /// and some node is on the raster. Returns the bytes that were newly decoded.
    pub(crate) fn paint(&self, corner: [i64; 2], nodes: &mut Nodes) -> Result<usize, TerrainError> {
        let (size, chunk) = (self.size(), self.chunk);
        let [across, down] = [0, 1].map(|i| size[i].div_ceil(chunk[i]));
        let chunks =
            self.chunks.get_or_init(|| (0..across * down).map(|_| OnceLock::new()).collect());
        let low = corner.map(|v| v.max(0) as usize);
        let high = [0, 1].map(|i| ((corner[i] + NODES as i64) as usize).min(size[i]));
        let touched = |i: usize| low[i] / chunk[i]..high[i].div_ceil(chunk[i]);
        let (mut reader, mut decoded) = (None, 0);
        for (y, x) in touched(1).flat_map(|y| touched(0).map(move |x| (y, x))) {
            let first = [x * chunk[0], y * chunk[1]];
            let [width, height] = [0, 1].map(|i| chunk[i].min(size[i] - first[i]));
            let heights = chunks[y * across + x].get_or_init(|| {
                let reader = reader.get_or_insert_with(|| self.cells.reader());
                let heights = reader.as_mut().map_err(|fault| fault.clone())?(y * across + x)?;
                decoded += 4 * heights.len();
                if heights.is_empty() || heights.len() == width * height {
                    return Ok(heights);
                }
                Err(RasterFault::Damaged("its data does not have the declared size".to_owned()))
            });
            let heights = heights.as_ref().map_err(|fault| fault.clone().at(&self.info.path))?;
            let (left, right) = (low[0].max(first[0]), high[0].min(first[0] + width));
            let rows = (first[1]..high[1]).zip(heights.chunks_exact(width));
            for (row, heights) in rows.skip(low[1].saturating_sub(first[1])) {
                let start = (row as i64 - corner[1]) * NODES as i64 + left as i64 - corner[0];
                let heights = &heights[left - first[0]..right - first[0]];
                for (node, &height) in nodes[start as usize..].iter_mut().zip(heights) {
                    *node = if node.is_nan() { height } else { *node };
                }
            }
        }
        Ok(decoded)
    }

    /// Frees the decoded chunks.
    pub(crate) fn forget(&mut self) {
        self.chunks.take();
    }
}

/// The least and the greatest coordinates of the cells' centres.
fn bounds(size: [usize; 2], to_system: &DAffine2) -> (DVec2, DVec2) {
    let last = DVec2::from(size.map(|side| side as f64 - 1.0));
    let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE];
    let [a, b, c, d] = corners.map(|corner| to_system.transform_point2(corner * last));
    (a.min(b).min(c).min(d), a.max(b).max(c).max(d))
}
