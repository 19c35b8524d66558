//! Point sets for trying and measuring the solver.

use std::f64::consts::TAU;
use std::fmt;

use bat_geom::DVec2;
use fastrand::Rng;

const SITES_PER_CLUSTER: usize = 100;

/// The shape of a generated point set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Kind {
    /// At random in a square, one point per unit of area
    Uniform,
    /// Gaussian clusters of about 100 points, at random in the same square
    Clustered,
    /// A square lattice with unit spacing
    Grid,
    /// A hexagonal lattice with unit spacing
    Hex,
    /// Along the x axis with unit spacing
    Line,
    /// Around a circle, one unit of arc apart
    Circle,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// `count` planar points, but no more than [`bat_graph::MAX_SITES`]. Only [`Kind::Uniform`] and
/// [`Kind::Clustered`] depend on `seed`.
pub fn points(kind: Kind, count: usize, seed: u64) -> Vec<DVec2> {
    let count = count.min(bat_graph::MAX_SITES);
    let side = (count as f64).sqrt();
    let columns = side.ceil() as usize;
    let mut rng = Rng::with_seed(seed);
    let in_square = |rng: &mut Rng| side * DVec2::new(rng.f64(), rng.f64());
    let cell = |i: usize| DVec2::new((i % columns) as f64, (i / columns) as f64);
    let indices = 0..count;
    match kind {
        Kind::Uniform => indices.map(|_| in_square(&mut rng)).collect(),
        Kind::Clustered => {
            let centres: Vec<DVec2> =
                (0..count.div_ceil(SITES_PER_CLUSTER)).map(|_| in_square(&mut rng)).collect();
            let clusters = centres.len() as u32;
            indices.map(|_| centres[rng.u32(..clusters) as usize] + gaussian(&mut rng)).collect()
        }
        Kind::Grid => indices.map(cell).collect(),
        Kind::Hex => indices
            .map(cell)
            .map(|p| DVec2::new(p.x + p.y % 2.0 / 2.0, p.y * 0.75_f64.sqrt()))
            .collect(),
        Kind::Line => indices.map(|i| DVec2::new(i as f64, 0.0)).collect(),
        Kind::Circle => {
            let radius = count as f64 / TAU;
            indices.map(|i| radius * DVec2::from_angle(i as f64 / radius)).collect()
        }
    }
}

/// A standard normal offset, by the Box–Muller transform.
fn gaussian(rng: &mut Rng) -> DVec2 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * DVec2::from_angle(TAU * rng.f64())
}

#[cfg(test)]
mod tests {
    use bat_geom::Coordinates;

    use clap::ValueEnum;

    use super::*;

    #[test]
    fn every_kind_gives_the_count_of_valid_points() {
        for &kind in Kind::value_variants() {
            for count in [0, 1, 2, 7, 250] {
                let points = points(kind, count, 3);
                assert_eq!(points.len(), count, "{kind}");
                assert!(points.iter().all(|&p| Coordinates::Planar.validate(p).is_ok()), "{kind}");
            }
        }
    }

    #[test]
    fn lattices_have_unit_spacing() {
        for (kind, neighbours) in [(Kind::Line, 2), (Kind::Grid, 4), (Kind::Hex, 6)] {
            let points = points(kind, 25, 0);
            let within = |reach| points.iter().filter(|p| p.distance(points[12]) < reach).count();
            assert_eq!((within(0.999), within(1.001)), (1, 1 + neighbours), "{kind}");
        }
    }

    #[test]
    fn the_seed_fixes_the_random_kinds() {
        for kind in [Kind::Uniform, Kind::Clustered] {
            assert_eq!(points(kind, 50, 1), points(kind, 50, 1));
            assert_ne!(points(kind, 50, 1), points(kind, 50, 2));
        }
    }
}
