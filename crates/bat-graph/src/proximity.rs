//! Which sites are near which.

use std::hint::select_unpredictable;

use bat_geom::{Coordinates, DVec2, DVec3, Stereographic};

use crate::adjacency::Adjacency;
use crate::error::Error;
use crate::kd_tree::KdTree;
use crate::link::{Link, SiteId};
use crate::positions::{Positions, places};

/// The projected distance, in metres, of a point about 60° from the centre.
const FAR_FROM_CENTER: f64 = 7.4e6;

/// The slots of the table of sites that a search has met. A clash only costs a little time.
const SEEN: usize = 128;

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
        let (mut found, mut fringe) = (Vec::with_capacity(count), Vec::with_capacity(4 * count));
        let (mut seen, mut reached) = ([site; SEEN], site);
        while found.len() < count {
            let (neighbors, mut end) = (self.neighbors(reached), fringe.len());
            fringe.resize(end + neighbors.len(), 0);
            for &other in neighbors {
                // Written always and counted sometimes, because a branch here is a coin toss.
                let distance = place.distance_squared(self.places[other.index()]);
                fringe[end] = u128::from(distance.to_bits()) << 32 | u128::from(other.0);
                let last_seen = std::mem::replace(&mut seen[other.index() % SEEN], other);
                end += usize::from((last_seen != other) & (other != site));
            }
            fringe.truncate(end);
            let Some(nearest) = take_least(&mut fringe, &found) else { break };
            found.push(nearest);
            reached = SiteId(nearest as u32);
        }
        // Rounding can put a site before the one that led to it.
        found.sort_unstable();
        found.into_iter().map(|entry| SiteId(entry as u32)).collect()
    }
}

/// Removes and returns the least entry of `fringe` that is not among the `found` ones.
#[inline]
fn take_least(fringe: &mut Vec<u128>, found: &[u128]) -> Option<u128> {
    loop {
        let (mut place, mut least) = (0, *fringe.first()?);
        for (index, &entry) in fringe.iter().enumerate() {
            place = select_unpredictable(entry < least, index, place);
            least = least.min(entry);
        }
        fringe.swap_remove(place);
        if !found.contains(&least) {
            return Some(least);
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
