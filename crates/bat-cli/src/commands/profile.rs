//! `batree profile`.

use std::io::{self, Write};
use std::path::PathBuf;

use bat_core::Coordinates::Geographic;
use bat_draw::Image;
use bat_io::read::ReadOptions;
use bat_io::wording::{format_length, significant};
use bat_io::{PathProfile, SightOptions};

use crate::failure::{Exit, Failure, warn};
use crate::output;
use crate::summary::{self, line};

const EXAMPLE: &str = "\
Example:
  batree profile masts.csv Mill Tower --terrain N42E001.hgt.zip --frequency 5.8 -o path.png";

const ENDINGS: [(&str, Image); 2] = [(".svg", Image::Svg), (".png", Image::Png)];

#[derive(clap::Args)]
#[command(before_help = EXAMPLE)]
pub(super) struct Args {
    /// The sites, as for `solve`; - for standard input
    input: PathBuf,

    /// The id of the site on the left
    from: String,

    /// The id of the site on the right
    to: String,

    /// Draw the ground, the ray and the zone in a file that ends in .svg or .png; may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,

    #[command(flatten)]
    sight: SightOptions,

    #[command(flatten)]
    reading: ReadOptions,
}

pub(super) fn run(args: &Args) -> Result<Exit, Failure> {
    let outputs = output::prepare(&args.output, &ENDINGS, &[&args.input])?;
    let path = PathProfile::read(&args.input, &args.reading, [&args.from, &args.to], &args.sight)
        .map_err(Failure::bad_input)?;
    path.warnings.iter().for_each(warn);
    let names = path.names.each_ref().map(String::as_str);
    let (exit, written) = output::write_all(&outputs, |image, out| {
        Ok(bat_draw::profile(&path.profile, names, &path.radio, path.clearing, image, out)?)
    });
    output::print(|out| {
        path.notes.iter().try_for_each(|note| line(out, note.label, &note.text))?;
        describe(&path, out)?;
        summary::write_ending(None, &written, out)
    })?;
    Ok(exit)
}

fn describe(path: &PathProfile, out: &mut dyn Write) -> io::Result<()> {
    let PathProfile { names: [from, to], profile, clearing, .. } = path;
    let length = |length| format_length(Geographic, length);
    line(out, "Path", &format!("{from:.40} to {to:.40}, {}", length(profile.length)))?;
    let verdict = match profile.clearance {
        None => "unknown, as the path meets missing data; try --no-data fill or sea".to_owned(),
        Some(clearance) => {
            let verdict = if clearance.metres < 0.0 { "blocked" } else { "clear" };
            let basis = if clearance.guessed { ", on a guess at missing data" } else { "" };
            format!("{:.2} m: {verdict}{basis}", clearance.metres)
        }
    };
    line(out, "Clearance", &verdict)?;
    if let Some((ground, clearance)) = profile.worst.ground.zip(profile.worst.clearance()) {
        let place = format!("{} from {from:.40}", length(profile.worst.distance));
        let text = format!(
            "{place}, with the ground at {ground:.1} m and a clearance of {clearance:.2} m"
        );
        line(out, "Worst point", &text)?;
    }
    let masts = clearing.iter().zip([from, to]).filter_map(|(height, name)| {
        Some(format!("a mast of {} m at {name:.40}", significant((*height)?, 6)))
    });
    match masts.reduce(|first, second| format!("{first}, or {second}")) {
        Some(masts) => line(out, "Would clear", &masts),
        None => Ok(()),
    }
}
