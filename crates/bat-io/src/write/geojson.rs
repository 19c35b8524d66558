//! Sites, links and wedges as one RFC 7946 feature collection, told apart by `kind`.

use std::io::{self, Write};

use bat_core::{DVec2, SiteId};

use super::antenna::Antennas;
use super::escape::Json;
use super::facts::Facts;
use super::text::{Or, Piece, put, rows};
use super::{bearings, shapes};
use crate::saved::SavedPlan;
use crate::wedges::wedge_radii;

const FEATURE: &str = "{\"type\":\"Feature\",\"properties\":{\"kind\":";

pub(super) fn write(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let SavedPlan { plan, names, .. } = saved;
    let antennas = Antennas::new(plan)?;
    let (of_sites, of_links) = (Facts::of_sites(saved), Facts::of_links(saved));
    out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[")?;
    rows(out, plan.sites.len(), |text, index| {
        let site = SiteId::new(index);
        let antenna = antennas.of_site(site);
        put!(text, if index == 0 { "\n" } else { ",\n" }, FEATURE, "\"site\"");
        put!(text, ",\"name\":", Json(&names.get(site)), ",\"index\":", index);
        put!(text, ",\"azimuth_deg\":", Or(antenna.azimuth, "null"));
        put!(text, ",\"spread_deg\":", antenna.spread, ",\"margin_deg\":", antenna.margin);
        put!(text, ",\"links\":", antenna.links, ",\"longest_link_m\":", antenna.longest);
        properties(text, &of_sites, index);
        put!(text, "},\"geometry\":{\"type\":\"Point\",\"coordinates\":");
        position(text, shapes::wrapped(plan.sites[index]));
        put!(text, "}}");
    })?;
    rows(out, plan.links.len(), |text, index| {
        let link = plan.links[index];
        let [there, back] = bearings(plan, index);
        put!(text, ",\n", FEATURE, "\"link\"");
        put!(
            text,
            ",\"from\":",
            Json(&names.get(link.from)),
            ",\"to\":",
            Json(&names.get(link.to))
        );
        put!(text, ",\"from_index\":", link.from, ",\"to_index\":", link.to);
        put!(text, ",\"length_m\":", plan.lengths[index], ",\"bearing_deg\":", Or(there, "null"));
        put!(text, ",\"back_bearing_deg\":", Or(back, "null"));
        properties(text, &of_links, index);
        geometry(text, "LineString", ["", ""], &shapes::link(plan, link));
    })?;
    let radii = wedge_radii(plan);
    rows(out, plan.sites.len(), |text, index| {
        let site = SiteId::new(index);
        let each = antennas.each(site);
        for (number, &azimuth) in plan.azimuths_of(site).iter().enumerate() {
            let Some(rings) = shapes::wedge(plan, site, azimuth, radii[index]) else { continue };
            put!(text, ",\n", FEATURE, "\"wedge\"");
            put!(text, ",\"name\":", Json(&names.get(site)), ",\"index\":", index);
            put!(
                text,
                ",\"azimuth_deg\":",
                azimuth,
                ",\"angle_deg\":",
                plan.beam_of(site).degrees()
            );
            if let Some(antenna) = each.get(number) {
                put!(text, ",\"antenna\":", number, ",\"spread_deg\":", antenna.spread);
                put!(text, ",\"margin_deg\":", antenna.margin, ",\"links\":", antenna.links);
            }
            geometry(text, "Polygon", ["[", "]"], &rings);
        }
    })?;
    out.write_all(b"\n]}\n")
}

fn properties(text: &mut String, facts: &Facts, index: usize) {
    for (key, value) in facts.at(index) {
        put!(text, ",\"", key, "\":");
        match value {
            Some(value) => value.put(text, |text, own| Json(own).put(text)),
            None => text.push_str("null"),
        }
    }
}

/// Ends a feature with a geometry of one part or of several.
fn geometry(text: &mut String, kind: &str, [open, close]: [&str; 2], parts: &[Vec<DVec2>]) {
    let (multi, open_all, close_all) =
        if parts.len() == 1 { ("", "", "") } else { ("Multi", "[", "]") };
    put!(text, "},\"geometry\":{\"type\":\"", multi, kind, "\",\"coordinates\":", open_all);
    for (index, part) in parts.iter().enumerate() {
        put!(text, if index == 0 { "" } else { "," }, open);
        for (index, &point) in part.iter().enumerate() {
            put!(text, if index == 0 { "[" } else { "," });
            position(text, point);
        }
        put!(text, "]", close);
    }
    put!(text, close_all, "}}");
}

fn position(text: &mut String, point: DVec2) {
    put!(text, "[", point.x, ",", point.y, "]");
}
