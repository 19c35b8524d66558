//! The search's one move: add an edge, and drop the best edge of the cycle that it closes.
//!
//! A layout costs its length plus, at each site, a price for every link outside the best cone.

use std::hint::select_unpredictable as select;

use super::ids::{ById, EdgeId, LocalId};
use super::rooted::RootedForest;
use super::tally::{MAX_DEGREE, Tally};
use super::window::{Edge, Layout, Window};
use crate::dial::ConeSet;

/// How much better than last time, in spacings, a trial may turn out once an end has changed.
const HOPE: f64 = 0.7;
/// What rounding may leave between a predicted change of cost and the real one, relative to them.
const ROUNDING: f64 = 1e-9;

/// What the inner loop needs of a site.
#[derive(Clone, Copy)]
struct SiteState {
    best: ConeSet,
    price: f64,
    spacing: f64,
    changes: u32,
}

/// The last trial of an edge. Most trials would end as the last did, and need no walk of a cycle.
#[derive(Clone, Copy)]
struct Memory {
    cost: f64,
    gain: f64,
    changes: u32,
}

impl Memory {
    const UNTRIED: Self = Self { cost: 0.0, gain: f64::INFINITY, changes: 0 };
}

pub(super) struct Exchanger<'a> {
    window: &'a Window,
    forest: RootedForest,
    layout: Layout,
    sites: ById<LocalId, SiteState>,
    /// For each site, the cones that miss one link more than its best ones.
    second: ById<LocalId, ConeSet>,
    tallies: ById<LocalId, Tally>,
    memories: ById<EdgeId, Memory>,
}

/// `price` if `applies`, else 0, without a branch.
#[inline(always)]
fn charged(applies: bool, price: f64) -> f64 {
    f64::from_bits(select(applies, price.to_bits(), 0))
}

impl<'a> Exchanger<'a> {
    /// Starts from `layout`, with each price at `price` spacings.
    pub(super) fn new(window: &'a Window, layout: &Layout, price: f64) -> Self {
        let site =
            |&spacing: &f64| SiteState { best: 0, price: price * spacing, spacing, changes: 0 };
        let used = window.select(&layout.used).map(|(id, edge)| (id, edge.nodes));
        let mut exchanger = Self {
            window,
            forest: RootedForest::new(window.node_count, used),
            layout: layout.clone(),
            sites: window.spacings.iter().map(site).collect(),
            second: ById::filled(window.spacings.len(), 0),
            tallies: window.tallies(&layout.used),
            memories: ById::filled(window.edges.len(), Memory::UNTRIED),
        };
        exchanger.sites.ids().for_each(|site| exchanger.update(site));
        exchanger
    }

    /// Whether an unused edge might lose less than `allowance` spacings, going by its last trial,
    /// or is to be tried `anyway`.
    #[inline(always)]
    pub(super) fn is_worth_trying(&self, id: EdgeId, allowance: f64, anyway: bool) -> bool {
        let edge = &self.window.edges[id];
        let memory = self.memories[id];
        let (cost, scale, changes) = self.appraise(edge);
        let hope = allowance + charged(changes != memory.changes, HOPE);
        let least_cost = if cost < memory.cost { cost } else { memory.cost };
        (anyway | (least_cost - memory.gain < hope * scale)) & !self.is_used(id)
    }

    /// What adding an edge costs, the scale of lengths there, and a count of its ends' changes.
    #[inline(always)]
    fn appraise(&self, edge: &Edge) -> (f64, f64, u32) {
        let [a, b] = edge.sites.map(|site| &self.sites[site]);
        let fine =
            |site: &SiteState, holders: ConeSet| charged(site.best & holders == 0, site.price);
        let cost = edge.length + fine(a, edge.holders[0]) + fine(b, edge.holders[1]);
        (
            cost,
            if a.spacing < b.spacing { a.spacing } else { b.spacing },
            a.changes.wrapping_add(b.changes),
        )
    }

    /// Brings in an unused edge, if that loses less than `allowance` spacings.
    #[inline]
    pub(super) fn try_edge(&mut self, id: EdgeId, allowance: f64) {
        if self.is_used(id) {
            return;
        }
        let edge = &self.window.edges[id];
        let (cost, scale, changes) = self.appraise(edge);
        let (dropped, gain) = self.best_to_drop(edge);
        self.memories[id] = Memory { cost, gain, changes };
        let has_room = |site: &LocalId| self.tallies[*site].degree < MAX_DEGREE;
        if cost - gain < allowance * scale && edge.sites.iter().all(has_room) {
            let before = cfg!(debug_assertions).then(|| self.cost_at(id, dropped));
            self.exchange(id, dropped);
            debug_assert!(
                before.is_some_and(|before| {
                    let after = self.cost_at(id, dropped);
                    ((after - before) - (cost - gain)).abs() <= ROUNDING * (after + before + cost)
                }),
                "the predicted change is not the real one"
            );
        }
    }

