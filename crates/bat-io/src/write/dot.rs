//! The tree as a Graphviz graph, with every site pinned at its position.

use std::io::{self, Write};

use bat_core::{Coordinates, SiteId};

use super::escape::Dot;
use super::facts::{Facts, Value};
use super::look::{LONE_COLOR, Looks, PART_COLORS, SiteLook};
use super::text::{Piece, put, rows};
use crate::saved::SavedPlan;

pub(super) fn write(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let SavedPlan { plan, names, .. } = saved;
    // `pos` holds the sites' own numbers; `inputscale` makes the mean link two inches long.
    let span = bat_graph::weight(Coordinates::Planar, &plan.sites, &plan.links);
    let scale = if span > 0.0 { span / (2 * plan.links.len()) as f64 } else { 1.0 };
    writeln!(out, "graph batree {{\n  graph [layout=neato, inputscale=\"{scale:.3e}\"];")?;
    writeln!(out, "  node [shape=plain, fontsize=10];")?;
    let (of_sites, of_links) = (Facts::of_sites(saved), Facts::of_links(saved));
    let looks = Looks::of(plan);
    rows(out, plan.sites.len(), |text, index| {
        let site = plan.sites[index];
        put!(text, "  ", index, " [label=", Dot(&names.get(SiteId::new(index))));
        put!(text, ", pos=\"", site.x, ",", site.y, "!\"");
        if let Some(azimuth) = plan.azimuths[index] {
            put!(text, ", azimuth_deg=\"", azimuth, "\"");
        }
        if let Some(network) = &plan.network {
            put!(text, ", azimuths_deg=\"");
            for (number, &azimuth) in network.azimuths[index].iter().enumerate() {
                put!(text, if number == 0 { "" } else { "," }, azimuth);
            }
            put!(text, "\"");
        }
        match looks.site(SiteId::new(index)) {
            SiteLook::Usual => {}
            SiteLook::Gateway => put!(text, ", shape=box"),
            SiteLook::Lone => put!(text, ", fontcolor=\"#", LONE_COLOR, "\""),
        }
        finish(text, &of_sites, index);
    })?;
    rows(out, plan.links.len(), |text, index| {
        let (link, length) = (plan.links[index], plan.lengths[index]);
        put!(text, "  ", link.from, " -- ", link.to, " [length=\"", length, "\"");
        if let Some(look) = looks.link(index) {
            put!(text, ", color=\"#", PART_COLORS[look.color], "\"");
            put!(text, if look.is_required { ", penwidth=3" } else { "" });
        }
        finish(text, &of_links, index);
    })?;
    writeln!(out, "}}")
}

fn finish(text: &mut String, facts: &Facts, index: usize) {
    for (key, value) in facts.at(index) {
        let Some(value) = value else { continue };
        let quote = if matches!(value, Value::Text(_)) { "" } else { "\"" };
        put!(text, ", ", key, "=", quote);
        value.put(text, |text, own| Dot(own).put(text));
        put!(text, quote);
    }
    text.push_str("];\n");
}
