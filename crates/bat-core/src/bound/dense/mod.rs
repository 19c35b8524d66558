//! A linear relaxation over all pairs, with cuts that know about turns.
//!
//! Each site but the root makes a choice: a parent, and a cone that holds it. A parent's choice
//! must accept the child, and every cut must be crossed. A round solves the program roughly
//! on a working set of choices, prices all choices exactly, and looks for more cuts.

mod cones;
mod cut;
mod graph;
mod pdhg;
mod pricing;
mod program;
mod rounds;
mod separation;
mod signs;
mod state;

pub(crate) use self::graph::{Graph, Site};
pub(crate) use self::state::Relaxation;

/// The most sites for which the tables of all pairs are built.
pub(crate) const MOST_SITES: usize = 1000;
