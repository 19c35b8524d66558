//! The links of one site seen together: whether they fit a beam, and where to aim it.

use glam::DVec2;

use crate::beam::BeamWidth;
use crate::coordinates::Coordinates;
use crate::horizon::Horizon;
use crate::leg::compass;
use crate::outlook::{Outlook, Ray};
use crate::predicates::compare_directions;

/// Up to this many links, trying every start is faster than sorting.
const FEW: usize = 6;

/// The narrowest cone that holds a site's links, in rounded degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fan {
    /// The bearing of its bisector.
    pub azimuth: f64,
    /// Its opening angle.
    pub spread: f64,
}

impl Coordinates {
    /// Whether `point` lies in the closed cone of width `beam` at `apex` that starts at the
    /// direction of `start` and opens counter-clockwise. Neither may be at the apex's position.
    ///
    /// Exact in the plane; on the Earth it compares the values of [`Self::bearing`].
    #[inline]
    pub fn sweeps(self, beam: BeamWidth, apex: DVec2, start: DVec2, point: DVec2) -> bool {
        match self {
            Self::Planar => beam.sweeps(apex, start, point),
            Self::Geographic => {
                let outlook = Outlook::new(self, apex);
                outlook.sweeps(beam, &outlook.ray(start), &outlook.ray(point))
            }
        }
    }

    /// Whether one closed cone of width `beam` at `apex` holds all `targets`, as [`Self::sweeps`]
    /// decides. Targets at the apex's own position take no angle.
    pub fn fits(self, beam: BeamWidth, apex: DVec2, targets: &[DVec2]) -> bool {
        if self == Self::Planar && targets.len() <= FEW {
            let holds_all = |&start: &DVec2| {
                start != apex && targets.iter().all(|&p| p == start || beam.sweeps(apex, start, p))
            };
            return targets.iter().any(holds_all) || targets.iter().all(|&p| p == apex);
        } else if targets.len() <= FEW {
            let (outlook, mut few) = (Outlook::new(self, apex), <[Ray; FEW]>::default());
            let rays = self.rays(apex, targets).map(|target| outlook.ray(target));
            let count = few.iter_mut().zip(rays).map(|(slot, ray)| *slot = ray).count();
            let holds = |start, ray| start == ray || outlook.sweeps(beam, &few[start], &few[ray]);
            return count == 0 || (0..count).any(|start| (0..count).all(|ray| holds(start, ray)));
        }
        let mut rays: Vec<DVec2> = self.rays(apex, targets).collect();
        if rays.len() < 2 {
            return true;
        }
        match self {
            Self::Planar if rays.iter().chain([&apex]).any(|&p| self.validate(p).is_err()) => false,
            Self::Planar => {
                rays.sort_unstable_by(|&a, &b| compare_directions(apex, a, b));
                rays.dedup_by(|a, b| compare_directions(apex, *a, *b).is_eq());
                around(&rays).any(|(last, start)| beam.sweeps(apex, start, last))
            }
            Self::Geographic => {
                let mut bearings: Vec<f64> = rays.iter().map(|&p| self.bearing(apex, p)).collect();
                bearings.sort_unstable_by(f64::total_cmp);
                bearings.dedup();
                around(&bearings).any(|(start, last)| beam.sweeps_bearing(start, last))
            }
        }
    }

    /// The narrowest cone at `apex` that holds all `targets`, unless all are at its own position.
    pub fn fan(self, apex: DVec2, targets: &[DVec2]) -> Option<Fan> {
        let horizon = (self == Self::Geographic).then(|| Horizon::at(apex));
        let bearings = self.rays(apex, targets).map(|target| {
            let short = horizon.as_ref().and_then(|horizon| horizon.short_bearing(target));
            short.unwrap_or_else(|| self.bearing(apex, target))
        });
        if targets.len() > FEW {
            return narrowest(&mut bearings.collect::<Vec<_>>());
        }
        let mut few = [0.0; FEW];
        let count = few.iter_mut().zip(bearings).map(|(slot, bearing)| *slot = bearing).count();
        narrowest(&mut few[..count])
    }

    fn rays(self, apex: DVec2, targets: &[DVec2]) -> impl Iterator<Item = DVec2> {
        let own = self.position(apex);
        targets.iter().copied().filter(move |&p| self.position(p) != own)
    }
}

fn narrowest(bearings: &mut [f64]) -> Option<Fan> {
    bearings.sort_unstable_by(f64::total_cmp);
    let mut first = *bearings.first()?;
    let mut spread = bearings.last()? - first;
    for pair in bearings.windows(2) {
        let rest = 360.0 - (pair[1] - pair[0]);
        if rest < spread {
            (first, spread) = (pair[1], rest);
        }
    }
    Some(Fan { azimuth: compass(first + spread / 2.0), spread })
}

/// Each item with the next, and the last with the first.
fn around<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().copied().zip(items.iter().copied().cycle().skip(1))
}
