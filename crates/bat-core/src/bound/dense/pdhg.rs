//! A first-order solver for linear programs over a product of simplices.
//!
//! It is the primal-dual hybrid gradient method with diagonal steps, reflection and restarted
//! Halpern averaging. Nothing that it returns is trusted: its duals only propose multipliers.
//!
//! An iteration steps down in the primal values and projects them, steps up in the duals against
//! the mirrored primal values, and pulls the mirrored point towards the anchor of the last restart.

use std::ops::Range;

use super::signs::{SignMatrix, gather};

/// The iterations between two checks for a restart.
const RESTART_CHECK: usize = 10;
/// A restart follows when the squared residual is down to this share of the anchor's...
const GOOD_DECAY: f64 = 0.04;
/// ...or to this share, and rises again. Early restarts lose the averaging, late ones waste it.
const FAIR_DECAY: f64 = 0.6;
/// No anchor is kept for more than this share of the iterations so far.
const LONGEST_SHARE: f64 = 0.5;
/// The steps' share of the longest that converge.
const STEP_SHARE: f64 = 0.9;
/// More of these would estimate the norm better, at the price of an iteration each.
const POWER_ITERATIONS: usize = 15;
/// An estimate below this is not believed, as steps that are too long diverge.
const LEAST_NORM: f64 = 0.1;
/// What an iteration spends on each variable and row, counted in coefficients.
const VECTOR_PASSES: usize = 4;

/// Minimise `costs · x` with `matrix · x ≥ demands`, `x ≥ 0` and a sum of 1 over each group.
pub(super) struct Program {
    pub(super) costs: Vec<f64>,
    pub(super) groups: Vec<Range<usize>>,
    pub(super) matrix: SignMatrix,
    pub(super) demands: Vec<f64>,
    /// The size that each row's dual is expected to have. It sets the steps.
    pub(super) scales: Vec<f64>,
}

/// Primal and dual values.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
}

impl Program {
    pub(super) fn size(&self) -> usize {
        self.matrix.size() + VECTOR_PASSES * (self.costs.len() + self.demands.len())
    }

    /// Moves from `start` towards an optimum.
    pub(super) fn improve(&self, start: Point, iterations: usize) -> Point {
        let transposed = self.matrix.transposed(self.costs.len());
        let steps = self.steps(&transposed);
        let (mut anchor, mut point) = (start.clone(), start.clone());
        let (mut next, mut mirror) = (start.clone(), start);
        let mut levels = vec![0.0; self.groups.len()];
        let (mut age, mut first_residual, mut last_residual) = (0, 0.0, 0.0);
        for iteration in 0..iterations {
            transposed.multiply(&point.y, &mut next.x);
            for (((next, x), step), cost) in
                next.x.iter_mut().zip(&point.x).zip(&steps.x).zip(&self.costs)
            {
                *next = x + step * (*next - cost);
            }
            for (group, level) in self.groups.iter().zip(&mut levels) {
                project(&mut next.x[group.clone()], &steps.x[group.clone()], level);
            }
            reflect(&point.x, &next.x, &mut mirror.x);
            self.matrix.multiply(&mirror.x, &mut next.y);
            for (((next, y), step), demand) in
                next.y.iter_mut().zip(&point.y).zip(&steps.y).zip(&self.demands)
            {
                *next = positive(y + step * (demand - *next));
            }
            reflect(&point.y, &next.y, &mut mirror.y);

            if age % RESTART_CHECK == 0 {
                let residual =
                    distance(&point.x, &next.x, &steps.x) + distance(&point.y, &next.y, &steps.y);
                let stalled = residual < FAIR_DECAY * first_residual && residual > last_residual;
                if age == 0 {
                    first_residual = residual;
                } else if residual < GOOD_DECAY * first_residual
                    || stalled
                    || age as f64 > LONGEST_SHARE * iteration as f64
                {
                    anchor.clone_from(&next);
                    point.clone_from(&next);
                    age = 0;
                    continue;
                }
                last_residual = residual;
            }
            let pull = 1.0 / (age + 2) as f64;
            blend(&mirror.x, &anchor.x, pull, &mut point.x);
            blend(&mirror.y, &anchor.y, pull, &mut point.y);
            age += 1;
        }
        next
    }

    /// Pock and Chambolle's steps, lengthened as far as the matrix's norm allows.
    fn steps(&self, transposed: &SignMatrix) -> Point {
        let least = self.scales.iter().copied().fold(1.0, f64::min);
        let primal = |column| 1.0 / gather(transposed.row(column), &self.scales).max(least);
        let dual = |row| self.scales[row] / self.matrix.row(row).len().max(1) as f64;
        let mut steps = Point {
            x: (0..self.costs.len()).map(primal).collect(),
            y: (0..self.demands.len()).map(dual).collect(),
        };
        let stretch = STEP_SHARE / self.norm(transposed, &steps).max(LEAST_NORM);
        steps.x.iter_mut().chain(&mut steps.y).for_each(|step| *step *= stretch);
        steps
    }

