//! Ctrl-C.

use std::process;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use indicatif::{ProgressBar, WeakProgressBar};

use crate::failure::{Exit, tell};

/// Set once a solve has begun; the handler prints around this bar.
static SOLVE: OnceLock<WeakProgressBar> = OnceLock::new();
static NOTHING_TO_KEEP: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C ends the process without leaving a half-written file.
pub(crate) fn install() {
    // Without a handler Ctrl-C still ends the process, and outputs are still whole or absent.
    let _ = ctrlc::set_handler(|| {
        let bar =
            SOLVE.get().and_then(WeakProgressBar::upgrade).unwrap_or_else(ProgressBar::hidden);
        bar.suspend(|| {
            if SOLVE.get().is_some() && !requested() && !NOTHING_TO_KEEP.load(Relaxed) {
                tell(
                    "interrupted",
                    "finishing with the best plan so far; Ctrl-C again to stop at once",
                );
                return REQUESTED.store(true, Relaxed);
            }
            let _no_more_files = bat_io::file::discard_drafts();
            tell("interrupted", "stopped at once");
            process::exit(Exit::Interrupted as i32);
        });
    });
}

/// From now on there is work worth keeping, so the first Ctrl-C only sets [`requested`].
pub(crate) fn defer(bar: &ProgressBar) {
    SOLVE.get_or_init(|| bar.downgrade());
}

/// Does `work` of which a part is worth nothing, so that the first Ctrl-C ends the process.
pub(crate) fn at_once<T>(work: impl FnOnce() -> T) -> T {
    NOTHING_TO_KEEP.store(true, Relaxed);
    let outcome = work();
    NOTHING_TO_KEEP.store(false, Relaxed);
    outcome
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Relaxed)
}
