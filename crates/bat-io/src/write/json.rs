//! The plan as `batree-plan/1`, or under rules `batree-plan/2`, one site or link to a line.

use std::io::{self, Write};

use bat_core::{Coordinates, Network, SiteId};

use super::escape::Json;
use super::facts::required_links;
use super::text::{Or, Piece, put, rows};
use crate::keywords::{CAUSES, PLAIN_FORMAT, RULES_FORMAT, coordinates_name, stop_name};
use crate::reason::Reason;
use crate::saved::{SavedPlan, Sources};
use crate::sight::SightRecord;

const PATH_SITES_PER_LINE: usize = 16;

pub(super) fn write(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    let SavedPlan { plan, names, .. } = saved;
    let sight = saved.sight.as_ref().filter(|_| plan.network.is_some());
    let head = &mut String::new();
    put!(
        head,
        "{\n  \"format\": ",
        Json(if plan.network.is_some() { RULES_FORMAT } else { PLAIN_FORMAT })
    );
    put!(head, ",\n  \"coordinates\": ", Json(coordinates_name(plan.coordinates)));
    put!(head, ",\n  \"angle_deg\": ", plan.beam.degrees());
    put!(head, ",\n  \"method\": ", Json(plan.method.name()));
    put!(head, ",\n  \"weight\": ", plan.weight);
    put!(head, ",\n  \"mst_weight\": ", plan.mst_weight);
    put!(head, ",\n  \"lower_bound\": ", plan.lower_bound);
    put!(head, ",\n  \"guarantee\": ", Or(plan.guarantee, "null"));
    put!(head, ",\n  \"optimal\": ", plan.optimal);
    if let Some(stop) = plan.stop {
        put!(head, ",\n  \"stopped\": ", Json(stop_name(stop)));
    }
    if let Some(path) = &plan.path {
        put!(head, ",\n  \"path_weight\": ", path.weight);
        put!(head, ",\n  \"max_hops\": ", path.max_hops as usize);
    }
    let (mut is_gateway, mut is_required) = (Vec::new(), Vec::new());
    if let Some(network) = &plan.network {
        rules(head, network, &saved.sources, sight);
        totals(head, network);
        (is_gateway, is_required) = (vec![false; plan.sites.len()], required_links(plan));
        network.rules.gateways.iter().for_each(|site| is_gateway[site.index()] = true);
    }
    out.write_all(head.as_bytes())?;

    array(out, "sites", plan.sites.len(), 1, |text, index| {
        let site = plan.sites[index];
        put!(text, "{\"id\": ", Json(&names.get(SiteId::new(index))));
        match plan.coordinates {
            Coordinates::Planar => put!(text, ", \"x\": ", site.x, ", \"y\": ", site.y),
            Coordinates::Geographic => put!(text, ", \"lat\": ", site.y, ", \"lon\": ", site.x),
        }
        put!(text, ", \"azimuth_deg\": ", Or(plan.azimuths[index], "null"));
        if let Some(network) = &plan.network {
            site_under_rules(text, network, SiteId::new(index), is_gateway[index]);
        }
        if let Some(site) = sight.map(|sight| sight.sites[index]) {
            put!(
                text,
                ", \"ground_m\": ",
                Or(site.ground, "null"),
                ", \"height_m\": ",
                site.height
            );
        }
        text.push('}');
    })?;
    array(out, "links", plan.links.len(), 1, |text, index| {
        let (link, length) = (plan.links[index], plan.lengths[index]);
        put!(text, "{\"from\": ", link.from, ", \"to\": ", link.to, ", \"length\": ", length);
        if let Some(network) = &plan.network {
            let antenna = |end: usize| network.link_antennas[index].map(|at| usize::from(at[end]));
            put!(text, ", \"from_antenna\": ", Or(antenna(0), "null"));
            put!(text, ", \"to_antenna\": ", Or(antenna(1), "null"));
            put!(text, ", \"required\": ", is_required[index]);
        }
        if let Some(link) = sight.map(|sight| sight.links[index]) {
            put!(text, ", \"clearance_m\": ", Or(link.clearance, "null"));
            put!(text, ", \"guessed\": ", link.guessed);
        }
        text.push('}');
    })?;
    if let Some(path) = &plan.path {
        let site = |text: &mut String, index| put!(text, path.sites[index]);
        array(out, "path", path.sites.len(), PATH_SITES_PER_LINE, site)?;
    }
    if plan.network.is_some() {
        let reasons = &saved.reasons;
        array(out, "reasons", reasons.len(), 1, |text, index| reason(text, &reasons[index]))?;
    }
    out.write_all(b"\n}\n")
}

