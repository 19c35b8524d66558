//! A plan in a few lines. They hold only what a saved plan does, so a loaded one reads the same.

use bat_core::{Plan, Stop};
use bat_io::keywords::coordinates_name;
use bat_io::wording::{counted, excess, format_length, listed, printable, ratio, whole};
use bat_io::{Reason, SavedPlan};

/// The most sites that a line names, and the most reasons that are listed.
const MOST_LISTED: usize = 6;

pub(crate) fn of(saved: &SavedPlan) -> String {
    let lines = figures(&saved.plan).into_iter().chain(clearance(saved)).chain(reasons(saved));
    let lines = lines.map(|(label, text)| format!("{label:<14}{}", printable(&text)));
    lines.collect::<Vec<_>>().join("\n")
}

type Line = (&'static str, String);

fn figures(plan: &Plan) -> Vec<Line> {
    let length = |length| format_length(plan.coordinates, length);
    let longest = length(plan.lengths.iter().copied().fold(0.0, f64::max));
    let by_site = plan.network.as_ref().is_some_and(|it| !it.rules.site_beams.is_empty());
    let mut lines = vec![
        ("Sites", format!("{}, {}", whole(plan.sites.len()), coordinates_name(plan.coordinates))),
        ("Beam", if by_site { "by site".to_owned() } else { plan.beam.to_string() }),
        ("Method", plan.method.name().to_owned()),
    ];
    if let Some(network) = &plan.network {
        lines.push(match network.rules.gateways[..] {
            [] => ("Parts", whole(network.parts)),
            _ => ("Unreached", counted(network.unreached, "site")),
        });
        let [count, extra] = [network.antenna_count, network.extra_antennas].map(whole);
        lines.push(("Antennas", format!("{count}, of which {extra} extra")));
    }
    lines.push(("Links", format!("{}; the longest is {longest}", whole(plan.links.len()))));
    lines.push(("Total length", length(plan.weight)));
    if plan.network.as_ref().is_none_or(|network| network.parts == 1) {
        let ratio = ratio(plan.weight, plan.mst_weight);
        lines.push(("Ratio", format!("{ratio} × the MST ({})", length(plan.mst_weight))));
    }
    let rivals = match plan.network {
        Some(_) => "the best that ties on the earlier aims",
        None => "the optimum",
    };
    if plan.optimal {
        lines.push(("Quality", "proven optimal".to_owned()));
    } else if plan.lower_bound > 0.0 {
        let gap = excess(plan.weight, plan.lower_bound);
        lines.push(("Quality", format!("at most {gap} longer than {rivals}")));
    }
    let when = |stop| match stop {
        Stop::TimeLimit => "at the time limit",
        Stop::MemoryLimit => "at a proof's limit on memory",
        _ => "on request",
    };
    lines.extend(plan.stop.map(|it| ("Stopped", format!("{}, with the best so far", when(it)))));
    lines
}

fn clearance(saved: &SavedPlan) -> Option<Line> {
    let links = &saved.sight.as_ref()?.links;
    let least = links.iter().filter_map(|link| link.clearance).reduce(f64::min)?;
    let guesses = match links.iter().filter(|link| link.guessed).count() {
        0 => String::new(),
        count => format!("; {} over missing data", counted(count, "link")),
    };
    Some(("Clearance", format!("the least is {least:.2} m{guesses}")))
}

fn reasons(saved: &SavedPlan) -> impl Iterator<Item = Line> {
    let line = |reason: &Reason| {
        let names = reason.sites.iter().map(|&site| format!("{:.40}", saved.names.get(site)));
        ("Apart", format!("{}: {reason}", listed(names, MOST_LISTED)))
    };
    let more = saved.reasons.len().saturating_sub(MOST_LISTED);
    let rest =
        (more > 0).then(|| ("Apart", format!("{}, in `reasons`", counted(more, "more group"))));
    saved.reasons.iter().take(MOST_LISTED).map(line).chain(rest)
}
