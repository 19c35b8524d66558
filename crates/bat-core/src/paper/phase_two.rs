//! Phase II, in its linear form: a forward round and a backward round of legal operations.

use super::assignment::{EdgeState, Neighbor, Phase};
use super::edge_pair::{EdgePair, Orientations, both_edges};

pub(super) fn run(pairs: &[EdgePair], edges: &mut [EdgeState]) {
    // Only a pair that the forward round left without a link can gain one in the backward round.
    let mut unlinked: Vec<u32> = (0..pairs.len() as u32).collect();
    let mut is_left_unlinked =
        |&index: &u32| !link(pairs[index as usize], both_edges(edges, index as usize));
    unlinked.retain(&mut is_left_unlinked);
    unlinked.iter().rev().for_each(|index| _ = is_left_unlinked(index));
}

/// Performs a legal operation if the pair has no link yet. Returns whether it has one then.
///
/// *Edge creation*: nothing is oriented but to create a link.
#[inline]
pub(super) fn link(pair: EdgePair, edges: &mut [EdgeState; 2]) -> bool {
    let [e, f] = *edges;
    pair.link(e, f).is_some()
        || pair.create_link(
            edges,
            [legal(e, Neighbor::Next), legal(f, Neighbor::Previous)],
            Phase::Two,
        )
}

/// The orientations that the other three rules allow each vertex of `edge`, due to `neighbor`.
#[inline]
fn legal(edge: EdgeState, neighbor: Neighbor) -> [Orientations; 2] {
    let of_vertex = |u: usize| {
        let if_free = match edge[1 - u] {
            // *Centre orientation*: the first vertex of an edge takes no other.
            None => Orientations::CENTER,
            // *No double tapping*.
            Some(v) if v.is_due_to(neighbor) => Orientations::NONE,
            Some(_) => Orientations::ANY,
        };
        // *No reorienting*.
        Orientations::fixed_or(edge[u], if_free)
    };
    [of_vertex(0), of_vertex(1)]
}
