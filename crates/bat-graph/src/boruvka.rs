//! Borůvka's algorithm on all pairs of points on the Earth, over a k-d tree, after March, Ram and
//! Gray, *Fast Euclidean Minimum Spanning Tree* (2010).
//!
//! In each round every part of the forest takes the shortest link that leaves it. A part is cut
//! into boxes that hold nothing else, and each is searched against the whole tree. A pair of boxes
//! is passed over only if a bound proves all its links longer than one that is known.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bat_geom::{Coordinates, DVec2};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::kd_tree::{Extent, KdTree, Node};
use crate::link::Link;
use crate::positions::places;

const EARTH: Coordinates = Coordinates::Geographic;
/// Stands for the part of a box that holds several.
const MIXED: u32 = u32::MAX;
/// The fewest searches that are worth a task of their own.
const CHUNK: usize = 256;

/// The bits of a link's length, which order like it, and the link with its smaller id first.
type Measured = (u64, Link);

/// Completes `forest`, which must be part of a minimum spanning tree of `points`, to one.
pub(crate) fn complete(points: &[DVec2], mut forest: Vec<Link>) -> Vec<Link> {
    if forest.len() + 1 >= points.len() {
        return forest;
    }
    let tree = KdTree::new(&places(EARTH, points));
    let mut parts = UnionFind::<u32>::new(points.len());
    forest.iter().for_each(|link| _ = parts.union(link.from.0, link.to.0));
    while forest.len() + 1 < points.len() {
        let of_entries = tree.entries.iter().map(|entry| parts.find_mut(entry.1.0)).collect();
        let links = Round::new(points, &tree, of_entries).shortest_links();
        forest.extend(links.filter(|link| parts.union(link.from.0, link.to.0)));
    }
    forest
}

/// A node of the tree, or one entry of a leaf.
#[derive(Clone, Copy)]
enum Cell {
    Node(Node),
    Entry(usize),
}

struct Round<'a> {
    points: &'a [DVec2],
    tree: &'a KdTree,
    part_of_entries: Vec<u32>,
    part_of_nodes: Vec<u32>,
    /// For each part, the bits of the length of the shortest link out of it so far. The searches
    /// share it only to save work: links that tie with it are kept, so timing changes no result.
    known: Vec<AtomicU64>,
}

impl<'a> Round<'a> {
    fn new(points: &'a [DVec2], tree: &'a KdTree, part_of_entries: Vec<u32>) -> Self {
        let known = points.iter().map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect();
        let part_of_nodes = vec![MIXED; tree.extents.len()];
        let mut round = Self { points, tree, part_of_entries, part_of_nodes, known };
        round.label(tree.root());
        round
    }

    fn label(&mut self, node: Node) -> u32 {
        let common = |a, b| if a == b { a } else { MIXED };
        let part = match node.halves() {
            Some([first, second]) => common(self.label(first), self.label(second)),
            None => {
                self.part_of_entries[node.entries()].iter().copied().reduce(common).unwrap_or(MIXED)
            }
        };
        self.part_of_nodes[node.index] = part;
        part
    }

    /// The shortest link out of each part. Ties go to the lower ids, so they close no cycle.
    fn shortest_links(&self) -> impl Iterator<Item = Link> + use<> {
        let root = Cell::Node(self.tree.root());
        let mut cells = Vec::new();
        self.unmixed(root, &mut cells);
        let search = |&cell: &Cell| {
            let mut best = None;
            self.search(self.part(cell), [cell, root], &mut best);
            Some((self.part(cell), best?))
        };
        let found: Vec<_> = cells.par_iter().with_min_len(CHUNK).filter_map(search).collect();
        let mut shortest: Vec<Option<Measured>> = vec![None; self.points.len()];
        found.into_iter().for_each(|(part, link)| keep_less(&mut shortest[part as usize], link));
        shortest.into_iter().flatten().map(|(_, link)| link)
    }

