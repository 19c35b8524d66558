//! The Lagrangian bound of the current multipliers, over all choices and in whole ticks.
//!
//! With every constraint moved into the costs, each site takes its cheapest choice. This is the
//! only step that proves anything: it gives the bound and rules out arcs.

use rayon::prelude::*;

use super::cut::CutAtSite;
use super::{Choice, Graph, Price, Relaxation, Site, SiteState};
use crate::bound::ticks::{TREE_TICKS, Ticks};

/// Besides those in use, a site's working set has between this many of its cheapest choices...
const FEWEST_CHOICES: usize = 3;
/// ...and this many, as far as they are [`CLOSE`].
const MOST_CHOICES: usize = 20;
/// A difference in price, in [`Graph::unit`], that the next round may overcome.
const CLOSE: f64 = 0.5;

/// The multipliers that bear on one site's choices.
#[derive(Default)]
struct Multipliers<'a> {
    /// Paid for taking a parent, or earned if negative.
    tolls: Vec<(Site, Ticks)>,
    /// Earned by accepting a child.
    children: Vec<(Site, Ticks)>,
    /// Earned by crossing a cut.
    cuts: Vec<(CutAtSite<'a>, Ticks)>,
}

/// What pricing finds for one site.
struct Priced {
    least: Ticks,
    /// For each parent, a lower bound on the cost of its choices.
    floors: Vec<Ticks>,
    /// The choices that were priced in full.
    choices: Vec<(Choice, Ticks)>,
}

impl Relaxation {
    /// Raises the bound, rules out arcs, and renews the working set.
    pub(super) fn price(&mut self, graph: &Graph, cutoff: Ticks) {
        let (multipliers, constant) = self.multipliers(graph);
        let priced: Vec<Priced> = (self.sites.par_iter().zip(multipliers).enumerate())
            .with_min_len(8)
            .map(|(site, (state, multipliers))| price_site(graph, site, state, &multipliers))
            .collect();
        if priced.iter().any(|priced| priced.choices.is_empty()) {
            self.bound = self.bound.max(cutoff);
            return;
        }
        let bound = constant + priced.iter().map(|priced| i128::from(priced.least)).sum::<i128>();
        self.latest_bound = bound.clamp(0, cutoff.into()) as Ticks;
        self.bound = self.bound.max(self.latest_bound);
        let gap = (i128::from(cutoff) - bound).clamp(1, Ticks::MAX.into()) as Ticks;

        for (state, Priced { least, floors, mut choices }) in self.sites.iter_mut().zip(priced) {
            let mut floors = floors.into_iter();
            state.parents.retain(|_| floors.next().is_some_and(|floor| floor - least < gap));
            choices.retain(|(_, cost)| cost - least < gap);
            choices.sort_by_key(|&(_, cost)| cost);
            let promising = |rank: usize, cost: Ticks| {
                let is_close = ((cost - least) as f64) < CLOSE * graph.unit;
                rank < FEWEST_CHOICES || (rank < MOST_CHOICES && is_close)
            };
            let kept = choices.into_iter().enumerate();
            let kept =
                kept.filter(|&(rank, (choice, cost))| choice.is_in_use() || promising(rank, cost));
            // Collecting in place would keep the room of every priced choice in each open node.
            state.choices.clear();
            state.choices.extend(kept.map(|(_, (choice, _))| choice));
            state.choices.sort_by_key(|choice| choice.parent);
        }
    }

    /// Each site's multipliers, and the constant term of the Lagrangian.
    fn multipliers(&self, graph: &Graph) -> (Vec<Multipliers<'_>>, i128) {
        let ticks = |dual: f64| ((dual * graph.unit) as Ticks).clamp(0, TREE_TICKS);
        let mut all: Vec<Multipliers> = self.sites.iter().map(|_| Multipliers::default()).collect();
        let mut constant = 0;
        for (site, state) in self.sites.iter().enumerate() {
            for &Price { other, dual } in &state.children {
                all[site].children.push((other, ticks(dual)));
                all[other].tolls.push((site, ticks(dual)));
            }
            for &Price { other, dual } in state.required.iter().filter(|price| price.other > site) {
                all[site].tolls.push((other, -ticks(dual)));
                all[other].tolls.push((site, -ticks(dual)));
                constant += i128::from(ticks(dual));
            }
        }
        for pooled in self.cuts.iter().filter(|pooled| pooled.dual > 0.0) {
            let reward = ticks(pooled.dual);
            pooled.cut.sites().for_each(|site| all[site].cuts.push((pooled.cut.at(site), reward)));
            constant += i128::from(reward);
        }
        (all, constant)
    }
}

