//! One plot of a chart: values against a setting.

use bat_core::{Coordinates, DVec2};
use bat_io::wording::significant;

use super::legend::{ROW, TEXT_SIZE};
use super::svg::{Anchor, Sheet, WIDTH, dashed, stroke};
use super::view::{Rect, round_below};
use super::{color, font};

pub(super) const TICK_SIZE: f64 = 10.5;

/// What is set along the bottom of a plot.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) title: &'static str,
    /// What follows each number.
    pub(super) unit: &'static str,
}

pub(super) struct Plot {
    pub(super) title: &'static str,
    pub(super) color: &'static str,
    /// Settings and values, by rising setting.
    pub(super) points: Vec<DVec2>,
    /// What the values are lengths in, unless they are counts.
    pub(super) lengths: Option<Coordinates>,
    /// A value that none can go below.
    pub(super) floor: Option<f64>,
}

impl Plot {
    /// Draws the plot on half the sheet's width. `height` is that of the area within its axes.
    pub(super) fn draw(&self, sheet: &mut Sheet, top_left: DVec2, height: f64, axis: Axis) {
        let (data, left) = (Rect::around(self.points.iter().copied()), top_left.x);
        let (unit, title) = match self.lengths {
            None | Some(Coordinates::Planar) => (1.0, self.title.to_owned()),
            Some(_) if data.max.y < 2000.0 => (1.0, format!("{} (m)", self.title)),
            Some(_) => (1000.0, format!("{} (km)", self.title)),
        };
        let highest = if data.max.y > 0.0 { 1.1 * data.max.y } else { 1.0 };
        let step = round_below(highest / 3.5).max(if self.lengths.is_some() { 0.0 } else { 1.0 });
        let ticks: Vec<(f64, String)> = (0..=(highest / step) as u32)
            .map(|i| (f64::from(i) * step, significant(f64::from(i) * step / unit, 4)))
            .collect();
        let gutter = ticks.iter().map(|(_, text)| font::width(text, TICK_SIZE)).fold(0.0, f64::max);
        let corner = DVec2::new(left + gutter + 6.0, top_left.y + 1.2 * ROW);
        let frame = Rect::at(corner, DVec2::new(left + WIDTH / 2.0 - 30.0 - corner.x, height));
        let on_sheet = |point: DVec2| {
            let share =
                if data.size().x > 0.0 { (point.x - data.min.x) / data.size().x } else { 0.5 };
            let x = frame.min.x + 24.0 + share * (frame.size().x - 48.0);
            DVec2::new(x, frame.max.y - point.y / highest * height)
        };
        let level = |length: f64| {
            let y = on_sheet(DVec2::Y * length).y;
            [frame.min.with_y(y), frame.max.with_y(y)]
        };

        sheet.text(top_left + DVec2::Y * 13.0, Anchor::Start, 13.0, color::INK, &title);
        for (length, text) in &ticks {
            let [from, to] = level(*length);
            let color = if *length == 0.0 { color::MUTED } else { color::GRID };
            sheet.shapes(stroke(color, 0.8), |pen| pen.line(from, to));
            sheet.text(from + DVec2::new(-6.0, 3.7), Anchor::End, TICK_SIZE, color::MUTED, text);
        }
        if let Some([from, to]) = self.floor.map(level) {
            sheet.shapes(dashed(color::MUTED, 1.2), |pen| pen.line(from, to));
        }
        let spots: Vec<DVec2> = self.points.iter().map(|&point| on_sheet(point)).collect();
        sheet.shapes(stroke(color::MUTED, 0.8), |pen| {
            for spot in &spots {
                pen.line(spot.with_y(frame.max.y), spot.with_y(frame.max.y + 4.0));
            }
        });
        sheet.shapes(stroke(self.color, 1.8), |pen| {
            spots.windows(2).for_each(|pair| pen.line(pair[0], pair[1]));
        });
        sheet.shapes(stroke(self.color, 6.5), |pen| spots.iter().for_each(|&spot| pen.dot(spot)));

        let rows = || self.points.iter().zip(&spots);
        let settings = rows().map(|(point, spot)| {
            (spot.with_y(frame.max.y + 4.0), significant(point.x, 5) + axis.unit)
        });
        write_beside(sheet, color::MUTED, settings, &[(0.0, 1.0), (0.0, 2.3)], &[]);
        let values = rows().map(|(point, &spot)| (spot, significant(point.y / unit, 4)));
        let sides = [(0.0, -1.3), (1.0, -1.0), (1.0, 0.0), (0.0, 1.3), (-1.0, 1.0)];
        write_beside(sheet, self.color, values, &sides, &spots);
        let below = frame.center().with_y(frame.max.y + 43.0);
        sheet.text(below, Anchor::Middle, TEXT_SIZE, color::INK, axis.title);
    }
}

/// Writes each text on the first of `sides` of its spot that is clear of `line` and earlier texts.
fn write_beside(
    sheet: &mut Sheet,
    color: &str,
    texts: impl Iterator<Item = (DVec2, String)>,
    sides: &[(f64, f64)],
    line: &[DVec2],
) {
    let mut taken: Vec<Rect> = Vec::new();
    for (spot, text) in texts {
        let half = DVec2::new(font::width(&text, TICK_SIZE) + 3.0, TICK_SIZE) / 2.0;
        let area = |&side| Rect::at(spot + DVec2::from(side) * (half + 4.0) - half, 2.0 * half);
        let is_clear = |area: &Rect| {
            !taken.iter().any(|other| other.overlaps(*area))
                && line.windows(2).all(|pair| area.clip(pair[0], pair[1]).is_none())
        };
        if let Some(area) = sides.iter().map(area).find(is_clear) {
            let baseline = area.center() + DVec2::Y * 0.35 * TICK_SIZE;
            sheet.text(baseline, Anchor::Middle, TICK_SIZE, color, &text);
            taken.push(area);
        }
    }
}
