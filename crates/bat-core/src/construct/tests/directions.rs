//! Case analysis over the directions between a few points.
//!
//! The circle of directions is cut into rays, in opposite pairs, and the open sectors between them.
//! Each pair of points gets the set of classes in which its direction may lie. Since p→r is the sum
//! of p→q and q→r, the sets narrow each other; the search branches until one of them is empty.

/// Two groups and a spare.
const MOST_POINTS: usize = 9;

/// One bit for each class.
pub(super) type Directions = u64;
/// From and to, in degrees counter-clockwise from a group's axis. Both belong to it.
pub(super) type Arc = (i32, i32);

/// All that the lemmas use of a kind of group.
pub(super) struct Aiming {
    pub(super) cones: &'static [Arc],
    /// What is known of the direction from one member to another.
    inside: &'static [(usize, usize, Arc)],
}

pub(super) const TRIPLET: Aiming = Aiming {
    cones: &[(180, 300), (-60, 60), (60, 180)],
    inside: &[(1, 2, (0, 0)), (1, 0, (0, 60)), (2, 0, (90, 180))],
};

pub(super) const FOUR: Aiming = Aiming {
    cones: &[(0, 90), (90, 180), (180, 270), (270, 360)],
    inside: &[(0, 1, (0, 0)), (0, 2, (0, 90)), (1, 3, (90, 180)), (3, 2, (-90, 90))],
};

/// How a group lies: the class of its axis, and whether it is mirrored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) axis: i32,
    pub(super) mirrored: bool,
}

impl Placement {
    /// That of the first group.
    pub(super) const FIRST: Self = Self { axis: 0, mirrored: false };
}

/// The classes of directions. Even ones are rays and odd ones are sectors.
pub(super) struct Compass {
    pub(super) count: i32,
    pub(super) all: Directions,
    /// The sums of a class and a byte of a set, by the class, the byte's place and the byte.
    sums: Vec<[[Directions; 256]; 8]>,
}

impl Compass {
    pub(super) fn new(count: i32) -> Self {
        let mut compass = Self { count, all: (1 << count) - 1, sums: Vec::new() };
        let with_byte = |a, place: usize, byte: usize| {
            let set = (byte as Directions) << (8 * place) & compass.all;
            each(set).fold(0, |sum, b| sum | compass.sum_of_classes(a, b as i32))
        };
        let row = |a| std::array::from_fn(|place| std::array::from_fn(|b| with_byte(a, place, b)));
        compass.sums = (0..count).map(row).collect();
        compass
    }

    pub(super) fn classes(&self, first: i32, last: i32) -> Directions {
        (first..=last).fold(0, |set, class| set | 1 << class.rem_euclid(self.count))
    }

    pub(super) fn reversed(&self, set: Directions) -> Directions {
        (set << (self.count / 2) | set >> (self.count / 2)) & self.all
    }

    /// The classes of an arc of a group that lies at `placement`.
    pub(super) fn arc(&self, Placement { axis, mirrored }: Placement, arc: Arc) -> Directions {
        let [from, to] = [arc.0, arc.1].map(|degrees| degrees * self.count / 360);
        match mirrored {
            true => self.classes(axis - to, axis - from),
            false => self.classes(axis + from, axis + to),
        }
    }

    /// Every `step`-th class as the second group's axis. If neither group is the other's mirror
    /// image, they can be ordered so that the axis turns by at most 180°.
    pub(super) fn placements(&self, step: usize) -> Vec<Placement> {
        let axes = |last: i32, mirrored| {
            (0..=last).step_by(step).map(move |axis| Placement { axis, mirrored })
        };
        axes(self.count / 2, false).chain(axes(self.count - 1, true)).collect()
    }

    /// Where a non-zero sum of two vectors from the classes `a` and `b` can point.
    fn sum_of_classes(&self, a: i32, b: i32) -> Directions {
        let is_ray = |class: i32| i32::from(class % 2 == 0);
        match (b - a).rem_euclid(self.count) {
            0 => 1 << a,
            apart if 2 * apart < self.count => self.classes(a + is_ray(a), a + apart - is_ray(b)),
            apart if 2 * apart > self.count => self.sum_of_classes(b, a),
            _ if is_ray(a) == 1 => 1 << a | 1 << b,
            _ => self.all,
        }
    }

    fn sum(&self, first: Directions, second: Directions) -> Directions {
        let bytes = &second.to_le_bytes()[..(self.count as usize).div_ceil(8)];
        let with = |a: usize| {
            bytes.iter().zip(&self.sums[a]).fold(0, |set, (&b, sums)| set | sums[usize::from(b)])
        };
        each(first).fold(0, |set, a| set | with(a))
    }
}

fn each(mut set: Directions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let class = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(class)
    })
}