    /// Lists the largest cells that lie within one part.
    fn unmixed(&self, cell: Cell, cells: &mut Vec<Cell>) {
        match cell {
            Cell::Node(node) if self.part(cell) == MIXED => match node.halves() {
                Some(halves) => halves.into_iter().for_each(|h| self.unmixed(Cell::Node(h), cells)),
                None => cells.extend(node.entries().map(Cell::Entry)),
            },
            _ => cells.push(cell),
        }
    }

    /// Looks for links from the first cell, which lies in `part`, to other parts in the second.
    fn search(&self, part: u32, pair: [Cell; 2], best: &mut Option<Measured>) {
        let (side, node) = match pair {
            [Cell::Entry(from), Cell::Entry(to)] => {
                let link = Link::new(self.tree.entries[from].1, self.tree.entries[to].1).ordered();
                let length = link.length(EARTH, self.points).to_bits();
                self.known[part as usize].fetch_min(length, Relaxed);
                return keep_less(best, (length, link));
            }
            [Cell::Node(own), Cell::Node(other)] => {
                let [own_size, other_size] = pair.map(|cell| self.extent(cell).diagonal());
                if own_size > other_size { (0, own) } else { (1, other) }
            }
            [Cell::Node(own), _] => (0, own),
            [_, Cell::Node(other)] => (1, other),
        };
        let bounded = |cell: Cell| {
            let mut smaller = pair;
            smaller[side] = cell;
            (self.least_length(part, smaller), smaller)
        };
        let visit = |(least, pair): (Option<f64>, [Cell; 2])| {
            if least.is_some_and(|least| least <= self.known(part)) {
                self.search(part, pair, best);
            }
        };
        match node.halves() {
            Some(halves) => {
                let [a, b] = halves.map(|half| bounded(Cell::Node(half)));
                (if b.0 < a.0 { [b, a] } else { [a, b] }).into_iter().for_each(visit);
            }
            None => node.entries().map(Cell::Entry).map(bounded).for_each(visit),
        }
    }

    /// A lower bound on the links between two cells; `None` if none of them leaves `part`.
    #[inline]
    fn least_length(&self, part: u32, pair: [Cell; 2]) -> Option<f64> {
        if self.part(pair[1]) == part {
            return None;
        }
        let extents = pair.map(|cell| self.extent(cell));
        let gap = extents[0].gap_squared(&extents[1]).sqrt();
        let (by_chord, known) = (EARTH.least_length(gap), self.known(part));
        if by_chord > known || EARTH.greatest_length(gap) <= known {
            return Some(by_chord);
        }
        // Far round the Earth a chord says little, and the triangle inequality says more.
        let radii: f64 = extents.iter().map(|box_| EARTH.greatest_length(box_.diagonal())).sum();
        if radii > EARTH.greatest_length(gap) - gap {
            return Some(by_chord);
        }
        let [from, to] = pair.map(|cell| self.any_point(cell));
        Some(by_chord.max(EARTH.length(from, to) - radii))
    }

    #[inline]
    fn known(&self, part: u32) -> f64 {
        f64::from_bits(self.known[part as usize].load(Relaxed))
    }

    #[inline]
    fn part(&self, cell: Cell) -> u32 {
        match cell {
            Cell::Node(node) => self.part_of_nodes[node.index],
            Cell::Entry(entry) => self.part_of_entries[entry],
        }
    }

    #[inline]
    fn extent(&self, cell: Cell) -> Extent {
        match cell {
            Cell::Node(node) => self.tree.extents[node.index],
            Cell::Entry(entry) => Extent::of(self.tree.entries[entry].0),
        }
    }

    fn any_point(&self, cell: Cell) -> DVec2 {
        let entry = match cell {
            Cell::Node(node) => node.entries().start,
            Cell::Entry(entry) => entry,
        };
        self.points[self.tree.entries[entry].1.index()]
    }
}

fn keep_less(best: &mut Option<Measured>, other: Measured) {
    *best = Some(best.map_or(other, |best| best.min(other)));
}
