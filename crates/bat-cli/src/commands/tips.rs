//! Advice for the usage errors that clap's own suggestions, which go by spelling, cannot help with.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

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
    match command {
        "solve" if is_width => Some("the beam width is '--angle DEG'"),
        "sweep" if is_width => Some("the beam widths are '--angles DEG,...'"),
        "solve" | "sweep" | "draw" if is_file_name(word) => {
            Some("there is one input; to write a file, give '-o FILE'")
        }
        _ => None,
    }
}

fn is_file_name(word: &str) -> bool {
    let ending = Path::new(word).extension().and_then(|ending| ending.to_str());
    !word.starts_with('-') && ending.is_some_and(|ending| ending.starts_with(char::is_alphabetic))
}
