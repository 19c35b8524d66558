//! The Earth as seen from one point, by straight chords in place of geodesics.
//!
//! A geodesic is a curve in space that bends along the surface's normal, and never more tightly
//! than [`TIGHTEST_RADIUS_M`]. So its chord says almost all about it, at a tenth of the cost.

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3};

use crate::ellipsoid::{Parallel, ROUNDING_M, SECOND_ECCENTRICITY_SQUARED, TIGHTEST_RADIUS_M};
use crate::leg::compass;

/// For chords of these lengths, in metres, the series below are as accurate as Karney's algorithm.
/// Above, the terms that they leave out pass 15 nm; below, rounding would show in a bearing.
const SHORT: RangeInclusive<f64> = 10.0..=10_000.0;
/// Two latitudes further apart than this, in degrees, have no short chord between them.
const SHORT_LATITUDES: f64 = 0.1;

/// A point with its directions east, north and up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Horizon {
    apex: DVec2,
    parallel: Parallel,
}

/// The straight line from a horizon's point to another.
pub(crate) struct Chord {
    /// Its components to the east and north.
    pub(crate) level: DVec2,
    length: f64,
    /// Its component along the Earth's axis.
    rise: f64,
    /// The mean of its ends' radii of curvature across the meridian.
    normal: f64,
}

impl Horizon {
    #[inline]
    pub(crate) fn at(apex: DVec2) -> Self {
        Self { apex, parallel: Parallel::at(apex.y) }
    }

    #[inline]
    pub(crate) fn chord(&self, target: DVec2) -> Chord {
        let (own, other) = (self.parallel, Parallel::at(target.y));
        // Turning one longitude first keeps a small difference across the 180th meridian exact.
        let apart = match target.x - self.apex.x {
            180.0.. => (target.x - 360.0) - self.apex.x,
            ..-180.0 => target.x - (self.apex.x - 360.0),
            apart => apart,
        };
        let (sin, cos) = (apart / 2.0).to_radians().sin_cos();
        let east = 2.0 * other.radius * sin * cos;
        let outward = (other.radius - own.radius) - 2.0 * other.radius * sin * sin;
        let rise = other.height - own.height;
        Chord {
            level: DVec2::new(east, own.cos * rise - own.sin * outward),
            length: DVec3::new(east, outward, rise).length(),
            rise,
            normal: (own.normal + other.normal) / 2.0,
        }
    }

    /// The geodesic's bearing, if `target` is near: that of the chord, less the geodesic's twist.
    #[inline]
    pub(crate) fn short_bearing(&self, target: DVec2) -> Option<f64> {
        let Chord { level, length, normal, .. } = self.chord(target);
        let (Parallel { sin, cos, .. }, DVec2 { x: east, y: north }) =
            (self.parallel, level / normal);
        // A sixth of torsion × curvature × length², and a term for the torsion's change on the way.
        let curvature = 1.0 + SECOND_ECCENTRICITY_SQUARED * (cos * level.y / length).powi(2);
        let sideways = curvature * cos * north / 6.0 - sin * (length / normal).powi(2) / 24.0;
        let twist = SECOND_ECCENTRICITY_SQUARED * cos * east * sideways;
        SHORT.contains(&length).then(|| compass((level.x.atan2(level.y) - twist).to_degrees()))
    }
}

impl Chord {
    /// A bound, in radians, on the angle between [`Self::level`] and the geodesic's bearing.
    ///
    /// With curvature at most κ, the normal turns by at most κt over a length t. So a geodesic of
    /// length s strays at most κ²s³/6 to the side, and advances at least s − κ²s³/6. Up to a chord
    /// of c = 1/2κ, where s < 1.011 c, their ratio is below (κc)²/5.
    #[inline]
    pub(crate) fn doubt(&self) -> f64 {
        let bend = self.length * (1.0 / TIGHTEST_RADIUS_M);
        if bend <= 0.5 { bend * bend * 0.2 + ROUNDING_M / self.length } else { f64::INFINITY }
    }
}

/// The geodesic's length, if the points are near: the arc of its own curvature over the chord.
#[inline]
pub(crate) fn short_length(from: DVec2, to: DVec2) -> Option<f64> {
    if (from.y - to.y).abs() > SHORT_LATITUDES {
        return None;
    }
    let Chord { length, rise, normal, .. } = Horizon::at(from).chord(to);
    // Euler's formula for the curvature in a direction, times the chord.
    let bend = (length + SECOND_ECCENTRICITY_SQUARED * rise * rise / length) / normal;
    let excess = bend * bend * (1.0 / 24.0 + 3.0 / 640.0 * bend * bend);
    SHORT.contains(&length).then_some(length + length * excess)
}
