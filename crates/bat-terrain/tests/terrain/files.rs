use std::io::Cursor;

use bat_geom::Crs;
use bat_terrain::{DVec2, Ground, Terrain, TerrainOptions};
use tiff::encoder::{Compression, DeflateLevel, Predictor, TiffEncoder, colortype};

use crate::writers::{Field, Folder, Tiff, ascii, gzipped, hgt, zipped};
use crate::{assert_ground, assert_near, flat_earth, mast};

#[test]
fn srtm_tiles_are_placed_by_their_names_in_any_wrapping() {
    let tile = hgt(1201, |x, y| if (x, y) == (9, 9) { i16::MIN } else { (x + 2 * y) as i16 });
    let archive = zipped(&[("s13w072.num", b"counts"), ("s13w072.hgt", &tile)]);
    let gzip = gzipped(&tile);
    for file in [("S13W072.hgt", &tile), ("NASADEM_HGT.zip", &archive), ("S13W072.hgt.gz", &gzip)] {
        let folder = Folder::with(&[(file.0, file.1)]);
        let terrain = folder.open().unwrap();
        assert_ground(&terrain, -72.0, -12.0, 0.0);
        assert_ground(&terrain, -71.0, -13.0, 3600.0);
        assert_ground(&terrain, -71.7501, -12.5, 1499.88);
        assert_eq!(terrain.ground(DVec2::new(-71.9925, -12.0075)), Ok(Ground::Missing));
    }
    let folder = Folder::with(&[("N00E000.SRTMGL1.hgt", &vec![1; 2 * 3601 * 3601])]);
    assert_eq!(folder.open().unwrap().rasters()[0].cell_m.round(), 31.0);
}

