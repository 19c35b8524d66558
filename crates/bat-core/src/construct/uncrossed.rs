//! 120°, at most 16/3 × the MST: light triples on a tour with no crossings nearby, after Biniaz,
//! Bose, Lubiw and Maheshwari.
//!
//! 1. While two edges that are 2 to 4 places apart on the closed tour cross, flip them.
//! 2. Chain its triples. They have the cones of [`Triplet`]s, but always link their shortest side.

use bat_geom::{DVec2, Orientation, Turn, turn};
use bat_graph::{Link, SiteId};

use super::chain::{self, Chained};
use super::group::{Group, Member};
use super::triplets::Triplet;

/// How far apart on the tour the edges of two consecutive triples can be.
const REACH: usize = 4;

/// The tree of three or more points.
pub(super) fn tree(points: &[DVec2], mut tour: Vec<SiteId>) -> Vec<Link> {
    uncross(points, &mut tour);
    chain::tree::<LightTriple>(points, tour)
}

/// Leaves no crossing within [`REACH`] on the closed `tour`, and returns the number of flips.
///
/// Each flip shortens the tour, and costs a constant number of further tests.
pub(super) fn uncross(points: &[DVec2], tour: &mut [SiteId]) -> usize {
    let count = tour.len();
    if count < 2 * LightTriple::SIZE {
        return 0;
    }
    let wrap = |place: usize| if place < count { place } else { place - count };
    // The `clean` edges before the one at `place` cross none of the next few.
    let (mut place, mut clean, mut flips) = (0, 0, 0);
    while clean < count {
        let ahead: [DVec2; REACH + 2] =
            std::array::from_fn(|i| points[tour[wrap(place + i)].index()]);
        let edge = |i: usize| [ahead[i], ahead[i + 1]];
        if let Some(apart) = (2..=REACH).find(|&apart| cross(edge(0), edge(apart))) {
            for i in 0..apart / 2 {
                tour.swap(wrap(place + 1 + i), wrap(place + apart - i));
            }
            // Any edge within reach of this one, on either side, may now cross another.
            clean = clean.min(count.saturating_sub(REACH + 1)).saturating_sub(REACH);
            (place, flips) = (wrap(place + count - REACH), flips + 1);
        } else {
            (place, clean) = (wrap(place + 1), clean + 1);
        }
    }
    flips
}

/// Whether two segments share a point, and are not on one line.
#[inline]
pub(super) fn cross([p, q]: [DVec2; 2], [r, s]: [DVec2; 2]) -> bool {
    // Sites on a line would need exact turns, and their boxes are nearly always apart.
    let boxes_meet = p.min(q).max(r.min(s)).cmple(p.max(q).min(r.max(s))).all();
    let differ = |sides: [Turn; 2]| sides[0] != sides[1];
    boxes_meet && differ([r, s].map(|x| turn(p, q, x))) && differ([p, q].map(|x| turn(r, s, x)))
}

/// Three sites that have a mutual link to another such three, unless their tour edges cross.
pub(super) struct LightTriple {
    cones: Triplet,
    /// Whether the shortest side is ac. If not, it is ab.
    links_ac: bool,
}

impl Group for LightTriple {
    const SIZE: usize = 3;

    fn new(member: impl Fn(usize) -> Member) -> Self {
        let [a, b, c] = Triplet::label(member);
        let links_ac =
            !Orientation::holding(c.point, b.point, a.point)[Orientation::Center as usize];
        Self { cones: Triplet::aim(if links_ac { [a, b, c] } else { [a, c, b] }), links_ac }
    }

    fn members(&self) -> &[Member] {
        self.cones.members()
    }

    fn sees(&self, index: usize, point: DVec2) -> bool {
        self.cones.sees(index, point)
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let [a, b, c] = [0, 1, 2].map(|i| self.members()[i]);
        [a.link(b), if self.links_ac { a } else { b }.link(c)].into_iter()
    }
}

impl Chained for LightTriple {
    const SPANS: &[f64] = &[1.5, 1.5];
}
