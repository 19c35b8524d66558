//! The four regions and three basic orientations of Ashur and Katz (Section 2).
//!
//! ```text
//!        \      centre 2      /
//!         \                  /
//!  side 1  u ────────────── v  side 3
//!         /                  \
//!        /      centre 4      \
//! ```

use glam::DVec2;

use crate::beam::{BeamWidth, Rays};
use crate::coordinates::Coordinates;
use crate::predicates::{Turn, turn};

/// One of the four regions into which an ordered pair of distinct points (u, v) cuts the plane.
///
/// As √3 is irrational, no other `f64` point lies on the boundary of a side region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// u's region: the 120° cone at u that points away from v. It owns u.
    Side1,
    /// The rest of the half-plane to the left of u→v. It owns the open segment uv.
    Center2,
    /// v's region: the 120° cone at v that points away from u. It owns v.
    Side3,
    /// The rest of the half-plane to the right of u→v.
    Center4,
}

impl Region {
    /// The region of the partition by (`u`, `v`) that holds `point`.
    #[inline]
    pub fn of(u: DVec2, v: DVec2, point: DVec2) -> Self {
        let side = turn(u, v, point);
        let in_side_region =
            |apex: DVec2, partner: DVec2, side_from_apex: Turn| match side_from_apex {
                Turn::Left => !BeamWidth::DEGREES_120.ends_after(apex, partner, point),
                Turn::Right => !BeamWidth::DEGREES_120.ends_after(apex, point, partner),
                Turn::Straight => (partner - apex).dot(point - apex) <= 0.0,
            };
        let (center, side_from_v) = match side {
            Turn::Left => (Self::Center2, Turn::Right),
            Turn::Straight => (Self::Center2, Turn::Straight),
            Turn::Right => (Self::Center4, Turn::Left),
        };
        if in_side_region(u, v, side) {
            Self::Side1
        } else if in_side_region(v, u, side_from_v) {
            Self::Side3
        } else {
            center
        }
    }

    /// Whether this is one of the two centre regions.
    pub fn is_center(self) -> bool {
        matches!(self, Self::Center2 | Self::Center4)
    }
}

/// A basic orientation of u with respect to v. Angles are counter-clockwise from the ray u→v.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Orientation {
    /// From −60° to 60°: holds [`Region::Side3`].
    Center,
    /// From 0° to 120°: holds [`Region::Center2`].
    Up,
    /// From −120° to 0°: holds [`Region::Center4`].
    Down,
}

impl Orientation {
    /// All three, the centre first.
    pub const ALL: [Self; 3] = [Self::Center, Self::Up, Self::Down];

    /// Whether the cone of `apex` in each of [`Self::ALL`], with respect to `partner`, holds `point`.
    #[inline]
    pub fn holding(apex: DVec2, partner: DVec2, point: DVec2) -> [bool; 3] {
        let rays = Rays::new(apex, partner, point);
        let center = BeamWidth::DEGREES_60.slack(rays.dot, rays.cross.abs());
        let side = BeamWidth::DEGREES_120.slack(rays.dot, rays.cross.abs());
        if rays.is_sure_of(rays.cross) & rays.is_sure_of(center) & rays.is_sure_of(side) {
            let is_left = rays.cross > 0.0;
            return [center > 0.0, (side > 0.0) & is_left, (side > 0.0) & !is_left];
        }
        Self::holding_near_boundary(apex, partner, point)
    }

    fn holding_near_boundary(apex: DVec2, partner: DVec2, point: DVec2) -> [bool; 3] {
        let within = |start, end| {
            let beams = [BeamWidth::DEGREES_60, BeamWidth::DEGREES_120];
            beams.map(|beam| beam.ends_after(apex, start, end))
        };
        match turn(apex, partner, point) {
            Turn::Left => {
                let [center, up] = within(partner, point);
                [center, up, false]
            }
            Turn::Right => {
                let [center, down] = within(point, partner);
                [center, false, down]
            }
            Turn::Straight => [(partner - apex).dot(point - apex) >= 0.0; 3],
        }
    }
}

/// A closed 120° transmission cone, held exactly: as two points and a basic orientation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    /// The antenna's position, u.
    pub apex: DVec2,
    /// The point v that the orientation refers to. The cone always holds it.
    pub partner: DVec2,
    /// How the cone lies around the ray u→v.
    pub orientation: Orientation,
}

impl Cone {
    /// Whether the cone holds `point`. It owns its apex and both boundaries.
    pub fn contains(&self, point: DVec2) -> bool {
        Orientation::holding(self.apex, self.partner, point)[self.orientation as usize]
    }

    /// The rounded bearing of the cone's bisector, for drawing.
    pub fn azimuth(&self) -> f64 {
        let clockwise = match self.orientation {
            Orientation::Center => 0.0,
            Orientation::Up => 300.0,
            Orientation::Down => 60.0,
        };
        (Coordinates::Planar.bearing(self.apex, self.partner) + clockwise) % 360.0
    }
}
