//! The `batree` command, for the script that the wheel installs.

use std::ffi::OsString;

use pyo3::prelude::*;

/// The exit code. This takes over Ctrl-C and may end the process, so it is for `__main__` alone.
#[pyfunction]
pub(crate) fn command(py: Python, args: Vec<OsString>) -> u8 {
    py.detach(|| bat_cli::run_from(&args))
}