/// The directions between the members of two groups, the first group's first, and any spare.
#[derive(Clone)]
pub(super) struct Configuration<'a> {
    compass: &'a Compass,
    points: usize,
    between: [[Directions; MOST_POINTS]; MOST_POINTS],
}

impl<'a> Configuration<'a> {
    /// Two groups with no mutual link, if every direction from the first to the `second` is among
    /// `across`. `None` if that is already a contradiction.
    pub(super) fn unlinked(
        compass: &'a Compass,
        aiming: &Aiming,
        second: Placement,
        across: Directions,
    ) -> Option<Self> {
        let size = aiming.cones.len();
        let mut facts = Vec::new();
        for (offset, placement) in [(0, Placement::FIRST), (size, second)] {
            let fact = |&(p, q, arc)| (offset + p, offset + q, compass.arc(placement, arc));
            facts.extend(aiming.inside.iter().map(fact));
        }
        for (p, &ours) in aiming.cones.iter().enumerate() {
            for (q, &theirs) in aiming.cones.iter().enumerate() {
                let back = compass.reversed(compass.arc(second, theirs));
                facts.push((p, size + q, across & !(compass.arc(Placement::FIRST, ours) & back)));
            }
        }
        let between = [[compass.all; MOST_POINTS]; MOST_POINTS];
        let mut known = Self { compass, points: 2 * size, between };
        facts.into_iter().all(|(p, q, allowed)| known.assume(p, q, allowed)).then_some(known)
    }

    /// Adds a last point, of which nothing is known.
    pub(super) fn with_spare(self) -> Self {
        Self { points: self.points + 1, ..self }
    }

    /// Whether p→q is sure to be among `set`.
    pub(super) fn is_within(&self, p: usize, q: usize, set: Directions) -> bool {
        self.between[p][q] & !set == 0
    }

    /// Narrows p→q to `allowed` and draws the consequences. False if they contradict each other.
    fn assume(&mut self, p: usize, q: usize, allowed: Directions) -> bool {
        let (compass, mut pending) = (self.compass, vec![(p, q, allowed)]);
        while let Some((p, q, allowed)) = pending.pop() {
            let set = self.between[p][q] & allowed;
            if set == 0 {
                return false;
            } else if set != self.between[p][q] {
                (self.between[p][q], self.between[q][p]) = (set, compass.reversed(set));
                for r in (0..self.points).filter(|&r| r != p && r != q) {
                    pending.push((p, r, compass.sum(set, self.between[q][r])));
                    pending.push((r, q, compass.sum(set, self.between[r][p])));
                }
            }
        }
        true
    }

    /// Whether every choice of one class for each pair leads to a contradiction or the `conclusion`.
    pub(super) fn implies(&self, conclusion: &impl Fn(&Self) -> bool) -> bool {
        if conclusion(self) {
            return true;
        }
        let pairs = (0..self.points).flat_map(|q| (0..q).map(move |p| (p, q)));
        let open = pairs.filter(|&(p, q)| self.between[p][q].count_ones() > 1);
        let Some((p, q)) = open.max_by_key(|&(p, q)| self.between[p][q].count_ones()) else {
            return false;
        };
        let set = self.between[p][q];
        let half = each(set).take(set.count_ones() as usize / 2).fold(0, |half, c| half | 1 << c);
        [half, !half].into_iter().all(|part| {
            let mut narrower = self.clone();
            !narrower.assume(p, q, part) || narrower.implies(conclusion)
        })
    }
}

#[test]
fn sums_of_vectors_lie_in_the_sums_of_their_classes() {
    let grid =
        |reach: i32| (-reach..=reach).flat_map(move |x| (-reach..=reach).map(move |y| (x, y)));
    for reach in [1, 3] {
        let compass = Compass::new(16 * reach);
        let mut rays: Vec<_> =
            grid(reach).filter(|&(x, y)| x.abs().max(y.abs()) == reach).collect();
        let angle = |&(x, y): &(i32, i32)| f64::from(y).atan2(x.into());
        rays.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        let class = |(x, y): (i32, i32)| -> Directions {
            let side = |ray: usize| rays[ray % rays.len()].0 * y - rays[ray % rays.len()].1 * x;
            let ray = (0..rays.len()).find(|&ray| side(ray) >= 0 && side(ray + 1) < 0).unwrap();
            1 << (2 * ray + usize::from(side(ray) > 0))
        };
        for (u, v) in grid(7).flat_map(|u| grid(7).map(move |v| (u, v))) {
            let total = (u.0 + v.0, u.1 + v.1);
            if ![u, v, total].contains(&(0, 0)) {
                assert_ne!(compass.sum(class(u), class(v)) & class(total), 0, "{u:?} + {v:?}");
            }
        }
    }
}
