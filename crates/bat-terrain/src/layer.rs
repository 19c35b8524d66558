//! Rasters whose cells line up, as one lattice of lazily made blocks.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DAffine2, DVec2};

use crate::block::{Block, SIDE};
use crate::coverage::Coverage;
use crate::raster::Raster;

/// Blocks along the side of a page of the directory.
const PAGE: usize = 32;
/// Rasters that would need a larger directory between them go into separate layers.
const MOST_PAGES: f64 = 1e6;
/// The share of a cell by which a raster's corners may be off the lattice. It allows for the
/// rounded numbers of ASCII headers.
const MISALIGNMENT: f64 = 2e-3;
/// Geographic rasters are repeated a turn away up to this longitude, so that a piece of a path
/// can run over the 180th meridian.
const FARTHEST_LONGITUDE: f64 = 185.0;

/// Where a raster lies in a layer.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    pub(crate) raster: usize,
    pub(crate) first: [i64; 2],
    pub(crate) size: [i64; 2],
}

impl Placement {
    /// Whether any node from `low` to `high` is one of the raster's.
    pub(crate) fn meets(&self, low: [i64; 2], high: [i64; 2]) -> bool {
        (0..2).all(|i| high[i] >= self.first[i] && low[i] < self.first[i] + self.size[i])
    }
}

pub(crate) struct Slot {
    pub(crate) block: OnceLock<Option<Block>>,
    /// The last round of work that asked for the block.
    pub(crate) used: AtomicU32,
}

pub(crate) struct Layer {
    pub(crate) system: usize,
    /// From the system's coordinates to the lattice, where nodes have whole coordinates.
    pub(crate) to_lattice: DAffine2,
    pub(crate) placements: Vec<Placement>,
    /// Cells across and down.
    pub(crate) size: [i64; 2],
    /// The layer whose missing data this one guesses.
    pub(crate) guesses: Option<usize>,
    /// As of the last round of work.
    pub(crate) coverage: Coverage,
    pages_across: usize,
    pages: Vec<OnceLock<Box<[Slot; PAGE * PAGE]>>>,
}

impl Layer {
    /// Groups `rasters`, each with the index of its system, and keeps their order.
    pub(crate) fn group<'a>(rasters: impl Iterator<Item = (&'a Raster, usize)>) -> Vec<Self> {
        let mut drafts: Vec<Draft> = Vec::new();
        for (index, (raster, system)) in rasters.enumerate() {
            for to_system in repeats(raster) {
                let size = raster.size().map(|side| side as i64);
                let joins =
                    |draft: &mut Draft| draft.system == system && draft.add(index, size, to_system);
                if !drafts.iter_mut().any(joins) {
                    let placements = vec![Placement { raster: index, first: [0, 0], size }];
                    let to_lattice = to_system.inverse();
                    drafts.push(Draft { system, to_lattice, placements, low: [0, 0], high: size });
                }
            }
        }
        drafts.into_iter().map(Draft::finish).collect()
    }

    /// The same lattice, for guesses at what `self`, the layer numbered `index`, lacks.
    pub(crate) fn guessing(&self, index: usize) -> Self {
        let pages = self.pages.iter().map(|_| OnceLock::new()).collect();
        Self {
            placements: self.placements.clone(),
            guesses: Some(index),
            coverage: Coverage::default(),
            pages,
            ..*self
        }
    }

    /// The place of the block that holds a cell, if that is in the lattice.
    #[inline]
    pub(crate) fn slot(&self, cell: [i64; 2]) -> Option<&Slot> {
        if cell[0] as u64 >= self.size[0] as u64 || cell[1] as u64 >= self.size[1] as u64 {
            return None;
        }
        let [x, y] = cell.map(|v| v as usize / SIDE);
        let page = self.pages[y / PAGE * self.pages_across + x / PAGE].get_or_init(empty_page);
        Some(&page[y % PAGE * PAGE + x % PAGE])
    }

    pub(crate) fn covers(&self, low: [i64; 2], high: [i64; 2]) -> bool {
        self.placements.iter().any(|placement| placement.meets(low, high))
    }

    pub(crate) fn update_coverage(&mut self) {
        self.coverage = Coverage::new(self.size, |cell| self.slot(cell)?.block.get()?.as_ref());
    }

    /// Drops the blocks that `round` did not use, and counts those that are left.
    pub(crate) fn keep_only(&mut self, round: u32) -> usize {
        let slots = self.pages.iter_mut().filter_map(OnceLock::get_mut).flat_map(|p| p.iter_mut());
        let kept = slots.map(|slot| {
            if slot.used.load(Relaxed) != round {
                slot.block.take();
            }
            usize::from(matches!(slot.block.get(), Some(Some(_))))
        });
        kept.sum()
    }
}

