//! Splits a set of trees in two, by whether they have some link.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::partial::PartialTree;
use crate::bound::Ticks;
use crate::bound::dense::{Graph, Relaxation, Site};
use crate::observer::Control;

/// The number of links that are tried before one is chosen: at the root, and below it.
const FIRST_TRIALS: usize = 24;
const TRIALS: usize = 8;
/// A link whose value is nearer than this to 0 or 1 is not worth a trial.
const DOUBTFUL: f64 = 0.05;
/// Each half's gain counts as at least one part in this many of the gap, so that a half that gains
/// nothing does not hide the other's gain.
const GAIN_FLOOR: f64 = 100.0;

/// A set of trees.
pub(super) struct Node {
    pub(super) relaxation: Relaxation,
    /// How each link did in its last trial above this node. A split changes little far from its
    /// link, so an old score is a good guide.
    scores: Arc<BTreeMap<[Site; 2], f64>>,
}

impl Node {
    /// All valid trees.
    pub(super) fn root(graph: &Graph) -> Self {
        Self { relaxation: Relaxation::new(graph), scores: Arc::default() }
    }

    /// The two halves whose bounds rise most in a short trial. There are none if no link is left
    /// to decide: then the required links are the node's only tree, if they are one.
    pub(super) fn split(mut self, graph: &Graph, cutoff: Ticks, control: &Control) -> Vec<Self> {
        let forest = PartialTree::required(graph, &self.relaxation);
        let is_lost = |&link: &[Site; 2]| !forest.has(link) && !forest.admits(link);
        let lost: Vec<_> = self.relaxation.possible_links().filter(is_lost).collect();
        lost.into_iter().for_each(|link| self.relaxation.forbid(link));

        let whole = &self.relaxation;
        let least_gain = (cutoff - whole.bound) as f64 / GAIN_FLOOR;
        let trial = |link: [Site; 2]| {
            let mut halves = [whole.clone(), whole.clone()];
            halves[0].forbid(link);
            halves[1].require(graph, link);
            let mut score = 1.0;
            for half in halves.iter_mut().filter(|_| !control.should_stop()) {
                half.resolve(graph, cutoff);
                score *= (half.bound - whole.bound) as f64 + least_gain;
            }
            (score, halves)
        };
        let links = self.candidates(graph, &forest);
        let mut scores = vec![0.0; links.len()];
        // Only the best trial's halves are kept, as each is as large as the node.
        let best = (links.par_iter().zip(&mut scores))
            .map(|(&link, score)| {
                let outcome = trial(link);
                *score = outcome.0;
                outcome
            })
            .reduce_with(|earlier, later| if later.0 > earlier.0 { later } else { earlier });
        Arc::make_mut(&mut self.scores).extend(links.into_iter().zip(scores));
        let node = |relaxation| Self { relaxation, scores: Arc::clone(&self.scores) };
        best.into_iter().flat_map(|(_, halves)| halves).map(node).collect()
    }

    /// Undecided links with fractional values: those that scored best before, and the untried
    /// ones with the most length at stake.
    fn candidates(&self, graph: &Graph, forest: &PartialTree) -> Vec<[Site; 2]> {
        let doubt = |value: f64| value.min(1.0 - value);
        let stake = |&([a, b], value): &([Site; 2], f64)| doubt(value) * graph.cost(a, b) as f64;
        let mut valued = self.relaxation.links();
        valued.retain(|&(link, _)| !forest.has(link));
        valued.sort_by(|a, b| stake(b).total_cmp(&stake(a)));

        let doubtful = valued.iter().filter(|link| doubt(link.1) > DOUBTFUL).map(|link| link.0);
        let (mut tried, mut links): (Vec<_>, Vec<_>) =
            doubtful.partition(|link| self.scores.contains_key(link));
        tried.sort_by(|a, b| self.scores[b].total_cmp(&self.scores[a]));
        let wanted = if self.scores.is_empty() { FIRST_TRIALS } else { TRIALS };
        links.truncate(wanted - tried.len().min(wanted / 2));
        links.extend(tried.into_iter().take(wanted - links.len()));
        if links.is_empty() {
            let any = valued.iter().map(|link| link.0).chain(self.relaxation.possible_links());
            links.extend(any.filter(|&link| !forest.has(link)).take(1));
        }
        links
    }
}
