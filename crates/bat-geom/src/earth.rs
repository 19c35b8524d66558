//! Geodesics on the WGS 84 ellipsoid.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use glam::{DVec2, DVec3};

use crate::ellipsoid::Parallel;
use crate::horizon::short_length;
use crate::leg::{Leg, compass};

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// Always solving from the same end makes a link's figures the same bits in both directions.
#[inline]
fn is_backwards(from: DVec2, to: DVec2) -> bool {
    (to.x, to.y) < (from.x, from.y)
}

pub(crate) fn leg(from: DVec2, to: DVec2) -> Leg {
    if is_backwards(from, to) {
        let Leg { length, bearing, back_bearing } = leg(to, from);
        return Leg { length, bearing: back_bearing, back_bearing: bearing };
    }
    let (length, start, end, _): (f64, f64, f64, f64) = WGS84.inverse(from.y, from.x, to.y, to.x);
    let length = short_length(from, to).unwrap_or(length);
    Leg { length, bearing: compass(start), back_bearing: compass(end + 180.0) }
}

/// The length of [`leg`], without its cost where the points are near.
pub(crate) fn length(from: DVec2, to: DVec2) -> f64 {
    let (from, to) = if is_backwards(from, to) { (to, from) } else { (from, to) };
    short_length(from, to).unwrap_or_else(|| WGS84.inverse(from.y, from.x, to.y, to.x))
}

pub(crate) fn destination(from: DVec2, bearing: f64, length: f64) -> DVec2 {
    let (lat, lon): (f64, f64) = WGS84.direct(from.y, from.x, bearing, length);
    DVec2::new(lon, lat)
}

/// Earth-centred Cartesian coordinates, in metres.
pub(crate) fn centered(point: DVec2) -> DVec3 {
    let Parallel { radius, height, .. } = Parallel::at(point.y);
    let (sin_lon, cos_lon) = point.x.to_radians().sin_cos();
    DVec3::new(radius * cos_lon, radius * sin_lon, height)
}

/// One spelling for each place: longitudes in (−180, 180], and longitude 0 at the poles.
pub(crate) fn canonical(point: DVec2) -> DVec2 {
    let lon = match point.x {
        _ if point.y.abs() == 90.0 => 0.0,
        lon if lon > 180.0 => lon - 360.0,
        lon if lon <= -180.0 => lon + 360.0,
        lon => lon,
    };
    DVec2::new(lon, point.y)
}
