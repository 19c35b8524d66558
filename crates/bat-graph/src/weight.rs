//! Sums of lengths that do not depend on the number of threads.

use bat_geom::{Coordinates, DVec2};
use rayon::prelude::*;

use crate::link::Link;

const CHUNK: usize = 8192;

/// The total length of `links` among `points`, or NaN if one names a site that is not there.
pub fn weight(coordinates: Coordinates, points: &[DVec2], links: &[Link]) -> f64 {
    sum_by(links, |link| link.length(coordinates, points))
}

/// The length of the longest of `links` among `points`: 0 if there is none, and NaN if one names a
/// site that is not there.
pub fn longest(coordinates: Coordinates, points: &[DVec2], links: &[Link]) -> f64 {
    let lengths = links.par_iter().with_min_len(CHUNK).map(|link| link.length(coordinates, points));
    lengths.reduce(|| 0.0, |a, b| if a > b || a.is_nan() { a } else { b })
}

/// The sum of `lengths`, as [`weight`] adds them: to about one rounding, in any order.
pub fn total(lengths: &[f64]) -> f64 {
    sum_by(lengths, |&length| length)
}

fn sum_by<T: Sync>(items: &[T], value: impl Fn(&T) -> f64 + Sync) -> f64 {
    let parts: Vec<[f64; 2]> =
        items.par_chunks(CHUNK).map(|chunk| compensated(chunk.iter().map(&value))).collect();
    let [sum, lost] = compensated(parts.into_iter().flatten());
    sum + lost
}

/// The rounded sum and what the roundings lost, by Knuth's two-sum.
fn compensated(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([0.0; 2], |[sum, lost], value| {
        let next = sum + value;
        let added = next - sum;
        [next, lost + ((sum - (next - added)) + (value - added))]
    })
}
