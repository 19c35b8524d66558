//! `batree sweep`.

use std::io::{self, Write};
use std::path::PathBuf;

use bat_core::{BeamWidth, Method, Plan};
use bat_draw::{Image, sweep_chart};
use bat_io::read::input_name;
use bat_io::wording::format_length;

use super::options::{Input, Solver, angle};
use crate::failure::{Exit, Failure};
use crate::output;
use crate::progress::Monitor;
use crate::summary::{self, Summary};

const EXAMPLE: &str = "\
Example:
  batree generate uniform 30 | batree sweep - --angles 90,120,180 -o sweep.svg";

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// The beam widths, each from 60 to 360
    #[arg(long, value_name = "DEG,...", default_value = "60,90,120,180", value_parser = angle)]
    #[arg(value_delimiter = ',')]
    angles: Vec<BeamWidth>,

    #[command(flatten)]
    solver: Solver,

    /// What goes to standard output
    #[arg(long, default_value = "text", help_heading = "Output")]
    format: SweepFormat,

    /// Write a file, by its ending: the table as .csv or .json, the chart as .svg or .png; may be
    /// repeated
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum SweepFormat {
    Text,
    Csv,
    Json,
    Svg,
    #[value(skip)]
    Png,
}

impl SweepFormat {
    const ENDINGS: [(&str, Self); 4] =
        [(".csv", Self::Csv), (".json", Self::Json), (".svg", Self::Svg), (".png", Self::Png)];

    fn write(self, plans: &[Plan], out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Text => bat_io::SweepFormat::Text.write(plans, out),
            Self::Csv => bat_io::SweepFormat::Csv.write(plans, out),
            Self::Json => bat_io::SweepFormat::Json.write(plans, out),
            Self::Svg => Ok(sweep_chart(plans, Image::Svg, out)?),
            Self::Png => Ok(sweep_chart(plans, Image::Png, out)?),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let mut beams = args.angles.clone();
    beams.sort_by(|a, b| a.degrees().total_cmp(&b.degrees()));
    beams.dedup();
    let mut options = args.solver.options();
    options.beam = beams.first().copied().unwrap_or_default();
    options
        .validate()
        .map_err(|cause| Failure::bad_input(format!("{cause}; choose others with --angles")))?;
    let outputs = output::prepare(&args.output, &SweepFormat::ENDINGS, &[args.input.path()])?;
    let input = input_name(args.input.path());
    let sites = args.input.read(&mut options)?;
    // The library gives each beam the whole limit.
    options.time_limit = options.time_limit.map(|limit| limit / beams.len().max(1) as u32);

    let plans = bat_core::sweep(&sites.points, &beams, &options, &Monitor::start())
        .map_err(|cause| Failure::of_solve(&input, &cause))?;
    let plan = plans.first().ok_or_else(|| Failure::bad_input("--angles names no angle"))?;

    let (exit, written) = output::write_all(&outputs, |format, out| format.write(&plans, out));
    output::print(|out| {
        if args.format != SweepFormat::Text {
            return args.format.write(&plans, out);
        }
        let (names, description) = (&sites.names, &sites.description);
        let summary = Summary { input: &input, description, options: &options, plan, names };
        summary.write_input(out)?;
        summary::line(out, "Method", &summary.method())?;
        summary::line(out, "MST", &format_length(plan.coordinates, plan.mst_weight))?;
        if !options.bound && plans.iter().any(|plan| !plan.optimal && plan.method != Method::Exact)
        {
            summary::line(out, "Quality", "the gaps below rest on the MST; --bound gets closer")?;
        }
        summary::write_ending(plans.iter().find_map(|plan| plan.stop), &written, out)?;
        args.format.write(&plans, out)
    })?;
    Ok(exit)
}
