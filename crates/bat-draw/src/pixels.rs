//! From SVG to PNG.

use std::io;

use resvg::tiny_skia::{Color, FilterQuality, Pixmap, PixmapPaint, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

use super::view::Rect;

/// The PNG file of `svg` on white and a `backdrop`, at `zoom` pixels to a unit. Laying the backdrop
/// here spares building the renderer's decoders for other formats.
pub(super) fn png(svg: &str, backdrop: Option<(Vec<u8>, Rect)>, zoom: f32) -> io::Result<Vec<u8>> {
    let resolvers = Resolvers { font: &Bundled, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(io::Error::other)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|v| (v * zoom) as u32);
    let mut pixels = Pixmap::new(width, height)
        .ok_or_else(|| io::Error::other(format!("no room for {width} × {height} pixels")))?;
    pixels.fill(Color::WHITE);
    if let Some((file, area)) = backdrop {
        let picture = Pixmap::decode_png(&file).map_err(io::Error::other)?;
        let placing = Transform::from_scale(zoom, zoom)
            .pre_translate(area.min.x as f32, area.min.y as f32)
            .pre_scale(area.size().x as f32, area.size().y as f32)
            .pre_scale(1.0 / picture.width() as f32, 1.0 / picture.height() as f32);
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        pixels.draw_pixmap(0, 0, picture.as_ref(), &paint, placing, None);
    }
    resvg::render(&tree, Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
    pixels.encode_png().map_err(io::Error::other)
}

/// Answers every request for a font with the bundled one.
struct Bundled;

impl FontResolver for Bundled {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}
