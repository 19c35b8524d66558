//! Bounded-angle spanning trees: given sites with one directional antenna each, pick the links and
//! aim the antennas so that all sites are connected and the total length is small.
//!
//! ```
//! use bat_core::{BeamWidth, DVec2, Options, check, solve};
//!
//! let sites = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.0), (3.0, 0.0)].map(DVec2::from);
//! let mut options = Options::default();
//! options.beam = BeamWidth::new(120.0)?;
//! let plan = solve(&sites, &options)?;
//! assert_eq!((plan.weight, plan.mst_weight), (5.0, 3.0));
//! assert!(check(&plan).faults.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`paper`] has each step of Ashur and Katz's algorithm.

mod assemble;
mod bound;
mod check;
mod construct;
mod error;
mod exact;
mod instance;
mod observer;
mod options;
pub mod paper;
mod plan;
mod search;
mod solve;
mod start;
#[cfg(test)]
mod testing;

pub use bat_geom::{BeamWidth, BeamWidthError, CoordinateError, Coordinates, DVec2};
pub use bat_graph::check::Fault as TreeFault;
pub use bat_graph::{Link, MAX_SITES, SiteId, petgraph};
pub use check::{Claim, Fault, Report, check};
pub use error::Error;
pub use observer::{Notice, Observer, Progress, Stage, Stop};
pub use options::{Effort, Method, Options};
pub use plan::{Plan, SpannedPath};
pub use solve::{solve, solve_with, sweep};
