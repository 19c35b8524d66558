//! Running the sequential phases on parts of the matching at once.

use rayon::prelude::*;

use super::CHUNK;
use super::assignment::EdgeState;
use super::edge_pair::EdgePair;

/// Gives what `phase` gives on the whole matching.
///
/// An edge whose two vertices are oriented never changes, so nothing that happens on one side of it
/// can reach the other. The matching is cut at such edges, and both parts get a copy.
pub(super) fn in_parallel(
    pairs: &[EdgePair],
    edges: &mut Vec<EdgeState>,
    phase: fn(&[EdgePair], &mut [EdgeState]),
) {
    let is_settled = |edge: &EdgeState| edge.iter().all(Option::is_some);
    let stretches = edges.chunks(CHUNK).enumerate().skip(1);
    let inner_cuts = stretches
        .filter_map(|(index, edges)| Some(index * CHUNK + edges.iter().position(is_settled)?));
    let cuts: Vec<usize> = [0].into_iter().chain(inner_cuts).chain([edges.len()]).collect();
    let part = |ends: &[usize]| {
        let last = ends[1].min(pairs.len());
        let mut part = edges.get(ends[0]..=last).unwrap_or_default().to_vec();
        phase(&pairs[ends[0]..last], &mut part);
        part.truncate(ends[1] - ends[0]);
        part
    };
    *edges = cuts.par_windows(2).with_max_len(1).map(part).collect::<Vec<_>>().concat();
}
