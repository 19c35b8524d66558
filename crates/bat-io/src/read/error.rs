//! Why a site list cannot be read, and the wording that messages share.

use std::{fmt, io};

use crate::wording::printable;

/// Why a site list cannot be read. It displays as the file, the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ReadError {
    /// The name of the input.
    pub file: String,
    /// The 1-based line, if the fault is in one place.
    pub line: Option<u64>,
    /// What is wrong and, where a flag settles it, which flag.
    pub cause: String,
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Debug)]
pub(super) struct Problem {
    pub(super) line: Option<u64>,
    pub(super) cause: String,
}

impl Problem {
    pub(super) fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub(super) fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.into(), line: self.line, cause: self.cause }
    }
}

impl From<String> for Problem {
    fn from(cause: String) -> Self {
        Self { line: None, cause }
    }
}

impl From<&str> for Problem {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        error.to_string().into()
    }
}

pub(super) const DISTANCE_MATRIX: &str =
    "this is a distance matrix, without coordinates; aiming a beam needs the position of each site";

/// A user's text in quotes, cut short and with nothing that a terminal would act on.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 48;
    let cut = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("\"{}{cut}\"", printable(&text.chars().take(LONGEST).collect::<String>()))
}
