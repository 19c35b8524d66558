//! Meridians and parallels, and the north arrow.

use bat_core::DVec2;

use super::layers::Layers;
use super::projection::{Projection, wrapped};
use super::svg::{Anchor, Sheet, solid, stroke};
use super::view::{Rect, round_below, toward};
use super::{color, font};

const LABEL_SIZE: f64 = 8.5;
const SAMPLES: u32 = 120;

/// A meridian or a parallel on the map.
pub(super) struct Line {
    pub(super) label: String,
    pub(super) is_meridian: bool,
    pub(super) points: Vec<DVec2>,
}

/// A few round meridians and parallels that cross `shown`. The plane has none.
pub(super) fn lines(projection: &Projection, shown: Rect) -> Vec<Line> {
    let Some(range) = degrees_shown(projection, shown) else { return Vec::new() };
    let mut lines = Vec::new();
    // The two kinds of line lie about as far apart on the map.
    let wanted = (4.5 * shown.size() / shown.size().max_element()).max(DVec2::splat(1.5));
    for axis in 0..2 {
        let step = round_step(range.size()[axis] / wanted[axis]);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let [first, last] = [(range.min[axis] / step).ceil(), (range.max[axis] / step).floor()];
        for degrees in (first as i64..=last as i64).map(|multiple| multiple as f64 * step) {
            let point = |sample| {
                let mut site = range.min.lerp(range.max, f64::from(sample) / f64::from(SAMPLES));
                site[axis] = degrees;
                projection.project(site)
            };
            let (degrees, sides) =
                if axis == 0 { (wrapped(degrees), ["W", "E"]) } else { (degrees, ["S", "N"]) };
            let side = if degrees % 180.0 == 0.0 { "" } else { sides[usize::from(degrees > 0.0)] };
            lines.push(Line {
                label: format!("{:.decimals$}°{side}", degrees.abs()),
                is_meridian: axis == 0,
                points: (0..=SAMPLES).map(point).collect(),
            });
        }
    }
    lines
}

/// The longitudes and latitudes in `shown`. Longitudes run on past ±180.
fn degrees_shown(projection: &Projection, shown: Rect) -> Option<Rect> {
    let (meridian, margin) = match *projection {
        Projection::Plane { .. } => return None,
        Projection::Regional { center, .. } => (center.x, 0.02),
        Projection::World { meridian } => (meridian, 0.0),
    };
    let shown = shown.grown(margin * shown.size().max_element());
    let samples = (0..21 * 21).map(|i| DVec2::new(f64::from(i % 21), f64::from(i / 21)) / 20.0);
    let sites = samples.map(|share| projection.unproject(shown.min + share * shown.size()));
    let reach = DVec2::new(180.0 - 1e-9, 90.0);
    let earth = Rect::at(DVec2::X * meridian - reach, 2.0 * reach);
    if let Projection::World { .. } = projection {
        return Some(Rect::around(sites.map(|site| site.clamp(earth.min, earth.max))));
    }
    let mut range = Rect::around(sites.map(|s| s.with_x(meridian + wrapped(s.x - meridian))));
    for pole in [earth.min.y, earth.max.y] {
        if shown.contains(projection.project(DVec2::Y * pole)) {
            range = range.including(earth.min.with_y(pole)).including(earth.max.with_y(pole));
        }
    }
    // Under a centimetre, the labels would run out of digits.
    (range.size().min_element() > 1e-7).then_some(range)
}

fn round_step(limit: f64) -> f64 {
    [30.0, 15.0].into_iter().find(|&step| step <= limit).unwrap_or_else(|| round_below(limit))
}

/// Draws the graticule, with each line named where it meets the frame. Returns the names' areas.
pub(super) fn draw(sheet: &mut Sheet, layers: &Layers) -> Vec<Rect> {
    let (view, frame) = (layers.view, layers.view.frame);
    let lines = lines(&layers.scene.projection, view.shown());
    if lines.is_empty() || layers.scene.spacing == 0.0 {
        return Vec::new();
    }
    let mut taken: Vec<Rect> = Vec::new();
    let pieces = |line: &Line| -> Vec<[DVec2; 2]> {
        let clip = |pair: &[DVec2]| frame.clip(view.on_sheet(pair[0]), view.on_sheet(pair[1]));
        line.points.windows(2).filter_map(clip).collect()
    };
    sheet.group(r#"class="graticule""#, |sheet| {
        sheet.shapes(stroke(color::GRID, 0.7), |pen| {
            lines.iter().flat_map(pieces).for_each(|[from, to]| pen.line(from, to));
        });
        for line in &lines {
            // A meridian is named at its lowest end, and a parallel at its leftmost point.
            let pieces = pieces(line);
            let ends = [pieces.first().map(|p| p[0]), pieces.last().map(|p| p[1])];
            let spot = if line.is_meridian {
                let ends = ends.into_iter().flatten();
                let outward = |p: &DVec2| (!frame.grown(-0.5).contains(*p), p.y as i64);
                ends.max_by_key(outward)
            } else {
                pieces.into_iter().flatten().min_by_key(|p| (p.x as i64, p.y as i64))
            };
            let Some(spot) = spot else { continue };
            let size = DVec2::new(font::width(&line.label, LABEL_SIZE), LABEL_SIZE);
            let inside = frame.grown(-3.0);
            let corner = (spot + DVec2::new(3.0, -2.0 - size.y)).min(inside.max - size);
            let area = Rect::at(corner.max(inside.min), size);
            let hides_a_site = || {
                let masts = layers.scene.masts.iter();
                masts.map(|&site| layers.position(site)).any(|p| area.grown(3.0).contains(p))
            };
            if !hides_a_site() && !taken.iter().any(|other| other.overlaps(area)) {
                let baseline = area.min + DVec2::Y * 0.85 * size.y;
                sheet.text(baseline, Anchor::Start, LABEL_SIZE, color::MUTED, &line.label);
                taken.push(area.grown(3.0));
            }
        }
    });
    taken
}

/// On the Earth, draws an arrow to true north in the emptier top corner, and returns its area.
pub(super) fn north_arrow(sheet: &mut Sheet, layers: &Layers) -> Option<Rect> {
    let (projection, frame) = (layers.scene.projection, layers.view.frame);
    if let Projection::Plane { .. } = projection {
        return None;
    }
    let corners = [frame.min.with_x(frame.max.x - 48.0), frame.min];
    let crowd = |area: &Rect| {
        let area = area.grown(8.0);
        layers.scene.masts.iter().filter(|&&site| area.contains(layers.position(site))).count()
    };
    let area = corners.map(|at| Rect::at(at, DVec2::splat(48.0))).into_iter().min_by_key(crowd)?;
    let center = area.center();
    let north = toward(projection.heading(projection.unproject(layers.view.on_map(center)), 0.0));
    let at = |along: f64, across: f64| center + along * north + across * north.perp();
    sheet.group(r#"class="north""#, |sheet| {
        for (side, fill) in [(-5.0, color::INK), (5.0, "#fff")] {
            let style = solid(fill, color::INK, 0.7);
            sheet
                .shapes(style, |pen| pen.polygon(&[at(5.0, 0.0), at(-15.0, side), at(-11.0, 0.0)]));
        }
        sheet.text(at(12.5, 0.0) + DVec2::Y * 3.6, Anchor::Middle, 10.0, color::INK, "N");
    });
    Some(area)
}
