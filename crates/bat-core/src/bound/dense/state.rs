//! What a relaxation keeps between rounds, and how a branch narrows it.

use std::sync::Arc;

use super::cut::Cut;
use super::graph::{Graph, Site};
use crate::bound::ticks::Ticks;

/// A choice whose running mean is below this may leave the working set.
const FADED: f64 = 0.01;

/// A parent and a cone, with its value in the fractional solution.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The root is its own parent.
    pub(super) parent: Site,
    /// The cone starts at the direction of this site.
    pub(super) start: Site,
    pub(super) value: f64,
    /// The running mean of its values.
    pub(super) mean: f64,
}

impl Choice {
    pub(super) fn is_in_use(&self) -> bool {
        self.value > 0.0 || self.mean > FADED
    }
}

/// The multiplier of a constraint between a site and `other`, in [`Graph::unit`].
#[derive(Clone, Copy)]
pub(super) struct Price {
    pub(super) other: Site,
    pub(super) dual: f64,
}

#[derive(Clone, Default)]
pub(super) struct SiteState {
    /// The parents that are not ruled out, the nearest first.
    pub(super) parents: Vec<u16>,
    /// The working set, with the choices of one parent together.
    pub(super) choices: Vec<Choice>,
    /// "If `other` is a child, the cone holds it and it is not the parent."
    pub(super) children: Vec<Price>,
    /// "The link to `other` is in the tree." Both ends hold a copy.
    pub(super) required: Vec<Price>,
}

#[derive(Clone)]
pub(super) struct PooledCut {
    pub(super) cut: Arc<Cut>,
    pub(super) dual: f64,
    pub(super) idle: u32,
}

/// The relaxation of a set of trees, with the state from which its solver resumes.
#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(super) sites: Vec<SiteState>,
    pub(super) cuts: Vec<PooledCut>,
    /// No tree of the set is lighter than both this and the lowest cutoff given so far.
    pub(crate) bound: Ticks,
    /// The bound of the present multipliers, which may be far below the best.
    pub(super) latest_bound: Ticks,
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