fn count_or_null(count: Option<u32>) -> Or<usize> {
    Or(count.map(|count| count as usize), "null")
}

fn rules(
    text: &mut String,
    Network { rules, .. }: &Network,
    sources: &Sources,
    sight: Option<&SightRecord>,
) {
    put!(text, ",\n  \"rules\": {\n    \"max_range\": ", Or(rules.max_range, "null"));
    put!(text, ",\n    \"antennas\": ", count_or_null(rules.antennas.map(|limit| limit.get())));
    put!(text, ",\n    \"max_links\": ", count_or_null(rules.max_links));
    put!(text, ",\n    \"max_hops\": ", count_or_null(rules.max_hops));
    put!(text, ",\n    \"minimize\": ", Json(rules.minimize.name()));
    let Sources { links, links_where, forbid, require } = sources;
    for (key, source) in
        [("links", links), ("links_where", links_where), ("forbid", forbid), ("require", require)]
    {
        put!(text, ",\n    \"", key, "\": ", Or(source.as_deref().map(Json), "null"));
    }
    if let Some(sight) = sight {
        terrain(text, sight);
    }
    put!(text, "\n  }");
}

fn terrain(
    text: &mut String,
    SightRecord { files, radio, no_data, terrain_crs, .. }: &SightRecord,
) {
    put!(text, ",\n    \"terrain\": [");
    for (index, file) in files.iter().enumerate() {
        put!(text, if index == 0 { "" } else { ", " }, Json(file));
    }
    put!(text, "],\n    \"frequency_ghz\": ", Or(radio.frequency_ghz, "null"));
    put!(text, ",\n    \"fresnel\": ", radio.fresnel, ",\n    \"k_factor\": ", radio.k_factor);
    put!(text, ",\n    \"no_data\": ", Json(no_data.name()));
    put!(text, ",\n    \"terrain_crs\": ", Or(terrain_crs.as_deref().map(Json), "null"));
}

fn totals(text: &mut String, network: &Network) {
    put!(text, ",\n  \"parts\": ", network.parts, ",\n  \"unreached\": ", network.unreached);
    put!(text, ",\n  \"antenna_count\": ", network.antenna_count);
    put!(text, ",\n  \"extra_antennas\": ", network.extra_antennas);
    put!(text, ",\n  \"longest_link\": ", network.longest_link);
    put!(text, ",\n  \"longest_guarantee\": ", Or(network.longest_guarantee, "null"));
    let bounds = network.bounds;
    put!(text, ",\n  \"bounds\": {\"apart\": ", bounds.apart);
    put!(text, ", \"extra_antennas\": ", bounds.extra_antennas);
    put!(text, ", \"longest_link\": ", bounds.longest_link, "}");
}

fn site_under_rules(text: &mut String, network: &Network, site: SiteId, is_gateway: bool) {
    list(text, "azimuths_deg", &network.azimuths[site.index()]);
    put!(text, ", \"angle_deg\": ", network.rules.beam_of(site).degrees());
    put!(text, ", \"max_antennas\": ", network.rules.antennas_of(site).get() as usize);
    put!(text, ", \"gateway\": ", is_gateway);
    put!(text, ", \"hops\": ", count_or_null(network.hops[site.index()]));
}

fn reason(text: &mut String, reason: &Reason) {
    let cause = CAUSES.iter().find(|entry| entry.0 == reason.cause).map(|entry| Json(entry.1));
    put!(text, "{\"cause\": ", Or(cause, "null"), ", \"proved\": ", reason.proved);
    put!(text, ", \"why\": ", Json(&reason.why), ", \"help\": ", Json(&reason.help));
    put!(text, ", \"range\": ", Or(reason.range, "null"));
    list(text, "sites", &reason.sites);
    text.push('}');
}

fn list(text: &mut String, key: &str, items: &[impl Piece + Copy]) {
    put!(text, ", \"", key, "\": [");
    for (index, &item) in items.iter().enumerate() {
        put!(text, if index == 0 { "" } else { ", " }, item);
    }
    text.push(']');
}

fn array(
    out: &mut dyn Write,
    key: &str,
    count: usize,
    per_line: usize,
    item: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    rows(out, count, |text, index| {
        text.push_str(match index {
            0 => "\n    ",
            _ if index % per_line == 0 => ",\n    ",
            _ => ", ",
        });
        item(text, index);
    })?;
    out.write_all(if count == 0 { b"]" } else { b"\n  ]" })
}
