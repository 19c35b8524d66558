//! Cutting the tour into groups and joining each to the next, after Aschner and Katz.
//!
//! 1. Start the closed tour where the bound on the tree's weight is least.
//! 2. Cut it into groups, with a site between each two if they need a spare.
//! 3. Join each group to the one before it, and hang the sites left over on the last.

use bat_geom::DVec2;
use bat_graph::{Link, SiteId};
use rayon::prelude::*;

use super::group::{Group, Member};

/// The groups that one task builds in a row. Each task aims one group a second time.
const BATCH: usize = 1024;

/// A group of consecutive sites of the tour, whose weight that tour bounds.
pub(super) trait Chained: Group {
    /// The group's own links weigh at most the sum of its tour edges, each times its factor here.
    /// The factors are multiples of a half.
    const SPANS: &[f64];
}

/// The tree of at least `G::SIZE` points.
pub(super) fn tree<G: Chained>(points: &[DVec2], mut tour: Vec<SiteId>) -> Vec<Link> {
    if tour.len() < G::SIZE {
        return Vec::new();
    }
    let start = best_start::<G>(&cycle_lengths(points, &tour).collect::<Vec<_>>());
    tour.rotate_left(start);
    let member = |place: usize| Member::of(points, tour[place]);
    let group = |index: usize| G::new(|i| member(index * G::WITH_SPARE + i));
    let (groups, leftovers) = cut::<G>(tour.len());

    let batch = |first: usize| {
        let mut links = Vec::with_capacity(BATCH * G::WITH_SPARE);
        let mut previous = first.checked_sub(1).map(group);
        for index in first..groups.min(first + BATCH) {
            let mut current = group(index);
            if let Some(previous) = &previous {
                let spare = G::NEEDS_SPARE.then(|| member(index * G::WITH_SPARE - 1));
                current.join(previous, spare, &mut links);
            }
            links.extend(current.links());
            previous = Some(current);
        }
        links
    };
    let batches: Vec<_> = (0..groups).into_par_iter().step_by(BATCH).map(batch).collect();
    let last = group(groups - 1);
    let leaves = (tour.len() - leftovers..tour.len()).filter_map(|place| last.hang(member(place)));
    let mut links = Vec::with_capacity(tour.len());
    links.extend(batches.into_iter().flatten().chain(leaves));
    links
}

/// How many groups `count` sites make, and how many sites follow the last, which takes no spare.
fn cut<G: Group>(count: usize) -> (usize, usize) {
    let padded = count + usize::from(G::NEEDS_SPARE);
    (padded / G::WITH_SPARE, padded % G::WITH_SPARE)
}

/// The factor of the edge from `place` to the next in the bound, for a tour of `count` sites.
pub(super) fn spans<G: Chained>(place: usize, count: usize) -> f64 {
    let (groups, leftovers) = cut::<G>(count);
    let group = (place / G::WITH_SPARE).min(groups - 1);
    let offset = place - group * G::WITH_SPARE;
    let from_previous = usize::from(group > 0 && offset < G::SPANS.len());
    let onward = match group + 1 < groups {
        true => 1 + usize::from(G::NEEDS_SPARE && offset < G::SIZE),
        false => leftovers.min(count - 1 - place),
    };
    G::SPANS.get(offset).unwrap_or(&0.0) + (from_previous + onward) as f64
}

/// The start of the closed tour that minimises the sum of each edge's length times its [`spans`].
pub(super) fn best_start<G: Chained>(lengths: &[f64]) -> usize {
    let count = lengths.len();
    let period = G::WITH_SPARE.min(count);
    // Whole units and doubled factors, so that the running sums gather no error.
    let scale = (1u64 << 58) as f64 / lengths.iter().sum::<f64>();
    let units: Vec<i64> = lengths.iter().map(|length| (length * scale) as i64).collect();
    let weights: Vec<i8> = (0..count).map(|place| (2.0 * spans::<G>(place, count)) as i8).collect();
    let wrap = |place: usize| if place < count { place } else { place - count };
    // Starting one group later changes the weights near the two ends only.
    let changes: Vec<(usize, i64)> = (0..count)
        .map(|place| (place, i64::from(weights[wrap(place + count - period)] - weights[place])))
        .filter(|&(_, change)| change != 0)
        .collect();
    let best_from = |first: usize| {
        let rotated = units[first..].iter().chain(&units[..first]);
        let mut bound: i64 = rotated.zip(&weights).map(|(unit, &w)| unit * i64::from(w)).sum();
        let mut best = (bound, first);
        for start in (first..count).step_by(period) {
            best = best.min((bound, start));
            bound += changes.iter().map(|&(at, by)| by * units[wrap(start + at)]).sum::<i64>();
        }
        best
    };
    (0..period).into_par_iter().map(best_from).min().map_or(0, |(_, start)| start)
}

/// The length from each site of `tour` to the next, and from the last back to the first.
pub(super) fn cycle_lengths(points: &[DVec2], tour: &[SiteId]) -> impl Iterator<Item = f64> {
    let next = tour.iter().cycle().skip(1);
    tour.iter().zip(next).map(|(from, to)| points[from.index()].distance(points[to.index()]))
}
