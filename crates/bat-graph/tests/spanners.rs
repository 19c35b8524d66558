//! The zigzag tour, and the check of a hop spanner against all pairs.

use bat_graph::check::{self, Fault};
use bat_graph::*;
use fastrand::Rng;

fn link(from: usize, to: usize) -> Link {
    Link::new(SiteId::new(from), SiteId::new(to))
}

#[test]
fn a_zigzag_tour_walks_each_link_twice_and_keeps_near_places_near() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (count, reach) = (rng.usize(..[40, 5000][usize::from(seed < 6)]), rng.usize(1..6));
        let parent = |child: usize| link(rng.usize(child.saturating_sub(reach)..child), child);
        let mut tree: Vec<Link> = (1..count).map(parent).collect();
        rng.shuffle(&mut tree);
        let order = zigzag_tour(count, &tree).unwrap();
        let path: Vec<Link> = order.windows(2).map(|pair| Link::new(pair[0], pair[1])).collect();
        assert_eq!((order.len(), check::spanning_tree(count, &path)), (count, vec![]));

        let closed: Vec<SiteId> = order.iter().chain(order.first()).copied().collect();
        let hops: u32 = check::hop_counts(count, &tree, &closed).unwrap().iter().sum();
        assert_eq!(hops as usize, 2 * tree.len());
        for (apart, first) in (1..=4).flat_map(|apart| (0..apart).map(move |first| (apart, first)))
        {
            let every: Vec<SiteId> = closed.iter().skip(first).step_by(apart).copied().collect();
            assert_eq!(check::hops(count, &tree, &every, 2 * apart as u32 + 1), []);
        }
    }
}

#[test]
fn both_tours_refuse_just_the_links_that_are_no_tree() {
    let mut rng = Rng::with_seed(0);
    for _ in 0..5000 {
        let count = rng.usize(1..7);
        let links: Vec<Link> =
            (1..count).map(|_| link(rng.usize(..count), rng.usize(..count))).collect();
        let is_tree = check::spanning_tree(count, &links).is_empty();
        for order in [tour, zigzag_tour] {
            assert_eq!(order(count, &links).is_ok(), is_tree, "{links:?}");
            assert_eq!(order(usize::MAX, &links), Err(Error::NotATree));
        }
    }
}

#[test]
fn the_detours_are_those_that_all_pairs_show() {
    let (mut rng, mut found) = (Rng::with_seed(1), 0);
    for _ in 0..500 {
        let (count, side, limit) = (rng.usize(1..25), rng.u8(1..12), rng.u32(..5));
        let mut coordinate = || f64::from(rng.u8(..side));
        let points: Vec<DVec2> =
            (0..count).map(|_| DVec2::new(coordinate(), coordinate())).collect();
        let links: Vec<Link> =
            (0..2 * count).map(|_| link(rng.usize(..count), rng.usize(..count))).collect();
        let range = f64::from(rng.u8(..6));

        let graph = to_petgraph(Coordinates::Planar, &points, &links).unwrap();
        let mut expected = Vec::new();
        for from in graph.node_indices() {
            let hops = petgraph::algo::dijkstra(&graph, from, None, |_| 1);
            for to in graph.node_indices().filter(|&to| to > from) {
                let is_near = graph[from].distance_squared(graph[to]) <= range * range;
                if is_near && hops.get(&to).is_none_or(|&hops| hops > limit) {
                    let Link { from, to } = link(from.index(), to.index());
                    expected.push(Fault::Detour { from, to, limit });
                }
            }
        }
        found += expected.len();
        assert_eq!(check::hop_spanner(&points, &links, range, limit), expected);
    }
    assert!(found > 1000);
}

#[test]
fn a_spanner_check_names_what_it_cannot_use() {
    let faults = |links: &[Link], range| check::hop_spanner(&[DVec2::ZERO], links, range, 6);
    for range in [-1.0, f64::INFINITY, 1e-60] {
        assert_eq!(faults(&[], range), [Error::NotARange(range).into()]);
    }
    assert_eq!(faults(&[link(0, 1)], 1.0), [Error::NoSuchSite(0).into()]);
    assert_eq!(check::hop_spanner(&[], &[], 1.0, 6), []);
}
