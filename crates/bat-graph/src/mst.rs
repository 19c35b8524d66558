//! The minimum spanning tree, found among the edges of the Delaunay triangulation.

use bat_geom::{Coordinates, DVec2};
use rayon::prelude::*;

use crate::delaunay::Triangulation;
use crate::error::Error;
use crate::kruskal::{BLOCK, lightest_forest};
use crate::link::{Link, SiteId};
use crate::positions::Positions;
use crate::proximity::delaunay_links;

/// A minimum spanning tree of `sites`, in O(n log n) time.
///
/// Planar lengths are compared exactly; geodesics are compared as computed. A site that repeats a
/// position hangs on the first site there.
pub fn mst(coordinates: Coordinates, sites: &[DVec2]) -> Result<Vec<Link>, Error> {
    let positions = Positions::new(coordinates, sites)?;
    Ok(positions.expand(positions.mst()))
}

impl Positions {
    /// A minimum spanning tree of the positions. Its links index [`Self::points`].
    pub fn mst(&self) -> Vec<Link> {
        let points = self.points();
        let blocks = points.len().div_ceil(BLOCK);
        let candidates = match self.coordinates {
            Coordinates::Planar => {
                let triangulation = Triangulation::new(points, &self.codes);
                let of_block = |block: usize| {
                    let vertices = block * BLOCK..points.len().min((block + 1) * BLOCK);
                    without_longest_sides(points, triangulation.edges(vertices))
                };
                (0..blocks).into_par_iter().map(of_block).collect()
            }
            Coordinates::Geographic => {
                let mut candidates = vec![Vec::new(); blocks];
                for link in delaunay_links(self) {
                    candidates[link.from.index() / BLOCK].push(link);
                }
                candidates
            }
        };
        lightest_forest(self.coordinates, points, candidates)
    }
}

/// Drops the edges that are the longest side of a triangle beyond any doubt from rounding.
fn without_longest_sides(
    points: &[DVec2],
    edges: impl Iterator<Item = (Link, [SiteId; 2])>,
) -> Vec<Link> {
    let mut kept = vec![Link::default(); 3 * points.len().min(BLOCK)];
    let mut count = 0;
    for (link, corners) in edges {
        let (from, to) = (points[link.from.index()], points[link.to.index()]);
        let shorter = from.distance_squared(to) * (1.0 - 8.0 * f64::EPSILON);
        let is_beaten_by = |corner: SiteId| {
            let corner = points[corner.index()];
            (corner.distance_squared(from) < shorter) & (corner.distance_squared(to) < shorter)
        };
        // Written always and counted sometimes, because a branch here is a coin toss.
        kept[count] = link;
        count += usize::from(!(is_beaten_by(corners[0]) | is_beaten_by(corners[1])));
    }
    kept.truncate(count);
    kept.shrink_to_fit();
    kept
}
