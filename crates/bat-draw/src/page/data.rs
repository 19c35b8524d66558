//! The page's data: `PlanData` in `plan.js`, which says what each key holds.
//!
//! The long arrays are written as they are made, so a page needs little more memory than its plan.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bat_core::{Coordinates, DVec2, Link, SiteId};
use bat_io::Names;
use serde_json::{Value, json};

use crate::graticule;
use crate::projection::{EARTH_RADIUS, Projection};
use crate::scene::Scene;
use crate::svg::on_one_line;

/// Takes the map to page units: centred, about 1 across, with y down.
#[derive(Clone, Copy)]
struct Units {
    center: DVec2,
    scale: f64,
}

impl Units {
    fn of(scene: &Scene) -> Self {
        let extent = scene.bounds.size().max_element();
        Self { center: scene.bounds.center(), scale: if extent > 0.0 { 1.0 / extent } else { 1.0 } }
    }

    fn place(self, point: DVec2) -> [f64; 2] {
        let offset = (point - self.center) * self.scale;
        [offset.x, -offset.y]
    }

    fn places(self, points: &[DVec2]) -> Vec<f64> {
        points.iter().flat_map(|&point| self.place(point)).collect()
    }
}

pub(super) fn write(
    scene: &Scene,
    names: &Names,
    mst: &[Link],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (plan, units) = (scene.plan, Units::of(scene));
    let sites = || (0..plan.sites.len()).map(SiteId::new);
    let beam = |site: SiteId| match (plan.azimuths[site.index()], scene.beam(site)) {
        (Some(azimuth), Some((start, sweep))) => [azimuth, start, sweep],
        _ => [f64::NAN; 3],
    };
    let bearings = |link: &Link| {
        let leg = plan.coordinates.leg(plan.sites[link.from.index()], plan.sites[link.to.index()]);
        [leg.bearing, leg.back_bearing]
    };
    // Without a `<`, no name can close the element or open a comment in it.
    let name = |site| {
        let name: String = on_one_line(&names.get(site)).collect();
        Value::from(name).to_string().replace('<', "\\u003c")
    };
    write!(out, "{{")?;
    array(out, "names", sites().map(name))?;
    doubles(out, "coordinates", plan.sites.iter().flat_map(DVec2::to_array))?;
    doubles(out, "points", scene.points.iter().flat_map(|&point| units.place(point)))?;
    floats(out, "radii", scene.radii.iter().map(|radius| radius * units.scale))?;
    floats(out, "beams", sites().flat_map(beam))?;
    doubles(out, "lengths", plan.lengths.iter().copied())?;
    floats(out, "bearings", plan.links.iter().flat_map(bearings))?;
    for (key, links) in [("tree", &plan.links[..]), ("mst", mst)] {
        write!(out, ",\"{key}\":{{")?;
        lines(out, scene, links)?;
        write!(out, "}}")?;
    }
    let is_geographic = plan.coordinates == Coordinates::Geographic;
    for (key, value) in [
        ("size", json!((scene.bounds.size() * units.scale).to_array())),
        ("scale", json!(scene.projection.scale() * units.scale)),
        ("spacing", json!(scene.spacing * units.scale)),
        ("earth", json!(is_geographic.then(|| earth(scene)))),
    ] {
        write!(out, ",\"{key}\":{value}")?;
    }
    write!(out, "}}")
}

fn lines(out: &mut dyn Write, scene: &Scene, links: &[Link]) -> io::Result<()> {
    let (units, mut pieces) = (Units::of(scene), Vec::new());
    let curve = |(index, &link): (usize, &Link)| {
        pieces.clear();
        scene.trace(link, |from, to| pieces.extend([from, to]));
        (pieces.len() > 2).then(|| json!([index, units.places(&pieces)]).to_string())
    };
    array(out, "curves", links.iter().enumerate().filter_map(curve))?;
    let ends = links.iter().flat_map(|link| [link.from.0, link.to.0]);
    packed(out, "ends", ends.map(u32::to_le_bytes))
}

fn earth(scene: &Scene) -> Value {
    let (projection, units) = (&scene.projection, Units::of(scene));
    let pole = |latitude| units.place(projection.project(DVec2::new(0.0, latitude)));
    let shown = scene.bounds.grown(0.6 * scene.bounds.size().max_element());
    let lines = graticule::lines(projection, shown);
    json!({
        "radius": EARTH_RADIUS * units.scale,
        "origin": units.place(DVec2::ZERO),
        "poles": matches!(projection, Projection::Regional { .. }).then(|| [90.0, -90.0].map(pole)),
        "graticule": lines.iter().map(|line| units.places(&line.points)).collect::<Vec<_>>(),
    })
}

/// The first member of an object: an array of `items` that are JSON already.
fn array(out: &mut dyn Write, key: &str, items: impl Iterator<Item = String>) -> io::Result<()> {
    write!(out, "\"{key}\":[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}

fn doubles(out: &mut dyn Write, key: &str, values: impl Iterator<Item = f64>) -> io::Result<()> {
    packed(out, key, values.map(f64::to_le_bytes))
}

fn floats(out: &mut dyn Write, key: &str, values: impl Iterator<Item = f64>) -> io::Result<()> {
    packed(out, key, values.map(|value| (value as f32).to_le_bytes()))
}

/// A further member of an object: the bytes of `items`, in base64.
fn packed<const N: usize>(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    write!(out, ",\"{key}\":\"")?;
    // Whole groups of three bytes need no padding, so the chunks join up.
    let mut chunk = Vec::with_capacity(3 * 1024 * N);
    for item in items {
        chunk.extend(item);
        if chunk.len() == 3 * 1024 * N {
            out.write_all(STANDARD.encode(chunk.drain(..)).as_bytes())?;
        }
    }
    write!(out, "{}\"", STANDARD.encode(chunk))
}
