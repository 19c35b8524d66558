//! The lines that rules add: the limits, and how each aim was met.

use std::io::{self, Write};

use bat_core::{Aim, Network, Plan, Rules, SiteId};
use bat_io::Names;
use bat_io::wedges::repeats;
use bat_io::wording::{counted, excess, format_length, listed, whole};

use super::{MOST_NAMED, line, named};

/// The rules that are numbers, if there are any.
pub(super) fn limits(plan: &Plan, rules: &Rules) -> Option<String> {
    let most = |count: u32, noun| format!("at most {}", counted(count as usize, noun));
    let antennas = match rules.site_antennas[..] {
        [] => rules.antennas.map(|limit| format!("{} a site", most(limit.get(), "antenna"))),
        _ => Some("antennas by site".to_owned()),
    };
    let limits = [
        rules.max_range.map(|range| format!("range {}", format_length(plan.coordinates, range))),
        antennas,
        rules.max_links.map(|links| format!("{} a site", most(links, "link"))),
        rules.max_hops.map(|hops| most(hops, "hop")),
        (rules.minimize == Aim::Longest).then(|| "the longest link comes first".to_owned()),
    ];
    limits.into_iter().flatten().reduce(|all, next| all + "; " + &next)
}

pub(super) fn write_aims(
    plan: &Plan,
    network: &Network,
    names: &Names,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Network { rules, parts, unreached, bounds, .. } = network;
    if rules.gateways.is_empty() {
        let text = match parts {
            1 => "1; all sites are connected".to_owned(),
            _ => format!("{} ({}){}", whole(*parts), sizes(plan), proof(*parts, bounds.apart, 1)),
        };
        line(out, "Parts", &text)?;
    } else {
        let deepest = network.hops.iter().flatten().max().map_or(0, |&hops| hops as usize);
        let (gateways, deepest) = (named(&rules.gateways, names), counted(deepest, "hop"));
        line(out, "Gateways", &format!("{gateways}; the longest route has {deepest}"))?;
        let text = match unreached {
            0 => "none".to_owned(),
            _ => counted(*unreached, "site") + &proof(*unreached, bounds.apart, 0),
        };
        line(out, "Unreached", &text)?;
    }
    line(out, "Antennas", &antennas(plan, network, names))
}

/// What is known of a `count` that is above the `ideal`, from a lower `bound` on it.
fn proof(count: usize, bound: usize, ideal: usize) -> String {
    match bound {
        _ if bound >= count => "; proven fewest".to_owned(),
        _ if bound > ideal => format!("; the fewest found, and no plan has under {}", whole(bound)),
        _ => "; the fewest found".to_owned(),
    }
}

/// "of 30, 6 and 1 sites".
fn sizes(plan: &Plan) -> String {
    let mut sizes = Vec::new();
    for part in plan.parts() {
        sizes.resize(sizes.len().max(part + 1), 0);
        sizes[part] += 1;
    }
    let shown = listed(sizes.iter().take(MOST_NAMED).map(|&size| whole(size)), MOST_NAMED);
    format!("{}of {shown} sites", if sizes.len() > MOST_NAMED { "the largest " } else { "" })
}

fn antennas(plan: &Plan, network: &Network, names: &Names) -> String {
    let (count, extra) = (whole(network.antenna_count), network.extra_antennas);
    if extra == 0 {
        return format!("{count}; no site has a second");
    }
    let mut has_extra: Vec<bool> = network.azimuths.iter().map(|all| all.len() > 1).collect();
    repeats(plan).for_each(|link| has_extra[link.to.index()] = false);
    let at: Vec<SiteId> =
        (0..).map(SiteId).zip(has_extra).filter(|at| at.1).map(|at| at.0).collect();
    let proof = proof(extra, network.bounds.extra_antennas, 0);
    format!("{count}, with {} extra at {}{proof}", whole(extra), named(&at, names))
}

/// Of a plan that is not proved optimal. Its bounds hold only among plans that tie with it.
pub(super) fn quality(plan: &Plan, network: &Network) -> String {
    let apart = if network.rules.gateways.is_empty() { "parts" } else { "unreached sites" };
    let (figure, value, bound) = match network.rules.minimize {
        Aim::Longest if network.bounds.longest_link < network.longest_link => {
            ("the longest link", network.longest_link, network.bounds.longest_link)
        }
        _ => ("the total", plan.weight, plan.lower_bound),
    };
    if bound <= 0.0 && value > 0.0 {
        return format!("no bound on {figure} is proved");
    }
    let (gap, bound) = (excess(value, bound), format_length(plan.coordinates, bound));
    let peers = match network.rules.minimize {
        Aim::Longest if figure == "the total" => {
            format!("these {apart}, antennas and longest link")
        }
        _ => format!("as many {apart} and antennas"),
    };
    format!("{figure} is at most {gap} above the best with {peers} (lower bound {bound})")
}
