//! The `batree` binary, run as a user runs it.

mod check;
mod files;
mod formats;
mod gateways;
#[cfg(unix)]
mod interrupt;
mod released;
mod rules;
mod rules_check;
mod rules_formats;
mod saved;
mod scratch;
mod terrain;
mod usage;
