//! The Lagrangian bound of the current multipliers, over all choices and in whole ticks.
//!
//! With every constraint moved into the costs, each site takes its cheapest choice. This is the
//! only step that proves anything: it gives the bound and rules out arcs.

use rayon::prelude::*;

use super::cones::{Multipliers, PricedCones};
use super::graph::{Graph, Site};
use super::state::{Choice, Price, Relaxation, SiteState};
use crate::bound::ticks::{TREE_TICKS, Ticks};

/// Besides those in use, a site's working set has between this many of its cheapest choices...
const FEWEST_CHOICES: usize = 3;
/// ...and this many, as far as they are [`CLOSE`].
const MOST_CHOICES: usize = 20;
/// A difference in price, in [`Graph::unit`], that the next round may overcome.
const CLOSE: f64 = 0.5;
/// The fewest sites that are worth a task of their own.
const CHUNK: usize = 8;
/// Above every price, and safe to subtract from.
const UNPRICED: Ticks = Ticks::MAX / 2;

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
            .with_min_len(CHUNK)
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

        for (state, priced) in self.sites.iter_mut().zip(priced) {
            priced.renew(state, graph, gap);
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

impl Priced {
    /// Rules out the parents that cost `gap` more than the cheapest, and picks the working set.
    fn renew(self, state: &mut SiteState, graph: &Graph, gap: Ticks) {
        let Self { least, floors, mut choices } = self;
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

fn price_site(graph: &Graph, site: Site, state: &SiteState, multipliers: &Multipliers) -> Priced {
    let cones = PricedCones::new(graph, site, state, multipliers);
    let Multipliers { tolls, children, cuts } = multipliers;
    let most_from_cone = cones.most_earned + cuts.iter().map(|cut| cut.1).sum::<Ticks>();
    let horizon = (CLOSE * graph.unit) as Ticks;

    let mut priced = Priced { least: UNPRICED, floors: Vec::new(), choices: Vec::new() };
    let mut starts = Vec::new();
    for parent in state.parents.iter().map(|&parent| Site::from(parent)) {
        let base = graph.cost(site, parent) + total_for(parent, tolls);
        let used = || state.choices.iter().filter(|c| c.parent == parent && c.is_in_use());
        if base - most_from_cone > priced.least + horizon && used().next().is_none() {
            priced.floors.push(base - most_from_cone);
            continue;
        }

        cones.around(parent, &mut starts);
        // Each of these cones holds the parent, which cannot also be a child.
        let base = base + total_for(parent, children);
        let first = priced.choices.len();
        let choice = |start| Choice { parent, start, value: 0.0, mean: 0.0 };
        priced.choices.extend(starts.iter().map(|cone| (choice(cone.start), base - cone.earned)));
        let choices = &mut priced.choices[first..];
        for (cut, reward) in cuts.iter().filter(|(cut, _)| cut.leaves(parent)) {
            for (choice, cost) in choices.iter_mut() {
                *cost -= if cut.enters(graph, parent, choice.start) { *reward } else { 0 };
            }
        }
        used().for_each(|old| hand_over(old, choices, &cones));
        let floor = choices.iter().map(|&(_, cost)| cost).min().unwrap_or(UNPRICED);
        priced.floors.push(floor);
        priced.least = priced.least.min(floor);
    }
    priced
}

fn total_for(site: Site, prices: &[(Site, Ticks)]) -> Ticks {
    prices.iter().filter(|price| price.0 == site).map(|price| price.1).sum()
}

/// Gives the value of `old` to the new choice that is most like it, for the solver to resume from.
fn hand_over(old: &Choice, choices: &mut [(Choice, Ticks)], cones: &PricedCones) {
    let heir = choices.iter_mut().max_by_key(|(new, _)| cones.shared(old.start, new.start));
    if let Some((heir, _)) = heir {
        heir.value += old.value;
        heir.mean += old.mean;
    }
}
