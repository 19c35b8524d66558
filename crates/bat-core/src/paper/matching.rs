//! The lighter of the two matchings that a path induces.

use bat_geom::DVec2;
use rayon::prelude::*;

use super::CHUNK;

/// A place on the path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vertex(pub(super) usize);

/// Every other edge of a path, as a sequence. An unmatched end is an edge of length 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Matching {
    vertices: usize,
    /// 1 if the first vertex is unmatched, else 0.
    shift: usize,
}

impl Matching {
    pub(super) fn lighter(path: &[DVec2]) -> Self {
        let weight = |shift: usize| {
            let edges = path.get(shift..).unwrap_or_default().par_chunks(2 * CHUNK);
            let parts = edges.map(|part| part.chunks_exact(2).map(|e| e[0].distance(e[1])).sum());
            bat_graph::total(&parts.collect::<Vec<f64>>())
        };
        Self { vertices: path.len(), shift: usize::from(weight(1) < weight(0)) }
    }

    /// The number of edges, unmatched ends included.
    pub(super) fn len(self) -> usize {
        (self.vertices + self.shift).div_ceil(2)
    }

    /// The two vertices of an edge, which are the same for an unmatched end.
    pub(super) fn edge(self, index: usize) -> [Vertex; 2] {
        let second = 2 * index + 1 - self.shift;
        [second.saturating_sub(1), second.min(self.vertices - 1)].map(Vertex)
    }

    /// The edge that holds `vertex`, and which of its two vertices it is.
    pub(super) fn locate(self, Vertex(vertex): Vertex) -> (usize, usize) {
        ((vertex + self.shift) / 2, (vertex + self.shift) % 2)
    }
}
