//! Relief and profiles, on made-up ground.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bat_terrain::{Grid, Mast, NoData, Radio, Survey, Terrain, TerrainOptions};
use resvg::tiny_skia::Pixmap;

use super::rules::under;
use super::*;

/// 201 by 201 cells around `middle`, with the height that `shape` gives for each offset in cells,
/// east and north.
fn land(middle: DVec2, cell: f64, no_data: NoData, shape: impl Fn(DVec2) -> f64) -> Terrain {
    let offset = |i: i32| DVec2::new(f64::from(i % 201 - 100), f64::from(100 - i / 201));
    let heights = (0..201 * 201).map(|i| shape(offset(i)) as f32).collect();
    let mut options = TerrainOptions::default();
    options.no_data = no_data;
    Terrain::from_grid(Grid::new(middle + offset(0) * cell, cell, 201, heights), &options).unwrap()
}

/// A cone in the sea, and a hole in the data east of it.
fn volcano(at: DVec2) -> f64 {
    let is_hole = at.distance(DVec2::new(70.0, 0.0)) < 6.0;
    if is_hole { f64::NAN } else { (2000.0 - 40.0 * at.length()).max(0.0) }
}

fn svg_over(terrain: &Terrain, plan: &Plan) -> String {
    let (heights, names) = (vec![10.0; plan.sites.len()], Names::default());
    let terrain = Some(Landscape::new(terrain, &heights, Radio::default()));
    written(|out| Drawing { terrain, ..Drawing::new(plan, &names) }.map(Image::Svg, out))
}

/// The relief's colour under each site, and the size of its file.
fn colors_under_sites(svg: &str) -> (Vec<[u8; 3]>, usize) {
    let picture = Document::parse(svg).unwrap();
    let image = layer(&picture, "relief").next().unwrap();
    let url = image.attribute(("http://www.w3.org/1999/xlink", "href")).unwrap();
    let file = STANDARD.decode(url.strip_prefix("data:image/png;base64,").unwrap()).unwrap();
    let pixels = Pixmap::decode_png(&file).unwrap();
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|key| image.attribute(key).unwrap().parse().unwrap());
    let color = |wedge: &Vec<DVec2>| {
        let share = (wedge[0] - DVec2::new(x, y)) / DVec2::new(width, height);
        let at = share * DVec2::new(pixels.width().into(), pixels.height().into());
        let pixel = pixels.pixel(at.x as u32, at.y as u32).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    };
    (shapes(&picture, "wedges").iter().map(color).collect(), file.len())
}

#[test]
fn the_relief_lies_under_its_sites_wherever_they_are() {
    // On either side of the summit, on the sea, in the hole and off the raster.
    let offsets = sites(&[(-3.0, 3.0), (3.0, -3.0), (-70.0, 30.0), (70.0, 0.0), (0.0, 120.0)]);
    for (middle, cell) in [((1.5, 42.5), 1e-3), ((180.0, -17.0), 1e-3), ((-179.0, 55.0), 0.2)] {
        let place = |offset: &DVec2| DVec2::from(middle) + *offset * cell;
        let sites: Vec<_> = offsets.iter().map(place).map(|at| at.with_x(wrapped(at.x))).collect();
        let terrain = land(middle.into(), cell, NoData::Skip, volcano);
        let svg = svg_over(&terrain, &solved(EARTH, &sites, 300.0));
        let (colors, bytes) = colors_under_sites(&svg);
        assert!(colors[0][0] > colors[1][0] + 4, "north-west should be lit: {colors:?}");
        assert_eq!(colors[2..], [[0xdd, 0xeb, 0xf4], [0xf3, 0xd5, 0xe2], [0xff; 3]], "{middle:?}");
        assert!(svg.contains(">no height data<") && svg.contains(color::NO_DATA));
        assert!(bytes < 20_000, "{bytes} bytes");
    }
}

#[test]
fn a_map_off_the_raster_has_no_relief_and_planar_sites_are_refused() {
    let terrain = land(DVec2::ZERO, 1e-3, NoData::Skip, volcano);
    let plan = solved(EARTH, &around((20.0, 20.0), 1e4), 120.0);
    assert_eq!(svg_over(&terrain, &plan), svg_map(&plan, &Names::default()));

    let (plan, names) = (hamlet(), Names::default());
    let terrain = Some(Landscape::new(&terrain, &[10.0; 7], Radio::default()));
    assert!(Drawing { terrain, ..Drawing::new(&plan, &names) }.page(&mut Vec::new()).is_err());
}

#[test]
fn awkward_plans_are_drawn_over_the_whole_earth() {
    let heights = (0..360 * 180).map(|i| (i % 37 * (i / 360 % 11)) as f32).collect();
    let grid = Grid::new(DVec2::new(-179.5, 89.5), 1.0, 360, heights);
    let terrain = Terrain::from_grid(grid, &TerrainOptions::default()).unwrap();
    for plan in awkward_plans().iter().filter(|plan| plan.coordinates == EARTH) {
        let (heights, names) = (vec![10.0; plan.sites.len()], Names::default());
        let terrain = Some(Landscape::new(&terrain, &heights, Radio::default()));
        let data = page_data(Drawing { terrain, ..Drawing::new(plan, &names) });
        assert!(data["ground"]["area"].as_array().unwrap().iter().all(|edge| edge.is_number()));
    }
}

