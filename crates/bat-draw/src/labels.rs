//! Names beside the sites, where there is room.

use bat_core::{DVec2, SiteId};
use bat_io::Names;

use super::image::Image;
use super::layers::Layers;
use super::marks::Role;
use super::svg::{Anchor, Sheet, on_one_line};
use super::view::{Rect, toward};
use super::{color, font};

/// With more masts than this, names would hide the tree.
const MOST_NAMED: usize = 250;
const LONGEST_NAME: usize = 28;

/// The names of the masts, ready to be placed.
pub(super) struct Labels {
    texts: Vec<(SiteId, String)>,
    size: f64,
}

impl Labels {
    /// There are none if there are more masts than `share` of a sheet has room for.
    pub(super) fn new(masts: &[SiteId], names: &Names, image: Image, share: f64) -> Self {
        let crowd = masts.len() as f64 / share;
        let named = if crowd <= MOST_NAMED as f64 { masts } else { &[] };
        let label = |site: SiteId| {
            shortened(&names.get(site), image).unwrap_or_else(|| format!("#{}", site.index() + 1))
        };
        let texts = named.iter().map(|&site| (site, label(site))).collect();
        Self { texts, size: (12.0 - 0.38 * crowd.sqrt()).clamp(7.5, 11.0) }
    }

    /// The padding that leaves room for a typical name beside an outermost site.
    pub(super) fn padding(&self) -> DVec2 {
        if self.texts.is_empty() {
            return DVec2::ZERO;
        }
        let total: f64 = self.texts.iter().map(|(_, text)| font::width(text, self.size)).sum();
        DVec2::new((total / self.texts.len() as f64).min(6.0 * self.size) + 14.0, 3.0 * self.size)
    }

    /// Draws the names that fit clear of the sites, each other and `reserved`, and counts them.
    /// If under a quarter fit, none is drawn.
    pub(super) fn draw(&self, sheet: &mut Sheet, layers: &Layers, reserved: &[Rect]) -> usize {
        let placed = self.place(layers, reserved);
        if placed.is_empty() || 4 * placed.len() < self.texts.len() {
            return 0;
        }
        let write = |sheet: &mut Sheet, color: &str| {
            for (area, text) in &placed {
                let baseline = area.center() + DVec2::Y * 0.35 * self.size;
                sheet.text(baseline, Anchor::Middle, self.size, color, text);
            }
        };
        let halo = r##"stroke="#fff" stroke-width="2.4" opacity="0.85" aria-hidden="true""##;
        sheet.group(r#"class="labels""#, |sheet| {
            sheet.group(halo, |sheet| write(sheet, "#fff"));
            write(sheet, color::INK);
        });
        placed.len()
    }

    fn place(&self, layers: &Layers, reserved: &[Rect]) -> Vec<(Rect, &str)> {
        if self.texts.is_empty() {
            return Vec::new();
        }
        let mut segments = Vec::new();
        for &link in &layers.scene.plan.links {
            layers.scene.trace(link, |from, to| {
                segments.extend((from != to).then(|| [from, to].map(|p| layers.view.on_sheet(p))));
            });
        }
        let mut choices: Vec<(usize, Vec<Rect>)> = (self.texts.iter())
            .map(|(site, text)| self.areas(layers, &segments, *site, text))
            .enumerate()
            .collect();
        // Gateways and lone sites go first, and then the names with the least choice.
        let is_usual = |index: usize| layers.scene.role(self.texts[index].0) == Role::Linked;
        choices.sort_by_key(|(index, areas)| (is_usual(*index), areas.len()));

        let mut taken = reserved.to_vec();
        let mut placed = vec![None; self.texts.len()];
        for (index, areas) in choices {
            let free = areas.into_iter().find(|&area| !taken.iter().any(|t| t.overlaps(area)));
            let space = DVec2::new(0.7 * self.size, 1.5);
            taken.extend(free.map(|area| Rect { min: area.min - space, max: area.max + space }));
            placed[index] = free;
        }
        let named = placed.into_iter().zip(&self.texts);
        named.filter_map(|(area, (_, text))| Some((area?, text.as_str()))).collect()
    }

    /// The places for a name, best first, that hide little and could belong to no other site.
    fn areas(&self, layers: &Layers, links: &[[DVec2; 2]], site: SiteId, text: &str) -> Vec<Rect> {
        let half = DVec2::new(font::width(text, self.size), self.size) / 2.0;
        let gap = layers.mark(site) / 2.0 + 3.0;
        let inside = layers.view.frame.grown(-2.0);
        // No link leaves behind the antenna.
        let beam = layers.scene.beams(site).next();
        let ahead = toward(beam.map_or(270.0, |(start, by)| start + by / 2.0));
        let rate = |direction: DVec2| {
            let beside = (direction * 1.5).clamp(DVec2::NEG_ONE, DVec2::ONE) * half;
            let area =
                Rect::at(layers.position(site) + direction * gap + beside - half, 2.0 * half);
            let others = self.texts.iter().filter(|(other, _)| *other != site);
            let nearest = others
                .map(|&(other, _)| layers.position(other))
                .map(|point| point.distance(point.clamp(area.min, area.max)))
                .fold(f64::INFINITY, f64::min);
            let hidden = links.iter().filter_map(|&[from, to]| area.clip(from, to));
            let hidden: f64 = hidden.map(|[from, to]| from.distance(to)).sum();
            let fits = inside.contains(area.min) && inside.contains(area.max);
            let cost = hidden / 4.0 + direction.dot(ahead) + (3.0 - nearest / gap).max(0.0);
            (fits && nearest > gap && hidden < 3.0 * self.size).then_some((area, cost))
        };
        let mut rated: Vec<_> = (0..16).filter_map(|i| rate(toward(22.5 * f64::from(i)))).collect();
        rated.sort_by(|a, b| a.1.total_cmp(&b.1));
        rated.into_iter().map(|(area, _)| area).collect()
    }
}

/// `name` on one line, cut to fit a picture. `None` if the picture cannot spell it.
pub(super) fn shortened(name: &str, image: Image) -> Option<String> {
    let mut text: String = on_one_line(name.trim()).take(LONGEST_NAME + 1).collect();
    if text.chars().count() > LONGEST_NAME {
        text = text.chars().take(LONGEST_NAME - 1).chain(['…']).collect();
    }
    // An SVG viewer has other fonts to fall back on, but a PNG would show empty boxes.
    (image == Image::Svg || font::can_spell(&text)).then_some(text)
}
