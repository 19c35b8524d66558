//! Line of sight between many masts.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use glam::DVec2;
use rayon::prelude::*;

use crate::error::TerrainError;
use crate::mosaic::{Ground, Mosaic};
use crate::radio::{Mast, Radio};
use crate::scan::{Aim, Clearance};
use crate::terrain::{Sightline, Station, Terrain};

/// Masts for each thread in a round of work. More keep the threads busier, and hold more ground
/// in memory at once.
const ROUND_MASTS: usize = 48;
/// Heights are raised in steps of a tenth of a metre.
const STEPS_PER_METRE: f64 = 10.0;

/// Two masts that see each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sight {
    /// The index of the mast whose partners were asked for.
    pub from: u32,
    /// The index of the partner.
    pub to: u32,
    /// The least clearance in metres, which is not negative.
    pub clearance: f32,
    /// Whether any of the ground between them is a guess at missing data.
    pub guessed: bool,
}

/// What became of the pairs that were tested.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sightings {
    /// The clear pairs, by `from` and then in the order of its partners.
    pub clear: Vec<Sight>,
    /// How many were blocked.
    pub blocked: u64,
    /// How many met missing data, or had an end without ground.
    pub missing: u64,
}

/// A height at which two masts would see each other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Raise {
    /// The height above the ground of the antenna that is raised.
    pub height: f64,
    /// The index of the partner.
    pub to: u32,
}

/// Masts on a terrain, prepared for testing many pairs.
pub struct Survey<'a> {
    terrain: &'a Terrain,
    radio: Radio,
    stations: Vec<Station>,
    /// The masts in an order that keeps neighbours together, and so the ground in use small.
    order: Vec<u32>,
}

impl<'a> Survey<'a> {
    /// Finds the ground under each mast.
    ///
    /// # Errors
    ///
    /// If a mast or the radio is not valid, or the data under a mast cannot be decoded.
    pub fn new(terrain: &'a Terrain, masts: &[Mast], radio: &Radio) -> Result<Self, TerrainError> {
        radio.validate()?;
        masts.iter().try_for_each(Mast::validate)?;
        let count = u32::try_from(masts.len());
        let count = count.map_err(|_| TerrainError::Invalid("too many masts".to_owned()))?;
        let mut order: Vec<u32> = (0..count).collect();
        gather_neighbours(&mut order, masts);
        let positions: Vec<DVec2> = order.iter().map(|&i| masts[i as usize].position).collect();
        let mut grounds = vec![Ground::Outside; masts.len()];
        for (&index, ground) in order.iter().zip(terrain.grounds(&positions)?) {
            grounds[index as usize] = ground;
        }
        let stations = terrain.round(|mosaic| {
            let masts = masts.par_iter().zip(grounds);
            masts.map(|(&mast, ground)| Station::new(mast, ground, mosaic)).collect()
        })?;
        Ok(Self { terrain, radio: *radio, stations, order })
    }

    /// The ground under each mast.
    pub fn grounds(&self) -> impl ExactSizeIterator<Item = Ground> {
        self.stations.iter().map(|station| station.ground)
    }

    /// Tests every pair once, from its lower index.
    ///
    /// # Errors
    ///
    /// If the data on a path cannot be decoded.
    pub fn all_pairs(&self) -> Result<Sightings, TerrainError> {
        let count = self.stations.len() as u32;
        self.pairs(|from| from + 1..count, |_| ControlFlow::Continue(()))
    }

