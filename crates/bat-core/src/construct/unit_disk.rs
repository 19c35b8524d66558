//! All pairs of planar points within a range, by a sweep along vertical strips.
//!
//! It meets each pair once and in order, where a search around each point would meet it twice.

use std::cmp::Ordering::Equal;

use bat_geom::{Coordinates, DVec2, Range};
use bat_graph::{Link, SiteId};
use rayon::prelude::*;

use super::group::Member;

/// Each pair of `points` that is at most `length` apart, once. The test is exact.
///
/// Rounding keeps the order of a difference and `length`, so neither the strips nor the windows
/// along them lose a pair.
pub(super) fn pairs_within(points: &[DVec2], length: f64) -> Vec<Link> {
    let member = |site| Member::of(points, SiteId::new(site));
    let mut sorted: Vec<Member> = (0..points.len()).map(member).collect();
    sorted.par_sort_unstable_by(|a, b| a.point.x.total_cmp(&b.point.x));
    // A strip ends more than `length` after its start, so no pair reaches across a whole one.
    let (mut strips, mut rest) = (Vec::new(), &mut sorted[..]);
    while let Some(start) = rest.first().map(|first| first.point.x) {
        let end = rest.iter().position(|member| member.point.x - start > length);
        let strip;
        (strip, rest) = rest.split_at_mut(end.unwrap_or(rest.len()));
        strips.push(strip);
    }
    let upwards = |member: &Member| (member.point.y, member.site);
    strips.par_iter_mut().for_each(|strip| {
        strip.sort_unstable_by(|a, b| upwards(a).partial_cmp(&upwards(b)).unwrap_or(Equal));
    });

    let range = Range::new(Coordinates::Planar, length);
    let of_strip = |mut pairs: Vec<Link>, index: usize| {
        let strip = &*strips[index];
        let mut right = strips.get(index + 1).map_or(&[][..], |strip| strip);
        for (place, from) in strip.iter().enumerate() {
            let below = right.iter().take_while(|to| from.point.y - to.point.y > length).count();
            right = &right[below..];
            for side in [&strip[place + 1..], right] {
                for &to in side.iter().take_while(|to| to.point.y - from.point.y <= length) {
                    let ends = [from.point, to.point];
                    let is_near = range.holds_placed(ends, ends.map(|end| end.extend(0.0)));
                    // Written always and kept sometimes, because a branch here is a coin toss.
                    pairs.push(from.link(to));
                    pairs.truncate(pairs.len() - usize::from(!is_near));
                }
            }
        }
        pairs
    };
    (0..strips.len()).into_par_iter().fold(Vec::new, of_strip).collect::<Vec<_>>().concat()
}
