//! The limit on the depth of JSON, which serde_json does not apply to values that it skips.

use std::io::{self, Read};

use memchr::memchr_iter;

use crate::read::MAX_DEPTH;

/// What each byte outside a string adds to the depth.
const STEPS: [i8; 256] = {
    let mut steps = [0; 256];
    (steps[b'[' as usize], steps[b'{' as usize]) = (1, 1);
    (steps[b']' as usize], steps[b'}' as usize]) = (-1, -1);
    steps
};

/// Passes JSON text through, and fails as soon as it nests too deeply.
pub(super) struct NestingLimit<R> {
    text: R,
    /// Below 0 only in text that the parser refuses.
    depth: i64,
    line: u64,
    in_string: bool,
    escaped: bool,
}

impl<R> NestingLimit<R> {
    pub(super) fn new(text: R) -> Self {
        Self { text, depth: 0, line: 1, in_string: false, escaped: false }
    }
}

impl<R: Read> Read for NestingLimit<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        let Self { mut depth, mut in_string, mut escaped, .. } = *self;
        let line_at = |end: usize| self.line + memchr_iter(b'\n', &buffer[..end]).count() as u64;
        // Every byte of a plan passes here, so the loop keeps its state in locals and does not branch.
        for (index, &byte) in buffer[..count].iter().enumerate() {
            in_string ^= (byte == b'"') & !escaped;
            escaped = (byte == b'\\') & !escaped;
            depth += i64::from(STEPS[usize::from(byte)] * i8::from(!in_string));
            if depth > MAX_DEPTH as i64 {
                let line = line_at(index);
                return Err(io::Error::other(format!(
                    "the JSON is nested deeper than the limit of {MAX_DEPTH} at line {line}"
                )));
            }
        }
        self.line = line_at(count);
        (self.depth, self.in_string, self.escaped) = (depth, in_string, escaped);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_brackets_outside_strings_count_wherever_a_read_ends() {
        let text = |depth: usize| format!("\n{}\"]\\\"]\\\\\",\"[\",\n[", "[".repeat(depth - 1));
        for split in 0..text(MAX_DEPTH).len() {
            let read = |text: String| {
                let (first, second) = text.as_bytes().split_at(split);
                io::read_to_string(NestingLimit::new(first.chain(second)))
            };
            assert!(read(text(MAX_DEPTH)).is_ok());
            assert!(read(text(MAX_DEPTH + 1)).unwrap_err().to_string().ends_with("at line 3"));
        }
    }
}
