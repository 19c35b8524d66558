//! Rounds of solving, pricing and cutting, until the bound stalls.

use std::sync::Arc;

use super::cut::Cut;
use super::graph::Graph;
use super::separation;
use super::state::{PooledCut, Relaxation};
use crate::bound::ticks::Ticks;
use crate::observer::Control;

/// With the limit on sites, this keeps the multipliers at one site from overflowing.
const MOST_CUTS: usize = 20_000;
/// A cut is dropped after this many rounds without a multiplier.
const IDLE_ROUNDS: u32 = 3;
/// The solver's iterations in a round.
const ITERATIONS: usize = 80;
/// The bound has stalled if so many rounds, at the root or below it, close less than
/// [`LEAST_GAIN`] of the gap.
const ROOT_PATIENCE: usize = 12;
const PATIENCE: usize = 3;
const LEAST_GAIN: f64 = 0.1;
/// The root waits one more round for each so many sites.
const SITES_PER_ROUND: usize = 20;

impl Relaxation {
    /// Runs rounds until the bound reaches the cutoff or stalls. `cutoff` is asked before each
    /// round and after the last, and may end the run with `None`.
    pub(crate) fn tighten(
        &mut self,
        graph: &Graph,
        control: &Control,
        mut cutoff: impl FnMut(&Self) -> Option<Ticks>,
    ) {
        // A large root spends many rounds on cuts that the solution evades at no cost.
        let patience =
            if self.work == 0 { ROOT_PATIENCE + graph.count / SITES_PER_ROUND } else { PATIENCE };
        let mut history: Vec<Ticks> = Vec::new();
        while let Some(cutoff) = cutoff(self).filter(|&cutoff| self.bound < cutoff) {
            history.push(self.bound);
            let wanted = LEAST_GAIN * (cutoff - self.bound) as f64;
            let gain = history.iter().rev().nth(patience).map(|earlier| self.bound - earlier);
            if gain.is_some_and(|gain| (gain as f64) < wanted) {
                return;
            }
            self.resolve(graph, cutoff);
            if self.bound < cutoff {
                self.renew_cuts(graph, control);
            }
        }
    }

    /// Raises the bound, and rules out arcs that no tree lighter than `cutoff` has.
    pub(crate) fn resolve(&mut self, graph: &Graph, cutoff: Ticks) {
        if self.sites.iter().any(|site| site.choices.is_empty()) {
            self.price(graph, cutoff);
        }
        if self.bound < cutoff {
            self.solve(graph, cutoff, ITERATIONS);
            self.price(graph, cutoff);
        }
    }

    fn renew_cuts(&mut self, graph: &Graph, control: &Control) {
        self.cuts.retain(|pooled| pooled.idle < IDLE_ROUNDS);
        let mut fresh = separation::violated_cuts(graph, &self.sites, control);
        let mut known: Vec<&Cut> = self.cuts.iter().map(|pooled| &*pooled.cut).collect();
        known.sort_unstable();
        fresh.retain(|cut| known.binary_search(&cut).is_err());
        fresh.truncate(MOST_CUTS - self.cuts.len());
        let pooled = |cut| PooledCut { cut: Arc::new(cut), dual: 0.0, idle: 0 };
        self.cuts.extend(fresh.into_iter().map(pooled));
    }
}
