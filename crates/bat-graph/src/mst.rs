//! The minimum spanning tree, found among the edges of the Delaunay triangulation.
//!
//! On the Earth the triangulation of a map is proved to hold only the tree's shorter links.
//! Borůvka's algorithm, which needs no map, adds any others.

use std::ops::Range;

use bat_geom::{Coordinates, DVec2, Stereographic};
use rayon::prelude::*;

use crate::boruvka;
use crate::delaunay::Triangulation;
use crate::error::Error;
use crate::kruskal::{BLOCK, lightest_forest};
use crate::link::{Link, SiteId};
use crate::positions::{Positions, places};

/// A minimum spanning tree of `sites`.
///
/// Planar lengths are compared exactly, in O(n log n) time; geodesics are compared as computed, at
/// any extent. A site that repeats a position hangs on the first site there.
///
/// # Errors
///
/// If a site is outside the limits of its coordinates, or there are too many.
pub fn mst(coordinates: Coordinates, sites: &[DVec2]) -> Result<Vec<Link>, Error> {
    let positions = Positions::new(coordinates, sites)?;
    Ok(positions.expand(positions.mst()))
}

impl Positions {
    /// A minimum spanning tree of the positions. Its links index [`Self::points`].
    pub fn mst(&self) -> Vec<Link> {
        let points = self.points();
        match self.coordinates {
            Coordinates::Planar => {
                let squared =
                    |a: SiteId, b: SiteId| points[a.index()].distance_squared(points[b.index()]);
                let candidates =
                    candidates(self, self.triangulation(), Coordinates::Planar, squared);
                lightest_forest(Coordinates::Planar, points, candidates)
            }
            Coordinates::Geographic => boruvka::complete(points, short_links(self)),
        }
    }
}

/// The links of the Earth's tree that are too short for the map to have missed a better one.
fn short_links(positions: &Positions) -> Vec<Link> {
    const EARTH: Coordinates = Coordinates::Geographic;
    let map = positions.projected(&Stereographic::centered_on(positions.points()));
    if !map.repeats().is_empty() {
        return Vec::new();
    }
    let in_map_order = map.sites().par_iter().with_min_len(BLOCK);
    let points: Vec<DVec2> = in_map_order.map(|site| positions.points()[site.index()]).collect();
    let places = places(EARTH, &points);
    let squared = |a: SiteId, b: SiteId| places[a.index()].distance_squared(places[b.index()]);

    let (images, triangulation) = (map.points(), map.triangulation());
    let edges = blocks(&map).flat_map_iter(|vertices| triangulation.edges(vertices));
    let on_map = |link: Link| images[link.from.index()].distance_squared(images[link.to.index()]);
    let closest = edges.map(|(link, _)| on_map(link)).reduce(|| f64::INFINITY, f64::min).sqrt();
    let farthest = images.iter().map(|image| image.length_squared()).fold(0.0, f64::max).sqrt();
    let faithful = Stereographic::faithful_length(farthest, closest);

    let candidates = candidates(&map, triangulation, EARTH, squared);
    let mut forest = lightest_forest(EARTH, &points, candidates);
    forest.retain(|link| EARTH.greatest_length(squared(link.from, link.to).sqrt()) < faithful);
    map.expand(forest)
}

fn blocks(positions: &Positions) -> impl ParallelIterator<Item = Range<usize>> {
    let count = positions.points().len();
    (0..count).into_par_iter().step_by(BLOCK).map(move |start| start..count.min(start + BLOCK))
}

/// For each block, its edges but for those that are surely the longest side of a triangle.
/// `squared` gives the squared distance in space between two vertices.
#[inline(always)]
fn candidates(
    positions: &Positions,
    triangulation: Triangulation,
    coordinates: Coordinates,
    squared: impl Fn(SiteId, SiteId) -> f64 + Sync,
) -> Vec<Vec<Link>> {
    let of_block = |vertices: Range<usize>| {
        let mut kept = vec![Link::default(); 3 * vertices.len()];
        let mut count = 0;
        for (link, corners) in triangulation.edges(vertices) {
            let [a, b] = corners.map(|c| squared(c, link.from).max(squared(c, link.to)));
            let is_beaten = coordinates.is_surely_shorter(a.min(b), squared(link.from, link.to));
            // Written always and counted sometimes, because a branch here is a coin toss.
            kept[count] = link;
            count += usize::from(!is_beaten);
        }
        kept.truncate(count);
        kept.shrink_to_fit();
        kept
    };
    blocks(positions).map(of_block).collect()
}
