//! Seeded point sets, most of them degenerate in some way.

use std::f64::consts::TAU;
use std::fmt;

use bat_cli::generate::{self, Kind};
use bat_geom::{Coordinates, DVec2};
use clap::ValueEnum;
use fastrand::Rng;

/// No two sites of a disc are more than 5,000 km apart, so every such instance must solve.
const LARGEST_RADIUS_M: f64 = 2.4e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    /// As `batree generate` writes it, but shuffled, and often thinned or rotated.
    Generated(Kind),
    /// Integer points in a square of side 2 to 7, which tie in lengths and angles.
    TinyGrid,
    /// A few positions, each many times.
    Repeats,
    /// So far from the origin that the last bits decide.
    FarOffset,
    /// A lattice with each coordinate moved by an ulp or two.
    NearTies,
    /// Steps whose lengths span many orders of magnitude, near the limits on coordinates.
    Scales,
    /// Sites with as many neighbours in the MST as will fit.
    Branches,
    /// A disc on the Earth, often at a pole or on the 180th meridian.
    Geographic,
    /// Round longitudes and latitudes.
    Graticule,
    /// Short rows that face each other over thousands of kilometres, so that their links nearly tie.
    FarTies,
}

impl Family {
    /// Consecutive seeds take the families in turn.
    pub(super) fn of(seed: u64) -> Self {
        let generated = Kind::value_variants().iter().map(|&kind| Self::Generated(kind));
        let awkward = [Self::TinyGrid, Self::Repeats, Self::FarOffset, Self::NearTies];
        let rest = [Self::Scales, Self::Branches, Self::Geographic, Self::Graticule];
        let all: Vec<Self> = generated.chain(awkward).chain(rest).collect();
        let (turn, place) = (seed / all.len() as u64, seed as usize % all.len());
        match all[place] {
            // The three families on the Earth share two places.
            Self::Geographic | Self::Graticule if turn % 3 == 2 => Self::FarTies,
            family => family,
        }
    }

    pub(super) fn coordinates(self) -> Coordinates {
        match self {
            Self::Geographic | Self::Graticule | Self::FarTies => Coordinates::Geographic,
            _ => Coordinates::Planar,
        }
    }

    /// `count` valid points in random order, so that as a path they cross themselves.
    pub(super) fn points(self, count: usize, rng: &mut Rng) -> Vec<DVec2> {
        let mut points = match self {
            Self::Generated(kind) => generated(kind, count, rng),
            Self::TinyGrid => tiny_grid(count, rng),
            Self::Repeats => {
                let places = any_generated(1 + rng.usize(..=count / 3), rng);
                (0..count).map(|_| places[rng.usize(..places.len())]).collect()
            }
            Self::FarOffset => {
                let offset = direction(rng) * 10f64.powi(rng.i32(6..=16));
                any_generated(count, rng).into_iter().map(|point| point + offset).collect()
            }
            Self::NearTies => near_ties(count, rng),
            Self::Scales => scales(count, rng),
            Self::Branches => branches(count, rng),
            Self::Geographic => disc(count, rng),
            Self::Graticule => graticule(count, rng),
            Self::FarTies => far_ties(count, rng),
        };
        let representable = |value: f64| if value.abs() < 1e-40 { 0.0 } else { value };
        points.iter_mut().for_each(|point| *point = point.map(representable));
        rng.shuffle(&mut points);
        points
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Generated(kind) => return kind.fmt(f),
            Self::TinyGrid => "tiny-grid",
            Self::Repeats => "repeats",
            Self::FarOffset => "far-offset",
            Self::NearTies => "near-ties",
            Self::Scales => "scales",
            Self::Branches => "branches",
            Self::Geographic => "geographic",
            Self::Graticule => "graticule",
            Self::FarTies => "far-ties",
        })
    }
}

pub(super) fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[rng.usize(..items.len())]
}

fn direction(rng: &mut Rng) -> DVec2 {
    DVec2::from_angle(TAU * rng.f64())
}

