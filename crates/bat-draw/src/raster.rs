//! From SVG to PNG.

use std::io;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Resolvers, Tree};

use super::font::Bundled;

/// The PNG file of `svg`, at `zoom` pixels to a unit.
pub(super) fn png(svg: &str, zoom: f32) -> io::Result<Vec<u8>> {
    let resolvers = Resolvers { font: &Bundled, ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(io::Error::other)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|v| (v * zoom) as u32);
    let mut pixels = Pixmap::new(width, height)
        .ok_or_else(|| io::Error::other(format!("no room for {width} × {height} pixels")))?;
    resvg::render(&tree, Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
    pixels.encode_png().map_err(io::Error::other)
}
