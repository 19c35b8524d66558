//! The promises of the constructions that only the libraries offer, which are for the plane.

use bat_core::{BeamWidth, Coordinates, DVec2, Link, SiteId, hop_spanner, paper};
use bat_graph::{Positions, check, from_petgraph, longest, mst, weight, zigzag_tour};

use super::promises::{Broken, Measures, Promise, broken, no_fault, within};
use super::subjects::{SPANNER_HOPS, Subject};

const PLANE: Coordinates = Coordinates::Planar;
/// A spanner gets each of these ranges, as multiples of the MST's longest link. Up to 1, rounding
/// and ties decide which sites are connected.
const RANGES: [f64; 3] = [0.5, 1.0, 1.5];

/// The paper's algorithm along the zigzag tour of the distinct sites.
pub(super) fn zigzag(sites: &[DVec2]) -> Result<Measures, Broken> {
    let positions = Positions::new(PLANE, sites).map_err(unsolved)?;
    let (points, of_points) = (positions.points(), positions.mst());
    let order = zigzag_tour(points.len(), &of_points).map_err(unsolved)?;
    let path: Vec<DVec2> = order.iter().map(|site| points[site.index()]).collect();
    let mut run = paper::Run::new(&path).map_err(unsolved)?;
    run.phase_three();
    let site = |vertex: SiteId| order[vertex.index()];
    let links =
        run.tree().into_iter().flatten().map(|link| Link::new(site(link.from), site(link.to)));
    kept_by_zigzag(sites, &positions.expand(links.collect()))
}

pub(super) fn kept_by_zigzag(sites: &[DVec2], tree: &[Link]) -> Result<Measures, Broken> {
    no_fault(Promise::SpanningTree, check::spanning_tree(sites.len(), tree))?;
    no_fault(Promise::Beam, check::beams(PLANE, BeamWidth::DEGREES_120, sites, tree))?;
    let mst = mst(PLANE, sites).map_err(unsolved)?;
    let ratio = |promise, measure: fn(Coordinates, &[DVec2], &[Link]) -> f64, limit| {
        within(promise, measure(PLANE, sites, tree), limit, measure(PLANE, sites, &mst))
    };
    Ok(Measures {
        over_mst: ratio(Promise::Ratio, weight, Some(4.0))?,
        longest: ratio(Promise::LongestLink, longest, Subject::Zigzag.proven_longest())?,
        ..Measures::default()
    })
}

/// The hop spanner, at a few ranges.
pub(super) fn spanner(sites: &[DVec2]) -> Result<Measures, Broken> {
    let gap = longest(PLANE, sites, &mst(PLANE, sites).map_err(unsolved)?);
    let mut worst = Measures::default();
    for range in RANGES.map(|factor| (factor * gap).clamp(1e-40, 1e50)) {
        let links = from_petgraph(&hop_spanner(sites, range).map_err(unsolved)?);
        let Measures { longest, hops, .. } = kept_by_spanner(sites, &links, range)?;
        worst.longest = worst.longest.into_iter().chain(longest).reduce(f64::max);
        worst.hops = worst.hops.max(hops);
    }
    Ok(worst)
}

pub(super) fn kept_by_spanner(
    sites: &[DVec2],
    links: &[Link],
    range: f64,
) -> Result<Measures, Broken> {
    no_fault(Promise::Beam, check::beams(PLANE, BeamWidth::DEGREES_120, sites, links))?;
    let detours = |hops| check::hop_spanner(sites, links, range, hops);
    let is_tight = !detours(SPANNER_HOPS - 1).is_empty();
    if is_tight {
        no_fault(Promise::SixHops, detours(SPANNER_HOPS))?;
    }
    let limit = Subject::Spanner.proven_longest();
    let longest = within(Promise::LongestLink, longest(PLANE, sites, links), limit, range)?;
    Ok(Measures { longest, hops: is_tight.then_some(SPANNER_HOPS), ..Measures::default() })
}

fn unsolved(error: impl std::fmt::Display) -> Broken {
    broken(Promise::Solves, error)
}