    /// Estimates, by power iteration, the scaled matrix's norm on moves that keep each group's sum.
    fn norm(&self, transposed: &SignMatrix, steps: &Point) -> f64 {
        let mut random = fastrand::Rng::with_seed(0);
        let mut y: Vec<f64> = steps.y.iter().map(|step| random.f64() * step.sqrt()).collect();
        let mut x = vec![0.0; steps.x.len()];
        let mut growth = 1.0;
        for _ in 0..POWER_ITERATIONS {
            let size = y.iter().zip(&steps.y).map(|(y, step)| y * y / step).sum::<f64>().sqrt();
            if size == 0.0 {
                return 1.0;
            }
            growth = size;
            transposed.multiply(&y, &mut x);
            for group in &self.groups {
                let (x, steps) = (&mut x[group.clone()], &steps.x[group.clone()]);
                let total: f64 = x.iter().zip(steps).map(|(x, step)| x * step).sum();
                let mean = total / steps.iter().sum::<f64>();
                x.iter_mut().zip(steps).for_each(|(x, step)| *x = (*x - mean) * step / size);
            }
            self.matrix.multiply(&x, &mut y);
            y.iter_mut().zip(&steps.y).for_each(|(y, step)| *y *= step);
        }
        growth.sqrt()
    }
}

#[inline]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

fn reflect(from: &[f64], about: &[f64], image: &mut [f64]) {
    image.iter_mut().zip(from).zip(about).for_each(|((image, a), b)| *image = 2.0 * b - a);
}

fn blend(from: &[f64], to: &[f64], share: f64, mix: &mut [f64]) {
    mix.iter_mut().zip(from).zip(to).for_each(|((mix, a), b)| *mix = a + share * (b - a));
}

/// The squared distance in the metric of `steps`.
fn distance(a: &[f64], b: &[f64], steps: &[f64]) -> f64 {
    a.iter().zip(b).zip(steps).map(|((a, b), step)| (a - b) * (a - b) / step).sum()
}

/// Projects onto the simplex in the metric of `steps`: finds by Newton's method the `level` at
/// which the positive parts of `value − level × step` add up to 1. The last level is a good guess.
fn project(values: &mut [f64], steps: &[f64], level: &mut f64) {
    let mut last_count = usize::MAX;
    for _ in 0..values.len() + 2 {
        let (mut sum, mut slope, mut count) = (0.0, 0.0, 0);
        for (&value, &step) in values.iter().zip(steps) {
            let active = value > *level * step;
            let mask = u64::from(active).wrapping_neg();
            sum += f64::from_bits(value.to_bits() & mask);
            slope += f64::from_bits(step.to_bits() & mask);
            count += usize::from(active);
        }
        if count == last_count {
            break;
        } else if count == 0 {
            *level = f64::NEG_INFINITY;
        } else {
            *level = (sum - 1.0) / slope;
        }
        last_count = count;
    }
    values
        .iter_mut()
        .zip(steps)
        .for_each(|(value, step)| *value = positive(*value - *level * step));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn projection_lands_on_the_simplex_from_any_level() {
        for mut level in [-9.0, 0.0, 9.0] {
            let mut values = [2.0, 1.5, -1.0];
            project(&mut values, &[1.0; 3], &mut level);
            assert_eq!((values, level), ([0.75, 0.25, 0.0], 1.25));
        }
    }

    /// Each corner of a triangle is out or, at a price of 1, in. Each side needs a corner in.
    #[test]
    fn it_finds_the_fractional_cover_of_a_triangle() {
        let mut matrix = SignMatrix::new();
        matrix.push(&[1, 3], &[]);
        matrix.push(&[3, 5], &[]);
        // The same form of constraint, written with a corner's "out".
        matrix.push(&[5], &[0]);
        let program = Program {
            costs: [0.0, 1.0].repeat(3),
            groups: vec![0..2, 2..4, 4..6],
            matrix,
            demands: vec![1.0, 1.0, 0.0],
            scales: vec![1.0; 3],
        };
        let Point { x, y } = program.improve(Point { x: vec![0.0; 6], y: vec![0.0; 3] }, 300);
        assert!(x.iter().chain(&y).all(|value| (value - 0.5).abs() < 1e-6), "{x:?} {y:?}");
    }
}
