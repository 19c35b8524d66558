//! What terrain adds to the page's data: `GroundData` in `ground.js`.

use std::io::{self, Write};

use bat_core::DVec2;
use bat_terrain::Profile;
use serde_json::json;

use super::pack::{Units, array, floats, packed, words};
use crate::drawing::Landscape;
use crate::error::DrawError;
use crate::profile::section::Section;
use crate::relief::Relief;
use crate::scene::Scene;
use crate::svg::data_url;
use crate::view::Rect;

/// About one to a pixel of a screen that shows the whole plan.
const RELIEF_PIXELS: f64 = 1_200_000.0;
/// The samples of all profiles, at four bytes each, unless that leaves a link too few.
const ALL_SAMPLES: usize = 250_000;
const FEWEST_SAMPLES: usize = 24;
const MOST_SAMPLES: usize = 240;
/// A sample's height that stands for missing data.
const NO_HEIGHT: u16 = u16::MAX;

pub(super) struct Ground {
    pub(super) relief: Option<Relief>,
    area: Rect,
    /// For each site, its ground and the height of its antennas.
    sites: Vec<[f64; 2]>,
    /// For each link, the figures that `ground.js` names.
    paths: Vec<[f64; 7]>,
    first_samples: Vec<u32>,
    samples: Vec<[u16; 2]>,
}

impl Ground {
    pub(super) fn of(scene: &Scene, land: Landscape) -> Result<Self, DrawError> {
        let (plan, size) = (scene.plan, scene.bounds.size());
        // It fills a wide screen around the whole plan. A single site gets a kilometre.
        let size = 1.5 * size.max(DVec2::new(1.7 * size.y, size.x / 1.7));
        let size = if size.x > 0.0 { size } else { DVec2::splat(1000.0) };
        let area = Rect::at(scene.bounds.center() - size / 2.0, size);
        let relief = Relief::of(land.terrain, &scene.projection, area, RELIEF_PIXELS)?;

        let grounds = land.terrain.grounds(&plan.sites)?.into_iter().zip(land.heights);
        let sites = grounds.map(|(at, &mast)| [at.height().unwrap_or(f64::NAN), mast]).collect();
        let (paths, first_samples, samples) = (Vec::new(), vec![0], Vec::new());
        let mut ground = Self { relief, area, sites, paths, first_samples, samples };
        let parts = (ALL_SAMPLES / plan.links.len().max(1)).clamp(FEWEST_SAMPLES, MOST_SAMPLES);
        for &link in &plan.links {
            let [from, to] = land.masts(plan, link);
            let profile = land.terrain.profile(from, to, &land.radio)?;
            let path = profile.and_then(|profile| ground.sample(&profile, parts));
            ground.paths.push(path.unwrap_or([f64::NAN; 7]));
            ground.first_samples.push(ground.samples.len() as u32);
        }
        Ok(ground)
    }

    /// Adds the samples of a profile, and returns its figures.
    fn sample(&mut self, profile: &Profile, parts: usize) -> Option<[f64; 7]> {
        let (section, samples) = (Section::of(profile)?, profile.thinned(parts));
        let heights = || samples.iter().filter_map(|sample| sample.ground);
        let (low, high) = (heights().reduce(f64::min)?, heights().reduce(f64::max)?);
        let step = (high - low).max(1.0) / f64::from(NO_HEIGHT - 1);
        self.samples.extend(samples.iter().map(|sample| {
            let along = sample.distance / profile.length * f64::from(u16::MAX);
            let up = sample.ground.map_or(NO_HEIGHT, |at| ((at - low) / step).round() as u16);
            [along.round() as u16, up]
        }));
        let clearance = profile.clearance.map_or(f64::NAN, |clearance| clearance.metres);
        let (worst, share) = (profile.worst.ground?, profile.worst.distance / profile.length);
        Some([low, step, section.bulge, section.zone, clearance, share, worst])
    }

    pub(super) fn write(&self, units: Units, out: &mut dyn Write) -> io::Result<()> {
        let Rect { min, max } = self.area;
        write!(out, ",\"ground\":{{")?;
        let corners = units.places(&[min.with_y(max.y), max.with_y(min.y)]);
        array(out, "area", corners.into_iter().map(|value| json!(value).to_string()))?;
        let relief = self.relief.as_ref().map(|relief| data_url(&relief.png));
        write!(out, ",\"relief\":{}", json!(relief))?;
        floats(out, "sites", self.sites.iter().flatten().copied())?;
        floats(out, "paths", self.paths.iter().flatten().copied())?;
        words(out, "firstSamples", self.first_samples.iter().copied())?;
        packed(out, "samples", self.samples.iter().flatten().map(|value| value.to_le_bytes()))?;
        write!(out, "}}")
    }
}
