//! The spare site as a bridge, which random sites all but never need.

use bat_geom::{BeamWidth, Coordinates, DVec2};
use bat_graph::{Link, SiteId, check};
use fastrand::Rng;

use crate::construct::chain::{self, best_start, cycle_lengths};
use crate::construct::fours::Four;
use crate::construct::group::{Group, Member};
use crate::construct::top_down;

/// Two fours with no mutual link.
const UNLINKED: [(i32, i32); 8] =
    [(-7, 5), (1, 4), (7, 4), (0, 8), (-3, -8), (6, 3), (3, 4), (1, 5)];

fn fours(points: &[DVec2]) -> [Four; 2] {
    [0, 4].map(|first| Four::new(|i| Member::of(points, SiteId::new(first + i))))
}

/// Pairs of fours with no mutual link, by a random walk on the integers that mirrors at times.
fn unlinked_fours(count: usize) -> Vec<Vec<DVec2>> {
    let mut rng = Rng::with_seed(0);
    let mut found = vec![UNLINKED.map(|(x, y)| DVec2::new(x.into(), y.into())).to_vec()];
    let mut current = found[0].clone();
    while found.len() < count {
        let mut moved = current.clone();
        moved[rng.usize(..8)] += DVec2::new(rng.i32(-2..=2).into(), rng.i32(-2..=2).into());
        if rng.bool() {
            moved.iter_mut().for_each(|point| *point = DVec2::new(point.y, point.x));
        }
        let is_fair = |i: usize| moved[i].length() < 16.0 && !moved[..i].contains(&moved[i]);
        let [first, second] = fours(&moved);
        if (0..8).all(is_fair) && first.mutual_link(&second).is_none() {
            found.push(moved.clone());
            current = moved;
        }
    }
    found
}

/// Checks the tree, and returns how many links the ninth site has.
fn links_of_spare(points: &[DVec2], tree: &[Link]) -> usize {
    let mut faults = check::spanning_tree(points.len(), tree);
    faults.extend(check::beams(Coordinates::Planar, BeamWidth::new(90.0).unwrap(), points, tree));
    assert_eq!(faults, [], "{points:?}");
    tree.iter().filter(|link| link.from.max(link.to) == SiteId(8)).count()
}

/// `count` pairs of fours with no mutual link, each with a ninth site in many places.
fn unlinked_with_spares(count: usize) -> Vec<Vec<DVec2>> {
    let (mut rng, mut nines) = (Rng::with_seed(1), Vec::new());
    for fours in unlinked_fours(count) {
        for reach in [6, 20, 1000].repeat(10) {
            let spare = DVec2::new(rng.i32(-reach..=reach).into(), rng.i32(-reach..=reach).into());
            nines.extend((!fours.contains(&spare)).then(|| [&fours[..], &[spare]].concat()));
        }
    }
    nines
}

#[test]
fn a_spare_anywhere_bridges_two_fours_with_no_mutual_link() {
    for points in unlinked_with_spares(600) {
        let [mut first, second] = fours(&points);
        let mut tree: Vec<Link> = first.links().chain(second.links()).collect();
        first.join(&second, Some(Member::of(&points, SiteId(8))), &mut tree);
        assert_eq!(links_of_spare(&points, &tree), 2, "{points:?}");
    }
}

#[test]
fn the_chain_takes_a_bridge_where_its_best_start_needs_one() {
    let (mut rng, mut bridged) = (Rng::with_seed(2), 0);
    for points in unlinked_with_spares(300) {
        let mut tour = [0, 1, 2, 3, 8, 4, 5, 6, 7].map(SiteId);
        rng.shuffle(&mut tour[..4]);
        rng.shuffle(&mut tour[5..]);
        let tree = chain::tree::<Four>(&points, tour.to_vec());
        let is_cut_so = best_start::<Four>(&cycle_lengths(&points, &tour).collect::<Vec<_>>()) == 0;
        bridged += usize::from(links_of_spare(&points, &tree) == 2 && is_cut_so);
    }
    assert!(bridged > 50, "only {bridged} tours needed a bridge");
}

#[test]
fn groups_from_the_top_down_take_a_bridge_too() {
    let path = [0, 1, 2, 3, 9, 4, 5, 6, 7, 8].map(SiteId);
    let path: Vec<Link> = path.windows(2).map(|pair| Link::new(pair[0], pair[1])).collect();
    for mut points in unlinked_with_spares(100) {
        // The spare of the first four.
        points.push(DVec2::splat(0.5));
        assert_eq!(links_of_spare(&points, &top_down::tree::<Four>(&points, &path)), 2);
    }
}
