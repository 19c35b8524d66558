//! Which sites are near which.

use bat_geom::{Coordinates, DVec2, DVec3, Stereographic};

use crate::adjacency::Adjacency;
use crate::error::Error;
use crate::kd_tree::KdTree;
use crate::link::{Link, SiteId};
use crate::positions::{Positions, places};

/// The projected distance, in metres, of a point about 60° from the centre.
const FAR_FROM_CENTER: f64 = 7.4e6;

/// Delaunay neighbours and nearest neighbours.
#[derive(Clone, Debug)]
pub struct Proximity {
    delaunay: Adjacency,
    places: Vec<DVec3>,
    /// On the Earth, where a map's triangulation need not lead to the nearest sites.
    kd_tree: Option<KdTree>,
}

impl Proximity {
    /// Triangulates `sites`. A site that repeats a position has the first one there as its only
    /// Delaunay neighbour.
    ///
    /// # Errors
    ///
    /// If a site is outside the limits of its coordinates, or there are too many.
    pub fn new(coordinates: Coordinates, sites: &[DVec2]) -> Result<Self, Error> {
        let positions = Positions::new(coordinates, sites)?;
        let delaunay = Adjacency::new(sites.len(), &positions.expand(delaunay_links(&positions)))?;
        let places = places(coordinates, sites);
        let kd_tree = (coordinates == Coordinates::Geographic).then(|| KdTree::new(&places));
        Ok(Self { delaunay, places, kd_tree })
    }

    /// The Delaunay neighbours of `site`. On the Earth they are those of a conformal map, and may
    /// lack a link of the minimum spanning tree.
    pub fn neighbors(&self, site: SiteId) -> &[SiteId] {
        self.delaunay.neighbors(site)
    }

    /// The `count` other sites nearest to `site`, or all if there are fewer, the nearest first.
    ///
    /// Nearness is the rounded distance under [`Coordinates::in_space`]. No site that is left out is
    /// nearer than the last, so [`Coordinates::least_length`] of that distance bounds the length to
    /// each of them. The time grows with the square of `count`.
    pub fn nearest(&self, site: SiteId, count: usize) -> Vec<SiteId> {
        let Some(&place) = self.places.get(site.index()) else { return Vec::new() };
        let count = count.min(self.places.len() - 1);
        if let Some(kd_tree) = &self.kd_tree {
            return kd_tree.nearest(site, place, count);
        }
        // The next nearest site is always a Delaunay neighbour of a nearer one.
        let mut best: Vec<(f64, SiteId, bool)> = Vec::with_capacity(count + 1);
        let mut reached = site;
        loop {
            for &other in self.neighbors(reached).iter().filter(|&&other| other != site) {
                let distance = place.distance_squared(self.places[other.index()]);
                let rank = best.partition_point(|entry| (entry.0, entry.1) < (distance, other));
                if rank < count && best.get(rank).is_none_or(|entry| entry.1 != other) {
                    best.insert(rank, (distance, other, false));
                    best.truncate(count);
                }
            }
            match best.iter_mut().find(|(_, _, expanded)| !expanded) {
                Some((_, next, expanded)) => (reached, *expanded) = (*next, true),
                None => return best.into_iter().map(|(_, other, _)| other).collect(),
            }
        }
    }
}

/// The Delaunay edges among `positions`.
///
/// A stereographic projection keeps circles, so it keeps every edge whose empty circle does not
/// hold the point opposite its centre. Sites that reach far round the Earth get two projections.
fn delaunay_links(positions: &Positions) -> Vec<Link> {
    let points = positions.points();
    if positions.coordinates == Coordinates::Planar {
        return positions.triangulation().edges(0..points.len()).map(|(link, _)| link).collect();
    }
    let near_side = Stereographic::centered_on(points);
    let map = positions.projected(&near_side);
    let mut links = map.expand(delaunay_links(&map));
    if map.points().iter().any(|image| image.length() >= FAR_FROM_CENTER) {
        let map = positions.projected(&near_side.opposite());
        links.extend(map.expand(delaunay_links(&map)));
        links.iter_mut().for_each(|link| *link = link.ordered());
        links.sort_unstable();
        links.dedup();
    }
    links
}
