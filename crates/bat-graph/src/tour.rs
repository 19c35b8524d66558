//! Orders of the sites that shortcut the walk around a tree.

use rayon::prelude::*;

use crate::error::{Error, validate_links};
use crate::link::{Link, SiteId};

const NONE: u32 = u32::MAX;
/// The walk is cut at one half-link in this many, and the stretches are walked in parallel.
const STRIDE: u32 = 1024;

/// The preorder of the spanning `tree` of `count` sites, from its first leaf.
///
/// As a path it weighs at most twice as much as the tree, by the triangle inequality.
///
/// # Errors
///
/// If `tree` is not a spanning tree of `count` sites.
pub fn tour(count: usize, tree: &[Link]) -> Result<Vec<SiteId>, Error> {
    let mut order = vec![SiteId(0); count.min(tree.len() + 1) + 1];
    let mut is_seen = vec![false; order.len()];
    let mut length = 0;
    walk_around(count, tree, |sites| {
        for &site in sites {
            // Written always and counted sometimes, because a branch here is a coin toss.
            order[length] = site;
            length += usize::from(!std::mem::replace(&mut is_seen[site.index()], true));
        }
    })?;
    order.pop();
    if length == count { Ok(order) } else { Err(Error::NotATree) }
}

/// Sekanina's order of the spanning `tree` of `count` sites, from its first leaf: the walk around
/// the tree lists a site of even depth on entering it, and one of odd depth on leaving it.
///
/// Like [`tour`], it weighs at most twice as much as the tree. Also, sites that are k places apart
/// in it are at most 2k + 1 links apart in the tree, so no step is over 3 × the longest link.
///
/// ```
/// use bat_graph::{Link, SiteId, zigzag_tour};
///
/// let line: Vec<Link> = (0..5).map(|i| Link::new(SiteId(i), SiteId(i + 1))).collect();
/// assert_eq!(zigzag_tour(6, &line)?, [0, 2, 4, 5, 3, 1].map(SiteId));
/// # Ok::<(), bat_graph::Error>(())
/// ```
///
/// # Errors
///
/// If `tree` is not a spanning tree of `count` sites.
pub fn zigzag_tour(count: usize, tree: &[Link]) -> Result<Vec<SiteId>, Error> {
    let mut walk = Vec::with_capacity(2 * tree.len() + 1);
    walk_around(count, tree, |sites| walk.extend_from_slice(sites))?;
    let Some(&root) = walk.first() else { return Ok(Vec::new()) };
    walk.push(root);
    let mut is_listed = vec![false; count];
    let mut list = |site: SiteId| !std::mem::replace(&mut is_listed[site.index()], true);
    let mut order = Vec::with_capacity(count);
    order.extend(Some(root).filter(|&root| list(root)));
    // A step from odd depth to even either enters a new site or leaves one for good.
    for &[odd, even] in walk[1..].as_chunks().0 {
        order.extend([even, odd].into_iter().find(|&site| list(site)));
    }
    if order.len() == count { Ok(order) } else { Err(Error::NotATree) }
}

/// Hands `visit` the sites of the walk, a stretch at a time, up to its return to the first leaf.
/// If the links are not connected, the walk misses some sites.
fn walk_around(count: usize, tree: &[Link], mut visit: impl FnMut(&[SiteId])) -> Result<(), Error> {
    if tree.len() != count.saturating_sub(1) {
        return Err(Error::NotATree);
    } else if tree.is_empty() {
        visit(&[SiteId(0)][..count]);
        return Ok(());
    }
    validate_links(count, tree)?;
    let walk = Walk::new(count, tree).ok_or(Error::NotATree)?;
    let cuts = (0..(walk.next.len() as u32).div_ceil(STRIDE)).into_par_iter().with_min_len(8);
    let stretches: Vec<_> = cuts.map(|cut| walk.stretch(cut * STRIDE)).collect();
    let mut stretch = &walk.stretch(walk.start);
    loop {
        visit(&stretch.sites);
        if stretch.end == walk.start {
            return Ok(());
        }
        stretch = &stretches[(stretch.end / STRIDE) as usize];
    }
}

/// Half `2i` of link `i` leaves its `from`, and half `2i + 1` its `to`.
struct Walk<'a> {
    tree: &'a [Link],
    /// The halves that leave one site form a ring.
    next: Vec<u32>,
    /// The half that leaves the first leaf.
    start: u32,
}

struct Stretch {
    sites: Vec<SiteId>,
    /// The half that follows it.
    end: u32,
}

impl<'a> Walk<'a> {
    fn new(count: usize, tree: &'a [Link]) -> Option<Self> {
        let mut first = vec![NONE; count];
        let mut next = vec![0u32; 2 * tree.len()];
        for (half, site) in (0..).zip(tree.iter().flat_map(|link| [link.from, link.to])) {
            let anchor = first[site.index()].min(half);
            first[site.index()] = anchor;
            next[half as usize] = next[anchor as usize];
            next[anchor as usize] = half;
        }
        let start = first.into_iter().find(|&half| half != NONE && next[half as usize] == half)?;
        Some(Self { tree, next, start })
    }

    /// The walk from `half` to the next cut, or to the start.
    fn stretch(&self, mut half: u32) -> Stretch {
        let mut sites = Vec::with_capacity(self.next.len().min(STRIDE as usize));
        loop {
            let link = self.tree[half as usize / 2];
            sites.push([link.from, link.to][half as usize % 2]);
            half = self.next[half as usize ^ 1];
            if half.is_multiple_of(STRIDE) || half == self.start {
                return Stretch { sites, end: half };
            }
        }
    }
}
