//! One run of the algorithm, and all that can be asked of it.

use bat_geom::{Cone, Coordinates, DVec2, Orientation};
use bat_graph::{Link, Positions, SiteId};
use petgraph::graph::UnGraph;
use rayon::prelude::*;

use super::assignment::{Assignment, EdgeState, Phase, Rule};
use super::matching::Matching;
use super::pair::Pair;
use super::{CHUNK, parts, phase_one, phase_three, phase_two};
use crate::error::Error;

/// The state of the algorithm on one path. Each phase first runs those before it, and runs once.
#[derive(Clone, Debug)]
pub struct Run {
    path: Vec<DVec2>,
    pub(super) matching: Matching,
    /// Pair `i` is the edges `i` and `i + 1`.
    pub(super) pairs: Vec<Pair>,
    pub(super) edges: Vec<EdgeState>,
    done: Option<Phase>,
}

impl Run {
    /// Picks the lighter matching of `path`, whose planar points must be distinct.
    pub fn new(path: &[DVec2]) -> Result<Self, Error> {
        match Positions::new(Coordinates::Planar, path)?.repeats().iter().min() {
            Some(repeat) => Err(Error::RepeatedPoint { first: repeat.from, second: repeat.to }),
            None => Ok(Self::of_distinct(path.to_vec())),
        }
    }

    pub(super) fn of_distinct(path: Vec<DVec2>) -> Self {
        let matching = Matching::lighter(&path);
        let ends = |edge| matching.edge(edge).map(|vertex| path[vertex]);
        let later_edges = (1..matching.len()).into_par_iter().with_min_len(CHUNK);
        let pairs = later_edges.map(|edge| Pair::new(ends(edge - 1), ends(edge))).collect();
        Self { matching, pairs, edges: vec![[None; 2]; matching.len()], done: None, path }
    }

    /// Runs Phase I.
    pub fn phase_one(&mut self) {
        self.advance(Phase::One, |pairs, edges| phase_one::run(pairs, edges));
    }

    /// Runs Phase II, in its two-round form.
    pub fn phase_two(&mut self) {
        self.phase_one();
        self.advance(Phase::Two, |pairs, edges| parts::in_parallel(pairs, edges, phase_two::run));
    }

    /// Runs Phase III, after which every vertex of a path of two or more is oriented.
    pub fn phase_three(&mut self) {
        self.phase_two();
        self.advance(Phase::Three, |pairs, edges| {
            parts::in_parallel(pairs, edges, phase_three::run)
        });
    }

    fn advance(&mut self, phase: Phase, run: fn(&[Pair], &mut Vec<EdgeState>)) {
        if self.done < Some(phase) {
            run(&self.pairs, &mut self.edges);
            self.done = Some(phase);
        }
    }

    /// The lighter matching X, in path order. It may leave out the first and the last vertex.
    pub fn matching(&self) -> Vec<Link> {
        self.matched_edges().collect()
    }

    fn matched_edges(&self) -> impl Iterator<Item = Link> {
        let edges = (0..self.matching.len()).map(|edge| self.matching.edge(edge).map(SiteId::new));
        edges.filter(|[u, v]| u != v).map(|[u, v]| Link::new(u, v))
    }

    /// How `vertex` was oriented, if it has been.
    pub fn assignment(&self, vertex: SiteId) -> Option<Assignment> {
        self.oriented(vertex.index()).map(|(assignment, _)| assignment)
    }

    /// The transmission cone of `vertex`, if it has been oriented.
    pub fn cone(&self, vertex: SiteId) -> Option<Cone> {
        let (Assignment { orientation, .. }, partner) = self.oriented(vertex.index())?;
        Some(Cone { apex: self.path[vertex.index()], partner: self.path[partner], orientation })
    }

    /// The assignment of `vertex`, and the vertex that its orientation refers to.
    fn oriented(&self, vertex: usize) -> Option<(Assignment, usize)> {
        self.path.get(vertex)?;
        let (edge, which) = self.matching.locate(vertex);
        let partner = self.matching.edge(edge)[1 - which];
        if partner != vertex {
            return Some((self.edges[edge][which]?, partner));
        } else if self.done < Some(Phase::Three) || self.pairs.is_empty() {
            return None;
        }
        let link = self.link_of_pair(edge.saturating_sub(1))?;
        let end = Assignment::new(Orientation::Center, Phase::Three, Rule::UnmatchedEnd, None);
        Some((end, if edge == 0 { link.to } else { link.from }.index()))
    }

    /// The 120° tree, once Phase III has run: the matching, and then the shortest edge of the
    /// transmission graph between each two consecutive edges of it.
    pub fn tree(&self) -> Option<Vec<Link>> {
        if self.done < Some(Phase::Three) {
            return None;
        }
        let mut tree = vec![Link::default(); self.path.len().saturating_sub(1)];
        let matched = tree.len() - self.pairs.len();
        let (within, between) = tree.split_at_mut(matched);
        let copy = || within.iter_mut().zip(self.matched_edges()).for_each(|(to, from)| *to = from);
        let between = between.par_iter_mut().enumerate().with_min_len(CHUNK);
        let find = |(pair, link): (usize, &mut Link)| self.link_of_pair(pair).map(|it| *link = it);
        rayon::join(copy, || between.try_for_each(find)).1?;
        Some(tree)
    }

    fn link_of_pair(&self, pair: usize) -> Option<Link> {
        let bridge = self.pairs[pair].link(self.edges[pair], self.edges[pair + 1])?;
        let ends =
            [self.matching.edge(pair)[bridge.in_e], self.matching.edge(pair + 1)[bridge.in_f]];
        Some(Link::new(SiteId::new(ends[0]), SiteId::new(ends[1])))
    }

    /// The transmission graph so far: an edge, with its length, wherever two oriented vertices lie
    /// in each other's cones. Node `i` holds point `i`.
    ///
    /// It takes quadratic time, and can have quadratically many edges.
    pub fn transmission_graph(&self) -> UnGraph<DVec2, f64, usize> {
        let mut graph = UnGraph::default();
        let mut oriented: Vec<(_, Cone)> = Vec::new();
        for (vertex, &point) in self.path.iter().enumerate() {
            let node = graph.add_node(point);
            let Some(cone) = self.cone(SiteId::new(vertex)) else { continue };
            for (earlier, other) in &oriented {
                if cone.contains(other.apex) && other.contains(point) {
                    graph.add_edge(*earlier, node, point.distance(other.apex));
                }
            }
            oriented.push((node, cone));
        }
        graph
    }
}
