//! Keywords are parsed as the command's flags, so that both take the same values.

use std::error::Error;
use std::ffi::OsString;

use bat_io::RuleOptions;
use bat_io::read::ReadOptions;
use clap::Parser;
use clap::error::{ContextKind, ErrorKind};

use crate::failure::Failure;

#[derive(Parser)]
#[command(no_binary_name = true)]
pub(crate) struct Flags {
    #[command(flatten)]
    pub(crate) rules: RuleOptions,
    #[command(flatten)]
    pub(crate) reading: ReadOptions,
}

/// Such as `--max-range=5km`.
pub(crate) type Words = Vec<OsString>;

pub(crate) fn parse(words: &[OsString]) -> Result<Flags, Failure> {
    Flags::try_parse_from(words).map_err(|error| refusal(&error))
}

fn refusal(error: &clap::Error) -> Failure {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    // clap writes `--max-range <LENGTH>`.
    let keyword = |kind| {
        let usage = context(kind);
        usage.split(' ').next().unwrap_or_default().trim_start_matches('-').replace('-', "_")
    };
    let (value, choices) = (context(ContextKind::InvalidValue), context(ContextKind::ValidValue));
    let cause = match (error.kind(), error.source()) {
        (_, Some(cause)) => format!("{value:?} will not do: {cause}"),
        (ErrorKind::InvalidValue, _) if choices.is_empty() => "it is empty".to_owned(),
        (ErrorKind::InvalidValue, _) => format!("expected one of {choices}, not {value:?}"),
        (ErrorKind::MissingRequiredArgument, _) => {
            "it is needed too, as columns come in pairs".into()
        }
        (ErrorKind::ArgumentConflict, _) => {
            format!("it cannot be given with `{}`", keyword(ContextKind::PriorArg))
        }
        (kind, _) => return Failure::Input(kind.to_string()),
    };
    Failure::setting(&keyword(ContextKind::InvalidArg), cause)
}
