//! `batree generate`.

use bat_graph::MAX_SITES;
use bat_io::generate::{Kind, points};

use crate::failure::{Exit, Failure};
use crate::output;

#[derive(clap::Args)]
#[command(before_help = "Example:\n  batree generate clustered 5000 --seed 7 > sites.csv")]
pub(super) struct Args {
    /// The shape of the set
    kind: Kind,

    /// How many points
    #[arg(value_name = "N", value_parser = count)]
    count: usize,

    /// The seed of the random kinds
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

fn count(text: &str) -> Result<usize, &'static str> {
    let count = text.parse().ok().filter(|count| (1..=MAX_SITES).contains(count));
    count.ok_or("expected a whole number from 1 to the limit of 100 million sites")
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let points = points(args.kind, args.count, args.seed);
    output::print(|out| bat_io::write_points(&points, out))?;
    Ok(Exit::Done)
}
