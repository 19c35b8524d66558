//! 90°, at most 7.6 × the MST: Aschner and Katz's fours, with a spare site between each two.
//!
//! ```text
//!      d    c        c and d are not below ab, mirrored if need be.
//!                    Cones, counter-clockwise from a→b:
//!    a ────── b      a [0°, 90°]   b [90°, 180°]   c [180°, 270°]   d [270°, 360°]
//! ```
//!
//! Two fours with a mutual link take it, and the spare is a leaf. Otherwise the spare links to
//! both, as a bridge.

use std::array;

use bat_geom::{DVec2, Turn, compare_along, compare_lengths, turn};
use bat_graph::Link;

use super::chain::Chained;
use super::group::{Group, Member, shortest};

#[derive(Clone, Copy)]
pub(super) struct Four {
    /// a, b, c and d.
    members: [Member; 4],
    /// The direction at a right angle to ab on the side of c and d.
    up: [DVec2; 2],
}

impl Group for Four {
    const SIZE: usize = 4;
    const NEEDS_SPARE: bool = true;

    fn new(member: impl Fn(usize) -> Member) -> Self {
        let mut members = array::from_fn(member);
        let up = label(&mut members);
        Self { members, up }
    }

    fn members(&self) -> &[Member] {
        &self.members
    }

    fn sees(&self, index: usize, point: DVec2) -> bool {
        let [a, b, ..] = self.members.map(|member| member.point);
        let apex = self.members[index].point;
        let towards = |axis, forwards: bool| {
            let order = compare_along(axis, point, apex);
            if forwards { order.is_ge() } else { order.is_le() }
        };
        towards([a, b], index == 0 || index == 3) && towards(self.up, index < 2)
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let [a, b, c, d] = self.members;
        [c.link(a), a.link(b), b.link(d)].into_iter()
    }

    fn join(&mut self, other: &Self, spare: Option<Member>, links: &mut Vec<Link>) {
        let Some(spare) = spare else { return };
        let Some(link) = other.mutual_link(self) else {
            return links.extend(self.bridge(other, spare).into_iter().flatten());
        };
        let both = [other.members, self.members];
        let sees_spare = |i: usize, _| [other, self][i / 4].sees(i % 4, spare.point);
        links.push(link);
        links.extend(shortest(both.as_flattened(), &[spare], sees_spare));
    }
}

impl Chained for Four {
    const SPANS: &[f64] = &[2.0, 3.0, 2.0];
}

impl Four {
    /// The lightest two links from `spare`, one to each four, that fit all three cones. By the
    /// bridge lemma there are such links if the fours have no mutual link.
    fn bridge(&self, other: &Self, spare: Member) -> Option<[Link; 2]> {
        let at = spare.point;
        let seeing = |four: &Self| -> Vec<Member> {
            (0..4).filter(|&i| four.sees(i, at)).map(|i| four.members[i]).collect()
        };
        let (ours, theirs) = (seeing(self), seeing(other));
        let weight = |ends: &[Member; 2]| ends[0].point.distance(at) + ends[1].point.distance(at);
        (ours.iter().flat_map(|&p| theirs.iter().map(move |&q| [p, q])))
            .filter(|[p, q]| compare_along([at, p.point], q.point, at).is_ge())
            .min_by(|a, b| weight(a).total_cmp(&weight(b)))
            .map(|ends| ends.map(|end| end.link(spare)))
    }
}

/// Puts `four` in the order a, b, c, d, and returns the direction from ab towards c and d.
///
/// ab is the longest segment that has the other two points weakly on one side.
fn label(four: &mut [Member; 4]) -> [DVec2; 2] {
    const SPLITS: [[usize; 4]; 6] =
        [[0, 3, 1, 2], [0, 2, 1, 3], [1, 3, 0, 2], [0, 1, 2, 3], [1, 2, 0, 3], [2, 3, 0, 1]];
    let mut best: Option<([Member; 4], bool)> = None;
    for split in SPLITS {
        let labelled = split.map(|i| four[i]);
        let [a, b, c, d] = labelled.map(|member| member.point);
        let longer = |[p, q, ..]: [Member; 4]| compare_lengths([a, b], [p.point, q.point]).is_gt();
        if best.is_none_or(|(best, _)| longer(best)) {
            let sides = [turn(a, b, c), turn(a, b, d)];
            let mirrored = sides.contains(&Turn::Right);
            if !(mirrored && sides.contains(&Turn::Left)) {
                best = Some((labelled, mirrored));
            }
        }
    }
    let (labelled, mirrored) = best.unwrap_or((*four, false));
    *four = labelled;
    let [a, b, c, d] = labelled.map(|member| member.point);
    if compare_along([a, b], c, d).is_lt() {
        four.swap(2, 3);
    }
    if mirrored { [b, a] } else { [a, b] }.map(DVec2::perp)
}
