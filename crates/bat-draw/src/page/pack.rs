//! How the page's data is written: its units, and the members of its JSON objects.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bat_core::DVec2;
use serde_json::Value;

use crate::scene::Scene;
use crate::svg::on_one_line;

/// Takes the map to page units: centred, about 1 across, with y down.
#[derive(Clone, Copy)]
pub(super) struct Units {
    center: DVec2,
    pub(super) scale: f64,
}

impl Units {
    pub(super) fn of(scene: &Scene) -> Self {
        let extent = scene.bounds.size().max_element();
        Self { center: scene.bounds.center(), scale: if extent > 0.0 { 1.0 / extent } else { 1.0 } }
    }

    pub(super) fn place(self, point: DVec2) -> [f64; 2] {
        let offset = (point - self.center) * self.scale;
        [offset.x, -offset.y]
    }

    pub(super) fn places(self, points: &[DVec2]) -> Vec<f64> {
        points.iter().flat_map(|&point| self.place(point)).collect()
    }
}

/// The first member of an object: an array of `items` that are JSON already.
pub(super) fn array(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    write!(out, "\"{key}\":[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "]")
}

pub(super) fn doubles(
    out: &mut dyn Write,
    key: &str,
    values: impl Iterator<Item = f64>,
) -> io::Result<()> {
    packed(out, key, values.map(f64::to_le_bytes))
}

pub(super) fn floats(
    out: &mut dyn Write,
    key: &str,
    values: impl Iterator<Item = f64>,
) -> io::Result<()> {
    packed(out, key, values.map(|value| (value as f32).to_le_bytes()))
}

/// A further member of an object: the bytes of `items`, in base64.
pub(super) fn packed<const N: usize>(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    write!(out, ",\"{key}\":\"")?;
    // Whole groups of three bytes need no padding, so the chunks join up.
    let mut chunk = Vec::with_capacity(3 * 1024 * N);
    for item in items {
        chunk.extend(item);
        if chunk.len() == 3 * 1024 * N {
            out.write_all(STANDARD.encode(chunk.drain(..)).as_bytes())?;
        }
    }
    write!(out, "{}\"", STANDARD.encode(chunk))
}

pub(super) fn words(
    out: &mut dyn Write,
    key: &str,
    values: impl Iterator<Item = u32>,
) -> io::Result<()> {
    packed(out, key, values.map(u32::to_le_bytes))
}

/// Users' text as a JSON string. Without a `<`, it cannot close the element or open a comment in it.
pub(super) fn string(text: &str) -> String {
    Value::from(on_one_line(text).collect::<String>()).to_string().replace('<', "\\u003c")
}
