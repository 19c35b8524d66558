//! petgraph in and out.

use bat_geom::{Coordinates, DVec2};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};
use rayon::prelude::*;

use crate::error::{Error, validate_links};
use crate::link::{Link, SiteId};

const CHUNK: usize = 4096;

/// A graph whose node `i` holds point `i` and whose edge `j` holds the length of link `j`.
pub fn to_petgraph(
    coordinates: Coordinates,
    points: &[DVec2],
    links: &[Link],
) -> Result<UnGraph<DVec2, f64>, Error> {
    validate_links(points.len(), links)?;
    let mut graph = UnGraph::with_capacity(points.len(), links.len());
    for &point in points {
        graph.add_node(point);
    }
    let measure = |link: &Link| link.length(coordinates, points);
    let lengths: Vec<f64> = links.par_iter().with_min_len(CHUNK).map(measure).collect();
    for (link, length) in links.iter().zip(lengths) {
        let [from, to] = [link.from, link.to].map(|site| NodeIndex::new(site.index()));
        graph.add_edge(from, to, length);
    }
    Ok(graph)
}

/// The edges of any petgraph graph as links, with node indices as site ids.
pub fn from_petgraph<G: IntoEdgeReferences + NodeIndexable>(graph: G) -> Vec<Link> {
    let site = |node| SiteId::new(graph.to_index(node));
    graph
        .edge_references()
        .map(|edge| Link::new(site(edge.source()), site(edge.target())))
        .collect()
}
