//! `batree solve`.

use std::path::PathBuf;

use bat_core::{BeamWidth, Method, Options};
use bat_draw::{Format, Image};
use bat_io::Format::{Antennas, Dot, GeoJson, Json, Kml, Links};
use bat_io::keywords::choice;
use bat_io::read::input_name;
use clap::builder::PossibleValue;

use super::draw::{OUTPUT_HELP, require_earth, require_picture, shown};
use super::options::{Input, Solver, angle};
use crate::failure::{Exit, Failure};
use crate::output;
use crate::progress::Monitor;
use crate::summary::Summary;

const EXAMPLE: &str = "\
Example:
  batree generate uniform 30 | batree solve - --angle 90 -o plan.html -o plan.sites.csv";

/// The values of `--format`. The summary is no format of the plan.
const PRINTED: [(&str, Option<Format>); 8] = [
    ("text", None),
    ("json", Some(Format::Data(Json))),
    ("csv", Some(Format::Data(Links))),
    ("sites-csv", Some(Format::Data(Antennas))),
    ("geojson", Some(Format::Data(GeoJson))),
    ("kml", Some(Format::Data(Kml))),
    ("svg", Some(Format::Map(Image::Svg))),
    ("dot", Some(Format::Data(Dot))),
];

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// The beam width, from 60 to 360
    #[arg(long, value_name = "DEG", default_value = "120", value_parser = angle)]
    #[arg(allow_negative_numbers = true)]
    angle: BeamWidth,

    #[command(flatten)]
    solver: Solver,

    /// Take the input's order as the path; implies --method paper
    #[arg(long)]
    keep_order: bool,

    /// What goes to standard output
    #[arg(long, default_value = "text", help_heading = "Output")]
    #[arg(value_parser = choice(&PRINTED, |(name, _)| PossibleValue::new(name)))]
    format: (&'static str, Option<Format>),

    #[arg(short, long, value_name = "FILE", help = OUTPUT_HELP, help_heading = "Output")]
    output: Vec<PathBuf>,

    /// Draw the paper's three phases and the tree in each SVG or PNG; implies --method paper
    #[arg(long, help_heading = "Output")]
    phases: bool,

    #[command(flatten)]
    input: Input,
}

impl Args {
    fn options(&self) -> Result<Options, Failure> {
        let mut options = self.solver.options();
        (options.beam, options.keep_order) = (self.angle, self.keep_order);
        if self.keep_order || self.phases {
            if let Some(other) = self.solver.method.filter(|&method| method != Method::Paper) {
                let flag = if self.keep_order { "--keep-order" } else { "--phases" };
                let message = format!("{flag} is for --method paper, not {}", other.name());
                return Err(Failure::bad_input(message));
            }
            options.method = Method::Paper;
        }
        options.validate().map_err(Failure::bad_input)?;
        Ok(options)
    }
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let mut options = args.options()?;
    let outputs = output::prepare(&args.output, Format::ENDINGS, &[args.input.path()])?;
    let (_, printed) = args.format;
    let formats: Vec<Format> = outputs.iter().map(|output| output.format).chain(printed).collect();
    if args.phases {
        require_picture(&formats)?;
    }
    let input = input_name(args.input.path());
    let sites = args.input.read(&mut options)?;
    let advice = "; if they are degrees, name the columns with --lat and --lon";
    require_earth(&formats, sites.coordinates, &input, advice)?;

    let plan = bat_core::solve_with(&sites.points, &options, &Monitor::start())
        .map_err(|cause| Failure::of_solve(&input, &cause))?;
    drop(sites.points);

    let (plan, names, description) = (&plan, &sites.names, &sites.description);
    let (exit, written) = output::write_all(&outputs, |format, out| {
        Ok(shown(format, args.phases).write(plan, names, out)?)
    });
    let summary = Summary { input: &input, description, options: &options, plan, names };
    output::print(|out| match printed {
        Some(format) => Ok(shown(format, args.phases).write(plan, names, out)?),
        None => summary.write(&written, out),
    })?;
    Ok(exit)
}