#[test]
fn a_link_over_guessed_ground_is_dashed() {
    let terrain = land(DVec2::ZERO, 1e-3, NoData::Sea, volcano);
    let sites = sites(&[(0.06, 0.0), (0.08, 0.0), (0.085, 0.02)]);
    let plan = under(EARTH, &sites, |rules| rules.max_range = Some(2500.0));
    let svg = svg_over(&terrain, &plan);
    let picture = Document::parse(&svg).unwrap();
    let paths = layer(&picture, "links").filter(|node| node.has_tag_name("path"));
    let dashed: Vec<bool> = paths.map(|path| path.has_attribute("stroke-dasharray")).collect();
    assert_eq!(dashed, [false, true]);
    assert!(svg.contains(">over guessed ground<") && !svg.contains(">no height data<"));
}

/// A plain with a ridge of 30 m along the meridian 0, and no data along the meridian 0.05.
fn ridge() -> Terrain {
    land(DVec2::ZERO, 1e-3, NoData::Skip, |at| match at.x as i32 {
        0 => 30.0,
        50 => f64::NAN,
        _ => 0.0,
    })
}

fn svg_profile(ends: [(f64, f64); 2], names: [&str; 2], radio: Radio) -> Result<String, DrawError> {
    let terrain = ridge();
    let masts = ends.map(|(longitude, height)| Mast::new(DVec2::X * longitude, height));
    let path = terrain.profile(masts[0], masts[1], &radio)?.unwrap();
    let survey = Survey::new(&terrain, &masts, &radio)?;
    let clearing =
        [0, 1].map(|end| Some(survey.least_height(end, [1 - end], 1e3).unwrap()?.height));
    let mut svg = Vec::new();
    profile(&path, names, &radio, clearing, Image::Svg, &mut svg)?;
    Ok(String::from_utf8(svg).unwrap())
}

#[test]
fn a_blocked_profile_shows_the_ridge_and_the_masts_that_clear_it() {
    let svg =
        svg_profile([(-0.01, 10.0), (0.03, 10.0)], ["<a> & b", "c"], Radio::default()).unwrap();
    let picture = Document::parse(&svg).unwrap();
    // The ridge is a quarter of the way along, where the bulge is 0.22 m.
    assert!(svg.contains("&lt;a&gt; &amp; b to c, 4.4528 km: blocked by 20.2 m"), "{svg}");
    assert!(svg.contains("37 m at &lt;a&gt; &amp; b, or 90.9 m at c, or 30.3 m at both"), "{svg}");
    let (ray, summit) = (shapes(&picture, "ray").concat(), shapes(&picture, "worst")[0][0]);
    assert!(((summit.x - ray[0].x) / (ray[1].x - ray[0].x) - 0.25).abs() < 1e-4);
    let mast = &shapes(&picture, "masts")[0];
    assert!(((ray[0].y - summit.y) / mast[0].distance(mast[1]) - 2.022).abs() < 1e-3);
    let blocked = Rect::around(shapes(&picture, "blocked").concat());
    assert_eq!((blocked.min.y, blocked.max.y), (summit.y, ray[0].y));
    let raised = &shapes(&picture, "remedy")[0];
    assert!((raised[1].lerp(raised[2], 0.25).y - summit.y).abs() < 0.6, "{raised:?}");
    assert!(shapes(&picture, "zone").is_empty());
}

#[test]
fn a_clear_profile_shows_its_zone_to_scale() {
    let svg = svg_profile([(-0.02, 50.0), (0.02, 50.0)], ["a", "b"], Radio::at_ghz(5.8)).unwrap();
    let picture = Document::parse(&svg).unwrap();
    // 60% of the zone's radius is 4.551 m at the middle, and the bulge 0.292 m.
    assert!(svg.contains("clear by 15.2 m") && !svg.contains("would clear"), "{svg}");
    let mast = &shapes(&picture, "masts")[0];
    let metres = |class| {
        Rect::around(shapes(&picture, class).concat()).size().y * 50.0 / mast[0].distance(mast[1])
    };
    assert!((metres("zone") - 9.102).abs() < 0.01 && (metres("bulge") - 0.292).abs() < 0.01);
    assert!(shapes(&picture, "blocked").is_empty());
}

#[test]
fn a_narrow_miss_high_above_the_plain_gets_a_close_up() {
    let svg = svg_profile([(-0.002, 0.0), (0.04, 605.0)], ["a", "b"], Radio::default()).unwrap();
    let picture = Document::parse(&svg).unwrap();
    // At 222.6 m the ray is at 28.81 m, the ground at 30 m and the bulge 0.06 m.
    assert!(svg.contains("blocked by 1.2 m"), "{svg}");
    let [whole, close] = [0, 1].map(|view| shapes(&picture, "worst")[2 * view][0]);
    let level = &shapes(&picture, "ray")[1];
    assert!(close.x == whole.x && level[0].y == level[1].y && level[0].y - close.y > 15.0);
    let strip = Rect::around(shapes(&picture, "close-up").concat());
    assert!(strip.min.y > whole.y && strip.size().y < 140.0, "{strip:?}");
}

#[test]
fn a_profile_shows_a_gap_and_needs_a_length() {
    let svg = svg_profile([(0.04, 10.0), (0.06, 10.0)], ["a", "b"], Radio::default()).unwrap();
    let picture = Document::parse(&svg).unwrap();
    let width = |class| Rect::around(shapes(&picture, class).concat()).size().x;
    assert!(
        (width("missing") / width("ray") - 0.1).abs() < 1e-3 && svg.contains("data is missing")
    );
    let nowhere = svg_profile([(0.04, 10.0), (0.04, 20.0)], ["a", "b"], Radio::default());
    assert!(matches!(nowhere, Err(DrawError::NoPath)));
}
