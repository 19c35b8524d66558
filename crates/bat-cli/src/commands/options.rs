//! The arguments that `solve` and `sweep` share.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use bat_core::{BeamWidth, Effort, Method, Options};
use bat_io::keywords::{EFFORTS, METHODS, choice, effort_name};
use bat_io::read::{ReadOptions, SiteList, read_sites};
use clap::builder::PossibleValue;

use crate::failure::{Failure, warn};

/// The site list, and how to read it.
#[derive(clap::Args)]
pub(super) struct Input {
    /// The sites: CSV, TSV, GeoJSON, KML, KMZ, TSPLIB or JSON; - for standard input
    #[arg(value_name = "INPUT")]
    input: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadOptions,
}

impl Input {
    pub(super) fn path(&self) -> &Path {
        self.input.as_deref().unwrap_or(Path::new("-"))
    }

    /// Reads the sites, passes the reader's warnings on, and brings `options` up to date.
    pub(super) fn read(&self, options: &mut Options) -> Result<SiteList, Failure> {
        if self.input.is_none() && io::stdin().is_terminal() {
            return Err(Failure::bad_input("name a file of sites, or - to type them in"));
        }
        let start = Instant::now();
        let sites = read_sites(self.path(), &self.reading).map_err(Failure::bad_input)?;
        sites.warnings.iter().chain(&super::strays::warning(&sites)).for_each(warn);
        options.coordinates = sites.coordinates;
        options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        Ok(sites)
    }
}

/// How the tree is found.
#[derive(clap::Args)]
pub(super) struct Solver {
    /// How the tree is built [default: search]
    #[arg(long, value_parser = choice(&METHODS, describe_method))]
    pub(super) method: Option<Method>,

    /// The search's budget, counted in work, not in seconds
    #[arg(long, default_value = "normal", value_parser = choice(&EFFORTS, describe_effort))]
    effort: Effort,

    /// Also compute a lower bound that is stronger than the MST
    #[arg(long)]
    bound: bool,

    /// Stop by then, with the best valid plan so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// The seed of the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Solver {
    pub(super) fn options(&self) -> Options {
        let mut options = Options::default();
        options.method = self.method.unwrap_or_default();
        options.effort = self.effort;
        options.bound = self.bound;
        options.time_limit = self.time_limit;
        options.seed = self.seed;
        options
    }
}

fn describe_effort(effort: Effort) -> PossibleValue {
    PossibleValue::new(effort_name(effort))
}

fn describe_method(method: Method) -> PossibleValue {
    PossibleValue::new(method.name()).help(match method {
        Method::Paper => "Ashur and Katz's algorithm as published; needs 120° or more",
        Method::Triplets => "Aschner and Katz's, for comparison; needs 120° or more",
        Method::Uncrossed => "After Biniaz and others, for comparison; needs 120° or more",
        Method::Construct => "The construction with the best proven ratio for the angle",
        Method::Exact => "search, then a proof of optimality; for up to about a hundred sites",
        _ => "construct, then local search",
    })
}

pub(super) fn angle(text: &str) -> Result<BeamWidth, String> {
    let degrees = text.trim().trim_end_matches('°').parse();
    let degrees = degrees.map_err(|_| "expected degrees, from 60 to 360")?;
    BeamWidth::new(degrees).map_err(|cause| cause.to_string())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0 && seconds.is_finite());
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
