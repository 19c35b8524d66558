//! Reads a list of sites, such as a KMZ file, solves it and writes the interactive page.
//!
//! `cargo run -p bat-draw --example page -- masts.kmz plan.html`

use std::error::Error;
use std::path::PathBuf;

use bat_core::Options;
use bat_io::SavedPlan;
use bat_io::read::{ReadOptions, read_sites};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = &paths[..] else { return Err("usage: page SITES PAGE.html".into()) };

    let sites = read_sites(input, &ReadOptions::default())?;
    let mut options = Options::default();
    options.coordinates = sites.coordinates;
    let plan = bat_core::solve(&sites.points, &options)?;
    println!("{} links, {:.0} long in all", plan.links.len(), plan.weight);
    bat_draw::save(&SavedPlan::new(plan, sites.names), output)?;
    Ok(())
}
