//! A square of decoded heights, with a pyramid of their maxima.

use glam::DVec2;

const LEVELS: u32 = 8;
/// Cells along a side. Larger blocks skip longer stretches at once, but decode more in vain.
pub(crate) const SIDE: usize = 1 << LEVELS;
/// Heights along a side: neighbouring blocks share their edges.
pub(crate) const NODES: usize = SIDE + 1;
/// The finest maxima are those of 2^FINEST cells squared. Each level finer is four times as large.
const FINEST: u32 = 1;
const MAXIMA: usize = level_start(FINEST - 1);

/// The levels are stored from the coarsest down.
const fn level_start(level: u32) -> usize {
    ((1 << (2 * (LEVELS - level))) - 1) / 3
}

/// Heights by rows, with NaN for missing data.
pub(crate) type Nodes = Box<[f32; NODES * NODES]>;

pub(crate) fn missing_nodes() -> Nodes {
    filled(f32::NAN)
}

fn filled<const N: usize>(value: f32) -> Box<[f32; N]> {
    vec![value; N].try_into().unwrap_or_else(|_| unreachable!("the lengths are equal"))
}

pub(crate) struct Block {
    pub(crate) nodes: Nodes,
    /// Infinite over missing data.
    maxima: Box<[f32; MAXIMA]>,
}

impl Block {
    pub(crate) const BYTES: usize = 4 * (NODES * NODES + MAXIMA);

    pub(crate) fn new(nodes: Nodes) -> Self {
        let mut maxima = filled(0.0);
        let step = 1 << FINEST;
        let mut highest = [0.0; NODES];
        let finest = maxima[level_start(FINEST)..].chunks_exact_mut(SIDE / step);
        for (y, out) in finest.enumerate() {
            highest.fill(f32::NEG_INFINITY);
            for row in nodes[y * step * NODES..].chunks_exact(NODES).take(step + 1) {
                for (highest, &height) in highest.iter_mut().zip(row) {
                    *highest =
                        larger(*highest, if height.is_nan() { f32::INFINITY } else { height });
                }
            }
            for (x, out) in out.iter_mut().enumerate() {
                *out = highest[x * step..][..=step].iter().copied().fold(f32::MIN, larger);
            }
        }
        for level in FINEST + 1..=LEVELS {
            let side = SIDE >> level;
            for (y, x) in (0..side).flat_map(|y| (0..side).map(move |x| (y, x))) {
                let first = level_start(level - 1) + 4 * y * side + 2 * x;
                let four = [0, 1, 2 * side, 2 * side + 1].map(|offset| maxima[first + offset]);
                maxima[level_start(level) + y * side + x] = four.into_iter().fold(f32::MIN, larger);
            }
        }
        Self { nodes, maxima }
    }

    /// At least the highest ground in the cells from `low` to `high`; infinite if any is missing.
    #[inline]
    pub(crate) fn highest(&self, low: [usize; 2], high: [usize; 2]) -> f32 {
        let span = (high[0] - low[0]).max(high[1] - low[1]).max(1 << FINEST);
        let level = (span - 1).ilog2() + 1;
        let [left, top, right, bottom] = [low[0], low[1], high[0], high[1]].map(|v| v >> level);
        let at = |x, y| self.maxima[level_start(level) + (y << (LEVELS - level)) + x];
        larger(larger(at(left, top), at(right, top)), larger(at(left, bottom), at(right, bottom)))
    }

    /// The heights at the corners of a cell, if none is missing.
    #[inline]
    pub(crate) fn corners(&self, x: usize, y: usize) -> Option<[f32; 4]> {
        let corners = [0, 1, NODES, NODES + 1].map(|offset| self.nodes[y * NODES + x + offset]);
        (!((corners[0] + corners[1]) + (corners[2] + corners[3])).is_nan()).then_some(corners)
    }
}

/// `max` without its care for NaN, which takes one instruction.
#[inline]
pub(crate) fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

#[inline]
pub(crate) fn smaller<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

/// The bilinear ground over one cell.
#[derive(Clone, Copy)]
pub(crate) struct Patch {
    pub(crate) origin: DVec2,
    pub(crate) corners: [f32; 4],
}

impl Patch {
    #[inline]
    pub(crate) fn at(&self, point: DVec2) -> f64 {
        let [a, b, c, d] = self.corners.map(f64::from);
        let DVec2 { x, y } = point - self.origin;
        let (top, bottom) = (a + (b - a) * x, c + (d - c) * x);
        top + (bottom - top) * y
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_box_is_higher_than_its_bound() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let mut nodes: Nodes = filled(0.0);
            let peak = [random.usize(..NODES), random.usize(..NODES)];
            let (height, bound) =
                if random.bool() { (7.0, 7.0) } else { (f32::NAN, f32::INFINITY) };
            nodes[peak[1] * NODES + peak[0]] = height;
            let block = Block::new(nodes);
            for _ in 0..2000 {
                let reach = 1 << random.u32(..9);
                let low = peak.map(|v| v.saturating_sub(random.usize(..=reach)).min(SIDE - 1));
                let high = peak.map(|v| (v + random.usize(..=reach)).saturating_sub(1));
                let high = [0, 1].map(|axis| high[axis].clamp(low[axis], SIDE - 1));
                assert_eq!(block.highest(low, high), bound, "{peak:?} in {low:?} to {high:?}");
            }
            let far = peak.map(|v| (v + SIDE / 2) % SIDE);
            assert_eq!(block.highest(far, far), 0.0);
        }
    }
}
