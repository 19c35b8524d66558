//! Why a plan is not connected, and what would help.

use std::io::{self, Write};

use bat_io::wording::{counted, least_length, printable};
use bat_io::{Reason, SavedPlan};

use super::named;

/// The most groups of sites that are listed for one cause.
const MOST_GROUPS: usize = 8;

/// One line, for when standard output holds something other than the summary.
pub(crate) fn not_connected(saved: &SavedPlan) -> String {
    format!("{}; the summary and the JSON plan's `reasons` say why", headline(saved))
}

fn headline(saved: &SavedPlan) -> String {
    match &saved.plan.network {
        Some(network) if network.unreached > 0 => {
            format!("the plan leaves {} unreached", counted(network.unreached, "site"))
        }
        network => {
            format!("the plan has {}", counted(network.as_ref().map_or(1, |n| n.parts), "part"))
        }
    }
}

pub(super) fn write(saved: &SavedPlan, out: &mut dyn Write) -> io::Result<()> {
    if saved.plan.is_connected() {
        return Ok(());
    }
    writeln!(out, "\nNot connected: {}.", headline(saved))?;
    let mut causes: Vec<Vec<&Reason>> = Vec::new();
    for reason in &saved.reasons {
        match causes
            .iter_mut()
            .find(|all| (all[0].proved, &all[0].why) == (reason.proved, &reason.why))
        {
            Some(all) => all.push(reason),
            None => causes.push(vec![reason]),
        }
    }
    causes.iter().try_for_each(|reasons| write_cause(saved, reasons, out))
}

fn write_cause(saved: &SavedPlan, reasons: &[&Reason], out: &mut dyn Write) -> io::Result<()> {
    let Reason { proved, why, .. } = reasons[0];
    let sites = counted(reasons.iter().map(|reason| reason.sites.len()).sum(), "site");
    let verdict = if *proved { "Proved" } else { "Not proved impossible" };
    writeln!(out, "\n{verdict}, for {sites}: {}.", printable(why))?;
    // The line about the others takes the room of one.
    let shown = if reasons.len() > MOST_GROUPS { MOST_GROUPS - 1 } else { MOST_GROUPS };
    for Reason { sites, help, .. } in reasons.iter().take(shown) {
        writeln!(out, "  {}", printable(&format!("{}: {help}", named(sites, &saved.names))))?;
    }
    if reasons.len() > MOST_GROUPS {
        let more = counted(reasons.len() - shown, "more group");
        writeln!(out, "  and {more}; a plan saved as .json lists all under `reasons`")?;
    }
    let range = reasons.iter().try_fold(0.0, |most: f64, reason| Some(most.max(reason.range?)));
    if let Some(range) = range.filter(|_| reasons.len() > 1) {
        let range = least_length(saved.plan.coordinates, range);
        writeln!(out, "  A --max-range of {range} permits links to all of them.")?;
    }
    if !proved {
        writeln!(out, "  --effort thorough may find a way, and --method exact may settle it.")?;
    }
    Ok(())
}
