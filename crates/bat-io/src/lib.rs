//! batree's files: lists of sites and saved plans are read, and plans and tables are written.

pub mod generate;
#[doc(hidden)]
pub mod keywords;
mod load;
mod names;
pub mod read;
#[doc(hidden)]
pub mod wedges;
#[doc(hidden)]
pub mod wording;
mod write;

pub use load::{LoadError, SavedPlan, load_plan};
pub use names::Names;
pub use write::{Format, SweepFormat, SweepRow, write_points};
