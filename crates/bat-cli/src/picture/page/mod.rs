//! One HTML file that shows a plan interactively and needs no network.
//!
//! The scripts share one scope, in the order of [`SCRIPTS`]. `plan.js` describes the data.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bat_core::{Coordinates, DVec2, Link, Plan, SiteId};
use serde::Serialize;

use super::graticule;
use super::projection::{EARTH_RADIUS, Projection};
use super::scene::Scene;
use super::svg::{Escaped, on_one_line};
use crate::names::Names;

const SCRIPTS: [&str; 5] = [
    include_str!("plan.js"),
    include_str!("paint.js"),
    include_str!("stage.js"),
    include_str!("panel.js"),
    include_str!("input.js"),
];

/// Writes the page.
pub(crate) fn page(plan: &Plan, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let mst = bat_graph::mst(&plan.sites, plan.coordinates).map_err(io::Error::other)?;
    let scene = Scene::of(plan);
    let data = serde_json::to_string(&Data::new(&scene, names, &mst))?;
    let markup = include_str!("page.html")
        .replace("{style}", include_str!("page.css"))
        .replace("{caption}", &Escaped(&scene.caption()).to_string());
    out.write_all(markup.as_bytes())?;
    // Without a `<`, no name can close the element or open a comment in it.
    let data = data.replace('<', "\\u003c");
    writeln!(out, r#"<script type="application/json" id="plan">{data}</script>"#)?;
    writeln!(out, "<script type=\"module\">\n{}</script>", SCRIPTS.join("\n"))
}

/// `PlanData` in `plan.js`, which says what each field holds.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    names: Vec<String>,
    coordinates: String,
    points: String,
    radii: String,
    beams: String,
    tree: Lines,
    lengths: String,
    bearings: String,
    mst: Lines,
    size: [f64; 2],
    scale: f64,
    spacing: f64,
    earth: Option<Earth>,
}

#[derive(Serialize)]
struct Lines {
    ends: String,
    curves: Vec<(usize, Vec<f64>)>,
}

#[derive(Serialize)]
struct Earth {
    radius: f64,
    origin: [f64; 2],
    poles: Option<[[f64; 2]; 2]>,
    graticule: Vec<Vec<f64>>,
}

/// Takes the map to page units: centred, about 1 across, with y down.
#[derive(Clone, Copy)]
struct Units {
    center: DVec2,
    scale: f64,
}

impl Units {
    fn place(self, point: DVec2) -> [f64; 2] {
        let offset = (point - self.center) * self.scale;
        [offset.x, -offset.y]
    }
}

impl Data {
    fn new(scene: &Scene, names: &Names, mst: &[Link]) -> Self {
        let plan = scene.plan;
        let extent = scene.bounds.size().max_element();
        let units = Units {
            center: scene.bounds.center(),
            scale: if extent > 0.0 { 1.0 / extent } else { 1.0 },
        };
        let sites = || (0..plan.sites.len()).map(SiteId::new);
        let beam = |site: SiteId| match (plan.azimuths[site.index()], scene.beam(site)) {
            (Some(azimuth), Some((start, sweep))) => [azimuth, start, sweep],
            _ => [f64::NAN; 3],
        };
        let bearings = |link: &Link| {
            let leg =
                plan.coordinates.leg(plan.sites[link.from.index()], plan.sites[link.to.index()]);
            [leg.bearing, leg.back_bearing]
        };
        Self {
            names: sites().map(|site| on_one_line(&names.get(site)).collect()).collect(),
            coordinates: doubles(plan.sites.iter().flat_map(DVec2::to_array)),
            points: doubles(scene.points.iter().flat_map(|&point| units.place(point))),
            radii: floats(scene.radii.iter().map(|radius| radius * units.scale)),
            beams: floats(sites().flat_map(beam)),
            tree: Lines::new(scene, units, &plan.links),
            lengths: doubles(plan.lengths.iter().copied()),
            bearings: floats(plan.links.iter().flat_map(bearings)),
            mst: Lines::new(scene, units, mst),
            size: (scene.bounds.size() * units.scale).to_array(),
            scale: scene.projection.scale() * units.scale,
            spacing: scene.spacing * units.scale,
            earth: (plan.coordinates == Coordinates::Geographic).then(|| Earth::new(scene, units)),
        }
    }
}

impl Lines {
    fn new(scene: &Scene, units: Units, links: &[Link]) -> Self {
        let mut pieces = Vec::new();
        let mut curve = |(index, &link): (usize, &Link)| {
            pieces.clear();
            scene.trace(link, |from, to| pieces.extend([from, to]));
            let places = || pieces.iter().flat_map(|&point| units.place(point)).collect();
            (pieces.len() > 2).then(|| (index, places()))
        };
        let curves = links.iter().enumerate().filter_map(&mut curve).collect();
        let ends = links.iter().flat_map(|link| [link.from.0, link.to.0]);
        Self { ends: packed(ends.map(u32::to_le_bytes)), curves }
    }
}

impl Earth {
    fn new(scene: &Scene, units: Units) -> Self {
        let pole = |latitude| units.place(scene.projection.project(DVec2::new(0.0, latitude)));
        let shown = scene.bounds.grown(0.6 * scene.bounds.size().max_element());
        let places = |line: graticule::Line| {
            line.points.into_iter().flat_map(|point| units.place(point)).collect()
        };
        Self {
            radius: EARTH_RADIUS * units.scale,
            origin: units.place(DVec2::ZERO),
            poles: matches!(scene.projection, Projection::Regional { .. })
                .then(|| [90.0, -90.0].map(pole)),
            graticule: graticule::lines(&scene.projection, shown).into_iter().map(places).collect(),
        }
    }
}

fn doubles(values: impl Iterator<Item = f64>) -> String {
    packed(values.map(f64::to_le_bytes))
}

fn floats(values: impl Iterator<Item = f64>) -> String {
    packed(values.map(|value| (value as f32).to_le_bytes()))
}

fn packed<const N: usize>(items: impl Iterator<Item = [u8; N]>) -> String {
    STANDARD.encode(items.flatten().collect::<Vec<u8>>())
}
