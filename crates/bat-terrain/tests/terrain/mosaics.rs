use bat_terrain::{Mast, NoData, Terrain};

use crate::writers::{Folder, ascii};
use crate::{assert_ground, assert_near, flat_earth, mast, options};

fn over(terrain: &Terrain, a: Mast, b: Mast) -> Option<f64> {
    terrain.clearance(a, b, &flat_earth()).unwrap().map(|clearance| clearance.metres)
}

#[test]
fn tiles_that_abut_have_no_seam() {
    let slope = |x: f64, y: f64| 1000.0 * (x + y);
    let tile = |corner| ascii(corner, 0.01, 10, slope);
    let folder = Folder::with(&[
        ("a.asc", &tile([0.0, 0.0])),
        ("b.asc", &tile([0.1, 0.0])),
        ("north/c.asc", &tile([0.0, 0.1])),
        ("north/d.asc", &tile([0.1, 0.1])),
        ("north/d_WBM.tif", b"a mask"),
        ("readme.txt", b"not a raster"),
    ]);
    let terrain = folder.open().unwrap();
    assert_eq!(terrain.rasters().len(), 4);
    assert_ground(&terrain, 0.101, 0.098, 199.0);
    assert_near(over(&terrain, mast(0.01, 0.01, 5.0), mast(0.19, 0.19, 5.0)).unwrap(), 5.0);
}

#[test]
fn tiles_with_different_cells_have_no_seam() {
    let slope = |x: f64, _| 1000.0 * x;
    let (fine, coarse) =
        (ascii([0.0, -0.06], 0.01, 12, slope), ascii([0.12, -0.06], 0.015, 8, slope));
    let folder = Folder::with(&[("coarse.asc", &coarse), ("fine.asc", &fine)]);
    let terrain = folder.open().unwrap();
    assert_ground(&terrain, 0.121, 0.0, 121.0);
    assert_near(over(&terrain, mast(0.01, 0.0, 5.0), mast(0.23, 0.01, 5.0)).unwrap(), 5.0);
}

#[test]
fn the_finer_raster_wins_where_it_has_data() {
    let coarse =
        ascii([0.0, -0.5], 0.1, 10, |x, _| if (0.4..0.5).contains(&x) { 90.0 } else { 0.0 });
    let fine = ascii([0.3, -0.2], 0.01, 40, |_, y| if y > 0.1 { -9999.0 } else { 4.0 });
    let folder = Folder::with(&[("coarse.asc", &coarse), ("fine.asc", &fine)]);
    let terrain = folder.open().unwrap();
    for (latitude, clearance) in [(0.0, 6.0), (0.15, -80.0), (0.3, -80.0)] {
        let found = over(&terrain, mast(0.1, latitude, 10.0), mast(0.9, latitude, 10.0));
        assert_near(found.unwrap(), clearance);
    }
}

#[test]
fn tiles_meet_across_the_180th_meridian() {
    let west = ascii([179.9, -17.0], 0.01, 10, |x, _| if x > 179.99 { 30.0 } else { 0.0 });
    for east in [-180.0, 180.0] {
        let east = ascii([east, -17.0], 0.01, 10, |_, _| 0.0);
        let folder = Folder::with(&[("west.asc", &west), ("east.asc", &east)]);
        let terrain = folder.open().unwrap();
        assert_ground(&terrain, -180.0, -16.95, 15.0);
        let found = over(&terrain, mast(179.91, -16.95, 10.0), mast(-179.91, -16.93, 10.0));
        assert_near(found.unwrap(), -20.0);
    }
}

#[test]
fn between_two_islands_is_missing_data_or_the_sea() {
    let island = |west| ascii([west, -0.05], 0.01, 10, |_, _| 40.0);
    let folder = Folder::with(&[("a.asc", &island(0.0)), ("b.asc", &island(0.5))]);
    let across = |no_data| {
        let terrain = Terrain::open(&[folder.0.path()], &options(no_data)).unwrap();
        let (a, b) = (mast(0.095, 0.0, 10.0), mast(0.505, 0.0, 10.0));
        terrain.clearance(a, b, &Default::default()).unwrap()
    };
    assert_eq!((across(NoData::Skip), across(NoData::Fill)), (None, None));
    let sea = across(NoData::Sea).unwrap();
    assert!(sea.guessed);
    assert_near(sea.metres, 10.0);
}
