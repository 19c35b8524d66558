//! A geodesic in a raster's coordinates, as cubic pieces.
//!
//! A piece is the Hermite cubic with the geodesic's ends and its directions there. Those come from
//! the chord through the Earth, so a path of one piece solves no geodesic and projects no point.
//!
//! Coordinates bend on the scale of ρ, the distance from the Earth's axis: their fourth derivative
//! along a path is at most about 6 / ρ³, which puts a cubic of length D within D⁴ / (64 ρ³) of the
//! curve. A longer path is halved at points of the true geodesic until that is small.

use std::ops::ControlFlow;

use bat_geom::Coordinates::Geographic;
use glam::{DAffine2, DVec2, DVec3};

use crate::system::System;

/// How far a piece may stray from the geodesic. It allows pieces of 95 km at the equator.
const STRAY_M: f64 = 0.005;
/// A piece turns at most this many radians about the Earth's axis.
const WIDEST_TURN: f64 = 1.0 / 16.0;
/// Pieces are not halved below this, or a path over a pole would have no end of them.
const SHORTEST_M: f64 = 0.01;
/// A centimetre from the pole, where east and north still have a meaning.
const HIGHEST_LATITUDE: f64 = 90.0 - 1e-7;
/// The step of the central differences, as a share of ρ. It balances rounding and truncation.
const STEP: f64 = 1e-5;
const MEAN_RADIUS_M: f64 = 6_371_000.0;

/// A point in one system, and how its two coordinates change with a move in space.
struct Chart {
    at: DVec2,
    gradients: [DVec3; 2],
}

/// An end of a piece.
pub(crate) struct Anchor {
    position: DVec2,
    in_space: DVec3,
    up: DVec3,
    longest_piece: f64,
    charts: Vec<Option<Chart>>,
}

impl Anchor {
    pub(crate) fn new(position: DVec2, systems: &[System]) -> Self {
        let position = position.with_y(position.y.clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE));
        let in_space = Geographic.in_space(position);
        let rho = in_space.truncate().length();
        let steps = [DVec2::X, DVec2::Y * rho / MEAN_RADIUS_M].map(|way| way * STEP.to_degrees());
        let [east, north] = steps.map(|step| {
            Geographic.in_space(position + step) - Geographic.in_space(position - step)
        });
        let chart = |system: &System| {
            let change =
                |step: DVec2| {
                    Some(system.between(
                        system.project(position - step)?,
                        system.project(position + step)?,
                    ))
                };
            let (eastwards, northwards) = (change(steps[0])?, change(steps[1])?);
            let gradients = [0, 1].map(|axis| {
                east * (eastwards[axis] / east.length_squared())
                    + north * (northwards[axis] / north.length_squared())
            });
            Some(Chart { at: system.project(position)?, gradients })
        };
        let longest = (64.0 * STRAY_M * rho.powi(3)).sqrt().sqrt().min(rho * WIDEST_TURN);
        Self {
            position,
            in_space,
            up: east.cross(north).normalize_or_zero(),
            longest_piece: longest.max(SHORTEST_M),
            charts: systems.iter().map(chart).collect(),
        }
    }
}

/// The geodesic between two anchors.
pub(crate) struct Path<'a> {
    ends: [&'a Anchor; 2],
    pub(crate) length: f64,
    /// The bearing at the start, for a path of several pieces.
    bearing: Option<f64>,
}

impl<'a> Path<'a> {
    #[inline]
    pub(crate) fn new(from: &'a Anchor, to: &'a Anchor) -> Self {
        let chord = from.in_space.distance(to.in_space);
        if chord <= from.longest_piece.min(to.longest_piece) {
            // The arc over the chord, to two parts in ten million.
            let length = chord * (1.0 + chord * chord * (1.0 / (24.0 * MEAN_RADIUS_M.powi(2))));
            return Self { ends: [from, to], length, bearing: None };
        }
        let leg = Geographic.leg(from.position, to.position);
        Self { ends: [from, to], length: leg.length, bearing: Some(leg.bearing) }
    }

