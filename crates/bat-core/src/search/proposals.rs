//! Which pairs of a window's sites become its edges.

use bat_graph::{Link, SiteId};
use petgraph::unionfind::UnionFind;

use super::batch::Batch;
use super::candidates::Candidates;
use super::ids::{ById, LocalId, NodeId};
use super::tally::MAX_DIRECTIONS;
use crate::instance::Instance;

/// A candidate this many times as long as any link in the window would only slow the runs.
const HOPELESS: f64 = 8.0;

/// Where a pair of sites comes from, the most important first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Tree,
    Extra,
    Candidate,
}

pub(super) type Proposal = ([LocalId; 2], Source);

/// The tree's links, the extra ones and the candidates that have both ends in window `index`.
pub(super) fn proposed(
    instance: &Instance,
    candidates: &Candidates,
    batch: &Batch,
    index: usize,
    tree: &[Link],
) -> Vec<Proposal> {
    let plot = &batch.plots[index];
    let pair = |link: Link, source: Source| {
        let (a, b) = (batch.local(index, link.from)?, batch.local(index, link.to)?);
        Some(([a.min(b), a.max(b)], source))
    };
    let place = |site: &SiteId| instance.coordinates.in_space(instance.points[site.index()]);
    let places: ById<LocalId, _> = plot.sites.iter().map(place).collect();
    let squared = |&([a, b], _): &Proposal| places[a].distance_squared(places[b]);

    let mut pairs: Vec<Proposal> =
        plot.inner.iter().filter_map(|&link| pair(tree[link], Source::Tree)).collect();
    let limit = HOPELESS * HOPELESS * pairs.iter().map(squared).fold(0.0, f64::max);
    pairs.extend(plot.extra.iter().filter_map(|&link| pair(link, Source::Extra)));
    for &site in plot.sites.iter() {
        let links = candidates.of(site).iter().map(|&other| Link::new(site, other));
        let inside = links.filter_map(|link| pair(link, Source::Candidate));
        pairs.extend(inside.filter(|pair| squared(pair) <= limit));
    }
    pairs
}

/// The distinct `pairs` whose cycle has a link that the window may change, as far as their sites
/// have room beyond the `directions` already taken; and the number that later windows block.
pub(super) fn usable(
    mut pairs: Vec<Proposal>,
    nodes: &ById<LocalId, NodeId>,
    mut directions: ById<LocalId, usize>,
) -> (Vec<Proposal>, usize) {
    pairs.sort_unstable_by_key(|&([a, b], source)| {
        u64::from(a.0) << 32 | u64::from(b.0) << 16 | source as u64
    });
    pairs.dedup_by_key(|(sites, _)| *sites);
    let mut trees = UnionFind::new(nodes.len());
    let (mut kept, mut blocked) = (Vec::with_capacity(pairs.len()), 0);
    for turn in [Source::Tree, Source::Extra, Source::Candidate] {
        for &(sites, source) in pairs.iter().filter(|&&(_, source)| source == turn) {
            let [a, b] = sites.map(|site| nodes[site].0);
            let is_usable = if source == Source::Tree {
                trees.union(a, b)
            } else if trees.find_mut(a) == trees.find_mut(b) {
                a != b && sites.iter().all(|&site| directions[site] < MAX_DIRECTIONS)
            } else {
                blocked += 1;
                false
            };
            if is_usable {
                sites.iter().for_each(|&site| directions[site] += 1);
                kept.push((sites, source));
            }
        }
    }
    (kept, blocked)
}
