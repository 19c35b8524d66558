//! The plan as `batree-plan/1`, one site or link to a line.

use std::io::{self, Write};

use bat_core::{Coordinates, Plan, SiteId};

use super::escape::Json;
use super::text::{Or, put, rows};
use crate::keywords::{FORMAT, coordinates_name, stop_name};
use crate::names::Names;

const PATH_SITES_PER_LINE: usize = 16;

pub(super) fn write(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let head = &mut String::new();
    put!(head, "{\n  \"format\": ", Json(FORMAT));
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
    out.write_all(head.as_bytes())?;

    array(out, "sites", plan.sites.len(), 1, |text, index| {
        let site = plan.sites[index];
        put!(text, "{\"id\": ", Json(&names.get(SiteId::new(index))));
        match plan.coordinates {
            Coordinates::Planar => put!(text, ", \"x\": ", site.x, ", \"y\": ", site.y),
            Coordinates::Geographic => put!(text, ", \"lat\": ", site.y, ", \"lon\": ", site.x),
        }
        put!(text, ", \"azimuth_deg\": ", Or(plan.azimuths[index], "null"), "}");
    })?;
    array(out, "links", plan.links.len(), 1, |text, index| {
        let (link, length) = (plan.links[index], plan.lengths[index]);
        put!(text, "{\"from\": ", link.from, ", \"to\": ", link.to, ", \"length\": ", length, "}");
    })?;
    if let Some(path) = &plan.path {
        let site = |text: &mut String, index| put!(text, path.sites[index]);
        array(out, "path", path.sites.len(), PATH_SITES_PER_LINE, site)?;
    }
    out.write_all(b"\n}\n")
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
