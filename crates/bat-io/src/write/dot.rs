//! The tree as a Graphviz graph, with every site pinned at its position.

use std::io::{self, Write};

use bat_core::{Coordinates, Plan, SiteId};

use super::escape::Dot;
use super::text::{put, rows};
use crate::names::Names;

pub(super) fn write(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    // `pos` holds the sites' own numbers; `inputscale` makes the mean link two inches long.
    let span = bat_graph::weight(Coordinates::Planar, &plan.sites, &plan.links);
    let scale = if span > 0.0 { span / (2 * plan.links.len()) as f64 } else { 1.0 };
    writeln!(out, "graph batree {{\n  graph [layout=neato, inputscale=\"{scale:.3e}\"];")?;
    writeln!(out, "  node [shape=plain, fontsize=10];")?;
    rows(out, plan.sites.len(), |text, index| {
        let site = plan.sites[index];
        put!(text, "  ", index, " [label=", Dot(&names.get(SiteId::new(index))));
        put!(text, ", pos=\"", site.x, ",", site.y, "!\"");
        if let Some(azimuth) = plan.azimuths[index] {
            put!(text, ", azimuth_deg=\"", azimuth, "\"");
        }
        put!(text, "];\n");
    })?;
    rows(out, plan.links.len(), |text, index| {
        let (link, length) = (plan.links[index], plan.lengths[index]);
        put!(text, "  ", link.from, " -- ", link.to, " [length=\"", length, "\"];\n");
    })?;
    writeln!(out, "}}")
}
