//! The sweep chart: total length and longest link against beam width.

use std::io::{self, Write};

use bat_core::{Coordinates, DVec2};
use bat_io::SweepRow;
use bat_io::wording::significant;

use super::legend::{self, MARGIN, ROW, Symbol, TEXT_SIZE};
use super::svg::{Anchor, Sheet, WIDTH, dashed, stroke};
use super::view::{Rect, round_below};
use super::{Image, color, font};

const TICK_SIZE: f64 = 10.5;
const PLOT_HEIGHT: f64 = 250.0;

/// Draws two plots side by side. The rows may come in any order.
pub fn sweep_chart(
    rows: &[SweepRow],
    coordinates: Coordinates,
    image: Image,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| a.beam.degrees().total_cmp(&b.beam.degrees()));
    let Some(first) = rows.first() else {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "there is no beam width to chart"));
    };
    let series = |length: fn(&SweepRow) -> f64| {
        rows.iter().map(|row| DVec2::new(row.beam.degrees(), length(row))).collect()
    };
    let plots = [
        Plot {
            title: "Total length",
            color: color::BLUE,
            points: series(|row| row.weight),
            floor: Some(first.mst_weight),
        },
        Plot {
            title: "Longest link",
            color: color::VERMILION,
            points: series(|row| row.longest_link),
            floor: None,
        },
    ];
    let mut sheet = Sheet::default();
    for (plot, left) in plots.iter().zip([MARGIN, WIDTH / 2.0 + MARGIN]) {
        plot.draw(&mut sheet, left, coordinates);
    }
    let baseline = MARGIN + PLOT_HEIGHT + 4.3 * ROW;
    let meaning = "minimum spanning tree, which no beam width can beat".to_owned();
    legend::key(&mut sheet, baseline, &[(Symbol::Dashes(color::MUTED), meaning)]);
    let title = "Total length and longest link against beam width";
    sheet.write(title, baseline + MARGIN + 2.0, image, 2.0, out)
}

struct Plot {
    title: &'static str,
    color: &'static str,
    /// Beam widths and lengths, by rising beam width.
    points: Vec<DVec2>,
    floor: Option<f64>,
}

impl Plot {
    fn draw(&self, sheet: &mut Sheet, left: f64, coordinates: Coordinates) {
        let data = Rect::around(self.points.iter().copied());
        let (unit, title) = match coordinates {
            Coordinates::Planar => (1.0, self.title.to_owned()),
            Coordinates::Geographic if data.max.y < 2000.0 => (1.0, format!("{} (m)", self.title)),
            Coordinates::Geographic => (1000.0, format!("{} (km)", self.title)),
        };
        let highest = if data.max.y > 0.0 { 1.1 * data.max.y } else { 1.0 };
        let step = round_below(highest / 3.5);
        let ticks: Vec<(f64, String)> = (0..=(highest / step) as u32)
            .map(|i| (f64::from(i) * step, significant(f64::from(i) * step / unit, 4)))
            .collect();
        let gutter = ticks.iter().map(|(_, text)| font::width(text, TICK_SIZE)).fold(0.0, f64::max);
        let corner = DVec2::new(left + gutter + 6.0, MARGIN + 1.2 * ROW);
        let frame = Rect::at(corner, DVec2::new(left + WIDTH / 2.0 - 30.0 - corner.x, PLOT_HEIGHT));
        let on_sheet = |point: DVec2| {
            let share =
                if data.size().x > 0.0 { (point.x - data.min.x) / data.size().x } else { 0.5 };
            let x = frame.min.x + 24.0 + share * (frame.size().x - 48.0);
            DVec2::new(x, frame.max.y - point.y / highest * PLOT_HEIGHT)
        };
        let level = |length: f64| {
            let y = on_sheet(DVec2::Y * length).y;
            [frame.min.with_y(y), frame.max.with_y(y)]
        };

        sheet.text(DVec2::new(left, MARGIN + 13.0), Anchor::Start, 13.0, color::INK, &title);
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
        let angles = rows().map(|(point, spot)| {
            (spot.with_y(frame.max.y + 4.0), format!("{}°", significant(point.x, 5)))
        });
        write_beside(sheet, color::MUTED, angles, &[(0.0, 1.0), (0.0, 2.3)], &[]);
        let values = rows().map(|(point, &spot)| (spot, significant(point.y / unit, 4)));
        let sides = [(0.0, -1.3), (1.0, -1.0), (1.0, 0.0), (0.0, 1.3), (-1.0, 1.0)];
        write_beside(sheet, self.color, values, &sides, &spots);
        let below = frame.center().with_y(frame.max.y + 43.0);
        sheet.text(below, Anchor::Middle, TEXT_SIZE, color::INK, "Beam width");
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
