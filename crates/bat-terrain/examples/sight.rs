//! Which of three masts see each other across a hill, and what would help the one that does not.
//!
//! `cargo run -p bat-terrain --example sight`

use bat_terrain::{DVec2, Grid, Mast, Radio, Survey, Terrain, TerrainError, TerrainOptions};

fn main() -> Result<(), TerrainError> {
    // `Terrain::open(&["N42E001.hgt.zip"], &options)` would read a downloaded tile.
    let hill = |cell: usize| {
        let from_top = DVec2::new((cell % 101) as f64, (cell / 101) as f64) - 50.0;
        (80.0 * (-from_top.length_squared() / 200.0).exp()) as f32
    };
    let grid = Grid::new(DVec2::new(0.0, 0.05), 0.0005, 101, (0..101 * 101).map(hill).collect());
    let terrain = Terrain::from_grid(grid, &TerrainOptions::default())?;

    let positions = [(0.005, 0.020), (0.005, 0.030), (0.045, 0.025)];
    let masts = positions.map(|position| Mast::new(position.into(), 10.0));
    let survey = Survey::new(&terrain, &masts, &Radio::at_ghz(5.8))?;
    for sight in survey.all_pairs()?.clear {
        println!("{} sees {} with {:.1} m to spare", sight.from, sight.to, sight.clearance);
    }
    if let Some(raise) = survey.least_height(2, [0, 1], 500.0)? {
        println!("2 would see {} from a height of {} m", raise.to, raise.height);
    }
    Ok(())
}
