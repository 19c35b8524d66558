//! Finds cuts that the fractional solution does not cross.
//!
//! A unit of flow is sent from each site to the root. It passes from an arc to a choice of the
//! arc's head that accepts it, and from there, up to the choice's value, to the choice's arc.

use rayon::prelude::*;

use super::cut::{Cut, Side};
use super::graph::{Graph, Site};
use super::state::{Choice, SiteState};
use crate::bound::flow::{Flow, Junction, NEGLIGIBLE, Network};
use crate::observer::Control;

/// A cut counts as violated if the flow across it is below this.
const WANTED: f32 = 0.97;
/// The weight of a choice's running mean against its present value. Cuts that also hold against
/// recent solutions are harder to evade, and far fewer rounds are needed.
const SMOOTHING: f64 = 0.6;
/// The number of sources that share a flow.
const SOURCES_PER_FLOW: usize = 32;

/// A choice with a value, and its place in the network.
struct Used {
    choice: Choice,
    node: Junction,
    arc_node: Junction,
}

/// The fractional solution as a network.
struct Support<'a> {
    graph: &'a Graph,
    sites: &'a [SiteState],
    network: Network,
    /// Where each site's flow starts.
    starts: Vec<Junction>,
    used: Vec<Vec<Used>>,
}

pub(super) fn violated_cuts(graph: &Graph, sites: &[SiteState], control: &Control) -> Vec<Cut> {
    let support = Support::new(graph, sites);
    let sources: Vec<Site> = (0..graph.count).filter(|&site| site != graph.root).collect();
    let runs = sources.par_chunks(SOURCES_PER_FLOW).filter(|_| !control.should_stop());
    let mut cuts: Vec<Cut> = runs.flat_map_iter(|run| support.cuts_around(run)).collect();
    // Only this makes a cut valid, so it does not rest on the flow's arithmetic.
    cuts.retain(|cut| cut.sides[graph.root] == Side::Outside);
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}

impl<'a> Support<'a> {
    fn new(graph: &'a Graph, sites: &'a [SiteState]) -> Self {
        let mut network = Network::default();
        let starts: Vec<Junction> = sites.iter().map(|_| network.add_node()).collect();
        let mut used: Vec<Vec<Used>> = sites.iter().map(|_| Vec::new()).collect();
        let mut arcs = Vec::new();
        let capacity =
            |choice: &Choice| (choice.value + SMOOTHING * (choice.mean - choice.value)) as f32;
        for site in (0..graph.count).filter(|&site| site != graph.root) {
            for &choice in sites[site].choices.iter().filter(|choice| capacity(choice) > NEGLIGIBLE)
            {
                let arc_node = match used[site].last() {
                    Some(last) if last.choice.parent == choice.parent => last.arc_node,
                    _ => {
                        let node = network.add_node();
                        arcs.push((site, choice.parent, node));
                        node
                    }
                };
                let node = network.add_node();
                network.add_edge(starts[site], node, f32::INFINITY);
                network.add_edge(node, arc_node, capacity(&choice));
                used[site].push(Used { choice, node, arc_node });
            }
        }
        for (child, site, arc_node) in arcs {
            if site == graph.root {
                network.add_edge(arc_node, starts[site], f32::INFINITY);
            }
            for next in used[site].iter().filter(|next| accepts(graph, site, next, child)) {
                network.add_edge(arc_node, next.node, f32::INFINITY);
            }
        }
        Self { graph, sites, network, starts, used }
    }

    /// For each of `sources`, the smallest and the largest of its most violated cuts.
    fn cuts_around(&self, sources: &[Site]) -> Vec<Cut> {
        let mut flow = Flow::new(&self.network, self.starts[self.graph.root]);
        let mut cuts = Vec::new();
        for &source in sources {
            if !flow.raise(self.starts[source], WANTED) {
                let stranded = flow.stranded(self.starts[source]);
                cuts.push(self.cut(|node| flow.reached(node), source));
                cuts.push(self.cut(stranded, source));
            }
        }
        cuts
    }

    /// The cut whose inside holds the arcs whose nodes are `inside`, and those idle arcs among the
    /// same sites that add nothing to its value.
    fn cut(&self, inside: impl Fn(Junction) -> bool, source: Site) -> Cut {
        let graph = self.graph;
        let counted = |used: &Used| inside(used.node) || inside(used.arc_node);
        let mut sides = vec![Side::Outside; graph.count];
        let mut entries = Vec::new();
        for (child, used) in self.used.iter().enumerate() {
            for used in used.iter().filter(|used| inside(used.arc_node)) {
                let site = used.choice.parent;
                let whole = self.used[site].iter().all(counted);
                sides[site] = if whole { Side::Core } else { Side::Border };
                entries.push((site, child));
            }
        }
        sides[source] = Side::Core;
        entries.retain(|&(site, _)| sides[site] == Side::Border);
        for site in (0..graph.count).filter(|&site| sides[site] == Side::Border) {
            for child in self.sites[site].children.iter().map(|price| price.other) {
                let free = |used: &Used| counted(used) || !accepts(graph, site, used, child);
                if sides[child] != Side::Outside && self.used[site].iter().all(free) {
                    entries.push((site, child));
                }
            }
        }
        entries.sort_unstable();
        entries.dedup();
        Cut { sides, entries }
    }
}

fn accepts(graph: &Graph, site: Site, used: &Used, child: Site) -> bool {
    used.choice.parent != child && graph.dial(site).holds(used.choice.start, child)
}
