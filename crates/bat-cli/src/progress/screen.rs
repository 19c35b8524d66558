//! The terminal on standard error, made a little narrower than it is.
//!
//! The bar fills its line. The `^C` that a terminal echoes would then move the cursor to the next
//! one, and the bar could no longer be cleared.

use std::io;

use console::Term;
use indicatif::{ProgressDrawTarget, TermLike};

/// The columns that stay free.
const ROOM: u16 = 4;
const REDRAWS_A_SECOND: u8 = 20;

#[derive(Debug)]
struct Narrowed(Term);

/// Where the bar is drawn. It is hidden unless standard error is a terminal.
pub(super) fn target() -> ProgressDrawTarget {
    if ProgressDrawTarget::stderr().is_hidden() {
        return ProgressDrawTarget::hidden();
    }
    let screen = Box::new(Narrowed(Term::buffered_stderr()));
    ProgressDrawTarget::term_like_with_hz(screen, REDRAWS_A_SECOND)
}

impl TermLike for Narrowed {
    fn width(&self) -> u16 {
        self.0.width().saturating_sub(ROOM).max(1)
    }

    fn move_cursor_up(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_up(lines)
    }

    fn move_cursor_down(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_down(lines)
    }

    fn move_cursor_right(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_right(columns)
    }

    fn move_cursor_left(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_left(columns)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}