    /// Tests each mast with its `partners`, in parallel. The result does not depend on the number
    /// of threads. `progress` is told the share of the masts that are done, and can stop the work.
    ///
    /// # Errors
    ///
    /// If `progress` breaks, a partner is no mast, or the data on a path cannot be decoded.
    pub fn pairs<P: IntoIterator<Item = u32>>(
        &self,
        partners: impl Fn(u32) -> P + Sync,
        progress: impl Fn(f64) -> ControlFlow<()> + Sync,
    ) -> Result<Sightings, TerrainError> {
        let (done, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
        let row = |mosaic: &Mosaic, from: u32| {
            let row = self.row(mosaic, from, partners(from))?;
            let share = (done.fetch_add(1, Relaxed) + 1) as f64 / self.order.len() as f64;
            if progress(share).is_break() || stopped.load(Relaxed) {
                stopped.store(true, Relaxed);
                return Err(TerrainError::Cancelled);
            }
            mosaic.vouch((from, row))
        };
        let mut rows = Vec::with_capacity(self.order.len());
        for masts in self.order.chunks(ROUND_MASTS * rayon::current_num_threads()) {
            self.terrain.update_coverage();
            let masts = masts.par_iter().with_max_len(1);
            let round: Result<Vec<_>, _> =
                self.terrain.round(|mosaic| masts.map(|&from| row(mosaic, from)).collect())?;
            rows.extend(round?);
        }
        rows.sort_unstable_by_key(|(from, _)| *from);
        let mut all = Sightings::default();
        all.clear.reserve_exact(rows.iter().map(|(_, row)| row.clear.len()).sum());
        for (_, row) in rows {
            all.clear.extend(row.clear);
            all.blocked += row.blocked;
            all.missing += row.missing;
        }
        Ok(all)
    }

    fn row(
        &self,
        mosaic: &Mosaic,
        from: u32,
        partners: impl IntoIterator<Item = u32>,
    ) -> Result<Sightings, TerrainError> {
        let (mut row, station) = (Sightings::default(), self.station(from)?);
        for to in partners {
            match self.verdict(mosaic, (station, station.height), self.station(to)?) {
                None => row.missing += 1,
                Some(Clearance { metres, .. }) if metres < 0.0 => row.blocked += 1,
                Some(Clearance { metres, guessed }) => {
                    row.clear.push(Sight { from, to, clearance: metres as f32, guessed });
                }
            }
        }
        row.clear.shrink_to_fit();
        Ok(row)
    }

    /// The least height, from its own up to `tallest` and in tenths of a metre, at which `mast`
    /// sees one of `partners`. Of partners that tie, the first is named.
    ///
    /// # Errors
    ///
    /// If an index is that of no mast, or the data on a path cannot be decoded.
    pub fn least_height(
        &self,
        mast: u32,
        partners: impl IntoIterator<Item = u32>,
        tallest: f64,
    ) -> Result<Option<Raise>, TerrainError> {
        let station = self.station(mast)?;
        self.terrain.round(|mosaic| {
            let (mut best, mut highest) = (None, step_under(tallest));
            for to in partners.into_iter().filter(|&to| to != mast) {
                if let Some(step) = self.least_step(mosaic, station, self.station(to)?, highest) {
                    (highest, best) = (step - 1, Some(Raise { height: raised(station, step), to }));
                }
            }
            Ok(best)
        })?
    }

    /// The one of `partners` that has to grow least, and by under `growth` metres, to see `mast`,
    /// with its own new height. Of partners that tie, the first is named.
    ///
    /// # Errors
    ///
    /// As [`Self::least_height`].
    #[doc(hidden)]
    pub fn least_partner_height(
        &self,
        mast: u32,
        partners: impl IntoIterator<Item = u32>,
        mut growth: f64,
    ) -> Result<Option<Raise>, TerrainError> {
        let station = self.station(mast)?;
        self.terrain.round(|mosaic| {
            let mut best = None;
            for to in partners.into_iter().filter(|&to| to != mast) {
                let partner = self.station(to)?;
                let step =
                    self.least_step(mosaic, partner, station, step_under(partner.height + growth));
                let height = step.map(|step| raised(partner, step));
                if let Some(height) = height.filter(|height| height - partner.height < growth) {
                    (growth, best) = (height - partner.height, Some(Raise { height, to }));
                }
            }
            Ok(best)
        })?
    }

    /// The least step, up to `highest`, from which `station` sees `other`.
    fn least_step(
        &self,
        mosaic: &Mosaic,
        station: &Station,
        other: &Station,
        highest: i64,
    ) -> Option<i64> {
        let sees = |step| {
            let verdict = self.verdict(mosaic, (station, raised(station, step)), other);
            verdict.is_some_and(|clearance| clearance.metres >= 0.0)
        };
        let (mut blocked, mut clear) = (step_under(station.height) - 1, highest);
        if clear <= blocked || !sees(clear) {
            return None;
        }
        while clear - blocked > 1 {
            let middle = blocked.midpoint(clear);
            *(if sees(middle) { &mut clear } else { &mut blocked }) = middle;
        }
        Some(clear)
    }

    #[inline]
    fn station(&self, index: u32) -> Result<&Station, TerrainError> {
        let station = self.stations.get(index as usize);
        station.ok_or_else(|| TerrainError::Invalid(format!("there is no mast {index}")))
    }

    #[inline]
    fn verdict(&self, mosaic: &Mosaic, from: (&Station, f64), to: &Station) -> Option<Clearance> {
        Sightline::new([from, (to, to.height)], &self.radio)?.scan(mosaic, Aim::Verdict).clearance()
    }
}

fn step_under(height: f64) -> i64 {
    (height.clamp(0.0, Mast::TALLEST) * STEPS_PER_METRE) as i64
}

fn raised(station: &Station, step: i64) -> f64 {
    (step as f64 / STEPS_PER_METRE).max(station.height)
}

/// Orders `indices` as the leaves of a k-d tree.
fn gather_neighbours(indices: &mut [u32], masts: &[Mast]) {
    if indices.len() <= 8 {
        return;
    }
    let position = |index: &u32| masts[*index as usize].position;
    let (low, high) = (indices.iter().map(position))
        .fold((DVec2::MAX, DVec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
    let (axis, half) = ((high - low).max_position(), indices.len() / 2);
    indices.select_nth_unstable_by(half, |a, b| position(a)[axis].total_cmp(&position(b)[axis]));
    let (first, second) = indices.split_at_mut(half);
    gather_neighbours(first, masts);
    gather_neighbours(second, masts);
}
