//! 120°, at most 6 × the MST: Aschner and Katz's triplets.
//!
//! ```text
//!           a        |ac| ≤ |ab| ≤ |bc|, mirrored if need be.
//!        /           Cones, counter-clockwise from b→c:
//!     b ────── c     a [180°, 300°]   b [−60°, 60°]   c [60°, 180°]
//! ```

use bat_geom::{DVec2, Orientation, Turn, compare_along, compare_lengths, turn, within_60};
use bat_graph::Link;

use super::chain::Chained;
use super::group::{Group, Member};

#[derive(Clone, Copy)]
pub(super) struct Triplet {
    /// a, b and c.
    members: [Member; 3],
    /// Whether a is to the right of b→c.
    mirrored: bool,
}

impl Triplet {
    /// Three members as a, b and c.
    pub(super) fn label(member: impl Fn(usize) -> Member) -> [Member; 3] {
        let [mut a, mut b, mut c] = [0, 1, 2].map(member);
        let order = |apex: Member, near: &mut Member, far: &mut Member| {
            if compare_lengths([apex.point, near.point], [apex.point, far.point]).is_gt() {
                std::mem::swap(near, far);
            }
        };
        order(a, &mut c, &mut b);
        order(b, &mut a, &mut c);
        order(a, &mut c, &mut b);
        [a, b, c]
    }

    /// The cones of a triangle whose angles are at most 60° at b and 90° at c.
    pub(super) fn aim([a, b, c]: [Member; 3]) -> Self {
        Self { members: [a, b, c], mirrored: turn(b.point, c.point, a.point) == Turn::Right }
    }
}

impl Group for Triplet {
    const SIZE: usize = 3;

    fn new(member: impl Fn(usize) -> Member) -> Self {
        Self::aim(Self::label(member))
    }

    fn members(&self) -> &[Member] {
        &self.members
    }

    fn sees(&self, index: usize, point: DVec2) -> bool {
        let [a, b, c] = self.members.map(|member| member.point);
        match index {
            0 => {
                let up = if self.mirrored { [c, b] } else { [b, c] }.map(DVec2::perp);
                compare_along(up, point, a).is_le() && !within_60([b, c], [a, point])
            }
            1 => Orientation::holding(b, c, point)[Orientation::Center as usize],
            _ => {
                let towards_a = if self.mirrored { Orientation::Up } else { Orientation::Down };
                Orientation::holding(c, b, point)[towards_a as usize]
            }
        }
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let [a, b, c] = self.members;
        [a.link(b), b.link(c)].into_iter()
    }
}

impl Chained for Triplet {
    const SPANS: &[f64] = &[2.0, 2.0];
}
