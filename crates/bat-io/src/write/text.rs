//! Builds long text outputs quickly: numbers without `fmt`, and rows on every core.

use std::io::{self, Write};

use bat_core::SiteId;
use rayon::prelude::*;

const ROWS_PER_CHUNK: usize = 2048;
const CHUNKS_PER_THREAD: usize = 4;

/// Something that can be appended to an output.
pub(crate) trait Piece {
    fn put(self, text: &mut String);
}

/// Appends each [`Piece`] to a `&mut String`.
macro_rules! put {
    ($text:expr, $($piece:expr),+ $(,)?) => {{
        $($crate::write::text::Piece::put($piece, $text);)+
    }};
}
pub(crate) use put;

impl Piece for &str {
    #[inline]
    fn put(self, text: &mut String) {
        text.push_str(self);
    }
}

/// The shortest digits that read back as the same bits.
impl Piece for f64 {
    #[inline]
    fn put(self, text: &mut String) {
        text.push_str(zmij::Buffer::new().format(self));
    }
}

impl Piece for usize {
    #[inline]
    fn put(self, text: &mut String) {
        text.push_str(itoa::Buffer::new().format(self));
    }
}

impl Piece for bool {
    fn put(self, text: &mut String) {
        text.push_str(if self { "true" } else { "false" });
    }
}

impl Piece for SiteId {
    #[inline]
    fn put(self, text: &mut String) {
        self.index().put(text);
    }
}

/// A value, or the text that stands for its absence.
pub(crate) struct Or<T>(pub(crate) Option<T>, pub(crate) &'static str);

impl<T: Piece> Piece for Or<T> {
    #[inline]
    fn put(self, text: &mut String) {
        match self.0 {
            Some(value) => value.put(text),
            None => text.push_str(self.1),
        }
    }
}

/// Writes what `row` appends for each index below `count`, in order. One batch of rows is
/// formatted while the one before it is written, so memory does not grow with `count`.
pub(crate) fn rows(
    out: &mut dyn Write,
    count: usize,
    row: impl Fn(&mut String, usize) + Sync,
) -> io::Result<()> {
    let chunks = CHUNKS_PER_THREAD * rayon::current_num_threads();
    let (mut ready, mut next) = (vec![String::new(); chunks], vec![String::new(); chunks]);
    let fill = |batch: &mut [String], first: usize| {
        batch.par_iter_mut().enumerate().for_each(|(chunk, slot)| {
            // Neighbouring slots share a cache line, so each thread works on a local string.
            let mut text = std::mem::take(slot);
            text.clear();
            let start = first + chunk * ROWS_PER_CHUNK;
            (start..count.min(start + ROWS_PER_CHUNK)).for_each(|index| row(&mut text, index));
            *slot = text;
        });
    };
    let mut write = |batch: &[String]| batch.iter().try_for_each(|t| out.write_all(t.as_bytes()));
    for first in (0..count).step_by(chunks * ROWS_PER_CHUNK) {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| fill(&mut next, first));
            write(&ready)
        })?;
        std::mem::swap(&mut ready, &mut next);
    }
    write(&ready)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_out_once_and_in_order_across_batches() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let batch = 2 * CHUNKS_PER_THREAD * ROWS_PER_CHUNK;
        for count in [0, 1, batch, 2 * batch + 1] {
            let mut out = Vec::new();
            pool.install(|| rows(&mut out, count, |text, i| put!(text, i, "\n"))).unwrap();
            let expected: String = (0..count).map(|i| format!("{i}\n")).collect();
            assert!(out == expected.as_bytes(), "{count} rows");
        }
    }
}
