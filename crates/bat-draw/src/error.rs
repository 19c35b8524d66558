//! Why a picture is not drawn.

use std::io;

use bat_io::WriteError;
use bat_terrain::TerrainError;

/// Why a picture was not drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The plan has no phases to draw.
    #[error("only a plan of the paper's method has phases to draw")]
    NoPhases,
    /// A chart was asked of no plans.
    #[error("there is no plan to chart")]
    NoPlans,
    /// A profile was asked between two masts at one position.
    #[error("the two ends are at one position, so there is no path to draw")]
    NoPath,
    /// The ground could not be read, or a height or the radio is not valid.
    #[error(transparent)]
    Terrain(#[from] TerrainError),
    /// The plan is malformed, or the destination failed.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl From<io::Error> for DrawError {
    fn from(error: io::Error) -> Self {
        Self::Write(error.into())
    }
}

impl From<DrawError> for io::Error {
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::Write(WriteError::Io(error)) => error,
            _ => Self::new(io::ErrorKind::InvalidInput, error),
        }
    }
}