fn price_site(graph: &Graph, site: Site, state: &SiteState, multipliers: &Multipliers) -> Priced {
    let cones = Cones::new(graph, site, state, multipliers);
    let Multipliers { tolls, children, cuts } = multipliers;
    let most_from_cone = cones.most_earned + cuts.iter().map(|cut| cut.1).sum::<Ticks>();
    let horizon = (CLOSE * graph.unit) as Ticks;

    let mut priced = Priced { least: Ticks::MAX / 2, floors: Vec::new(), choices: Vec::new() };
    let mut starts = Vec::new();
    for parent in state.parents.iter().map(|&parent| Site::from(parent)) {
        let of_parent = |prices: &[(Site, Ticks)]| -> Ticks {
            prices.iter().filter(|price| price.0 == parent).map(|price| price.1).sum()
        };
        let base = graph.cost(site, parent) + of_parent(tolls);
        let used = || state.choices.iter().filter(|c| c.parent == parent && c.is_in_use());
        if base - most_from_cone > priced.least + horizon && used().next().is_none() {
            priced.floors.push(base - most_from_cone);
            continue;
        }

        cones.around(parent, &mut starts);
        let base = base + of_parent(children);
        let first = priced.choices.len();
        let choice = |start| Choice { parent, start, value: 0.0, mean: 0.0 };
        priced.choices.extend(starts.iter().map(|cone| (choice(cone.start), base - cone.earned)));
        let choices = &mut priced.choices[first..];
        for (cut, reward) in cuts.iter().filter(|(cut, _)| cut.leaves(parent)) {
            for (choice, cost) in choices.iter_mut() {
                *cost -= if cut.enters(graph, parent, choice.start) { *reward } else { 0 };
            }
        }
        for old in used() {
            let dial = graph.dial(site);
            let shared = |new: &Choice| {
                let held = |start, cone: &Cone| dial.holds(start, cone.start);
                cones
                    .all
                    .iter()
                    .filter(|cone| held(old.start, cone) && held(new.start, cone))
                    .count()
            };
            if let Some((heir, _)) = choices.iter_mut().max_by_key(|(new, _)| shared(new)) {
                heir.value += old.value;
                heir.mean += old.mean;
            }
        }
        let floor = choices.iter().map(|&(_, cost)| cost).min().unwrap_or(Ticks::MAX / 2);
        priced.floors.push(floor);
        priced.least = priced.least.min(floor);
    }
    priced
}

#[derive(Clone, Copy)]
struct Cone {
    start: Site,
    /// The multipliers of the children that it holds.
    earned: Ticks,
    /// The first site that matters beyond its end.
    missed: Option<Site>,
}

/// The cones of one site that differ in price.
///
/// Only the direction of the parent and those of sites with a multiplier matter. Any cone can be
/// turned counter-clockwise until it starts at one of them, without losing any.
struct Cones<'a> {
    graph: &'a Graph,
    site: Site,
    required: &'a [Price],
    children: &'a [(Site, Ticks)],
    /// A cone for each site that matters, counter-clockwise.
    all: Vec<Cone>,
    most_earned: Ticks,
}

impl<'a> Cones<'a> {
    fn new(graph: &'a Graph, site: Site, state: &'a SiteState, prices: &'a Multipliers) -> Self {
        let entries = prices.cuts.iter().filter_map(|(cut, _)| cut.entries).flatten();
        let mut starts: Vec<Site> = (prices.children.iter().map(|child| child.0))
            .chain(state.required.iter().map(|price| price.other))
            .chain(entries.map(|entry| entry.1))
            .collect();
        starts.sort_unstable_by_key(|&start| (graph.dial(site).direction[start], start));
        starts.dedup();
        let all = starts.into_iter().map(|start| Cone { start, earned: 0, missed: None }).collect();
        let (required, children) = (&state.required[..], &prices.children[..]);
        let mut cones = Self { graph, site, required, children, all, most_earned: 0 };
        cones.all = cones.all.iter().map(|cone| cones.at(cone.start)).collect();
        cones.most_earned = cones.all.iter().map(|cone| cone.earned).max().unwrap_or(0);
        cones
    }

    fn at(&self, start: Site) -> Cone {
        let dial = self.graph.dial(self.site);
        let held = self.children.iter().filter(|child| dial.holds(start, child.0));
        let others = self.all.iter().map(|cone| cone.start).filter(|&to| !dial.holds(start, to));
        let missed = others.min_by_key(|&other| dial.steps(start, other));
        Cone { start, earned: held.map(|child| child.1).sum(), missed }
    }

    /// The cones that hold `parent` and the required links, but for some that another contains.
    fn around(&self, parent: Site, found: &mut Vec<Cone>) {
        let dial = self.graph.dial(self.site);
        // The root has no parent to hold, and any other site serves as one more start.
        let is_root = parent == self.site;
        let last = if is_root { (parent + 1) % self.graph.count } else { parent };
        let split = self.all.partition_point(|c| dial.direction[c.start] <= dial.direction[last]);
        let (before, after) = self.all.split_at(split);
        found.clear();
        for &cone in after.iter().chain(before).chain([&self.at(last)]) {
            let holds = |other: Site| dial.holds(cone.start, other);
            // A later cone that reaches no further than an earlier one lies within it.
            let reaches_further = |earlier: &Cone| {
                earlier
                    .missed
                    .is_some_and(|missed| holds(missed) || !dial.holds(earlier.start, cone.start))
            };
            if (is_root || holds(parent))
                && self.required.iter().all(|price| holds(price.other))
                && found.last().is_none_or(reaches_further)
            {
                found.push(cone);
            }
        }
    }
}
