//! `batree draw`.

use std::path::PathBuf;

use bat_core::{Coordinates, Plan};
use bat_draw::Format;
use bat_io::Format::{GeoJson, Kml};
use bat_io::SavedPlan;
use bat_io::read::input_name;

use super::open_plan;
use crate::failure::{Exit, Failure, warn};
use crate::output;

const EXAMPLE: &str = "\
Example:
  batree generate uniform 30 | batree solve - --method paper -o plan.json
  batree draw plan.json --phases -o phases.svg";

pub(super) const OUTPUT_HELP: &str = "Write a file, by its ending: .json, .csv (links), \
    .sites.csv (antennas), .geojson, .kml, .svg, .png, .html or .dot; may be repeated";

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// A plan that `solve` saved as JSON; - for standard input
    plan: PathBuf,

    #[arg(short, long, value_name = "FILE", required = true, help = OUTPUT_HELP)]
    output: Vec<PathBuf>,

    /// Draw the paper's three phases and the tree in each SVG or PNG
    #[arg(long)]
    phases: bool,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let outputs = output::prepare(&args.output, Format::ENDINGS, &args.plan)?;
    let formats: Vec<Format> = outputs.iter().map(|output| output.format).collect();
    if args.phases {
        require_picture(&formats)?;
    }
    let name = input_name(&args.plan);
    let SavedPlan { plan, names, .. } = open_plan(&args.plan)?;
    require_earth(&formats, plan.coordinates, &name, "")?;
    if args.phases && plan.path.is_none() {
        let message = format!("--phases needs a plan of --method paper, and {name} is not one");
        return Err(Failure::bad_input(message));
    }
    // A picture helps to find what is wrong with a plan, so a wrong plan is drawn if it can be.
    if let Some(fault) = bat_core::check(&plan).faults.first() {
        let message = format!("{name} is wrong: {fault}; `batree check` lists every fault");
        if !is_drawable(&plan) {
            return Err(Failure::bad_input(message));
        }
        warn(message);
    }
    Ok(output::write_all(&outputs, |format, out| {
        shown(format, args.phases).write(&plan, &names, out)
    })
    .0)
}

/// Whether the links and the path name sites, and the lengths and azimuths are possible.
fn is_drawable(plan: &Plan) -> bool {
    let ends = plan.links.iter().flat_map(|link| [&link.from, &link.to]);
    let mut named = ends.chain(plan.path.iter().flat_map(|path| &path.sites));
    named.all(|site| site.index() < plan.sites.len())
        && plan.lengths.iter().all(|length| (0.0..1e51).contains(length))
        && plan.azimuths.iter().flatten().all(|azimuth| (0.0..360.0).contains(azimuth))
}

/// With `--phases`, a picture shows the paper's run instead of the map.
pub(super) fn shown(format: Format, phases: bool) -> Format {
    match format {
        Format::Map(image) if phases => Format::Phases(image),
        _ => format,
    }
}

pub(super) fn require_picture(formats: &[Format]) -> Result<(), Failure> {
    if formats.iter().any(|format| matches!(format, Format::Map(_))) {
        return Ok(());
    }
    Err(Failure::bad_input("--phases needs an output that ends in .svg or .png"))
}

pub(super) fn require_earth(
    formats: &[Format],
    coordinates: Coordinates,
    input: &str,
    advice: &str,
) -> Result<(), Failure> {
    let on_earth = formats.iter().any(|format| matches!(format, Format::Data(GeoJson | Kml)));
    if on_earth && coordinates == Coordinates::Planar {
        return Err(Failure::bad_input(format!(
            "GeoJSON and KML hold latitudes and longitudes, but {input} has planar x and y{advice}"
        )));
    }
    Ok(())
}
