//! Shaded relief: the ground lit from the top left, as a small PNG file.
//!
//! The pixels are laid out on the map and each asks for its own place on the Earth, so the 180th
//! meridian, the poles and the seams between rasters need no care here. They are no finer than the
//! data, and have few shades, which is what keeps the file small.

use std::io;

use bat_core::DVec2;
use bat_terrain::{Ground, Terrain};
use glam::DVec3;

use super::error::DrawError;
use super::projection::Projection;
use super::view::Rect;

/// A place is worked out exactly every this many pixels, and interpolated between.
const STRIDE: usize = 16;
/// Pixels along the longer side even where the data is coarser, so that its edges stay crisp.
const FEWEST_ACROSS: f64 = 256.0;

/// More shades would be smoother and take more bytes.
const SHADES: u8 = 16;
/// The range is narrow, so that thin lines and names stay legible on any slope.
const SHADOW: DVec3 = DVec3::new(172.0, 174.0, 176.0);
const SUNLIT: DVec3 = DVec3::new(254.0, 253.0, 248.0);
/// Where in that range level ground lies.
const LEVEL: f64 = 0.74;
/// The share of the range by which the highest ground is lighter than the lowest.
const HEIGHT_TINT: f64 = 0.2;
/// Gentle land is steepened, but at most by this, lest the noise on a plain look like hills.
const MOST_EXAGGERATION: f64 = 10.0;

/// After the shades: the sea, missing data as in the key, and what lies off the rasters.
const FLAT_COLORS: [[u8; 3]; 3] = [[0xdd, 0xeb, 0xf4], [0xf3, 0xd5, 0xe2], [0xff; 3]];
const SEA: u8 = SHADES;
const MISSING: u8 = SHADES + 1;
const OUTSIDE: u8 = SHADES + 2;

pub(super) struct Relief {
    /// The file, which covers the area that was asked for.
    pub(super) png: Vec<u8>,
    /// Whether a raster in that area lacks data.
    pub(super) has_gaps: bool,
}

impl Relief {
    /// Shades `area` of the map with about `most_pixels` at most. `None` if it has no ground.
    pub(super) fn of(
        terrain: &Terrain,
        projection: &Projection,
        area: Rect,
        most_pixels: f64,
    ) -> Result<Option<Self>, DrawError> {
        let extent = area.size() / projection.scale();
        let cell = terrain.rasters().iter().map(|raster| raster.cell_m).fold(f64::MAX, f64::min);
        let finest = (extent.element_product() / most_pixels).sqrt();
        let pixel = cell.min(extent.max_element() / FEWEST_ACROSS).max(finest);
        let size = (extent / pixel).ceil().max(DVec2::ONE);
        let [columns, rows] = size.to_array().map(|count| count as usize);

        // A rim of one pixel gives the outermost ones their slope.
        let step = area.size() / size * DVec2::new(1.0, -1.0);
        let corner = area.min.with_y(area.max.y) - step / 2.0;
        let places = places(projection, corner, step, [columns + 2, rows + 2]);
        let mut grounds = terrain.grounds(&places)?;
        for (index, ground) in grounds.iter_mut().enumerate() {
            let pixel = DVec2::new((index % (columns + 2)) as f64, (index / (columns + 2)) as f64);
            if !projection.holds(corner + pixel * step) {
                *ground = Ground::Outside;
            }
        }
        let shades = Surface { grounds, columns: columns + 2, spacing: extent / size }.shades();
        if shades.iter().all(|&shade| shade == OUTSIDE) {
            return Ok(None);
        }
        let png = encode(&shades, columns, rows).map_err(io::Error::other)?;
        Ok(Some(Self { png, has_gaps: shades.contains(&MISSING) }))
    }
}

