//! The placing of a profile on the sheet.

use bat_core::DVec2;
use bat_io::wording::significant;

use super::section::metres;
use crate::color;
use crate::plot::TICK_SIZE;
use crate::svg::{Anchor, Sheet, stroke};
use crate::view::{Rect, round_below};

/// The space between a mast and the edge of the frame.
pub(super) const INSET: f64 = 14.0;

/// Takes a share of the path and a height above the sea to the sheet.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    pub(super) frame: Rect,
    pub(super) length: f64,
    /// At each end, the height that the axis counts from.
    pub(super) base: [f64; 2],
    /// The heights above `base` at the bottom and the top of the frame.
    pub(super) range: [f64; 2],
}

impl Axes {
    pub(super) fn at(&self, share: f64, height: f64) -> DVec2 {
        let height = height - self.base[0] - (self.base[1] - self.base[0]) * share;
        let up = (height - self.range[0]) / (self.range[1] - self.range[0]);
        let x = self.frame.min.x + INSET + share * (self.frame.size().x - 2.0 * INSET);
        DVec2::new(x, self.frame.max.y - up * self.frame.size().y)
    }

    /// The polyline through `points`, with what lies below the frame moved up to its bottom.
    pub(super) fn floored(&self, points: &[DVec2]) -> Vec<DVec2> {
        let floor = self.frame.max.y;
        let mut kept = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            let before = points[index.saturating_sub(1)];
            if (before.y > floor) != (point.y > floor) {
                kept.push(before.lerp(point, (floor - before.y) / (point.y - before.y)));
            }
            kept.push(point.with_y(point.y.min(floor)));
        }
        kept
    }

    pub(super) fn draw(&self, sheet: &mut Sheet) {
        let Rect { min, max } = self.frame;
        sheet.group(r#"class="axes""#, |sheet| {
            let rise = round_below((self.range[1] - self.range[0]) * 55.0 / self.frame.size().y);
            let [first, last] = self.range.map(|height| (height / rise).floor() as i64);
            for height in (first + 1..=last).map(|index| index as f64 * rise) {
                let from = min.with_y(self.at(0.0, self.base[0] + height).y);
                sheet.shapes(stroke(color::GRID, 0.8), |pen| pen.line(from, from.with_x(max.x)));
                let end = from + DVec2::new(-6.0, 3.7);
                sheet.text(end, Anchor::End, TICK_SIZE, color::MUTED, &metres(height));
            }
            let step = round_below(self.length / 4.0);
            let (unit, name) = if self.length < 2000.0 { (1.0, "m") } else { (1e3, "km") };
            for distance in (0..=(self.length / step) as u32).map(|i| f64::from(i) * step) {
                let foot = self.at(distance / self.length, 0.0).with_y(max.y);
                sheet
                    .shapes(stroke(color::MUTED, 0.8), |pen| pen.line(foot, foot + 4.0 * DVec2::Y));
                let text = format!("{} {name}", significant(distance / unit, 4));
                sheet.text(foot + 17.0 * DVec2::Y, Anchor::Middle, TICK_SIZE, color::MUTED, &text);
            }
            sheet.shapes(stroke(color::MUTED, 0.8), |pen| pen.line(min.with_y(max.y), max));
        });
    }
}
