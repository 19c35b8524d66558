use std::fmt::Display;
use std::hash::Hash;

use bat_graph::check::{self, Fault};
use bat_graph::petgraph::graph::UnGraph;
use bat_graph::{
    Adjacency, BeamWidth, BeamWidthError, CoordinateError, Coordinates, DVec2, Error, Link,
    MAX_SITES, Positions, Proximity, SiteId, from_petgraph, mst, to_petgraph, total, tour, weight,
};

use crate::{CORNER, implements};

const PLANE: Coordinates = Coordinates::Planar;
const SITES: [SiteId; 3] = [SiteId(0), SiteId(1), SiteId(2)];
const TREE: [Link; 2] =
    [Link { from: SITES[0], to: SITES[1] }, Link { from: SITES[0], to: SITES[2] }];

#[test]
fn trees_and_neighbours() -> Result<(), Error> {
    implements!([Copy + Ord + Hash + Default + Display] SiteId);
    implements!([Copy + Ord + Hash + Default] Link);
    implements!([Clone] Adjacency, Positions, Proximity);
    let [a, b, c] = SITES;
    assert_eq!((SiteId::new(1), b.index(), MAX_SITES), (b, 1_usize, 100_000_000_usize));
    assert_eq!(Link::new(b, a).ordered(), TREE[0]);
    assert_eq!([TREE[0].length(PLANE, &CORNER), total(&[1.0, 2.0])], [3.0_f64; 2]);
    let tree: Vec<Link> = mst(PLANE, &CORNER)?;
    assert_eq!(weight(PLANE, &CORNER, &tree), 7.0);
    let order: Vec<SiteId> = tour(3, &tree)?;
    assert_eq!(order.len(), 3);
    let graph: UnGraph<DVec2, f64> = to_petgraph(PLANE, &CORNER, &TREE)?;
    assert_eq!(from_petgraph(&graph), TREE);

    let adjacency = Adjacency::new(3, &TREE)?;
    assert_eq!(adjacency.neighbors(b), [a]);
    assert_eq!(
        adjacency.filter_map_fans(&CORNER, |site, fan| (fan.len() > 1).then_some(site)),
        [a]
    );
    let proximity = Proximity::new(PLANE, &CORNER)?;
    assert_eq!((proximity.neighbors(a).len(), proximity.nearest(c, 1)), (2, vec![a]));
    let positions = Positions::new(PLANE, &[CORNER[0], CORNER[1], CORNER[0]])?;
    assert_eq!((positions.points(), positions.sites()), (&CORNER[..2], &SITES[..2]));
    assert_eq!((positions.repeats(), positions.of_sites()), (&TREE[1..], vec![a, b, a]));
    assert_eq!(positions.expand(positions.mst()).len(), 2);
    Ok(())
}

#[test]
fn checks_and_errors() -> Result<(), BeamWidthError> {
    implements!([Copy + PartialEq + std::error::Error] Error, Fault);
    let [a, b, c] = SITES;
    assert_eq!(check::spanning_tree(3, &TREE[..1]), [Fault::Disconnected { site: c }]);
    assert!(check::spanning_tree(2, &[TREE[0]; 2]).contains(&Fault::Cycle { link: 1 }));
    let faults = check::beams(PLANE, BeamWidth::new(60.0)?, &CORNER, &TREE);
    assert_eq!(faults, [Fault::OutsideBeam { site: a, spread: 90.0 }]);
    let weighed = |lengths: &[f64], weight| check::weight(PLANE, &CORNER, &TREE, lengths, weight);
    assert_eq!(weighed(&[3.0], 7.0), [Fault::LengthCount { lengths: 1, links: 2 }]);
    assert_eq!(weighed(&[3.0, 5.0], 7.0), [Fault::Length { link: 1, stated: 5.0, actual: 4.0 }]);
    assert_eq!(weighed(&[3.0, 4.0], 8.0), [Fault::Weight { stated: 8.0, actual: 7.0 }]);
    assert!(check::same_length(PLANE, 7.0, 7.0, 2));
    assert_eq!(check::hops(3, &TREE, &SITES, 1), [Fault::TooManyHops { from: b, to: c, hops: 2 }]);
    assert_eq!(check::hop_counts(3, &TREE, &SITES), Ok(vec![1_u32, 2]));

    let errors = [
        Error::TooManySites(1_usize),
        Error::TooManyLinks(1_usize),
        Error::Site { site: a, cause: CoordinateError::Latitude(91.0) },
        Error::NoSuchSite(1_usize),
        Error::NotATree,
        Error::NotAPath(1_usize),
    ];
    errors.into_iter().for_each(|error| assert_eq!(Fault::from(error), Fault::Malformed(error)));
    Ok(())
}
