//! 180°: two sites, whose cones are the two closed half-planes of their line.

use bat_geom::{DVec2, Turn, turn};
use bat_graph::Link;

use super::group::{Group, Member, shortest};

#[derive(Clone, Copy)]
pub(super) struct HalfPlanes {
    members: [Member; 2],
    /// Whether each has the half-plane to the right of its ray to the other, in place of the left.
    mirrored: bool,
}

impl Group for HalfPlanes {
    const SIZE: usize = 2;

    fn new(member: impl Fn(usize) -> Member) -> Self {
        Self { members: [0, 1].map(member), mirrored: false }
    }

    fn members(&self) -> &[Member] {
        &self.members
    }

    fn sees(&self, index: usize, point: DVec2) -> bool {
        let blind = if self.mirrored { Turn::Left } else { Turn::Right };
        turn(self.members[index].point, self.members[1 - index].point, point) != blind
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        std::iter::once(self.members[0].link(self.members[1]))
    }

    /// Takes the shortest link that `other` sees, and mirrors the half-planes if they miss it.
    fn join(&mut self, other: &Self, _spare: Option<Member>, links: &mut Vec<Link>) {
        let seen = |i, j: usize| other.sees(i, self.members[j].point);
        let Some(link) = shortest(&other.members, &self.members, seen) else { return };
        let from = other.members[usize::from(other.members[1].site == link.from)];
        self.mirrored ^= !self.sees(usize::from(self.members[1].site == link.to), from.point);
        links.push(link);
    }
}
