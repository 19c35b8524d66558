//! Why a plan is not written.

use std::io;

/// Why a plan was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The file's name asks for no format.
    #[error("the name must end in one of {}", known.join(", "))]
    UnknownEnding {
        /// The endings that do.
        known: Vec<&'static str>,
    },
    /// The format is for places on the Earth, and the sites are planar.
    #[error("GeoJSON and KML hold latitudes and longitudes, but the sites have planar x and y")]
    NotGeographic,
    /// The plan's lists do not fit together. No plan from a solve is like that.
    #[error("the plan is malformed: {0}")]
    Malformed(&'static str),
    /// The destination failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<WriteError> for io::Error {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Io(error) => error,
            _ => Self::new(io::ErrorKind::InvalidInput, error),
        }
    }
}
