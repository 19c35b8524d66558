//! The problem as the algorithms see it: distinct points, a beam and their MST.

use std::sync::OnceLock;

use bat_geom::{BeamWidth, Coordinates, DVec2};
use bat_graph::{Link, Positions, Proximity};
use rayon::prelude::*;

/// At least one point, all valid and distinct, in an order that keeps near ones close in memory.
pub(crate) struct Instance {
    pub(crate) coordinates: Coordinates,
    pub(crate) beam: BeamWidth,
    pub(crate) points: Vec<DVec2>,
    pub(crate) mst: Vec<Link>,
    pub(crate) mst_weight: f64,
    proximity: OnceLock<Proximity>,
}

impl Instance {
    pub(crate) fn new(
        sites: &[DVec2],
        positions: &Positions,
        coordinates: Coordinates,
        beam: BeamWidth,
    ) -> Self {
        let mst = positions.mst();
        let points: Vec<DVec2> = match coordinates {
            Coordinates::Planar => {
                positions.points().par_iter().with_min_len(8192).copied().collect()
            }
            // Bearings at a pole depend on how its longitude was written.
            Coordinates::Geographic => {
                positions.sites().iter().map(|site| sites[site.index()]).collect()
            }
        };
        let mst_weight = bat_graph::weight(coordinates, &points, &mst);
        Self { coordinates, beam, points, mst, mst_weight, proximity: OnceLock::new() }
    }

    /// The neighbours of each point, found on first use. Call it outside of parallel loops.
    pub(crate) fn proximity(&self) -> &Proximity {
        let triangulate = || Proximity::new(self.coordinates, &self.points);
        self.proximity.get_or_init(|| triangulate().expect("the points have been validated"))
    }

    pub(crate) fn weight(&self, links: &[Link]) -> f64 {
        bat_graph::weight(self.coordinates, &self.points, links)
    }

    /// The lighter of two trees, and the first of two that weigh the same.
    pub(crate) fn lighter(&self, first: Vec<Link>, second: Vec<Link>) -> Vec<Link> {
        if self.weight(&second) < self.weight(&first) { second } else { first }
    }
}
