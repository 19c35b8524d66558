//! `cargo xtask ci`: everything that a change must pass.

use std::env;
use std::process::Command;

use anyhow::Result;

use crate::workspace::{self, cargo};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Leave out the test of the HTML page, which needs chromium on PATH
    #[arg(long)]
    no_browser: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut rustdoc = cargo(&["doc", "--workspace", "--no-deps"]);
    rustdoc.env("RUSTDOCFLAGS", "-D warnings");
    let mut steps = vec![
        ("format", cargo(&["fmt", "--all", "--check"])),
        ("check", cargo(&["check", "--workspace", "--locked"])),
        ("clippy", cargo(&["clippy", "--workspace", "--all-targets", "--", "-D", "warnings"])),
        ("fuzz targets", crate::fuzz::check()?),
        ("rustdoc", rustdoc),
        ("tests", cargo(&["test", "--workspace"])),
        ("long proofs", cargo(&["test", "--workspace", "--lib", "_lemma", "--", "--ignored"])),
        ("verify", xtask(&["verify"])?),
    ];
    if !args.no_browser {
        let mut browser = xtask(&["browser", "--batree"])?;
        // The tests have built it.
        browser.arg(
            workspace::target_dir()
                .join("debug")
                .join(format!("batree{}", env::consts::EXE_SUFFIX)),
        );
        steps.push(("browser", browser));
    }
    for (name, mut command) in steps {
        println!("== {name}");
        workspace::run(&mut command)?;
    }
    Ok(())
}

/// This program again. Cargo could try to rebuild it, which Windows forbids while it runs.
fn xtask(args: &[&str]) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args(args);
    Ok(command)
}