#[cold]
fn empty_page() -> Box<[Slot; PAGE * PAGE]> {
    Box::new(std::array::from_fn(|_| Slot { block: OnceLock::new(), used: AtomicU32::new(0) }))
}

/// The raster's transform, for each turn of the Earth at which paths may meet it.
fn repeats(raster: &Raster) -> Vec<DAffine2> {
    if !raster.system.is_geographic() {
        return vec![raster.to_system];
    }
    let (low, high) = raster.bounds();
    let turns = [0.0, -360.0, 360.0].into_iter();
    turns
        .filter(|turn| low.x + turn < FARTHEST_LONGITUDE && high.x + turn > -FARTHEST_LONGITUDE)
        .map(|turn| DAffine2::from_translation(DVec2::new(turn, 0.0)) * raster.to_system)
        .collect()
}

/// A layer while rasters are being added. Its nodes run from `low` to before `high`.
struct Draft {
    system: usize,
    to_lattice: DAffine2,
    placements: Vec<Placement>,
    low: [i64; 2],
    high: [i64; 2],
}

impl Draft {
    fn add(&mut self, raster: usize, size: [i64; 2], to_system: DAffine2) -> bool {
        let to_lattice = self.to_lattice * to_system;
        let first = to_lattice.translation.round();
        let corners = [DVec2::ZERO, DVec2::X * size[0] as f64, DVec2::Y * size[1] as f64];
        let aligned = |&corner: &DVec2| {
            to_lattice.transform_point2(corner).abs_diff_eq(first + corner, MISALIGNMENT)
        };
        if !corners.iter().all(aligned) || first.abs().max_element() > 1e12 {
            return false;
        }
        let first = first.to_array().map(|v| v as i64);
        let low = [0, 1].map(|i| self.low[i].min(first[i]));
        let high = [0, 1].map(|i| self.high[i].max(first[i] + size[i]));
        let pages = [0, 1].map(|i| (high[i] - low[i]) as f64 / (SIDE * PAGE) as f64 + 1.0);
        if pages[0] * pages[1] > MOST_PAGES {
            return false;
        }
        (self.low, self.high) = (low, high);
        self.placements.push(Placement { raster, first, size });
        true
    }

    /// Moves the origin to one node before the first, which leaves a rim for closing seams.
    fn finish(mut self) -> Layer {
        let shift = self.low.map(|low| 1 - low);
        for placement in &mut self.placements {
            placement.first = [0, 1].map(|i| placement.first[i] + shift[i]);
        }
        self.to_lattice.translation += DVec2::from(shift.map(|v| v as f64));
        let size = [0, 1].map(|i| self.high[i] + shift[i]);
        let [across, down] = size.map(|cells| (cells as usize).div_ceil(SIDE * PAGE));
        Layer {
            system: self.system,
            to_lattice: self.to_lattice,
            placements: self.placements,
            size,
            guesses: None,
            coverage: Coverage::default(),
            pages_across: across,
            pages: (0..across * down).map(|_| OnceLock::new()).collect(),
        }
    }
}
