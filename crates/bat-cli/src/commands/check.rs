//! `batree check`.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::PathBuf;

use bat_core::{Fault, TreeFault};
use bat_io::Names;
use bat_io::SavedPlan;
use bat_io::keywords::coordinates_name;
use bat_io::read::input_name;
use bat_io::wording::{counted, printable};

use super::open_plan;
use crate::failure::{Exit, Failure};
use crate::output;

const EXAMPLE: &str = "\
Example:
  batree generate uniform 30 | batree solve - --format json | batree check -";

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// A plan that `solve` saved as JSON; - for standard input
    plan: PathBuf,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let name = printable(&input_name(&args.plan));
    let SavedPlan { plan, names, .. } = open_plan(&args.plan)?;
    let report = bat_core::check(&plan);
    let faults: Vec<Named> = report.faults.iter().map(|fault| Named(fault, &names)).collect();
    output::print(|out| {
        let (sites, links) = (counted(plan.sites.len(), "site"), counted(plan.links.len(), "link"));
        let (coordinates, method) = (coordinates_name(plan.coordinates), plan.method.name());
        writeln!(out, "{name}: {sites}, {coordinates}; {links}; {}; method {method}", plan.beam)?;
        section(out, "Re-derived from the sites and links:", &report.confirmed)?;
        section(
            out,
            "Not re-derived, because only a new solve could prove it:",
            &report.unconfirmed,
        )?;
        section(out, "Wrong (sites and links are counted from 0):", &faults)?;
        match (report.faults.len(), report.unconfirmed.len()) {
            (0, 0) => writeln!(out, "\nThe plan is valid, and every claim was re-derived."),
            (0, open) => {
                writeln!(out, "\nThe plan is valid; {} not re-derived.", counted(open, "claim"))
            }
            (faults, _) => writeln!(out, "\nThe plan is wrong: {}.", counted(faults, "fault")),
        }
    })?;
    Ok(if report.faults.is_empty() { Exit::Done } else { Exit::PlanWrong })
}

fn section(out: &mut dyn Write, title: &str, items: &[impl Display]) -> io::Result<()> {
    if !items.is_empty() {
        writeln!(out, "\n{title}")?;
    }
    items.iter().try_for_each(|item| writeln!(out, "  {item}"))
}

/// A fault, with the id of its site: maps and tables show that, and not the index.
struct Named<'a>(&'a Fault, &'a Names);

impl Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self.0 {
            Fault::Azimuth { site, .. }
            | Fault::SecondAntenna { site, .. }
            | Fault::Tree(TreeFault::Disconnected { site } | TreeFault::OutsideBeam { site, .. }) =>
            {
                write!(f, "{} (id \"{:.40}\")", self.0, printable(&self.1.get(site)))
            }
            _ => self.0.fmt(f),
        }
    }
}
