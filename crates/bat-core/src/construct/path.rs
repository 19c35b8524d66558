//! 180°, at most 2 × the MST: the tour as a path, since any two links fit a half-plane.

use bat_geom::DVec2;
use bat_graph::{Link, SiteId};

use super::chain::cycle_lengths;

/// The closed tour without its longest edge.
pub(super) fn tree(points: &[DVec2], mut tour: Vec<SiteId>) -> Vec<Link> {
    let longest = cycle_lengths(points, &tour).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    tour.rotate_left(longest.map_or(0, |(edge, _)| edge + 1));
    tour.windows(2).map(|pair| Link::new(pair[0], pair[1])).collect()
}
