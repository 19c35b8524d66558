//! Asks whether one sector antenna in Tartu can reach three other towns, and where to aim it.

use bat_geom::{BeamWidth, BeamWidthError, Coordinates, DVec2};

fn main() -> Result<(), BeamWidthError> {
    let earth = Coordinates::Geographic;
    let mast = DVec2::new(26.72, 58.38);
    let towns = [(26.42, 58.22), (26.49, 58.06), (27.05, 58.06)].map(DVec2::from);
    for town in towns {
        let leg = earth.leg(mast, town);
        println!("{:.1} km at {:.1}°", leg.length / 1000.0, leg.bearing);
    }
    if let Some(fan) = earth.fan(mast, &towns) {
        println!("aim at {:.1}°; the links spread over {:.1}°", fan.azimuth, fan.spread);
    }
    for degrees in [65.0, 90.0] {
        println!("fits a {degrees}° beam: {}", earth.fits(BeamWidth::new(degrees)?, mast, &towns));
    }
    Ok(())
}
