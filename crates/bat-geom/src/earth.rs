//! Geodesics on the WGS 84 ellipsoid.

use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use glam::{DVec2, DVec3};

use crate::leg::{Leg, compass};

pub(crate) const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
pub(crate) const ECCENTRICITY: f64 = 0.081_819_190_842_621_5;

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

pub(crate) fn leg(from: DVec2, to: DVec2) -> Leg {
    // Always solving from the same end makes a link's figures the same bits in both directions.
    if (to.x, to.y) < (from.x, from.y) {
        let Leg { length, bearing, back_bearing } = leg(to, from);
        return Leg { length, bearing: back_bearing, back_bearing: bearing };
    }
    let (length, start, end, _): (f64, f64, f64, f64) = WGS84.inverse(from.y, from.x, to.y, to.x);
    Leg { length, bearing: compass(start), back_bearing: compass(end + 180.0) }
}

pub(crate) fn destination(from: DVec2, bearing: f64, length: f64) -> DVec2 {
    let (lat, lon): (f64, f64) = WGS84.direct(from.y, from.x, bearing, length);
    DVec2::new(lon, lat)
}

/// Earth-centred Cartesian coordinates, in metres.
pub(crate) fn centered(point: DVec2) -> DVec3 {
    let (sin_lat, cos_lat) = point.y.to_radians().sin_cos();
    let (sin_lon, cos_lon) = point.x.to_radians().sin_cos();
    let normal = EQUATORIAL_RADIUS / (1.0 - (ECCENTRICITY * sin_lat).powi(2)).sqrt();
    let height = (1.0 - ECCENTRICITY * ECCENTRICITY) * sin_lat;
    normal * DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, height)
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
