//! The bundled font, which makes layout and PNG files the same on every system.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// What an SVG viewer is asked for. Verdana has nearly the same widths.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

static FACE: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::new(dejavu::sans::regular()).ok());

/// The width of `text` at `size`. A character that the font lacks counts as a full square.
pub(super) fn width(text: &str, size: f64) -> f64 {
    let advance = |c: char| {
        let face = FACE.as_ref()?;
        let metrics = face.glyph_metrics(Size::unscaled(), LocationRef::default());
        let per_em = face.metrics(Size::unscaled(), LocationRef::default()).units_per_em;
        Some(f64::from(metrics.advance_width(face.charmap().map(c)?)?) / f64::from(per_em))
    };
    size * text.chars().map(|c| advance(c).unwrap_or(1.0)).sum::<f64>()
}

/// Whether the font has every character of `text`.
pub(super) fn can_spell(text: &str) -> bool {
    FACE.as_ref().is_some_and(|face| text.chars().all(|c| face.charmap().map(c).is_some()))
}
