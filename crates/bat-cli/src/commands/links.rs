//! `batree links`.

use std::io::{self, Write};
use std::path::PathBuf;

use bat_core::petgraph::unionfind::UnionFind;
use bat_core::{BeamWidth, Link, SiteId};
use bat_graph::Positions;
use bat_io::wording::{counted, format_length};
use bat_io::{RuleOptions, Task};

use super::input::{Input, Prepared};
use super::options::angle;
use crate::failure::{Exit, Failure};
use crate::output;
use crate::summary::{self, line};

const EXAMPLE: &str = "\
Example:
  batree generate uniform 30 > sites.csv
  batree links sites.csv --max-range 3 -o pairs.csv
  batree solve sites.csv --links pairs.csv --antennas 2";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Printed {
    Text,
    Csv,
}

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// The beam width, which matters only to whether the required links fit
    #[arg(long, value_name = "DEG", default_value = "120", value_parser = angle)]
    angle: BeamWidth,

    #[command(flatten)]
    rules: RuleOptions,

    /// What goes to standard output
    #[arg(long, default_value = "text", help_heading = "Output")]
    format: Printed,

    /// Write the pairs to a file that ends in .csv
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let inputs = args.input.files(&args.rules, args.angle)?;
    let outputs = output::prepare(&args.output, &[(".csv", ())], &inputs)?;
    let sites = args.input.read(&args.rules)?;
    let Prepared { task, source, monitor, .. } = sites.under(&args.rules, args.angle)?;
    let pairs = task.problem().permitted_links();
    drop(monitor);
    let pairs = pairs.map_err(|cause| {
        Failure::bad_input(format!("{}: {cause}; permit fewer with --max-range", source.name))
    })?;

    let (exit, written) = output::write_all(&outputs, |(), out| task.write_pairs(&pairs, out));
    output::print(|out| {
        if args.format == Printed::Csv {
            return task.write_pairs(&pairs, out);
        }
        source.write(None, out)?;
        describe(&task, &pairs, out)?;
        if args.output.is_empty() {
            line(out, "Next", "--format csv or -o FILE.csv lists the pairs")?;
        }
        summary::write_ending(None, &written, out)
    })?;
    Ok(exit)
}

fn describe(task: &Task, pairs: &[Link], out: &mut dyn Write) -> io::Result<()> {
    let (coordinates, sites) = (task.problem().coordinates(), task.problem().sites());
    let mut text = counted(pairs.len(), "permitted pair");
    if let Some(longest) = pairs.iter().map(|pair| pair.length(coordinates, sites)).reduce(f64::max)
    {
        text += &format!("; the longest is {}", format_length(coordinates, longest));
    }
    line(out, "Pairs", &text)?;

    let positions = Positions::new(coordinates, sites).map_err(io::Error::other)?;
    let (mut sets, mut has_pair) = (UnionFind::<usize>::new(sites.len()), vec![false; sites.len()]);
    let mut parts = positions.sites().len();
    for pair in pairs {
        parts -= usize::from(sets.union(pair.from.index(), pair.to.index()));
        (has_pair[pair.from.index()], has_pair[pair.to.index()]) = (true, true);
    }
    if parts == 1 {
        return line(out, "Parts", "the pairs connect all sites");
    }
    line(out, "Parts", &format!("the pairs leave {}; no plan has fewer", counted(parts, "part")))?;
    let lone: Vec<SiteId> =
        positions.sites().iter().copied().filter(|site| !has_pair[site.index()]).collect();
    if !lone.is_empty() {
        line(out, "In no pair", &summary::named(&lone, task.names()))?;
    }
    Ok(())
}
