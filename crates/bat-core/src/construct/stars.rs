//! 60°: at most three hubs on the convex hull, with every other site a leaf.
//!
//! After Carmi, Katz, Lotker and Rosén, and Ackerman, Gelander and Pinchasi. Directions are
//! counter-clockwise from x→y.
//!
//! ```text
//!          /\
//!         /  \       Both slanted lines support the hull,
//!        x────y      and z is the site farthest below xy.
//!       /      \
//!      /   z    \
//! ```

use std::cmp::Ordering;

use bat_geom::{BeamWidth, DVec2, Orientation, Turn, compare_along, turn};
use bat_graph::{Link, SiteId};
use rayon::prelude::*;

/// The tree of two or more points.
pub(super) fn tree(points: &[DVec2]) -> Vec<Link> {
    let at = |site: SiteId| points[site.index()];
    let hull = convex_hull(points);
    let [x, y] = equilateral_chord(points, &hull);
    let up = [at(x).perp(), at(y).perp()];
    let lower = |z, site| if compare_along(up, at(site), at(z)).is_lt() { site } else { z };
    let z = hull.iter().copied().fold(x, lower);

    let within_60 = |hub, other, site| Orientation::holding(at(hub), at(other), at(site))[0];
    let above = |site| turn(at(x), at(y), at(site)) == Turn::Left;
    let hang = |root: SiteId, hub_of: &(dyn Fn(SiteId) -> SiteId + Sync)| {
        let others = (0..points.len() - 1).into_par_iter();
        let others = others.map(|i| SiteId::new(i + usize::from(i >= root.index())));
        others.map(|site| Link::new(hub_of(site), site)).collect()
    };
    for (near, far) in [(x, y), (y, x)] {
        // With nothing below the chord z is x, which is within any cone at x.
        if within_60(near, far, z) {
            return hang(near, &|site| match () {
                () if above(site) => far,
                () if within_60(near, far, site) => near,
                () => z,
            });
        }
    }
    let beneath = |hub, other, site| {
        let [center, up, down] = Orientation::holding(at(hub), at(other), at(site));
        !center && (up || down)
    };
    hang(z, &|site| {
        let hubs = [(x, y), (y, x)].into_iter().filter(|&(hub, other)| beneath(hub, other, site));
        let distance = |hub| at(hub).distance_squared(at(site));
        hubs.map(|(hub, _)| hub).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(z)
    })
}

/// The corners of the hull, counter-clockwise. Collinear points give their two ends.
fn convex_hull(points: &[DVec2]) -> Vec<SiteId> {
    let mut sorted: Vec<(DVec2, SiteId)> = points.iter().copied().zip((0..).map(SiteId)).collect();
    sorted.par_sort_unstable_by(|a, b| left_to_right(a.0, b.0));
    let (lower, upper) =
        rayon::join(|| half_hull(sorted.iter()), || half_hull(sorted.iter().rev()));
    lower.into_iter().chain(upper).map(|&(_, site)| site).collect()
}

/// The chain of left turns from the first site up to, but without, the last.
fn half_hull<'a>(sorted: impl Iterator<Item = &'a (DVec2, SiteId)>) -> Vec<&'a (DVec2, SiteId)> {
    let mut corners: Vec<&(DVec2, SiteId)> = Vec::new();
    for next in sorted {
        while let [.., before, last] = corners[..]
            && turn(before.0, last.0, next.0) != Turn::Left
        {
            corners.pop();
        }
        corners.push(next);
    }
    corners.pop();
    corners
}

/// By x, then by y.
fn left_to_right(a: DVec2, b: DVec2) -> Ordering {
    (a.x, a.y).partial_cmp(&(b.x, b.y)).unwrap_or(Ordering::Equal)
}

/// Corners x and y such that the equilateral triangle to the left of x→y has two sides that
/// support the hull.
fn equilateral_chord(points: &[DVec2], hull: &[SiteId]) -> [SiteId; 2] {
    let at = |corner: usize| points[hull[corner].index()];
    let next = |corner| (corner + 1) % hull.len();
    let previous = |corner| (corner + hull.len() - 1) % hull.len();
    let over_60 = |apex, a, b| !Orientation::holding(at(apex), at(a), at(b))[0];
    let over_120 = |apex, a, b| !BeamWidth::DEGREES_120.sweeps(at(apex), at(a), at(b));
    let (mut x, mut y) = (hull.len() / 2, 0);
    // Each step enlarges the part of the triangle outside the hull. Once neither corner has to
    // step back, neither ever does again, so each goes round at most twice in each direction.
    loop {
        if over_60(x, y, previous(x)) {
            x = previous(x);
        } else if over_120(y, x, previous(y)) {
            y = previous(y);
        } else if over_120(x, next(x), y) {
            x = next(x);
        } else if over_60(y, next(y), x) {
            y = next(y);
        } else {
            return [hull[x], hull[y]];
        }
    }
}