#[test]
fn geotiffs_are_placed_and_scaled_as_gdal_does() {
    let metadata = |text| Tiff::new().set(42112, Field::Text(text));
    let vertical = |key, code| Tiff::new().keys(&[(1024, 2), (2048, 4326), (key, code)]);
    let matrix = [[0.0, 1.0, 0.0, 10.0], [-1.0, 0.0, 0.0, 50.0], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
    let floats = [1.5f32, 2.5, 3.5, 4.5].map(f32::to_le_bytes).concat();
    // Each with the height at 11.5°E 49.5°N, the centre of the north-eastern cell.
    let cases = [
        (Tiff::new(), 200.0),
        (Tiff::new().placed([10.5, 49.5], 1.0).keys(&[(1024, 2), (1025, 2), (2048, 4326)]), 200.0),
        (Tiff::new().without(&[33550, 33922]).set(34264, Field::Doubles(matrix.concat())), 300.0),
        (Tiff::new().short(258, 32).short(339, 3).data(floats), 2.5),
        (vertical(4099, 9002), 60.96),
        (vertical(4096, 6360), 60.96),
        (vertical(4096, 5773).set(33550, Field::Doubles(vec![1.0, 1.0, 0.5])), 100.0),
        (
            metadata(r#"<Item name="UNITTYPE" sample="0" role="unittype">US survey foot</Item>"#),
            60.96,
        ),
        (
            metadata(concat!(
                r#"<Item name="OFFSET" sample="0" role="offset">-5</Item>"#,
                r#"<Item name="SCALE" sample="0" role="scale">0.1</Item>"#
            )),
            15.0,
        ),
    ];
    for (tiff, height) in cases {
        let folder = Folder::with(&[("dem.tif", &tiff.bytes())]);
        assert_ground(&folder.open().unwrap(), 11.5, 49.5, height);
    }
    let bare = Tiff::new().without(&[33550, 33922]).bytes();
    let folder = Folder::with(&[("dem.tif", &bare), ("dem.tfw", b"1\n0\n0\n-1\n10.5\n49.5\n")]);
    assert_ground(&folder.open().unwrap(), 11.5, 49.5, 200.0);
}

#[test]
fn marked_cells_and_sparse_chunks_are_missing() {
    for tiff in [Tiff::new().set(42113, Field::Text("400")), Tiff::new().longs(279, &[0])] {
        let folder = Folder::with(&[("dem.tif", &tiff.bytes())]);
        assert_eq!(folder.open().unwrap().ground(DVec2::new(11.0, 49.0)), Ok(Ground::Missing));
    }
}

#[test]
fn compressed_strips_are_decoded() {
    let heights: Vec<i16> = (0..300 * 300).map(|i| (i % 300 - i / 300) as i16).collect();
    for compression in
        [Compression::Lzw, Compression::Deflate(DeflateLevel::Fast), Compression::Packbits]
    {
        let mut bytes = Cursor::new(Vec::new());
        let encoder = TiffEncoder::new(&mut bytes).unwrap().with_compression(compression);
        let mut encoder = encoder.with_predictor(Predictor::Horizontal);
        let mut image = encoder.new_image::<colortype::GrayI16>(300, 300).unwrap();
        image.rows_per_strip(7).unwrap();
        image.write_data(&heights).unwrap();
        let folder = Folder::with(&[
            ("dem.tif", bytes.get_ref()),
            ("dem.tfw", b"0.01 0 0 -0.01 0 0"),
            ("dem.prj", b"Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\n"),
        ]);
        assert_ground(&folder.open().unwrap(), 2.555, -2.985, -43.0);
    }
}

#[test]
fn only_the_tiles_that_are_touched_are_decoded() {
    // Of five tiles the last is no deflate stream.
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, &[1; 2 * 256 * 16]).unwrap();
    let tile = encoder.finish().unwrap();
    let counts = [tile.len() as u32; 5];
    let tiff = Tiff::new().data([tile, vec![7; 40]].concat()).without(&[273, 279]).short(259, 8);
    let tiff = tiff.longs(256, &[1100]).longs(257, &[10]).longs(322, &[256]).longs(323, &[16]);
    let tiff = tiff.longs(324, &[8, 8, 8, 8, 12]).longs(325, &counts).placed([0.0, 0.0], 0.001);
    let folder = Folder::with(&[("dem.tif", &tiff.bytes())]);
    let terrain = folder.open().unwrap();
    let to =
        |east| terrain.clearance(mast(0.01, -0.005, 9.0), mast(east, -0.005, 9.0), &flat_earth());
    assert_near(to(0.6).unwrap().unwrap().metres, 9.0);
    assert!(to(1.09).unwrap_err().to_string().contains("dem.tif: is damaged"));
}

#[test]
fn projected_rasters_take_their_system_from_keys_a_prj_file_or_the_caller() {
    // 9°E on the equator is at 500,000 and 0 in UTM zone 32.
    let tiff = Tiff::new().placed([499_900.0, 100.0], 100.0);
    let mercator = [(3080, 9.0), (3081, 0.0), (3082, 500_000.0), (3083, 0.0), (3092, 0.9996)];
    for tiff in [
        tiff.clone().keys(&[(1024, 1), (3072, 32632)]),
        tiff.clone().keys(&[(1024, 1), (2048, 4326), (3072, 32767), (3074, 16032)]),
        tiff.keys_and_doubles(&[(1024, 1), (2050, 6326), (3072, 32767), (3075, 1)], &mercator),
    ] {
        assert_ground(
            &Folder::with(&[("dem.tif", &tiff.bytes())]).open().unwrap(),
            9.0,
            0.0,
            250.0,
        );
    }
    let grid = ascii([499_000.0, -1000.0], 100.0, 20, |x, y| (x - 499_000.0 + y) / 10.0);
    let prj = b"Projection UTM\nZone 32\nDatum WGS84\nZunits FEET\nUnits METERS\n";
    let folder = Folder::with(&[("dem.zip", &zipped(&[("a/dem.asc", &grid), ("a/dem.prj", prj)]))]);
    assert_ground(&folder.open().unwrap(), 9.0, 0.0, 30.48);

    let mut options = TerrainOptions::default();
    options.crs = Crs::from_epsg(32632).ok();
    let folder = Folder::with(&[("dem.txt", &grid)]);
    let terrain = Terrain::open(&[folder.path("dem.txt")], &options).unwrap();
    let clearance =
        terrain.clearance(mast(8.995, -0.005, 7.0), mast(9.005, 0.004, 9.0), &flat_earth());
    assert_near(clearance.unwrap().unwrap().metres, 7.0);
}

#[test]
fn ascii_grids_come_in_several_dialects() {
    let texts = [
        "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 48\ncellsize 1\n1 2\n3 4\n",
        "\u{feff}NROWS 2\r\nNCOLS 2\r\nXLLCENTER 10,5\r\nYLLCENTER 48,5\r\nDX 1\r\nDY 1\r\n1,0 2 3 4",
        "ncols 2 nrows 2 xllcorner 10 yllcorner 48 cellsize 1 NODATA_value nan\n1e0\t2\n3\n4\n\u{1a}",
    ];
    for text in texts {
        let folder = Folder::with(&[("dem.asc", text.as_bytes())]);
        let terrain = folder.open().unwrap();
        assert_ground(&terrain, 10.75, 49.0, 2.25);
        assert!(terrain.rasters()[0].notes[0].contains("taken as degrees"));
    }
}
