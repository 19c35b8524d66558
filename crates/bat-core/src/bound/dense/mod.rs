//! A linear relaxation over all pairs, with cuts that know about turns.
//!
//! Each site but the root makes a choice: a parent, and a cone that holds it. A parent's choice
//! must accept the child, and every [`Cut`] must be crossed. A round solves the program roughly
//! on a working set of choices, prices all choices exactly, and looks for more cuts.

mod cut;
mod flow;
mod graph;
mod pdhg;
mod pricing;
mod program;
mod separation;

use std::sync::Arc;

use self::cut::Cut;
pub(crate) use self::graph::{Graph, Site};
use super::ticks::Ticks;
use crate::observer::Control;

/// The most sites for which the tables of all pairs are built.
pub(crate) const MOST_SITES: usize = 1000;
/// With [`MOST_SITES`], this keeps the multipliers at one site from overflowing.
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

/// A parent and a cone, with its value in the fractional solution.
#[derive(Clone, Copy)]
struct Choice {
    /// The root is its own parent.
    parent: Site,
    /// The cone starts at the direction of this site.
    start: Site,
    value: f64,
    /// The running mean of its values.
    mean: f64,
}

impl Choice {
    fn is_in_use(&self) -> bool {
        self.value > 0.0 || self.mean > 0.01
    }
}

/// The multiplier of a constraint between a site and `other`, in [`Graph::unit`].
#[derive(Clone, Copy)]
struct Price {
    other: Site,
    dual: f64,
}

#[derive(Clone, Default)]
struct SiteState {
    /// The parents that are not ruled out, the nearest first.
    parents: Vec<u16>,
    /// The working set, with the choices of one parent together.
    choices: Vec<Choice>,
    /// "If `other` is a child, the cone holds it and it is not the parent."
    children: Vec<Price>,
    /// "The link to `other` is in the tree." Both ends hold a copy.
    required: Vec<Price>,
}

#[derive(Clone)]
struct PooledCut {
    cut: Arc<Cut>,
    dual: f64,
    idle: u32,
}

/// The relaxation of a set of trees, with the state from which its solver resumes.
#[derive(Clone)]
pub(crate) struct Relaxation {
    sites: Vec<SiteState>,
    cuts: Vec<PooledCut>,
    /// No tree of the set is lighter than both this and the lowest cutoff given so far.
    pub(crate) bound: Ticks,
    /// The bound of the present multipliers, which may be far below the best.
    latest_bound: Ticks,
    /// Roughly the number of additions spent so far.
    pub(crate) work: usize,
}

impl Relaxation {
    /// The relaxation of all valid trees.
    pub(crate) fn new(graph: &Graph) -> Self {
        let state = |site: Site| {
            let others = (0..graph.count).filter(|&other| (other == site) == (site == graph.root));
            let mut parents: Vec<u16> = others.map(|other| other as u16).collect();
            parents.sort_by_key(|&parent| graph.cost(site, parent.into()));
            SiteState { parents, ..SiteState::default() }
        };
        let sites = (0..graph.count).map(state).collect();
        Self { sites, cuts: Vec::new(), bound: 0, latest_bound: 0, work: 0 }
    }

    /// Runs rounds until the bound reaches the cutoff or stalls. `cutoff` is asked before each
    /// round and after the last, and may end the run with `None`.
    pub(crate) fn tighten(
        &mut self,
        graph: &Graph,
        control: &Control,
        mut cutoff: impl FnMut(&Self) -> Option<Ticks>,
    ) {
        // A large root spends many rounds on cuts that the solution evades at no cost.
        let patience = if self.work == 0 { ROOT_PATIENCE + graph.count / 20 } else { PATIENCE };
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

    /// The memory that it takes, counting shared cuts as its own.
    pub(crate) fn bytes(&self) -> usize {
        let site = |state: &SiteState| {
            size_of::<SiteState>()
                + size_of::<u16>() * state.parents.capacity()
                + size_of::<Choice>() * state.choices.capacity()
                + size_of::<Price>() * (state.children.capacity() + state.required.capacity())
        };
        let cut = |pooled: &PooledCut| {
            size_of::<(PooledCut, Cut)>() + self.sites.len() + size_of_val(&*pooled.cut.entries)
        };
        self.sites.iter().map(site).chain(self.cuts.iter().map(cut)).sum()
    }

    /// The links of the fractional solution with their values, each once, the smaller end first.
    pub(crate) fn links(&self) -> Vec<([Site; 2], f64)> {
        let mut arcs = Vec::new();
        for (site, state) in self.sites.iter().enumerate() {
            let used = state.choices.iter().filter(|c| c.value > 0.0 && c.parent != site);
            arcs.extend(used.map(|c| ([site.min(c.parent), site.max(c.parent)], c.value)));
        }
        arcs.sort_by_key(|arc| arc.0);
        let link = |run: &[([Site; 2], f64)]| (run[0].0, run.iter().map(|arc| arc.1).sum());
        arcs.chunk_by(|a, b| a.0 == b.0).map(link).collect()
    }

    /// The links that are not ruled out, once for each direction that is left.
    pub(crate) fn possible_links(&self) -> impl Iterator<Item = [Site; 2]> {
        let arcs = self.sites.iter().enumerate().flat_map(|(site, state)| {
            state.parents.iter().map(move |&parent| [site, parent.into()])
        });
        arcs.filter(|[site, parent]| site != parent)
    }

    /// The sites that `site` must be linked to.
    pub(crate) fn required(&self, site: Site) -> impl Iterator<Item = Site> {
        self.sites[site].required.iter().map(|price| price.other)
    }

    /// Leaves out the trees with `link`.
    pub(crate) fn forbid(&mut self, [a, b]: [Site; 2]) {
        for (site, other) in [(a, b), (b, a)] {
            self.sites[site].parents.retain(|&parent| Site::from(parent) != other);
            self.sites[site].choices.retain(|choice| choice.parent != other);
        }
    }

    /// Leaves out the trees without `link`.
    pub(crate) fn require(&mut self, graph: &Graph, [a, b]: [Site; 2]) {
        for (site, other) in [(a, b), (b, a)] {
            self.sites[site].required.push(Price { other, dual: 0.0 });
            let linked: Vec<Site> = self.required(site).collect();
            for third in (0..graph.count).filter(|&third| third != site) {
                if !graph.fits(site, &linked, third) {
                    self.forbid([site, third]);
                }
            }
        }
    }
}
