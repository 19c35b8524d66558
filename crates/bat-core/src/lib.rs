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
//! A [`Problem`] adds [`Rules`]: a range, permitted links, several antennas, gateways and a hop
//! limit. [`paper`] has each step of Ashur and Katz's algorithm.

mod assemble;
mod bound;
mod check;
mod construct;
mod dial;
mod error;
mod exact;
mod fault;
mod instance;
mod method;
mod network;
mod observer;
mod obstacle;
mod options;
pub mod paper;
mod plan;
mod problem;
mod reach;
mod required;
mod rule_proof;
mod rule_search;
mod rules;
mod search;
mod solve;
mod start;
#[cfg(test)]
mod testing;
mod topology;

pub use bat_geom::{BeamWidth, BeamWidthError, CoordinateError, Coordinates, DVec2};
pub use bat_graph::check::Fault as TreeFault;
pub use bat_graph::{Link, MAX_SITES, SiteId, petgraph};
pub use check::{Claim, Report, check};
pub use construct::hop_spanner;
pub use error::Error;
pub use fault::{Fault, LinkBreach, SiteBreach};
pub use method::Method;
pub use network::{AimBounds, Network};
pub use observer::{Notice, Observer, Progress, Stage, Stop};
pub use obstacle::{Cause, Obstacle};
pub use options::{Effort, Options};
pub use plan::{Plan, SpannedPath};
pub use problem::Problem;
pub use rules::{Aim, AntennaLimit, RequiredFault, RuleError, Rules};
pub use solve::{solve, solve_with, sweep};
pub use topology::Route;
