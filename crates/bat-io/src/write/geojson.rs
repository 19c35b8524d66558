//! Sites, links and wedges as one RFC 7946 feature collection, told apart by `kind`.

use std::io::{self, Write};

use bat_core::{DVec2, Plan, SiteId};

use super::antenna::Antennas;
use super::escape::Json;
use super::text::{Or, put, rows};
use super::{bearings, shapes};
use crate::names::Names;
use crate::wedges::wedge_radii;

const FEATURE: &str = "{\"type\":\"Feature\",\"properties\":{\"kind\":";

pub(super) fn write(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let antennas = Antennas::new(plan)?;
    out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[")?;
    rows(out, plan.sites.len(), |text, index| {
        let site = SiteId::new(index);
        let antenna = antennas.get(site);
        put!(text, if index == 0 { "\n" } else { ",\n" }, FEATURE, "\"site\"");
        put!(text, ",\"name\":", Json(&names.get(site)), ",\"index\":", index);
        put!(text, ",\"azimuth_deg\":", Or(antenna.azimuth, "null"));
        put!(text, ",\"spread_deg\":", antenna.spread, ",\"margin_deg\":", antenna.margin);
        put!(text, ",\"links\":", antenna.links, ",\"longest_link_m\":", antenna.longest);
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
        geometry(text, "LineString", ["", ""], &shapes::link(plan, link));
    })?;
    let radii = wedge_radii(plan);
    rows(out, plan.sites.len(), |text, index| {
        let site = SiteId::new(index);
        let Some((azimuth, rings)) = shapes::wedge(plan, site, radii[index]) else { return };
        put!(text, ",\n", FEATURE, "\"wedge\"");
        put!(text, ",\"name\":", Json(&names.get(site)), ",\"index\":", index);
        put!(text, ",\"azimuth_deg\":", azimuth, ",\"angle_deg\":", plan.beam.degrees());
        geometry(text, "Polygon", ["[", "]"], &rings);
    })?;
    out.write_all(b"\n]}\n")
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
