//! From sites to a flat map, with +y up.

use bat_core::{Coordinates, DVec2};
use bat_geom::Stereographic;

use super::view::Rect;

const EARTH: Coordinates = Coordinates::Geographic;
pub(super) const EARTH_RADIUS: f64 = 6_378_137.0;
const METRES_PER_DEGREE: f64 = EARTH_RADIUS * std::f64::consts::PI / 180.0;

/// Sites that reach further from their middle, in degrees of arc, get a map of the world.
const REGIONAL_ARC: f64 = 65.0;

/// How sites are flattened. Map units are the plane's own, or metres where the scale is true.
#[derive(Clone, Copy, Debug)]
pub(super) enum Projection {
    /// Shifted, so that sites far from the origin keep their precision.
    Plane { origin: DVec2 },
    /// Keeps angles, and has no seam at the 180th meridian or at a pole.
    Regional { map: Stereographic, center: DVec2 },
    /// Equirectangular, cut where the sites leave the widest gap.
    World { meridian: f64 },
}

/// The same longitude in [−180, 180).
pub(super) fn wrapped(degrees: f64) -> f64 {
    // Small differences must not lose their low bits to an offset.
    degrees - 360.0 * (degrees / 360.0 + 0.5).floor()
}

impl Projection {
    pub(super) fn suiting(coordinates: Coordinates, sites: &[DVec2]) -> Self {
        if coordinates == Coordinates::Planar {
            return Self::Plane { origin: Rect::around(sites.iter().copied()).center() };
        }
        let extent = |map: Self| Rect::around(sites.iter().map(|&site| map.project(site)));
        // Centre on the middle of the extent, which a crowd of sites does not pull aside.
        let mut regional = Self::centered_on(sites.first().copied().unwrap_or_default());
        for _ in 0..3 {
            regional = Self::centered_on(regional.unproject(extent(regional).center()));
        }
        let reach = 2.0 * EARTH_RADIUS * (REGIONAL_ARC / 2.0).to_radians().tan();
        // Sites around a pole get the usual polar map, on which Greenwich's meridian is upright.
        let poles = [DVec2::Y * 90.0, DVec2::Y * -90.0].into_iter();
        let polar = poles.filter(|&pole| extent(regional).contains(regional.project(pole)));
        (polar.map(Self::centered_on).chain([regional]))
            .find(|map| sites.iter().all(|&site| map.project(site).length() <= reach))
            .unwrap_or_else(|| Self::World { meridian: central_meridian(sites) })
    }

    fn centered_on(center: DVec2) -> Self {
        // At a pole itself no meridian would be the upright one.
        let center = center.with_y(center.y.clamp(-89.999_999, 89.999_999));
        Self::Regional { map: Stereographic::centered_on(&[center]), center }
    }

    pub(super) fn project(&self, site: DVec2) -> DVec2 {
        match *self {
            Self::Plane { origin } => site - origin,
            Self::Regional { map, .. } => map.project(site),
            Self::World { meridian } => site.with_x(wrapped(site.x - meridian)) * METRES_PER_DEGREE,
        }
    }

    /// The site at `point`, to within 0.4% of its distance from the map's centre.
    pub(super) fn unproject(&self, point: DVec2) -> DVec2 {
        match *self {
            Self::Plane { origin } => point + origin,
            Self::Regional { center, .. } => {
                let length = 2.0 * EARTH_RADIUS * (point.length() / (2.0 * EARTH_RADIUS)).atan();
                EARTH.destination(center, point.x.atan2(point.y).to_degrees(), length)
            }
            Self::World { meridian } => point / METRES_PER_DEGREE + DVec2::X * meridian,
        }
    }

    /// The site at `point`, to well within a pixel: [`Self::unproject`], corrected by its own error.
    pub(super) fn locate(&self, point: DVec2) -> DVec2 {
        let corrections = if let Self::Regional { .. } = self { 3 } else { 0 };
        let correct = |aim: DVec2, _| aim + point - self.project(self.unproject(aim));
        self.unproject((0..corrections).fold(point, correct))
    }

    /// Whether `point` is on the map, and not beyond the edge of the world.
    pub(super) fn holds(&self, point: DVec2) -> bool {
        let edge = DVec2::new(180.0, 90.0) * METRES_PER_DEGREE;
        !matches!(self, Self::World { .. }) || point.abs().cmple(edge).all()
    }

