//! What goes under a map: the key, the scale bar and the caption.

use bat_core::{Coordinates, DVec2};
use bat_io::wording::format_length;

use super::layers::Layers;
use super::svg::{Anchor, Sheet, WIDTH, dashed, stroke, tint};
use super::view::round_below;
use super::{color, font};

/// The space around everything on a sheet.
pub(super) const MARGIN: f64 = 10.0;
pub(super) const TEXT_SIZE: f64 = 12.0;
pub(super) const ROW: f64 = 22.0;

/// A sample of something drawn.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Dot(&'static str),
    Ring,
    Line(&'static str),
    Dashes(&'static str),
    Wedge(&'static str, f64),
}

/// Draws a row of symbols with their meanings, on `baseline`.
pub(super) fn key(sheet: &mut Sheet, baseline: f64, entries: &[(Symbol, String)]) {
    sheet.group(r#"class="legend""#, |sheet| {
        let mut left = MARGIN;
        for (symbol, meaning) in entries {
            left += sample(sheet, *symbol, DVec2::new(left, baseline - 4.0)) + 6.0;
            sheet.text(DVec2::new(left, baseline), Anchor::Start, TEXT_SIZE, color::INK, meaning);
            left += font::width(meaning, TEXT_SIZE) + 18.0;
        }
    });
}

/// Draws `symbol` to the right of `at`, and returns its width.
fn sample(sheet: &mut Sheet, symbol: Symbol, at: DVec2) -> f64 {
    let right = |distance: f64| at + DVec2::X * distance;
    let mut dot = |color, size| sheet.shapes(stroke(color, size), |pen| pen.dot(right(3.0)));
    match symbol {
        Symbol::Dot(color) => dot(color, 5.0),
        Symbol::Ring => {
            dot(color::INK, 5.0);
            dot("#fff", 3.0);
        }
        Symbol::Line(color) => sheet.shapes(stroke(color, 1.4), |pen| pen.line(at, right(20.0))),
        Symbol::Dashes(color) => sheet.shapes(dashed(color, 1.2), |pen| pen.line(at, right(20.0))),
        Symbol::Wedge(color, degrees) => {
            let (apex, radius) =
                if degrees > 180.0 { (right(8.0), 8.0) } else { (right(2.0), 10.0) };
            let start = 90.0 - degrees / 2.0;
            sheet.shapes(tint(color, 0.6), |pen| pen.wedge(apex, radius, start, degrees));
        }
    }
    match symbol {
        Symbol::Dot(_) | Symbol::Ring => 6.0,
        Symbol::Line(_) | Symbol::Dashes(_) => 20.0,
        Symbol::Wedge(_, degrees) if degrees > 180.0 => 16.0,
        Symbol::Wedge(..) => 12.0,
    }
}

/// Draws a bar of round length at the right end of `baseline`, unless the map has no extent.
pub(super) fn scale_bar(sheet: &mut Sheet, baseline: f64, layers: &Layers) {
    let (scene, view) = (layers.scene, layers.view);
    if scene.bounds.size() == DVec2::ZERO {
        return;
    }
    let scale = view.scale * scene.projection.scale();
    let length = round_below(view.frame.size().x / 5.0 / scale);
    let mut text = format_length(scene.plan.coordinates, length);
    if scene.plan.coordinates == Coordinates::Planar {
        text += if text == "1" { " unit" } else { " units" };
    } else if let Some(place) = scene.projection.true_scale_place(view.shown()) {
        text = format!("{text} {place}");
    }
    let right = DVec2::new(WIDTH - MARGIN, baseline - 1.0);
    let left = right - DVec2::X * length * scale;
    sheet.group(r#"class="scale""#, |sheet| {
        sheet.shapes(stroke(color::INK, 1.0), |pen| {
            let rise = DVec2::Y * 6.0;
            pen.line(left - rise, left);
            pen.line(left, right);
            pen.line(right, right - rise);
        });
        sheet.text(DVec2::new(left.x - 7.0, baseline), Anchor::End, TEXT_SIZE, color::INK, &text);
    });
}

/// Writes a line of small print, smaller still if it is long.
pub(super) fn caption(sheet: &mut Sheet, baseline: f64, text: &str) {
    let size = ((WIDTH - 2.0 * MARGIN) / font::width(text, 1.0)).min(TEXT_SIZE - 1.0);
    sheet.text(DVec2::new(MARGIN, baseline), Anchor::Start, size, color::MUTED, text);
}