    /// The edge of the cycle whose removal saves the most once `added` is in, and that saving.
    #[inline(always)]
    fn best_to_drop(&mut self, added: &Edge) -> (EdgeId, f64) {
        let ends = added.sites;
        let before = ends.map(|site| self.sites[site].best);
        for end in 0..2 {
            let (best, holders) = (before[end], added.holders[end]);
            let widened = best | self.second[ends[end]] & holders;
            self.sites[ends[end]].best = select(best & holders == 0, widened, best & holders);
        }
        let (edges, sites) = (&self.window.edges, &self.sites);
        let found = self.forest.best_between(added.nodes, |id| {
            let edge = &edges[id];
            let relief = |end: usize| {
                let site = &sites[edge.sites[end]];
                charged(site.best & !edge.holders[end] != 0, site.price)
            };
            edge.length + relief(0) + relief(1)
        });
        for end in 0..2 {
            self.sites[ends[end]].best = before[end];
        }
        found
    }

    fn exchange(&mut self, added: EdgeId, dropped: EdgeId) {
        let [new, old] = [added, dropped].map(|id| &self.window.edges[id]);
        self.forest.exchange(added, new.nodes, dropped);
        self.layout.used[added] = true;
        self.layout.used[dropped] = false;
        self.memories[dropped] = Memory::UNTRIED;
        for end in 0..2 {
            self.tallies[old.sites[end]].remove(old.holders[end]);
            self.tallies[new.sites[end]].add(new.holders[end]);
        }
        [new.sites, old.sites].as_flattened().iter().for_each(|&site| self.update(site));
    }

    /// The part of the layout's cost that an exchange of two edges can change.
    fn cost_at(&self, first: EdgeId, second: EdgeId) -> f64 {
        let [a, b] = [first, second].map(|id| &self.window.edges[id]);
        let sites = a.sites.iter().chain(b.sites.iter().filter(|site| !a.sites.contains(site)));
        let fine = |site: LocalId| f64::from(self.layout.excess[site]) * self.sites[site].price;
        let length = if self.is_used(first) { a.length } else { b.length };
        length + sites.map(|&site| fine(site)).sum::<f64>()
    }

    #[inline(always)]
    fn update(&mut self, index: LocalId) {
        let standing = self.tallies[index].standing();
        self.layout.excess[index] = standing.excess;
        self.second[index] = standing.second;
        let site = &mut self.sites[index];
        (site.best, site.changes) = (standing.best, site.changes.wrapping_add(1));
    }

    #[inline(always)]
    pub(super) fn is_used(&self, edge: EdgeId) -> bool {
        self.layout.used[edge]
    }

    pub(super) fn is_valid(&self, site: LocalId) -> bool {
        self.layout.excess[site] == 0
    }

    /// The invalid sites whose fault is not just in links that leave the window.
    pub(super) fn mendable_sites(&self) -> Vec<LocalId> {
        let sites = self.sites.ids().zip(self.layout.excess.iter().zip(self.window.fixed.iter()));
        let mendable =
            sites.filter(|(_, (excess, fixed))| **excess > 0 && **excess > fixed.standing().excess);
        mendable.map(|(site, _)| site).collect()
    }

    /// Multiplies each price by one of two factors, and keeps it at `least` spacings or more.
    pub(super) fn reprice(&mut self, if_invalid: f64, if_valid: f64, least: f64) {
        for (site, &excess) in self.sites.iter_mut().zip(self.layout.excess.iter()) {
            site.price =
                (site.price * select(excess > 0, if_invalid, if_valid)).max(least * site.spacing);
        }
    }

    pub(super) fn raise_price(&mut self, site: LocalId, factor: f64) {
        self.sites[site].price *= factor;
    }

    /// Sets every price above what any exchange can save in length.
    pub(super) fn forbid_excess(&mut self) {
        let longest =
            self.window.edges.iter().fold(0.0, |longest: f64, edge| longest.max(edge.length));
        self.sites.iter_mut().for_each(|site| site.price = 2.0 * longest);
    }

    /// Lets `site` choose among `cones` only, if its fixed links allow any of them.
    pub(super) fn confine(&mut self, site: LocalId, cones: ConeSet) {
        let barred = !cones | self.window.fixed[site].barred;
        if barred != ConeSet::MAX {
            self.tallies[site].barred = barred;
            self.update(site);
        }
    }

    /// The layout, with each excess as it is without confinement.
    pub(super) fn into_layout(mut self) -> Layout {
        for site in self.sites.ids() {
            if !self.is_valid(site) {
                self.confine(site, ConeSet::MAX);
            }
        }
        self.layout
    }
}
