//! Why a plan is not loaded.

use std::io;

/// Why a file is not a plan. The message gives the place, where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct LoadError {
    kind: LoadErrorKind,
    line: Option<u64>,
    message: String,
}

/// The sort of a [`LoadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LoadErrorKind {
    /// The reader failed, or its text is nested too deeply to be read.
    Unreadable,
    /// The text is empty, cut short or not JSON.
    Syntax,
    /// The JSON is no plan of a format that this release knows.
    Content,
}

impl LoadError {
    /// What sort of fault it is.
    pub fn kind(&self) -> LoadErrorKind {
        self.kind
    }

    /// The 1-based line, if the fault is in one place.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    pub(super) fn content(message: String) -> Self {
        Self { kind: LoadErrorKind::Content, line: None, message }
    }

    pub(super) fn of_json(error: serde_json::Error) -> Self {
        use LoadErrorKind::{Content, Syntax, Unreadable};
        let line = (error.line() > 0).then_some(error.line() as u64);
        let (kind, message) = match error {
            _ if error.is_io() => (Unreadable, io::Error::from(error).to_string()),
            _ if error.is_eof() && error.line() == 1 && error.column() == 0 => {
                (Syntax, "it is empty".into())
            }
            _ if error.is_eof() => (Syntax, format!("it is cut short: {error}")),
            _ if error.is_syntax() => (Syntax, format!("it is not valid JSON: {error}")),
            _ => (Content, error.to_string()),
        };
        Self { kind, line, message }
    }
}