    /// Map units to a true unit of length: at the centre, or along the world's equator.
    pub(super) fn scale(&self) -> f64 {
        match *self {
            Self::Regional { center, .. } => {
                self.project(EARTH.destination(center, 90.0, 1000.0)).length() / 1000.0
            }
            _ => 1.0,
        }
    }

    /// Where [`Self::scale`] holds, if it does not hold to 2% all over `shown`.
    pub(super) fn true_scale_place(&self, shown: Rect) -> Option<&'static str> {
        let reach = shown.min.abs().max(shown.max.abs()).length();
        match self {
            Self::Plane { .. } => None,
            Self::Regional { .. } => {
                ((reach / (2.0 * EARTH_RADIUS)).powi(2) > 0.02).then_some("at the centre")
            }
            Self::World { .. } => Some("at the equator"),
        }
    }

    /// The direction on the map, clockwise from its top, of the true `bearing` at `site`.
    pub(super) fn heading(&self, site: DVec2, bearing: f64) -> f64 {
        match self {
            Self::Plane { .. } => bearing,
            Self::Regional { map, .. } => conformal_heading(map, site, bearing),
            Self::World { .. } => {
                let (east, north) = bearing.to_radians().sin_cos();
                east.atan2(north * site.y.to_radians().cos().max(0.01)).to_degrees()
            }
        }
    }

    /// The first heading and the clockwise opening, on the map, of a beam at `site`.
    pub(super) fn beam(&self, site: DVec2, azimuth: f64, width: f64) -> (f64, f64) {
        let start = self.heading(site, azimuth - width / 2.0);
        match self {
            Self::World { .. } if width < 359.99 => {
                (start, (self.heading(site, azimuth + width / 2.0) - start).rem_euclid(360.0))
            }
            _ => (start, width),
        }
    }

    /// Visits straight pieces that follow the shortest line between two sites.
    pub(super) fn trace(&self, from: DVec2, to: DVec2, mut visit: impl FnMut(DVec2, DVec2)) {
        let (mut last, end) = (self.project(from), self.project(to));
        let (piece, cut) = match self {
            Self::Plane { .. } => return visit(last, end),
            Self::Regional { .. } => (200e3, f64::INFINITY),
            Self::World { .. } => (100e3, 180.0 * METRES_PER_DEGREE),
        };
        if last.distance(end) <= piece {
            return visit(last, end);
        }
        let leg = EARTH.leg(from, to);
        let pieces = (last.distance(end).max(leg.length).min(4.0 * leg.length) / piece).ceil();
        for step in 1..=(pieces as u32).max(1) {
            let share = f64::from(step) / pieces;
            let along = || self.project(EARTH.destination(from, leg.bearing, leg.length * share));
            let next = if share < 1.0 { along() } else { end };
            if (next.x - last.x).abs() > cut {
                let edge = cut.copysign(last.x);
                let share = (edge - last.x) / (next.x + 2.0 * edge - last.x);
                let y = last.y + (next.y - last.y) * if share.is_finite() { share } else { 0.0 };
                visit(last, DVec2::new(edge, y));
                last = DVec2::new(-edge, y);
            }
            visit(last, next);
            last = next;
        }
    }
}

/// The direction on `map`, clockwise from its top, of the true `bearing` at `site`.
pub(super) fn conformal_heading(map: &Stereographic, site: DVec2, bearing: f64) -> f64 {
    let step = map.project(EARTH.destination(site, bearing, 10.0)) - map.project(site);
    step.x.atan2(step.y).to_degrees()
}

/// Greenwich if the sites go all round the world, or else the meridian opposite their widest gap.
fn central_meridian(sites: &[DVec2]) -> f64 {
    let mut taken = [false; 360];
    for site in sites {
        taken[(wrapped(site.x) + 180.0) as usize % 360] = true;
    }
    let gap_after = |start: usize| (0..360).take_while(|i| !taken[(start + i) % 360]).count();
    match (0..360).map(|start| (gap_after(start), start)).max() {
        Some((gap, start)) if gap >= 20 => wrapped(start as f64 + gap as f64 / 2.0),
        _ => 0.0,
    }
}
