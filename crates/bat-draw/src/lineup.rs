//! Sites on one line, whose links would hide each other if they were drawn straight.

use bat_core::{DVec2, Link, SiteId};

use super::view::Rect;

/// In a longer row the bends would be too small to see.
const LONGEST: usize = 2000;
const PIECES: u32 = 16;

/// The place of each mast along the line.
pub(super) struct Lineup {
    ranks: Vec<Option<usize>>,
}

impl Lineup {
    /// The lineup, if no mast is further than `tolerance` from the line between the outermost.
    pub(super) fn of(points: &[DVec2], masts: &[SiteId], tolerance: f64) -> Option<Self> {
        if !(3..=LONGEST).contains(&masts.len()) {
            return None;
        }
        let point = |site: &SiteId| points[site.index()];
        let axis = Rect::around(masts.iter().map(point)).size().max_position();
        let mut order = masts.to_vec();
        order.sort_by(|a, b| point(a)[axis].total_cmp(&point(b)[axis]));
        let first = point(order.first()?);
        let direction = (point(order.last()?) - first).try_normalize()?;
        let mut ranks = vec![None; points.len()];
        for (rank, site) in order.iter().enumerate() {
            if direction.perp_dot(point(site) - first).abs() > tolerance {
                return None;
            }
            ranks[site.index()] = Some(rank);
        }
        Some(Self { ranks })
    }

    /// The points of an arch for `link`, if it passes over a site.
    pub(super) fn arch(&self, points: &[DVec2], link: Link) -> Option<Vec<DVec2>> {
        let (start, end) = (self.ranks[link.from.index()]?, self.ranks[link.to.index()]?);
        let [from, to] = [link.from, link.to].map(|site| points[site.index()]);
        // The side alternates along the row. An arch leaves at 27°, inside the narrowest beam.
        let side = if start.min(end).is_multiple_of(2) == (start < end) { 0.5 } else { -0.5 };
        let along =
            |share: f64| from.lerp(to, share) + (to - from).perp() * side * share * (1.0 - share);
        let shares = (0..=PIECES).map(|piece| f64::from(piece) / f64::from(PIECES));
        (start.abs_diff(end) > 1).then(|| shares.map(along).collect())
    }
}
