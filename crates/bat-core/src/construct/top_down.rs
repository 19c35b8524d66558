//! A short longest link: groups that are connected in the MST, cut from its root downwards.
//!
//! 1. Take the first few sites of a subtree, breadth first, as a group and its spare.
//! 2. Join it to the group above, and go on with each subtree that hangs below these sites.
//! 3. Hang the sites of a subtree that is too small for a group on the group above.

use bat_geom::DVec2;
use bat_graph::{Adjacency, Link, SiteId};

use super::group::{Group, Member};

/// The tree of at least `G::WITH_SPARE` points.
pub(super) fn tree<G: Group + Copy>(points: &[DVec2], mst: &[Link]) -> Vec<Link> {
    let Ok(adjacency) = Adjacency::new(points.len(), mst) else { return Vec::new() };
    let mut links = Vec::with_capacity(mst.len());
    // A subtree is named by the link from its parent to its root.
    let mut stack: Vec<(Link, Option<G>)> = vec![(Link::new(SiteId(0), SiteId(0)), None)];
    let mut reached = Vec::new();
    while let Some((subtree, above)) = stack.pop() {
        reached.clear();
        reached.push(subtree);
        for index in 0..G::WITH_SPARE {
            let Some(&Link { from: parent, to: site }) = reached.get(index) else { break };
            let children = adjacency.neighbors(site).iter().filter(|&&child| child != parent);
            reached.extend(children.map(|&child| Link::new(site, child)));
        }
        let member = |index: usize| Member::of(points, reached[index].to);
        let Some(below) = reached.get(G::WITH_SPARE..) else {
            links.extend((0..reached.len()).filter_map(|i| above.as_ref()?.hang(member(i))));
            continue;
        };
        let (mut group, spare) = (G::new(member), G::NEEDS_SPARE.then(|| member(G::SIZE)));
        match &above {
            Some(above) => group.join(above, spare, &mut links),
            None => links.extend(spare.and_then(|spare| group.hang(spare))),
        }
        links.extend(group.links());
        stack.extend(below.iter().map(|&subtree| (subtree, Some(group))));
    }
    links
}
