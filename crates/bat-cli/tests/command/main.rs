//! The `batree` binary, run as a user runs it.

mod check;
mod files;
mod formats;
#[cfg(unix)]
mod interrupt;
mod released;
mod saved;
mod scratch;
mod usage;
