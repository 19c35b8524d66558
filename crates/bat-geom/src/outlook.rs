//! Directions from one point, for callers that ask many questions about the same few targets.

use std::cell::OnceCell;
use std::cmp::Ordering;

use glam::DVec2;

use crate::beam::BeamWidth;
use crate::coordinates::Coordinates;
use crate::horizon::Horizon;
use crate::predicates::compare_directions;

/// More than the roundings of a unit vector, and of a product of two, add to an angle.
const UNIT_ROUNDING: f64 = 1e-14;

/// A point from which directions are compared.
///
/// Its answers are those of [`Coordinates::sweeps`]. On the Earth a chord's direction settles
/// nearly all of them, and a geodesic is computed only where that leaves doubt.
#[derive(Clone, Copy, Debug)]
pub struct Outlook {
    apex: DVec2,
    horizon: Option<Horizon>,
}

/// The direction from an [`Outlook`] to a target. It means nothing to any other outlook.
#[derive(Clone, Debug, Default)]
pub struct Ray {
    target: DVec2,
    /// Roughly the direction. On the Earth it is a unit vector, within `doubt` radians of it.
    toward: DVec2,
    doubt: f64,
    bearing: OnceCell<f64>,
}

impl Ray {
    /// A number from 0 to 4 that sorts rays like [`Outlook::compare`], unless they nearly tie.
    #[inline]
    pub fn rough_order(&self) -> f32 {
        let DVec2 { x, y } = self.toward;
        let half_turn = 1.0 - x / (x.abs() + y.abs());
        (2.0 - (2.0 - half_turn).copysign(y)) as f32
    }
}

impl Outlook {
    /// The outlook from `apex`.
    #[inline]
    pub fn new(coordinates: Coordinates, apex: DVec2) -> Self {
        Self { apex, horizon: (coordinates == Coordinates::Geographic).then(|| Horizon::at(apex)) }
    }

    /// The direction to `target`, which must not be at the apex's position.
    #[inline]
    pub fn ray(&self, target: DVec2) -> Ray {
        let (toward, doubt) = match &self.horizon {
            None => (target - self.apex, 0.0),
            Some(horizon) => {
                let chord = horizon.chord(target);
                // Turned so that north, where the order of bearings starts, is +x.
                (-chord.level.perp() / chord.level.length(), chord.doubt() + UNIT_ROUNDING)
            }
        };
        Ray { target, toward, doubt, bearing: OnceCell::new() }
    }

    /// The order of two rays, counter-clockwise: from +x in the plane, and on the Earth from the
    /// highest bearing to the lowest.
    #[inline]
    pub fn compare(&self, a: &Ray, b: &Ray) -> Ordering {
        if self.horizon.is_none() {
            return compare_directions(self.apex, a.target, b.target);
        }
        let (u, v) = (a.toward, b.toward);
        let cross = u.perp_dot(v);
        if (u.y.abs() > a.doubt) & (v.y.abs() > b.doubt) & (cross.abs() > a.doubt + b.doubt) {
            return ((u.y < 0.0), cross < 0.0).cmp(&((v.y < 0.0), cross > 0.0));
        }
        (self.bearing(b) + 0.0).total_cmp(&(self.bearing(a) + 0.0))
    }

    /// Whether the closed cone of width `beam` that starts at `start` and opens counter-clockwise
    /// holds `ray`.
    #[inline]
    pub fn sweeps(&self, beam: BeamWidth, start: &Ray, ray: &Ray) -> bool {
        if self.horizon.is_none() {
            return beam.sweeps(self.apex, start.target, ray.target);
        }
        // Both of these are sines of angles, which change no faster than the angles do.
        let cross = start.toward.perp_dot(ray.toward);
        let slack = beam.slack(start.toward.dot(ray.toward), cross);
        let doubt = start.doubt + ray.doubt;
        if (cross.abs() > doubt) & (slack.abs() > doubt) {
            return beam.holds_by_signs(cross, slack);
        }
        beam.sweeps_bearing(self.bearing(start), self.bearing(ray))
    }

    #[cold]
    fn bearing(&self, ray: &Ray) -> f64 {
        *ray.bearing.get_or_init(|| Coordinates::Geographic.bearing(self.apex, ray.target))
    }
}
