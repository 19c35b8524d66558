//! Where a layer is known to lack no data, so that a blocked path need not be followed further.

use crate::block::{Block, SIDE};

/// Cells along the side of a square. Smaller ones get closer to gaps, in a larger table.
const SQUARE: usize = 16;
/// Larger layers get no table, as it is made again after each round that decodes anything.
const MOST_SQUARES: usize = 1 << 20;

/// A summed-area table of the squares that have missing data or are not decoded.
#[derive(Default)]
pub(crate) struct Coverage {
    stride: usize,
    rows: usize,
    sums: Vec<u32>,
}

impl Coverage {
    /// `decoded` gives the block of a cell, without making it.
    pub(crate) fn new<'a>(size: [i64; 2], decoded: impl Fn([i64; 2]) -> Option<&'a Block>) -> Self {
        let [stride, rows] = size.map(|cells| cells as usize / SQUARE + 1);
        if stride.saturating_mul(rows) > MOST_SQUARES {
            return Self::default();
        }
        let mut sums = vec![0; stride * rows];
        for y in 1..rows {
            let mut in_row = 0;
            for x in 1..stride {
                let first = [x, y].map(|square| (square - 1) * SQUARE);
                let low = first.map(|v| v % SIDE);
                let whole =
                    |block: &Block| block.highest(low, low.map(|v| v + SQUARE - 1)).is_finite();
                in_row += u32::from(!decoded(first.map(|v| v as i64)).is_some_and(whole));
                sums[y * stride + x] = sums[(y - 1) * stride + x] + in_row;
            }
        }
        Self { stride, rows, sums }
    }

    /// Whether all cells from `low` to `high` are known to have ground.
    #[inline]
    pub(crate) fn is_whole(&self, low: [i64; 2], high: [i64; 2]) -> bool {
        let [left, top] = low.map(|v| v as usize / SQUARE);
        let [right, bottom] = high.map(|v| v as usize / SQUARE + 1);
        let at = |x: usize, y: usize| self.sums[y * self.stride + x];
        low[0] >= 0
            && low[1] >= 0
            && right < self.stride
            && bottom < self.rows
            && at(right, bottom) + at(left, top) == at(left, bottom) + at(right, top)
    }
}
