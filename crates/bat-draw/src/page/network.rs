//! What a plan under rules adds to the page's data: `NetworkData` in `network.js`.

use std::io::{self, Write};
use std::iter::once;

use bat_core::{Route, SiteId};
use bat_io::Reason;
use serde_json::json;

use super::pack::{array, floats, packed, string, words};
use crate::color::TREES;
use crate::marks::Marks;
use crate::scene::Scene;

pub(super) fn write(
    scene: &Scene,
    marks: &Marks,
    reasons: &[Reason],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (plan, network) = (scene.plan, marks.network);
    let reason = |reason: &Reason| {
        let sites: Vec<u32> = reason.sites.iter().map(|site| site.0).collect();
        format!("[{},{}]", string(&reason.to_string()), json!(sites))
    };
    write!(out, ",\"network\":{{")?;
    array(out, "reasons", reasons.iter().map(reason))?;
    write!(out, ",\"colors\":{}", json!(TREES))?;

    let ends = network.azimuths.iter().scan(0, |total, azimuths| {
        *total += azimuths.len() as u32;
        Some(*total)
    });
    words(out, "firstAntennas", once(0).chain(ends))?;
    floats(out, "widths", (0..plan.sites.len()).map(|i| plan.beam_of(SiteId::new(i)).degrees()))?;
    packed(out, "roles", marks.roles.iter().map(|&role| [role as u8]))?;
    packed(out, "hues", marks.hues.iter().map(|&hue| [hue]))?;
    words(out, "parts", marks.parts.iter().map(|&part| part as u32))?;

    let route = |route: Option<Route>| {
        let parent = route.and_then(|route| route.parent).map_or(u32::MAX, |site| site.0);
        route.map_or([u32::MAX; 3], |route| [parent, route.hops, route.behind as u32])
    };
    let routes = if marks.has_gateways() { plan.routes() } else { Vec::new() };
    words(out, "routes", routes.into_iter().flat_map(route))?;

    packed(out, "linkAntennas", network.link_antennas.iter().map(|ends| ends.unwrap_or_default()))?;
    packed(out, "required", marks.required.iter().map(|&required| [u8::from(required)]))?;
    packed(out, "guessed", (0..plan.links.len()).map(|link| [u8::from(scene.is_guessed(link))]))?;
    write!(out, "}}")
}
