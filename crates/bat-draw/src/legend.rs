//! What goes under a map: the key, the scale bar and the caption.

use bat_core::{Coordinates, DVec2};
use bat_io::wording::format_length;

use super::layers::Layers;
use super::svg::{Anchor, Sheet, WIDTH, stroke};
use super::symbol::Symbol;
use super::view::round_below;
use super::{color, font};

/// The space around everything on a sheet.
pub(super) const MARGIN: f64 = 10.0;
pub(super) const TEXT_SIZE: f64 = 12.0;
pub(super) const ROW: f64 = 22.0;

/// Draws symbols with their meanings, from `baseline` down, and returns the last baseline. The
/// first line stops short of `end`.
pub(super) fn key(
    sheet: &mut Sheet,
    mut baseline: f64,
    mut end: f64,
    entries: &[(Symbol, String)],
) -> f64 {
    sheet.group(r#"class="legend""#, |sheet| {
        let mut left = MARGIN;
        for (symbol, meaning) in entries {
            let width = font::width(meaning, TEXT_SIZE);
            if left + symbol.width() + 6.0 + width > end {
                (left, baseline, end) = (MARGIN, baseline + ROW, WIDTH);
            }
            symbol.draw(sheet, DVec2::new(left, baseline - 4.0));
            left += symbol.width() + 6.0;
            sheet.text(DVec2::new(left, baseline), Anchor::Start, TEXT_SIZE, color::INK, meaning);
            left += width + 18.0;
        }
    });
    baseline
}

/// A bar of round length at the right edge of the sheet.
pub(super) struct ScaleBar {
    width: f64,
    text: String,
}

impl ScaleBar {
    /// `None` if the map has no extent.
    pub(super) fn of(layers: &Layers) -> Option<Self> {
        let (scene, view) = (layers.scene, layers.view);
        if scene.bounds.size() == DVec2::ZERO {
            return None;
        }
        let scale = view.scale * scene.projection.scale();
        let length = round_below(view.frame.size().x / 5.0 / scale);
        let mut text = format_length(scene.plan.coordinates, length);
        if scene.plan.coordinates == Coordinates::Planar {
            text += if text == "1" { " unit" } else { " units" };
        } else if let Some(place) = scene.projection.true_scale_place(view.shown()) {
            text = format!("{text} {place}");
        }
        Some(Self { width: length * scale, text })
    }

    /// Where its text starts.
    pub(super) fn left(&self) -> f64 {
        WIDTH - MARGIN - self.width - 7.0 - font::width(&self.text, TEXT_SIZE)
    }

    pub(super) fn draw(&self, sheet: &mut Sheet, baseline: f64) {
        let right = DVec2::new(WIDTH - MARGIN, baseline - 1.0);
        let left = right - DVec2::X * self.width;
        sheet.group(r#"class="scale""#, |sheet| {
            sheet.shapes(stroke(color::INK, 1.0), |pen| {
                let rise = DVec2::Y * 6.0;
                pen.line(left - rise, left);
                pen.line(left, right);
                pen.line(right, right - rise);
            });
            let end = DVec2::new(left.x - 7.0, baseline);
            sheet.text(end, Anchor::End, TEXT_SIZE, color::INK, &self.text);
        });
    }
}

/// Writes a line of small print, smaller still if it is long.
pub(super) fn caption(sheet: &mut Sheet, baseline: f64, text: &str) {
    let size = ((WIDTH - 2.0 * MARGIN) / font::width(text, 1.0)).min(TEXT_SIZE - 1.0);
    sheet.text(DVec2::new(MARGIN, baseline), Anchor::Start, size, color::MUTED, text);
}
