//! All the geometry of two consecutive matched edges e and f, decided once and kept as bits.

use bat_geom::{DVec2, Orientation};

use super::assignment::{Assignment, EdgeState, Neighbor, Phase, Rule};

/// A set of basic orientations, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Orientations(u16);

impl Orientations {
    pub(super) const NONE: Self = Self(0);
    pub(super) const CENTER: Self = Self(1 << Orientation::Center as u16);
    pub(super) const ANY: Self = Self(0b111);

    /// The orientation that a vertex has, or `otherwise` if it has none yet.
    #[inline]
    pub(super) fn fixed_or(vertex: Option<Assignment>, otherwise: Self) -> Self {
        vertex.map_or(otherwise, |assignment| Self(1 << assignment.orientation as u16))
    }

    /// The orientations that the two vertices of an edge have.
    #[inline]
    pub(super) fn fixed(edge: EdgeState) -> [Self; 2] {
        [Self::fixed_or(edge[0], Self::NONE), Self::fixed_or(edge[1], Self::NONE)]
    }
}

/// A link from one of the two vertices of e to one of the two vertices of f.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Connector {
    pub(super) in_e: usize,
    pub(super) in_f: usize,
}

impl Connector {
    fn numbered(number: u8) -> Self {
        Self { in_e: usize::from(number >> 1 & 1), in_f: usize::from(number & 1) }
    }

    /// Where its four bits start in a table.
    fn shift(self) -> usize {
        8 * self.in_e + 4 * self.in_f
    }
}

/// For each of the four connectors, the orientations at either end that hold it.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgePair {
    held_by_e: u16,
    held_by_f: u16,
    /// The connectors' numbers, two bits each, the shortest lowest.
    by_length: u8,
}

impl EdgePair {
    pub(super) fn new(e: [DVec2; 2], f: [DVec2; 2]) -> Self {
        // An unmatched end has no side regions, and each of its cones holds everything.
        let holders = |edge: [DVec2; 2], vertex: usize, point| match edge[0] == edge[1] {
            true => Orientations::ANY.0,
            false => {
                let [center, up, down] =
                    Orientation::holding(edge[vertex], edge[1 - vertex], point);
                u16::from(center) | u16::from(up) << 1 | u16::from(down) << 2
            }
        };
        let connectors = [0, 1, 2, 3].map(Connector::numbered);
        let lengths =
            connectors.map(|connector| e[connector.in_e].distance_squared(f[connector.in_f]));
        let mut pair = Self { held_by_e: 0, held_by_f: 0, by_length: 0 };
        for (number, connector) in connectors.into_iter().enumerate() {
            pair.held_by_e |= holders(e, connector.in_e, f[connector.in_f]) << connector.shift();
            pair.held_by_f |= holders(f, connector.in_f, e[connector.in_e]) << connector.shift();
            let ahead = |&other: &usize| match other < number {
                true => lengths[other] <= lengths[number],
                false => lengths[other] < lengths[number],
            };
            pair.by_length |= (number as u8) << (2 * (0..4).filter(ahead).count());
        }
        pair
    }

    /// Whether vertex `other` of the `neighbor` edge lies in the side region of vertex `own` of
    /// this one. That region is just what none of the three cones of `own` holds.
    #[inline]
    pub(super) fn in_region(self, neighbor: Neighbor, own: usize, other: usize) -> bool {
        let holders = match neighbor {
            Neighbor::Next => self.held_by_e >> Connector { in_e: own, in_f: other }.shift(),
            Neighbor::Previous => self.held_by_f >> Connector { in_e: other, in_f: own }.shift(),
        };
        holders & Orientations::ANY.0 == 0
    }

    /// The shortest connector that both ends can hold, if each vertex may take any of its choices.
    #[inline]
    pub(super) fn shortest(self, e: [Orientations; 2], f: [Orientations; 2]) -> Option<Connector> {
        let any = |bits: u16| (bits | bits >> 1 | bits >> 2) & 0x1111;
        let [from_e, from_f] = self.usable(e, f);
        let mutual = any(from_e) & any(from_f);
        if mutual == 0 {
            return None;
        }
        let mut connectors = (0..4).map(|rank| Connector::numbered(self.by_length >> (2 * rank)));
        connectors.find(|connector| mutual >> connector.shift() & 1 == 1)
    }

    /// The shortest edge of the transmission graph between e and f.
    #[inline]
    pub(super) fn link(self, e: EdgeState, f: EdgeState) -> Option<Connector> {
        self.shortest(Orientations::fixed(e), Orientations::fixed(f))
    }

    /// Creates the shortest link that `choices` allow, by orienting those of its ends that are not
    /// oriented yet. Returns whether there was one.
    #[inline]
    pub(super) fn create_link(
        self,
        [e, f]: &mut [EdgeState; 2],
        choices: [[Orientations; 2]; 2],
        phase: Phase,
    ) -> bool {
        let Some(connector) = self.shortest(choices[0], choices[1]) else { return false };
        let ends = [
            (&mut e[connector.in_e], Neighbor::Next),
            (&mut f[connector.in_f], Neighbor::Previous),
        ];
        let both_free = ends.iter().all(|(vertex, _)| vertex.is_none());
        let rule = if both_free { Rule::Simultaneous } else { Rule::TowardsOriented };
        for ((vertex, neighbor), usable) in
            ends.into_iter().zip(self.usable(choices[0], choices[1]))
        {
            let orientation =
                Orientation::ALL[(usable >> connector.shift()).trailing_zeros() as usize];
            vertex.get_or_insert(Assignment::new(orientation, phase, rule, Some(neighbor)));
        }
        true
    }

    /// The two tables, cut down to the given choices.
    #[inline]
    fn usable(self, e: [Orientations; 2], f: [Orientations; 2]) -> [u16; 2] {
        [
            self.held_by_e & (e[0].0 * 0x0011 + e[1].0 * 0x1100),
            self.held_by_f & (f[0].0 * 0x0101 + f[1].0 * 0x1010),
        ]
    }
}

/// The states of the two edges of the pair at `index`.
#[inline]
pub(super) fn both_edges(edges: &mut [EdgeState], index: usize) -> &mut [EdgeState; 2] {
    edges[index..].first_chunk_mut().expect("there is one more edge than there are pairs")
}
