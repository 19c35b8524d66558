//! Advice for the usage errors that clap's own suggestions, which go by spelling, cannot help with.

use std::path::Path;

use clap::Args;
use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

const RASTERS: [&str; 6] = [".hgt", ".hgt.zip", ".hgt.gz", ".tif", ".tiff", ".asc"];
const TERRAIN: &str = "a raster of heights is '--terrain PATH'";
const HEIGHT: &str = "the mast's height is '--height M', or '--height-column COL'";

/// What planners call the flags.
const SYNONYMS: [(&[&str], &str); 6] = [
    (&["dem", "dsm", "dtm", "srtm", "raster", "tile", "elevation"], TERRAIN),
    (&["mast", "mast-height", "antenna-height", "tower-height", "agl"], HEIGHT),
    (&["range", "distance", "max-distance", "max-length"], "the range is '--max-range LENGTH'"),
    (&["uplink", "root", "pop", "hub"], "a site with an uplink is '--gateway NAME'"),
    (&["hops", "hop-limit", "depth", "max-depth"], "the hop limit is '--max-hops H'"),
    (&["sectors", "radios", "max-antennas"], "the most antennas at a site is '--antennas N'"),
];

/// `error`, with a tip if it is one of the usual first mistakes. `command` is the first argument.
pub(super) fn advised(mut error: Error, command: &str) -> Error {
    let word = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let tip = match error.kind() {
        ErrorKind::InvalidSubcommand => of_command(&word(ContextKind::InvalidSubcommand)),
        ErrorKind::UnknownArgument => of_argument(&word(ContextKind::InvalidArg), command),
        _ => None,
    };
    if let Some(tip) = tip {
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn of_command(word: &str) -> Option<&'static str> {
    is_file_name(word).then_some("to plan the links of a list of sites, run 'batree solve FILE'")
}

fn of_argument(word: &str, command: &str) -> Option<&'static str> {
    let is_width = word.starts_with("--beam") || ["--width", "--alpha"].contains(&word);
    let is_raster = RASTERS.iter().any(|ending| word.to_lowercase().ends_with(ending));
    let synonym = || {
        let flag = word.strip_prefix("--")?;
        SYNONYMS.iter().find(|(words, _)| words.contains(&flag)).map(|&(_, tip)| tip)
    };
    match command {
        "solve" if is_width => Some("the beam width is '--angle DEG'"),
        "sweep" if is_width => Some("the beam widths are '--angles DEG,...'"),
        "generate" | "completions" => None,
        _ if is_raster => Some(TERRAIN),
        "solve" | "sweep" | "draw" if is_file_name(word) => {
            Some("there is one input; to write a file, give '-o FILE'")
        }
        "profile" | "draw" if is_flag_of_solve(word) => {
            Some("that flag is for planning, and has no bearing here; leave it out")
        }
        "profile" | "draw" => synonym().filter(|tip| [TERRAIN, HEIGHT].contains(tip)),
        _ => synonym(),
    }
}

fn is_flag_of_solve(word: &str) -> bool {
    let is_named =
        |flag: &clap::Arg| word.strip_prefix("--").is_some_and(|it| flag.get_long() == Some(it));
    let solve = super::solve::Args::augment_args(clap::Command::new("solve"));
    solve.get_arguments().any(is_named)
}

fn is_file_name(word: &str) -> bool {
    let ending = Path::new(word).extension().and_then(|ending| ending.to_str());
    !word.starts_with('-') && ending.is_some_and(|ending| ending.starts_with(char::is_alphabetic))
}
