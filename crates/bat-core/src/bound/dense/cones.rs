//! The cones of one site that its multipliers tell apart.

use super::cut::CutAtSite;
use super::graph::{Graph, Site};
use super::state::{Price, SiteState};
use crate::bound::ticks::Ticks;

/// The multipliers that bear on one site's choices.
#[derive(Default)]
pub(super) struct Multipliers<'a> {
    /// Paid for taking a parent, or earned if negative.
    pub(super) tolls: Vec<(Site, Ticks)>,
    /// Earned by accepting a child.
    pub(super) children: Vec<(Site, Ticks)>,
    /// Earned by crossing a cut.
    pub(super) cuts: Vec<(CutAtSite<'a>, Ticks)>,
}

#[derive(Clone, Copy)]
pub(super) struct Cone {
    pub(super) start: Site,
    /// The multipliers of the children that it holds.
    pub(super) earned: Ticks,
    /// The first site that matters beyond its end.
    missed: Option<Site>,
}

/// The cones of one site that differ in price.
///
/// Only the direction of the parent and those of sites with a multiplier matter. Any cone can be
/// turned counter-clockwise until it starts at one of them, without losing any.
pub(super) struct PricedCones<'a> {
    graph: &'a Graph,
    site: Site,
    required: &'a [Price],
    children: &'a [(Site, Ticks)],
    /// A cone for each site that matters, counter-clockwise.
    all: Vec<Cone>,
    pub(super) most_earned: Ticks,
}

impl<'a> PricedCones<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        site: Site,
        state: &'a SiteState,
        prices: &'a Multipliers,
    ) -> Self {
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

    /// How many of the sites that matter lie in both the cones that start at `one` and `other`.
    pub(super) fn shared(&self, one: Site, other: Site) -> usize {
        let dial = self.graph.dial(self.site);
        let in_both = |cone: &&Cone| dial.holds(one, cone.start) && dial.holds(other, cone.start);
        self.all.iter().filter(in_both).count()
    }

    fn at(&self, start: Site) -> Cone {
        let dial = self.graph.dial(self.site);
        let held = self.children.iter().filter(|child| dial.holds(start, child.0));
        let others = self.all.iter().map(|cone| cone.start).filter(|&to| !dial.holds(start, to));
        let missed = others.min_by_key(|&other| dial.steps(start, other));
        Cone { start, earned: held.map(|child| child.1).sum(), missed }
    }

    /// The cones that hold `parent` and the required links, but for some that another contains.
    pub(super) fn around(&self, parent: Site, found: &mut Vec<Cone>) {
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
