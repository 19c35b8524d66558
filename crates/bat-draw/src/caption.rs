//! What a picture says of its plan in words.

use bat_core::{Aim, Network};
use bat_io::wording::{counted, format_length, ratio, whole};

use super::drawing::Drawing;
use super::profile::section::demand;
use super::scene::Scene;

/// One line on what the plan is and what it weighs.
pub(super) fn title(scene: &Scene) -> String {
    let plan = scene.plan;
    let sites = counted(plan.sites.len(), "site");
    if scene.masts.len() < 2 {
        return if plan.sites.len() > 1 { format!("{sites} at one position") } else { sites };
    }
    let length = format_length(plan.coordinates, plan.weight);
    let optimal = if plan.optimal { ", optimal" } else { "" };
    let bent = if scene.has_arches() { " · links over a site are drawn bent" } else { "" };
    let Some(network) = &plan.network else {
        let (beam, method) = (plan.beam, plan.method.name());
        let ratio = ratio(plan.weight, plan.mst_weight);
        return format!(
            "{sites} · {beam} beams · method {method} · total length {length} \
             ({ratio} × MST{optimal}){bent}"
        );
    };
    let (reach, antennas) = (reach(network), counted(network.antenna_count, "antenna"));
    let extra = whole(network.extra_antennas);
    let longest = format_length(plan.coordinates, network.longest_link);
    format!(
        "{sites} · {reach} · {antennas} ({extra} extra) · longest link {longest} · \
         total length {length}{optimal}{bent}"
    )
}

fn reach(network: &Network) -> String {
    if network.rules.gateways.is_empty() {
        return counted(network.parts, "part");
    }
    let deepest = network.hops.iter().flatten().max().map_or(0, |&hops| hops as usize);
    format!("{} unreached · {} deep", whole(network.unreached), counted(deepest, "hop"))
}

/// The limits that the plan keeps and that its picture cannot show, if it has any.
pub(super) fn limits(drawing: &Drawing) -> Option<String> {
    let plan = drawing.plan;
    let rules = &plan.network.as_ref()?.rules;
    let at_most = |count: u32, noun| format!("at most {}", counted(count as usize, noun));
    let limits = [
        rules.max_range.map(|range| format!("range {}", format_length(plan.coordinates, range))),
        (rules.antennas)
            .filter(|&limit| rules.site_antennas.iter().flatten().all(|&own| own == limit))
            .map(|limit| at_most(limit.get(), "antenna") + " a site"),
        rules.max_links.map(|most| at_most(most, "link") + " a site"),
        rules.max_hops.map(|most| at_most(most, "hop")),
        drawing.terrain.map(|land| format!("must be clear: {}", demand(&land.radio))),
        (rules.minimize == Aim::Longest).then(|| "longest link minimised".to_owned()),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();
    (!limits.is_empty()).then(|| format!("Limits: {}", limits.join(" · ")))
}
