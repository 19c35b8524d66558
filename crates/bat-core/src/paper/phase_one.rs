//! Phase I: each edge is examined against its two neighbours, and takes centre orientations only.

use bat_geom::Orientation;
use rayon::prelude::*;

use super::CHUNK;
use super::assignment::{Assignment, EdgeState, Neighbor, Phase, Rule};
use super::edge_pair::EdgePair;

pub(super) fn run(pairs: &[EdgePair], edges: &mut [EdgeState]) {
    edges.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(|(index, edge)| {
        let previous = index.checked_sub(1).map(|before| pairs[before]);
        *edge = [0, 1].map(|u| {
            let by_previous = previous.and_then(|pair| condition(pair, Neighbor::Previous, u));
            let by_next = pairs.get(index).and_then(|&pair| condition(pair, Neighbor::Next, u));
            by_previous.or(by_next).map(|rule| Assignment {
                orientation: Orientation::Center,
                phase: Phase::One,
                rule,
                due_to_previous: by_previous.is_some(),
                due_to_next: by_next.is_some(),
            })
        });
    });
}

/// The condition by which vertex `u` of an edge {u, v} is oriented due to its neighbour `f`.
#[inline]
pub(super) fn condition(pair: EdgePair, f: Neighbor, u: usize) -> Option<Rule> {
    let e = if f == Neighbor::Next { Neighbor::Previous } else { Neighbor::Next };
    let in_region_of_v = |x| pair.in_region(f, 1 - u, x);
    let has_u_in_region = |y| pair.in_region(e, y, u);
    if (in_region_of_v(0) & has_u_in_region(1)) | (in_region_of_v(1) & has_u_in_region(0)) {
        Some(Rule::FirstCondition)
    } else {
        (in_region_of_v(0) & in_region_of_v(1)).then_some(Rule::SecondCondition)
    }
}
