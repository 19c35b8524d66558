//! A conformal map of the Earth.

use glam::{DVec2, DVec3};

use crate::earth::{ECCENTRICITY, EQUATORIAL_RADIUS};

/// An oblique stereographic projection of WGS 84, by way of its conformal sphere.
///
/// It keeps angles and covers the whole Earth but for the point opposite its centre. At the
/// centre north is +y and one unit is a metre, to within 0.4%.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stereographic {
    east: DVec3,
    north: DVec3,
    up: DVec3,
}

impl Stereographic {
    /// The projection centred on the mean direction of `points` (longitude, latitude). Their order
    /// changes no bit of it.
    pub fn centered_on(points: &[DVec2]) -> Self {
        let mut sum = [0i128; 3];
        for &point in points {
            let fixed = (on_sphere(point) * 2f64.powi(62)).to_array().map(|part| part as i64);
            sum.iter_mut().zip(fixed).for_each(|(sum, part)| *sum += i128::from(part));
        }
        let up = DVec3::from(sum.map(|part| part as f64)).normalize_or(DVec3::X);
        let east = DVec3::Z.cross(up).normalize_or(DVec3::Y);
        Self { east, north: up.cross(east), up }
    }

    /// The projection centred on the opposite side of the Earth.
    pub fn opposite(&self) -> Self {
        Self { east: -self.east, north: self.north, up: -self.up }
    }

    /// The image of `point`. That of a valid geographic point is a valid planar point.
    pub fn project(&self, point: DVec2) -> DVec2 {
        let direction = on_sphere(point);
        // This is 1 + cos(arc from the centre), in a form that stays accurate near 0.
        let depth = (direction + self.up).length_squared() / 2.0;
        let across = DVec2::new(direction.dot(self.east), direction.dot(self.north));
        if depth < 1e-30 {
            return DVec2::new(1e23, 0.0);
        }
        (across * (2.0 * EQUATORIAL_RADIUS / depth)).map(|v| if v.abs() < 1e-30 { 0.0 } else { v })
    }
}

fn on_sphere(point: DVec2) -> DVec3 {
    let (sin_lat, cos_lat) = point.y.to_radians().sin_cos();
    let (sin_lon, cos_lon) = point.x.to_radians().sin_cos();
    // The conformal latitude, by Karney's formula times cos(latitude), which is safe at the poles.
    let sigma = (ECCENTRICITY * (ECCENTRICITY * sin_lat).atanh()).sinh();
    let height = sin_lat * sigma.hypot(1.0) - sigma;
    DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, height).normalize()
}
