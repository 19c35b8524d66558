//! Each check on a tree that is wrong in its way.

use bat_graph::check::{self, Fault};
use bat_graph::*;
use fastrand::Rng;

const PLANE: Coordinates = Coordinates::Planar;

fn links(ends: &[(u32, u32)]) -> Vec<Link> {
    ends.iter().map(|&(from, to)| Link::new(SiteId(from), SiteId(to))).collect()
}

#[test]
fn every_stray_link_cycle_and_cut_off_group_is_listed() {
    let faults = check::spanning_tree(6, &links(&[(0, 1), (1, 0), (2, 9), (3, 4), (5, 5)]));
    let cut_off = |site| Fault::Disconnected { site: SiteId(site) };
    let stray = Error::NoSuchSite(2).into();
    let cycles = [1, 4].map(|link| Fault::Cycle { link });
    assert_eq!(faults, [cycles[0], stray, cycles[1], cut_off(2), cut_off(3), cut_off(5)]);
}

#[test]
fn a_beam_holds_its_boundary_and_nothing_beyond() {
    let star = links(&[(0, 1), (0, 2), (0, 3)]);
    let faults = |x: f64| {
        let points = [(0.0, 0.0), (5.0, 0.0), (x, 2.0), (0.0, 0.0)].map(DVec2::from);
        check::beams(PLANE, BeamWidth::new(90.0).unwrap(), &points, &star)
    };
    assert_eq!(faults(0.0), []);
    assert_eq!(faults(-1e-30), [Fault::OutsideBeam { site: SiteId(0), spread: 90.0 }]);
}

#[test]
fn wrong_lengths_and_weights_are_found() {
    let points = [(0.0, 0.0), (3.0, 0.0), (0.0, 4.0)].map(DVec2::from);
    let tree = links(&[(0, 1), (1, 2)]);
    let faults = |lengths: &[f64], weight| check::weight(PLANE, &points, &tree, lengths, weight);
    assert_eq!(faults(&[3.0, 5.0], 8.0), []);
    assert_eq!(faults(&[3.0, 4.0], 8.0), [Fault::Length { link: 1, stated: 4.0, actual: 5.0 }]);
    assert_eq!(faults(&[3.0, 5.0], 7.9), [Fault::Weight { stated: 7.9, actual: 8.0 }]);
    assert_eq!(faults(&[3.0], 8.0), [Fault::LengthCount { lengths: 1, links: 2 }]);
    assert_eq!(faults(&[3.0, f64::NAN], f64::INFINITY).len(), 2);
}

#[test]
fn hop_counts_match_a_search_of_the_tree() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (count, reach) = (rng.u32(1..120), rng.u32(1..6));
        let mut path: Vec<SiteId> = (0..count).map(SiteId).collect();
        rng.shuffle(&mut path);
        let attach = |i: u32| {
            Link::new(path[i as usize], path[rng.u32(i.saturating_sub(reach)..i) as usize])
        };
        let tree: Vec<Link> = (1..count).map(attach).collect();
        rng.shuffle(&mut path);
        let graph = to_petgraph(PLANE, &vec![DVec2::ZERO; count as usize], &tree).unwrap();
        let distance = |pair: &[SiteId]| {
            petgraph::algo::dijkstra(&graph, pair[0].0.into(), None, |_| 1)
                [&petgraph::graph::NodeIndex::from(pair[1].0)]
        };
        let expected: Vec<u32> = path.windows(2).map(distance).collect();
        assert_eq!(check::hop_counts(count as usize, &tree, &path), Ok(expected));
    }
}

#[test]
fn a_far_pair_of_the_path_is_named() {
    let chain = links(&[(0, 1), (1, 2), (2, 3), (3, 4)]);
    let path = [1, 4, 0, 2, 3].map(SiteId);
    let fault = Fault::TooManyHops { from: SiteId(4), to: SiteId(0), hops: 4 };
    assert_eq!(check::hops(5, &chain, &path, 3), [fault]);
}

#[test]
fn arbitrary_links_are_refused_without_a_panic() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(..6);
        let ends: Vec<(u32, u32)> =
            (0..rng.usize(..6)).map(|_| (rng.u32(..5), rng.u32(..5))).collect();
        let links = links(&ends);
        let is_tree = check::spanning_tree(count, &links).is_empty();
        assert_eq!(tour(count, &links).is_ok(), is_tree, "{count} {ends:?}");
        assert_eq!(check::hop_counts(count, &links, &[]).is_ok(), is_tree, "{count} {ends:?}");
    }
    assert_eq!(Adjacency::new(usize::MAX, &[]).unwrap_err(), Error::TooManySites(usize::MAX));
}

#[test]
fn fans_come_in_the_order_of_the_sites_across_chunks() {
    let count = 2500;
    let points: Vec<DVec2> = (0..count).map(|i| DVec2::new(i.into(), 0.0)).collect();
    let links: Vec<Link> = (1..count).map(|i| Link::new(SiteId(i / 3), SiteId(i))).collect();
    let adjacency = bat_graph::Adjacency::new(points.len(), &links).unwrap();
    let visited = adjacency.filter_map_fans(&points, |site, targets| {
        assert!(adjacency.neighbors(site).iter().map(|other| &points[other.index()]).eq(targets));
        (site.0 % 2 == 1).then_some(site.0)
    });
    assert!(visited.into_iter().eq((1..count).step_by(2)));
}
