//! Heights for missing data.

use crate::block::{NODES, Nodes};

/// How far the edge of a gap is looked for, in cells. Nothing is interpolated from farther away.
const FARTHEST: i64 = 2048;

/// What to do about missing data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoData {
    /// A path over it is not used.
    #[default]
    Skip,
    /// A missing cell is interpolated from the nearest heights in its row and its column.
    Fill,
    /// A missing cell is at height 0, and so is a path where it leaves the rasters.
    Sea,
}

impl NoData {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Skip, Self::Fill, Self::Sea];

    /// `skip`, `fill` or `sea`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Skip => "skip",
            Self::Fill => "fill",
            Self::Sea => "sea",
        }
    }
}

/// A guess for each missing node: the mean of the nearest heights in the four directions, weighted
/// by the inverse of their distances. That is exact on a plane. `beyond` gives the heights around
/// the block, in its own coordinates.
pub(crate) fn interpolate(nodes: &Nodes, beyond: impl Fn([i64; 2]) -> f32) -> Vec<f32> {
    let mut sums = vec![(0.0f64, 0.0f64); NODES * NODES];
    let last = NODES as i64 - 1;
    for (along_rows, backwards) in [(true, false), (true, true), (false, false), (false, true)] {
        for line in 0..=last {
            let node = |step: i64| {
                let along = if backwards { last - step } else { step };
                if along_rows { [along, line] } else { [line, along] }
            };
            let index = |step| node(step)[1] as usize * NODES + node(step)[0] as usize;
            let mut known = None;
            if nodes[index(0)].is_nan() {
                let mut before = (1..=FARTHEST).map(|back| (-back, beyond(node(-back))));
                known = before.find(|(_, height)| !height.is_nan());
            }
            for step in 0..=last {
                let height = nodes[index(step)];
                if !height.is_nan() {
                    known = Some((step, height));
                } else if let Some((at, height)) = known.filter(|(at, _)| step - at <= FARTHEST) {
                    let (weight, (sum, weights)) = (1.0 / (step - at) as f64, sums[index(step)]);
                    sums[index(step)] = (sum + weight * f64::from(height), weights + weight);
                }
            }
        }
    }
    sums.into_iter().map(|(sum, weights)| (sum / weights) as f32).collect()
}
