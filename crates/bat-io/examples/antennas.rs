//! Plans the sites of a file under rules, and prints the table of antennas.
//!
//! `cargo run -p bat-io --example antennas -- crates/bat-cli/examples/valley.csv 2km`

use std::error::Error;
use std::path::Path;
use std::{env, io};

use bat_core::{BeamWidth, Options};
use bat_io::read::ReadOptions;
use bat_io::{Format, RuleOptions, Task};

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = env::args().skip(1);
    let path = args.next().ok_or("usage: antennas SITES [RANGE]")?;
    let mut rules = RuleOptions::default();
    rules.max_range = args.next().map(|range| range.parse()).transpose()?;
    rules.antennas = Some(2);

    let task =
        Task::read(Path::new(&path), &ReadOptions::default(), BeamWidth::new(90.0)?, &rules)?;
    task.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let saved = task.solve(&Options::default(), &())?;
    for reason in &saved.reasons {
        eprintln!("{}: {reason}", saved.names.get(reason.sites[0]));
    }
    Ok(Format::Antennas.write(&saved, &mut io::stdout().lock())?)
}