/// The longitude and latitude of each point of a grid on the map, row by row.
fn places(projection: &Projection, corner: DVec2, step: DVec2, size: [usize; 2]) -> Vec<DVec2> {
    let cells =
        |count: [usize; 2]| (0..count[1]).flat_map(move |y| (0..count[0]).map(move |x| [x, y]));
    let knots = size.map(|count| count / STRIDE + 2);
    // Directions in space can be interpolated anywhere, which longitudes cannot.
    let direction = |knot: [usize; 2]| {
        let site =
            projection.locate(corner + DVec2::from(knot.map(|i| (i * STRIDE) as f64)) * step);
        let [around, up] = site.to_array().map(|degrees| DVec2::from_angle(degrees.to_radians()));
        (around * up.x).extend(up.y)
    };
    let directions: Vec<DVec3> = cells(knots).map(direction).collect();
    let place = |pixel: [usize; 2]| {
        let first = pixel[1] / STRIDE * knots[0] + pixel[0] / STRIDE;
        let [right, down] = pixel.map(|i| (i % STRIDE) as f64 / STRIDE as f64);
        let [upper, lower] =
            [first, first + knots[0]].map(|i| directions[i].lerp(directions[i + 1], right));
        let DVec3 { x, y, z } = upper.lerp(lower, down);
        DVec2::new(y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees())
    };
    cells(size).map(place).collect()
}

/// The ground at the pixels and their rim.
struct Surface {
    grounds: Vec<Ground>,
    columns: usize,
    /// Metres between pixels.
    spacing: DVec2,
}

impl Surface {
    fn pixels(&self) -> impl Iterator<Item = usize> {
        let rows = 1..self.grounds.len() / self.columns - 1;
        rows.flat_map(|row| row * self.columns + 1..(row + 1) * self.columns - 1)
    }

    /// The height at a pixel, and the rise for each metre to the right and down.
    fn slope(&self, pixel: usize) -> Option<(f64, DVec2)> {
        let height = self.grounds[pixel].height()?;
        let rise = |stride: usize| match [pixel - stride, pixel + stride]
            .map(|other| self.grounds[other].height())
        {
            [Some(before), Some(after)] => (after - before) / 2.0,
            [before, after] => after.unwrap_or(height) - before.unwrap_or(height),
        };
        Some((height, DVec2::new(rise(1), rise(self.columns)) / self.spacing))
    }

    /// The palette's index for each pixel.
    fn shades(&self) -> Vec<u8> {
        let is_sea = |(height, slope): (f64, DVec2)| height == 0.0 && slope == DVec2::ZERO;
        let some = self.pixels().step_by(7).filter_map(|pixel| self.slope(pixel));
        let (mut heights, mut slopes): (Vec<f64>, Vec<f64>) =
            some.filter(|&spot| !is_sea(spot)).map(|(h, slope)| (h, slope.length())).unzip();
        let (low, high) = (quantile(&mut heights, 0.02), quantile(&mut heights, 0.98));
        let exaggeration = (0.8 / quantile(&mut slopes, 0.9)).min(MOST_EXAGGERATION);
        // From the top left, 45° above the horizon.
        let sun = DVec3::new(-0.5, -0.5, 0.5f64.sqrt());
        let shade = |pixel: usize| match self.slope(pixel) {
            None if self.grounds[pixel] == Ground::Outside => OUTSIDE,
            None => MISSING,
            Some(spot) if is_sea(spot) => SEA,
            Some((height, slope)) => {
                let light = (-slope * exaggeration).extend(1.0).normalize().dot(sun) - sun.z;
                let altitude = ((height - low) / (high - low).max(50.0)).clamp(0.0, 1.0);
                let share = LEVEL + 0.85 * light + HEIGHT_TINT * (altitude - 0.5);
                (share.clamp(0.0, 1.0) * f64::from(SHADES - 1)).round() as u8
            }
        };
        self.pixels().map(shade).collect()
    }
}

/// The value that `share` of `values` lie below; 0 if there are none.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by((count as f64 * share) as usize, f64::total_cmp).1,
    }
}

fn encode(shades: &[u8], columns: usize, rows: usize) -> Result<Vec<u8>, png::EncodingError> {
    let shade = |index: u8| SHADOW.lerp(SUNLIT, f64::from(index) / f64::from(SHADES - 1));
    let ramp = (0..SHADES).map(|index| shade(index).to_array().map(|value| value.round() as u8));
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, columns as u32, rows as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(ramp.chain(FLAT_COLORS).flatten().collect::<Vec<u8>>());
    // Neighbouring indices are neighbouring shades, so differences compress well.
    encoder.set_filter(png::Filter::Paeth);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(shades)?;
    writer.finish()?;
    Ok(file)
}
