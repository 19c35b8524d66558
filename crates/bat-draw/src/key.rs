//! What the marks on a map mean. The still map and the page share this key.

use bat_core::BeamWidth;

use super::color::{self, TREES};
use super::marks::Role;
use super::relief::Relief;
use super::scene::Scene;
use super::symbol::Symbol;

/// A symbol for each kind of mark in `scene`, with its meaning. Without `detail` there are no
/// wedges, and no dots for ordinary sites.
pub(super) fn entries(
    scene: &Scene,
    relief: Option<&Relief>,
    detail: bool,
) -> Vec<(Symbol, String)> {
    let mut key = of_plan(scene, detail);
    if relief.is_some_and(|relief| relief.has_gaps) {
        key.push((Symbol::Patch(color::NO_DATA), "no height data".to_owned()));
    }
    key
}

fn of_plan(scene: &Scene, detail: bool) -> Vec<(Symbol, String)> {
    let mut key = Vec::new();
    let mut add = |shown: bool, symbol, meaning: &str| {
        key.extend(shown.then(|| (symbol, meaning.to_owned())));
    };
    add(detail, Symbol::Dot(color::INK), "site");
    let Some(marks) = &scene.marks else {
        let (linked, beam) = (scene.masts.len() > 1, scene.plan.beam);
        add(linked, Symbol::Line(color::BLUE), "link");
        let meaning = format!("{beam} beam (range not to scale)");
        add(linked && detail, Symbol::Wedge(color::ORANGE, beam.degrees()), &meaning);
        return key;
    };
    add(marks.roles.contains(&Role::Gateway), Symbol::Gateway, "gateway");
    let lone = if marks.has_gateways() { "unreached site" } else { "lone site" };
    add(marks.roles.contains(&Role::Lone), Symbol::Lone, lone);

    let aimed = || scene.masts.iter().copied().filter(|&site| scene.beams(site).len() > 0);
    let has_hue = |hue: usize| aimed().any(|site| usize::from(marks.hues[site.index()]) == hue);
    let hues = (0..TREES.len()).rfind(|&hue| has_hue(hue)).map_or(0, |last| last + 1);
    let first = |most: usize| &TREES[..hues.min(most)];
    if hues < 2 {
        add(hues == 1, Symbol::Line(color::BLUE), "link");
    } else if marks.has_gateways() {
        add(true, Symbol::Stripes(first(3)), "link, by gateway");
    } else {
        add(true, Symbol::Line(color::BLUE), "largest part");
        add(true, Symbol::Stripes(&first(4)[1..]), "other parts");
    }
    let guessed = (0..scene.plan.links.len()).any(|link| scene.is_guessed(link));
    add(guessed, Symbol::Dashes(color::BLUE), "over guessed ground");
    add(marks.required.contains(&true), Symbol::Required, "required link");

    let widths = || aimed().map(|site| scene.plan.beam_of(site));
    let by_width = |a: &BeamWidth, b: &BeamWidth| a.degrees().total_cmp(&b.degrees());
    if let Some((least, most)) = widths().min_by(by_width).zip(widths().max_by(by_width)) {
        let range = if least == most { least.to_string() } else { format!("{least} to {most}") };
        let meaning = format!("{range} beam (range not to scale)");
        add(detail, Symbol::Wedge(color::ORANGE, most.degrees()), &meaning);
        let several = aimed().any(|site| marks.has_several_antennas(site));
        add(detail && several, Symbol::Antennas, "several antennas");
    }
    key
}
