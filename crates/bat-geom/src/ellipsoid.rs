//! The shape of WGS 84.

pub(crate) const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
pub(crate) const ECCENTRICITY: f64 = 0.081_819_190_842_621_5;
const ECCENTRICITY_SQUARED: f64 = ECCENTRICITY * ECCENTRICITY;
pub(crate) const SECOND_ECCENTRICITY_SQUARED: f64 =
    ECCENTRICITY_SQUARED / (1.0 - ECCENTRICITY_SQUARED);

/// No geodesic bends more tightly than this radius, which is the meridian's at the equator.
pub(crate) const TIGHTEST_RADIUS_M: f64 = 6_335_439.0;
/// No geodesic is longer: half a meridian, rounded up.
pub(crate) const LONGEST_GEODESIC_M: f64 = 20_004_000.0;
/// More than all the rounding between a chord and its geodesic: each end is placed to within
/// 15 nm, and Karney's algorithm is as accurate, along the geodesic and across it.
pub(crate) const ROUNDING_M: f64 = 1e-7;

/// A circle of latitude.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parallel {
    pub(crate) sin: f64,
    pub(crate) cos: f64,
    /// The radius of curvature across the meridian.
    pub(crate) normal: f64,
    /// The distance from the Earth's axis.
    pub(crate) radius: f64,
    /// The distance north of the equator's plane.
    pub(crate) height: f64,
}

impl Parallel {
    #[inline]
    pub(crate) fn at(latitude: f64) -> Self {
        let (sin, cos) = latitude.to_radians().sin_cos();
        let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        let height = normal * (1.0 - ECCENTRICITY_SQUARED) * sin;
        Self { sin, cos, normal, radius: normal * cos, height }
    }
}