    /// Visits the pieces in order.
    #[inline]
    pub(crate) fn pieces(
        &self,
        systems: &[System],
        visit: &mut impl FnMut(&Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let whole = Piece { ends: self.ends, shares: [0.0, 1.0], path_length: self.length };
        match self.bearing {
            None => visit(&whole),
            Some(bearing) => self.halve(&whole, bearing, systems, visit),
        }
    }

    fn halve(
        &self,
        piece: &Piece,
        bearing: f64,
        systems: &[System],
        visit: &mut impl FnMut(&Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Piece { ends: [from, to], shares: [start, end], .. } = *piece;
        if (end - start) * self.length <= from.longest_piece.min(to.longest_piece) {
            return visit(piece);
        }
        let share = (start + end) / 2.0;
        let middle = Geographic.destination(self.ends[0].position, bearing, share * self.length);
        let middle = Anchor::new(middle, systems);
        for (ends, shares) in [([from, &middle], [start, share]), ([&middle, to], [share, end])] {
            self.halve(&Piece { ends, shares, path_length: self.length }, bearing, systems, visit)?;
        }
        ControlFlow::Continue(())
    }
}

pub(crate) struct Piece<'a> {
    ends: [&'a Anchor; 2],
    /// The shares of the path at which it starts and ends.
    pub(crate) shares: [f64; 2],
    path_length: f64,
}

impl Piece<'_> {
    /// The piece on a lattice in the system numbered `index`, if that system reaches it.
    #[inline]
    pub(crate) fn curve(
        &self,
        index: usize,
        system: &System,
        to_lattice: &DAffine2,
    ) -> Option<Curve> {
        let [from, to] = self.ends;
        let charts = [from.charts[index].as_ref()?, to.charts[index].as_ref()?];
        let chord = to.in_space - from.in_space;
        let velocity = |anchor: &Anchor, chart: &Chart| {
            let level = (chord.length_squared() - chord.dot(anchor.up).powi(2)).sqrt();
            let scale = if level > 0.0 { self.path_length / level } else { 0.0 };
            DVec2::from(chart.gradients.map(|gradient| gradient.dot(chord))) * scale
        };
        let (first, last) = (velocity(from, charts[0]), velocity(to, charts[1]));
        let width = self.shares[1] - self.shares[0];
        let per_width = width.recip();
        let mean = system.between(charts[0].at, charts[1].at) * per_width;
        // Across the cut of a projection the ends are far apart, though the path is short.
        if !system.is_geographic() && mean.length_squared() > 4.0 * first.length_squared() + 1.0 {
            return None;
        }
        let square = (3.0 * mean - 2.0 * first - last) * per_width;
        let cube = (first + last - 2.0 * mean) * (per_width * per_width);
        let [linear, square, cube] = [first, square, cube].map(|v| to_lattice.matrix2 * v);
        let bend = square.abs().max((square + 3.0 * width * cube).abs()).max_element() / 4.0;
        let origin = to_lattice.transform_point2(charts[0].at);
        let curve = Curve { start: self.shares[0], terms: [origin, linear, square, cube], bend };
        ((origin + linear + square + cube).is_finite()).then_some(curve)
    }
}

/// A cubic on a lattice, as a function of the share of the path.
pub(crate) struct Curve {
    start: f64,
    terms: [DVec2; 4],
    /// An eighth of the greatest second derivative.
    bend: f64,
}

impl Curve {
    #[inline]
    pub(crate) fn at(&self, t: f64) -> DVec2 {
        let ([origin, linear, square, cube], u) = (self.terms, t - self.start);
        origin + (linear + (square + cube * u) * u) * u
    }

    /// The farthest, along either axis, that a stretch of this width is from its chord.
    #[inline]
    pub(crate) fn sag(&self, width: f64) -> f64 {
        self.bend * width * width
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_stay_within_a_centimetre_of_the_geodesic() {
        let mut random = fastrand::Rng::with_seed(2);
        let systems = [System::new(bat_geom::Crs::wgs84())];
        for _ in 0..3000 {
            let pole = if random.bool() { 90.0 } else { -90.0 };
            let from =
                DVec2::new(random.f64() * 360.0 - 180.0, pole * (1.0 - random.f64().powi(3)));
            let (bearing, length) = (random.f64() * 360.0, 300e3 * random.f64().powi(2));
            let to = Geographic.destination(from, bearing, length);
            let from = from.with_y(from.y.clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE));
            let leg = Geographic.leg(from, to);
            let anchors = [from, to].map(|end| Anchor::new(end, &systems));
            let path = Path::new(&anchors[0], &anchors[1]);
            assert!((path.length - leg.length).abs() <= 2e-7 * length + 0.02);
            let _ = path.pieces(&systems, &mut |piece| {
                let curve = piece.curve(0, &systems[0], &DAffine2::IDENTITY).unwrap();
                let t = piece.shares[0] + random.f64() * (piece.shares[1] - piece.shares[0]);
                let truth = Geographic.destination(from, leg.bearing, t * leg.length);
                let stray = Geographic.in_space(curve.at(t)).distance(Geographic.in_space(truth));
                let near_pole = truth.y.abs() > 90.0 - 1e-6;
                assert!(stray < 0.01 || near_pole, "{stray} m at {t} from {from} to {to}");
                ControlFlow::Continue(())
            });
        }
    }
}
