//! Makes up the ground under the example valley's sites, as an ESRI ASCII grid.
//!
//! `cargo run -p bat-terrain --example valley > crates/bat-cli/examples/valley.asc`

use bat_terrain::DVec2;

const SOUTH_WEST: DVec2 = DVec2::new(-3.55, 52.24);
const CELL: f64 = 0.00125;
const SIZE: [u32; 2] = [200, 84];
/// Kilometres in a degree of longitude and of latitude, there.
const DEGREE_KM: DVec2 = DVec2::new(68.2, 111.3);
/// Longitude, latitude, height in metres and radius in kilometres.
const HILLS: [[f64; 4]; 6] = [
    [-3.5007, 52.3079, 110.0, 0.9],
    [-3.5133, 52.2802, 80.0, 0.7],
    [-3.3369, 52.2705, 130.0, 1.0],
    [-3.3806, 52.2759, 70.0, 0.6],
    [-3.4480, 52.2790, 90.0, 1.0],
    [-3.3440, 52.3160, 95.0, 0.7],
];

fn height(place: DVec2) -> f64 {
    let DVec2 { x, y } = (place - SOUTH_WEST) * DEGREE_KM;
    let from_river = y - 6.1 - 0.5 * (x / 2.1).sin();
    let valley = 190.0 - 3.0 * x + 260.0 * (1.0 - (-(from_river / 4.2).powi(2)).exp());
    let hills = HILLS.iter().map(|&[longitude, latitude, height, radius]| {
        let away = (place - DVec2::new(longitude, latitude)) * DEGREE_KM;
        height * (-away.length_squared() / (radius * radius)).exp()
    });
    let spurs = (2.3 * x + (1.7 * y).sin()).sin() + 0.4 * (5.1 * x - 1.3 * y).sin();
    valley + hills.sum::<f64>() + 4.0 * from_river.abs() * spurs
}

fn main() {
    let ([columns, rows], DVec2 { x, y }) = (SIZE, SOUTH_WEST);
    println!("ncols {columns}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {CELL}");
    for row in (0..rows).rev() {
        let centre =
            |column: u32| SOUTH_WEST + (DVec2::new(column.into(), row.into()) + 0.5) * CELL;
        let heights: Vec<_> = (0..columns).map(|c| format!("{:.0}", height(centre(c)))).collect();
        println!("{}", heights.join(" "));
    }
}
