//! Why files and settings give no plan.

use bat_terrain::{RasterFault, TerrainError};

use crate::read::ReadError;

/// Why files and settings give no problem, or the problem no plan. Sites are named by their ids.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TaskError {
    /// A list of sites or of pairs cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A setting does not suit the sites or the other settings.
    #[error("--{}: {cause}", option.replace('_', "-"))]
    #[non_exhaustive]
    Setting {
        /// Its name, as a field of [`RuleOptions`](super::RuleOptions), or `angle`.
        option: &'static str,
        /// What is wrong.
        cause: String,
    },
    /// A file was read, but one of its entries cannot be used.
    #[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Entry {
        /// The name of the file.
        file: String,
        /// The 1-based line, if the format has lines.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// A raster cannot be used, or the testing of paths was stopped.
    #[error("{0}{remedy}", remedy = remedy(.0))]
    Terrain(#[from] TerrainError),
    /// The solver refuses the problem, or failed.
    #[error(transparent)]
    Solve(bat_core::Error),
}

fn remedy(error: &TerrainError) -> &'static str {
    use RasterFault::{Misplaced, NoSystem, UnknownSystem};
    match error {
        TerrainError::Raster { fault: NoSystem | UnknownSystem(_), .. } => {
            "; name it with --terrain-crs, such as --terrain-crs EPSG:27700"
        }
        TerrainError::Raster { fault: Misplaced(_), .. } => {
            "; check --terrain-crs, or correct the file with `gdal_edit -a_srs`"
        }
        _ => "",
    }
}

impl TaskError {
    pub(super) fn setting(option: &'static str, cause: impl ToString) -> Self {
        Self::Setting { option, cause: cause.to_string() }
    }
}