fn generated(kind: Kind, count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let mut points = generate::points(kind, count * pick(&[1, 1, 2, 5], rng), rng.u64(..));
    rng.shuffle(&mut points);
    points.truncate(count);
    // Turning by (3, 4) keeps the ties of integer points; any other turn makes them near-ties.
    let turn = pick(&[DVec2::X, DVec2::X, DVec2::new(3.0, 4.0), direction(rng)], rng);
    points.into_iter().map(|point| turn.rotate(point)).collect()
}

fn any_generated(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    generated(pick(Kind::value_variants(), rng), count, rng)
}

fn tiny_grid(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let side = rng.u8(2..=7);
    (0..count).map(|_| DVec2::new(rng.u8(..side).into(), rng.u8(..side).into())).collect()
}

fn near_ties(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let lattice = generated(pick(&[Kind::Grid, Kind::Hex, Kind::Line], rng), count, rng);
    let mut nudge = |value: f64| {
        let value = value + 0.5;
        pick(&[value, value.next_up(), value.next_down(), value.next_up().next_up()], rng)
    };
    lattice.into_iter().map(|point| DVec2::new(nudge(point.x), nudge(point.y))).collect()
}

fn scales(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let (unit, orders) = (pick(&[1e-24, 1.0, 1e45], rng), pick(&[1.0, 3.0, 15.0], rng));
    let mut points = vec![DVec2::ZERO];
    while points.len() < count {
        let step = direction(rng) * unit * 10f64.powf(-orders * rng.f64());
        points.push(pick(&points, rng) + step);
    }
    points
}

fn branches(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let mut points = vec![DVec2::ZERO];
    for hub in 0..count {
        let Some(&center) = points.get(hub).filter(|_| points.len() < count) else { break };
        let (spokes, first) = (rng.u8(3..=5), direction(rng));
        let reach = pick(&[1.0, 0.3, 0.1], rng) / (1 + hub) as f64;
        for spoke in 0..spokes {
            let turn = TAU * (f64::from(spoke) + 0.1 * rng.f64()) / f64::from(spokes);
            points.push(center + first.rotate(DVec2::from_angle(turn)) * reach);
        }
    }
    points.truncate(count);
    points
}

fn disc(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let longitude = pick(&[180.0, 360.0 * rng.f64() - 180.0], rng);
    let anywhere = 180.0 * rng.f64() - 90.0;
    let center = DVec2::new(longitude, pick(&[90.0, -89.9, 0.0, anywhere, anywhere], rng));
    let radius = pick(&[100.0, 1e4, 5e5, LARGEST_RADIUS_M], rng);
    let site = |_| {
        let (bearing, length) = (360.0 * rng.f64(), radius * rng.f64().sqrt());
        Coordinates::Geographic.destination(center, bearing, length)
    };
    // Nearly every pair of the two rows has to be measured, by the product and by the oracle.
    (0..count.min(400)).map(site).collect()
}

fn graticule(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    let step = pick(&[0.001, 0.25, 2.0], rng);
    let corner = DVec2::new(pick(&[0.0, 10.0, 180.0], rng), pick(&[90.0, 50.0, 2.0 * step], rng));
    let site = |cell: DVec2| corner + step * DVec2::new(cell.x - 2.0, -cell.y);
    tiny_grid(count, rng).into_iter().map(site).collect()
}

fn far_ties(count: usize, rng: &mut Rng) -> Vec<DVec2> {
    const EARTH: Coordinates = Coordinates::Geographic;
    let first = DVec2::new(360.0 * rng.f64() - 180.0, 180.0 * rng.f64() - 90.0);
    let second = EARTH.destination(first, 360.0 * rng.f64(), 1e6 + 1.8e7 * rng.f64().powi(2));
    let (leg, width) = (EARTH.leg(first, second), pick(&[10.0, 1e3, 3e4], rng));
    let site = |index: usize| {
        let (end, bearing) = [(first, leg.bearing), (second, leg.back_bearing)][index % 2];
        EARTH.destination(end, bearing + 90.0, width * (rng.f64() - 0.5))
    };
    // Nearly every pair of the two rows has to be measured, by the product and by the oracle.
    (0..count.min(400)).map(site).collect()
}
