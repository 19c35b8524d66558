//! The trees that planners build without batree, and the antennas that they then need.

use anyhow::{Context, Result};
use bat_core::{AntennaLimit, Link, Options, Plan, Problem, Rules, SiteId};
use petgraph::algo::{dijkstra, min_spanning_tree};
use petgraph::data::Element;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

/// With gateways, the shortest-path tree of the sites that `plan` reaches; else the minimum
/// spanning forest of the permitted pairs. Either gets all the antennas that it needs, and keeps no
/// limit on links or hops.
pub(super) fn usual_plan(problem: &Problem, plan: &Plan) -> Result<Plan> {
    let (sites, gateways) = (problem.sites(), &problem.rules().gateways);
    let (mut links, routes) = (problem.permitted_links()?, plan.routes());
    let is_reached = |site: SiteId| gateways.is_empty() || routes[site.index()].is_some();
    links.retain(|link| is_reached(link.from) && is_reached(link.to));
    let edge = |link: &Link| (link.from.0, link.to.0, link.length(plan.coordinates, sites));
    let graph = UnGraph::<(), f64>::from_edges(links.iter().map(edge));

    let mut rules = Rules::default();
    (rules.beam, rules.antennas) = (problem.rules().beam, Some(AntennaLimit::MAX));
    rules.gateways.clone_from(gateways);
    rules.permitted =
        Some(if gateways.is_empty() { lightest(&graph) } else { shortest(graph, gateways)? });
    Ok(Problem::new(plan.coordinates, sites.to_vec(), rules)?.solve(&Options::default(), &())?)
}

fn link(a: usize, b: usize) -> Link {
    Link::new(SiteId::new(a), SiteId::new(b))
}

fn lightest(graph: &UnGraph<(), f64>) -> Vec<Link> {
    let links = min_spanning_tree(graph).filter_map(|element| match element {
        Element::Edge { source, target, .. } => Some(link(source, target)),
        Element::Node { .. } => None,
    });
    links.collect()
}

fn shortest(mut graph: UnGraph<(), f64>, gateways: &[SiteId]) -> Result<Vec<Link>> {
    let root = graph.add_node(());
    for gateway in gateways {
        graph.try_add_edge(root, gateway.0.into(), 0.0).ok().context("a gateway has no link")?;
    }
    let distances = dijkstra(&graph, root, None, |edge| *edge.weight());
    let upwards = |site: NodeIndex| {
        let by = graph.edges(site).filter_map(|edge| {
            Some((distances.get(&edge.target())? + edge.weight(), edge.target()))
        });
        let (_, parent) = by.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (site != root && parent != root).then(|| link(site.index(), parent.index()))
    };
    Ok(graph.node_indices().filter_map(upwards).collect())
}
