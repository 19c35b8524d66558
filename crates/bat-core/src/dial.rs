//! The directions from one site to others, and which of them share a cone.

use bat_geom::{BeamWidth, Coordinates, DVec2, compare_directions};

/// Distinct directions, numbered counter-clockwise. A cone that starts at one direction holds a
/// run of them, so geometry is consulted once and every later question is a comparison.
pub(crate) struct Dial {
    /// The direction of each target.
    pub(crate) direction: Vec<u32>,
    /// For each direction, how many directions the cone that starts there holds.
    pub(crate) span: Vec<u32>,
}

impl Dial {
    /// No target may be at the position of `apex`.
    pub(crate) fn new(
        coordinates: Coordinates,
        beam: BeamWidth,
        apex: DVec2,
        targets: &[DVec2],
    ) -> Self {
        let bearings: Vec<f64> = match coordinates {
            Coordinates::Planar => Vec::new(),
            Coordinates::Geographic => {
                targets.iter().map(|&target| coordinates.bearing(apex, target)).collect()
            }
        };
        Self::with_bearings(coordinates, beam, apex, targets, &bearings)
    }

    /// The same, where on the Earth the `bearings` of the targets are known.
    pub(crate) fn with_bearings(
        coordinates: Coordinates,
        beam: BeamWidth,
        apex: DVec2,
        targets: &[DVec2],
        bearings: &[f64],
    ) -> Self {
        let sweeps = |start: usize, target: usize| match coordinates {
            Coordinates::Planar => beam.sweeps(apex, targets[start], targets[target]),
            Coordinates::Geographic => beam.sweeps_bearing(bearings[start], bearings[target]),
        };
        let compare = |a: usize, b: usize| match coordinates {
            Coordinates::Planar => compare_directions(apex, targets[a], targets[b]),
            Coordinates::Geographic => (bearings[b] + 0.0).total_cmp(&(bearings[a] + 0.0)),
        };
        let mut order: Vec<usize> = (0..targets.len()).collect();
        order.sort_unstable_by(|&a, &b| compare(a, b));

        let mut direction = vec![0; targets.len()];
        let mut rays = Vec::with_capacity(targets.len());
        for run in order.chunk_by(|&a, &b| compare(a, b).is_eq()) {
            run.iter().for_each(|&target| direction[target] = rays.len() as u32);
            rays.push(run[0]);
        }

        let count = rays.len();
        let mut end = 0;
        let span = (0..count).map(|start| {
            end = end.max(start + 1);
            while end < start + count && sweeps(rays[start], rays[end % count]) {
                end += 1;
            }
            (end - start) as u32
        });
        Self { direction, span: span.collect() }
    }

    /// How many directions lie counter-clockwise from target `from` up to target `to`.
    #[inline]
    pub(crate) fn steps(&self, from: usize, to: usize) -> u32 {
        let (from, to) = (self.direction[from], self.direction[to]);
        if to >= from { to - from } else { to + self.span.len() as u32 - from }
    }

    /// Whether the cone that starts at target `start` holds `target`.
    #[inline]
    pub(crate) fn holds(&self, start: usize, target: usize) -> bool {
        self.steps(start, target) < self.span[self.direction[start] as usize]
    }

    /// The first direction of each cone, if one starts at `first` and each next one where needed.
    fn cones_from(&self, first: usize) -> impl Iterator<Item = usize> {
        let count = self.span.len();
        let next = move |&start: &usize| Some(start + self.span[start % count] as usize);
        std::iter::successors(Some(first), next).take_while(move |&start| start < first + count)
    }

    /// The fewest cones that hold all targets.
    pub(crate) fn fewest_cones(&self) -> usize {
        (0..self.span.len()).map(|first| self.cones_from(first).count()).min().unwrap_or(0)
    }

    /// Each way to share the targets among the fewest cones in which all but one are full, as the
    /// cone of each target.
    pub(crate) fn sharings(&self) -> impl Iterator<Item = Vec<usize>> {
        let (count, fewest) = (self.span.len(), self.fewest_cones());
        let covers = (0..count).map(|first| self.cones_from(first).collect::<Vec<_>>());
        covers.filter(move |starts| starts.len() == fewest).map(move |starts| {
            let unwound = |direction: usize| (direction + count - starts[0]) % count + starts[0];
            let cone = |&direction: &u32| {
                starts.partition_point(|&start| start <= unwound(direction as usize)) - 1
            };
            self.direction.iter().map(cone).collect()
        })
    }
}
