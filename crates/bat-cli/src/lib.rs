//! The `batree` command: arguments, file formats, pictures and progress.
//!
//! It is a library too, so that other tools can read sites and plans the way that the command does.

mod commands;
mod failure;
pub mod generate;
mod interrupt;
mod keywords;
mod load;
mod names;
mod output;
mod picture;
mod progress;
pub mod read;
mod summary;
mod wording;
mod write;

pub use commands::{command, run};
pub use load::{LoadError, SavedPlan, load_plan};
