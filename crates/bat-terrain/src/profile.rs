//! The ground along a path, for drawing.

use crate::radio::Ceiling;
use crate::scan::{Clearance, Spot};

/// One point of a [`Profile`]. All in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// From the first mast.
    pub distance: f64,
    /// The ground above the sea, unless data is missing.
    pub ground: Option<f64>,
    /// Whether the ground is a guess at missing data.
    pub guessed: bool,
    /// The straight ray above the sea.
    pub ray: f64,
    /// The Earth's bulge, which adds to the ground.
    pub bulge: f64,
    /// The room that must be clear below the ray: the share of the Fresnel zone's radius.
    pub zone: f64,
}

impl Sample {
    /// The height of the zone's lower edge above the ground and the bulge.
    pub fn clearance(&self) -> Option<f64> {
        self.ground.map(|ground| self.ray - self.bulge - self.zone - ground)
    }
}

/// A path from the side.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The length of the geodesic.
    pub length: f64,
    /// The Earth's bulge at the middle. Along the path it is a parabola.
    pub mid_bulge: f64,
    /// The room that must be clear at the middle. Along the path it is half an ellipse.
    pub mid_zone: f64,
    /// In order: both ends, every crossing of a line between the cells' centres, the worst point,
    /// and one sample without ground for each gap.
    pub samples: Vec<Sample>,
    /// The point with the least clearance, among those that have ground.
    pub worst: Sample,
    /// `None` if the path meets missing data.
    pub clearance: Option<Clearance>,
}

impl Profile {
    /// `reversed` says that the scan ran from the second mast to the first.
    pub(crate) fn new(
        mut spots: Vec<Spot>,
        worst: Spot,
        ceiling: &Ceiling,
        length: f64,
        reversed: bool,
        clearance: Option<Clearance>,
    ) -> Self {
        spots.insert(0, worst);
        spots.sort_by(|a, b| a.t.total_cmp(&b.t));
        spots.dedup_by(|next, spot| next.t == spot.t && (next.ground - spot.ground).abs() < 0.01);
        if reversed {
            spots.reverse();
        }
        let sample = |Spot { t, ground, guessed }| Sample {
            distance: length * if reversed { 1.0 - t } else { t },
            ground: (!ground.is_nan()).then_some(ground),
            guessed,
            ray: ceiling.ray(t),
            bulge: ceiling.bulge(t),
            zone: ceiling.zone(t),
        };
        let samples = spots.into_iter().map(sample).collect();
        let (mid_bulge, mid_zone) = (ceiling.bulge(0.5), ceiling.zone(0.5));
        Self { length, mid_bulge, mid_zone, samples, worst: sample(worst), clearance }
    }

    /// The ends, and from each of `parts` equal parts of the path the sample with the least
    /// clearance and the first without ground. So the worst point stays, and no ridge is lost.
    pub fn thinned(&self, parts: usize) -> Vec<Sample> {
        let [first, inner @ .., last] = &self.samples[..] else { return self.samples.clone() };
        let part = |sample: &Sample| (sample.distance / self.length * parts as f64) as usize;
        let room = |sample: &&Sample| sample.clearance().unwrap_or(f64::INFINITY);
        let mut kept = vec![*first];
        for samples in inner.chunk_by(|a, b| part(a) == part(b)) {
            let known = samples.iter().filter(|sample| sample.ground.is_some());
            kept.extend(known.min_by(|a, b| room(a).total_cmp(&room(b))));
            kept.extend(samples.iter().find(|sample| sample.ground.is_none()));
        }
        kept.push(*last);
        kept.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        kept
    }
}
