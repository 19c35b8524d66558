//! A few sites that aim their antennas together, and the links from one such group to others.

use bat_geom::DVec2;
use bat_graph::{Link, SiteId};

/// A site and its position.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) site: SiteId,
    pub(super) point: DVec2,
}

impl Member {
    pub(super) fn of(points: &[DVec2], site: SiteId) -> Self {
        Self { site, point: points[site.index()] }
    }

    pub(super) fn link(self, other: Self) -> Link {
        Link::new(self.site, other.site)
    }
}

/// Sites with a cone each. The cones hold a tree on the group, and cover the plane.
///
/// Where a proof says that a link exists and none is found, it is left out, for the final check
/// to report.
pub(super) trait Group: Sized {
    /// The number of members.
    const SIZE: usize;
    /// Whether joining two groups may take a further site, which belongs to neither.
    const NEEDS_SPARE: bool = false;
    /// The sites that each group uses up.
    const WITH_SPARE: usize = Self::SIZE + Self::NEEDS_SPARE as usize;

    /// Aims the cones of `SIZE` sites.
    fn new(member: impl Fn(usize) -> Member) -> Self;
    /// The members, in any order.
    fn members(&self) -> &[Member];
    /// Whether the cone of the member at `index` holds `point`.
    fn sees(&self, index: usize, point: DVec2) -> bool;
    /// A tree on the members, within their cones.
    fn links(&self) -> impl Iterator<Item = Link>;

    /// Adds the links that connect the group to `other`, and the spare site if it needs one.
    fn join(&mut self, other: &Self, _spare: Option<Member>, links: &mut Vec<Link>) {
        links.extend(other.mutual_link(self));
    }

    /// The shortest link to `other` whose ends see each other.
    fn mutual_link(&self, other: &Self) -> Option<Link> {
        let (ours, theirs) = (self.members(), other.members());
        let mutual =
            |i: usize, j: usize| self.sees(i, theirs[j].point) && other.sees(j, ours[i].point);
        shortest(ours, theirs, mutual)
    }

    /// The link to `leaf` from the nearest member that sees it.
    fn hang(&self, leaf: Member) -> Option<Link> {
        shortest(self.members(), &[leaf], |i, _| self.sees(i, leaf.point))
    }
}

/// The shortest link from `first` to `second` whose pair of indices is `allowed`.
pub(super) fn shortest(
    first: &[Member],
    second: &[Member],
    allowed: impl Fn(usize, usize) -> bool,
) -> Option<Link> {
    let (mut best, mut least) = (None, f64::INFINITY);
    for (i, from) in first.iter().enumerate() {
        for (j, to) in second.iter().enumerate() {
            let length = from.point.distance_squared(to.point);
            if length < least && allowed(i, j) {
                (best, least) = (Some(from.link(*to)), length);
            }
        }
    }
    best
}
