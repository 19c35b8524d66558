//! Which sites are near which.

use bat_geom::{Coordinates, DVec2, DVec3, Stereographic};

use crate::adjacency::Adjacency;
use crate::delaunay::Triangulation;
use crate::error::Error;
use crate::link::{Link, SiteId};
use crate::positions::Positions;

/// The projected distance, in metres, of a point about 60° from the centre.
const FAR_FROM_CENTER: f64 = 7.4e6;

/// Delaunay neighbours and nearest neighbours.
#[derive(Clone, Debug)]
pub struct Proximity {
    delaunay: Adjacency,
    places: Vec<DVec3>,
}

impl Proximity {
    /// Triangulates `sites`. A site that repeats a position has the first one there as its only
    /// Delaunay neighbour.
    pub fn new(coordinates: Coordinates, sites: &[DVec2]) -> Result<Self, Error> {
        let positions = Positions::new(coordinates, sites)?;
        let delaunay = Adjacency::new(sites.len(), &positions.expand(delaunay_links(&positions)))?;
        Ok(Self {
            delaunay,
            places: sites.iter().map(|&site| coordinates.in_space(site)).collect(),
        })
    }

    /// The Delaunay neighbours of `site`.
    pub fn neighbors(&self, site: SiteId) -> &[SiteId] {
        self.delaunay.neighbors(site)
    }

    /// The `count` other sites nearest to `site`, or all if there are fewer, the nearest first.
    ///
    /// Nearness is the rounded distance under [`Coordinates::in_space`]. The time grows with the
    /// square of `count`.
    pub fn nearest(&self, site: SiteId, count: usize) -> Vec<SiteId> {
        let Some(&place) = self.places.get(site.index()) else { return Vec::new() };
        let count = count.min(self.places.len() - 1);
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
pub(crate) fn delaunay_links(positions: &Positions) -> Vec<Link> {
    let points = positions.points();
    if positions.coordinates == Coordinates::Planar {
        let triangulation = Triangulation::new(points, &positions.codes);
        return triangulation.edges(0..points.len()).map(|(link, _)| link).collect();
    }
    let mut links = Vec::new();
    let near_side = Stereographic::centered_on(points);
    for projection in [near_side, near_side.opposite()] {
        let images: Vec<DVec2> = points.iter().map(|&point| projection.project(point)).collect();
        let flat = Positions::new(Coordinates::Planar, &images).expect("images are valid points");
        links.extend(flat.expand(delaunay_links(&flat)).into_iter().map(Link::ordered));
        if images.iter().all(|image| image.length() < FAR_FROM_CENTER) {
            break;
        }
    }
    links.sort_unstable();
    links.dedup();
    links
}
