//! Phase III: one forward round that links each edge to the next and orients what is left.

use bat_geom::Orientation;

use super::assignment::{Assignment, EdgeState, Phase, Rule};
use super::edge_pair::{EdgePair, Orientations, both_edges};

pub(super) fn run(pairs: &[EdgePair], edges: &mut [EdgeState]) {
    let leftover = Assignment::new(Orientation::Center, Phase::Three, Rule::Leftover, None);
    for index in 0..edges.len() {
        if let Some(&pair) = pairs.get(index) {
            link(pair, both_edges(edges, index));
        }
        edges[index] = edges[index].map(|vertex| vertex.or(Some(leftover)));
    }
}

/// Links e to f, if they are not linked yet.
#[inline]
fn link(pair: EdgePair, edges: &mut [EdgeState; 2]) -> bool {
    let [e, f] = *edges;
    let free = |edge: EdgeState| {
        edge.map(|v| if v.is_none() { Orientations::ANY } else { Orientations::NONE })
    };
    let mut create = |in_e, in_f| pair.create_link(edges, [in_e, in_f], Phase::Three);
    pair.link(e, f).is_some()
        || create(free(e), Orientations::fixed(f))
        || create(free(e), free(f))
        // The paper's text has this only for an e without a free vertex; its proof uses it for all.
        || create(Orientations::fixed(e), free(f))
}
