//! The map of a plan.

use std::io::{self, Write};

use bat_core::{DVec2, Plan};
use bat_io::Names;
use bat_io::wording::counted;

use super::labels::Labels;
use super::layers::Layers;
use super::legend::{self, MARGIN, ROW, Symbol};
use super::scene::Scene;
use super::svg::{Sheet, WIDTH, stroke};
use super::{Image, color, graticule};

/// Draws the tree and its wedges, with a key, a scale and the names that fit.
pub fn map(plan: &Plan, names: &Names, image: Image, out: &mut dyn Write) -> io::Result<()> {
    let scene = Scene::of(plan);
    let labels = Labels::new(&scene.antennas, names, image, 1.0);
    // No taller than a printed page, with a few lines to spare.
    let room = DVec2::new(1.0, 1.25) * (WIDTH - 2.0 * MARGIN);
    let layers = Layers::fitting(&scene, DVec2::splat(MARGIN), room, labels.padding());

    let mut sheet = Sheet::default();
    let mut reserved = graticule::draw(&mut sheet, &layers);
    let key = tree(&mut sheet, &layers);
    reserved.extend(graticule::north_arrow(&mut sheet, &layers));
    let named = labels.draw(&mut sheet, &layers, &reserved);
    layers.frame(&mut sheet);

    let title = scene.caption();
    let note = if !layers.detailed() {
        " · too many to show sites and beams".to_owned()
    } else if (1..scene.antennas.len()).contains(&named) {
        format!(" · {} left out", counted(scene.antennas.len() - named, "name"))
    } else {
        String::new()
    };
    let baseline = layers.view.frame.max.y + ROW;
    legend::key(&mut sheet, baseline, &key);
    legend::scale_bar(&mut sheet, baseline, &layers);
    legend::caption(&mut sheet, baseline + ROW, &format!("{title}{note}"));
    sheet.write(&title, baseline + ROW + MARGIN + 2.0, image, layers.zoom(), out)
}

/// Draws wedges, links and sites, and returns the key to what it drew.
fn tree(sheet: &mut Sheet, layers: &Layers) -> Vec<(Symbol, String)> {
    let Scene { plan, antennas, .. } = layers.scene;
    let mut key = Vec::new();
    if layers.detailed() && antennas.len() > 1 {
        let beams = antennas.iter().filter_map(|&site| Some((site, layers.scene.beam(site)?)));
        sheet.group(r#"class="wedges""#, |sheet| layers.wedges(sheet, color::ORANGE, beams));
        let meaning = format!("{} beam (range not to scale)", plan.beam);
        key.push((Symbol::Wedge(color::ORANGE, plan.beam.degrees()), meaning));
    }
    if antennas.len() > 1 {
        let style = |width| stroke(color::BLUE, width);
        sheet.group(r#"class="links""#, |sheet| layers.links(sheet, &plan.links, style));
        key.push((Symbol::Line(color::BLUE), "link".to_owned()));
    }
    if layers.detailed() {
        sheet.group(r#"class="sites""#, |sheet| layers.dots(sheet, antennas, color::INK, 1.0));
        key.push((Symbol::Dot(color::INK), "site".to_owned()));
    }
    key.reverse();
    key
}
