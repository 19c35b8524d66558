//! Geodesics against PROJ's values, and the projection against the geodesics.

use bat_geom::*;
use fastrand::Rng;

const EARTH: Coordinates = Coordinates::Geographic;

#[test]
fn legs_match_known_values_across_the_date_line_and_a_pole() {
    let cases = [
        (
            (-0.1276, 51.5072),
            (151.2093, -33.8688),
            [16_989_294.705_213, 60.362_299_701, 319.292_116_633],
        ),
        ((179.5, -17.0), (-179.25, -16.5), [144_311.457_593, 67.634_836_861, 247.274_574_899]),
        ((10.0, 89.9), (-160.0, 89.8), [33_394.875_501, 353.329_546_275, 3.329_576_582]),
    ];
    for (from, to, expected) in cases {
        let (from, to) = (DVec2::from(from), DVec2::from(to));
        let (leg, back) = (EARTH.leg(from, to), EARTH.leg(to, from));
        let found = [leg.length, leg.bearing, leg.back_bearing];
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{leg:?}");
        assert_eq!(found, [back.length, back.back_bearing, back.bearing]);
        assert!(EARTH.length(EARTH.destination(from, leg.bearing, leg.length), to) < 1e-6);
        assert!(EARTH.in_space(from).distance(EARTH.in_space(to)) < leg.length);
    }
}

#[test]
fn beams_hold_in_true_bearings() {
    // On a map of degrees these lie due west and east, but both geodesics bend towards the pole.
    let (apex, targets) =
        (DVec2::new(0.0, 60.0), [DVec2::new(-40.0, 60.0), DVec2::new(40.0, 60.0)]);
    let fits = |degrees| EARTH.fits(BeamWidth::new(degrees).unwrap(), apex, &targets);
    assert_eq!([140.0, 150.0].map(fits), [false, true]);
    let fan = EARTH.fan(apex, &targets).unwrap();
    assert!(
        fan.azimuth.min(360.0 - fan.azimuth) < 1e-9 && (fan.spread - 145.0).abs() < 0.1,
        "{fan:?}"
    );
}

#[test]
fn the_projection_keeps_angles_and_scales_all_directions_alike() {
    let mut rng = Rng::with_seed(1);
    let mut place = || DVec2::new(rng.f64() * 360.0 - 180.0, rng.f64() * 180.0 - 90.0);
    for _ in 0..200 {
        let (projection, point) = (Stereographic::centered_on(&[place()]), place());
        let step = |bearing| {
            projection.project(EARTH.destination(point, bearing, 1.0)) - projection.project(point)
        };
        let (north, east) = (step(0.0), step(90.0));
        assert!(east.perp().distance(north) < 1e-4 * north.length(), "{point}");
    }
}

#[test]
fn even_the_opposite_point_has_a_valid_image() {
    let projection = Stereographic::centered_on(&[DVec2::ZERO]);
    assert_eq!(Coordinates::Planar.validate(projection.project(DVec2::new(180.0, 0.0))), Ok(()));
    assert_eq!(EARTH.validate(DVec2::new(0.0, 90.5)), Err(CoordinateError::Latitude(90.5)));
}

#[test]
fn the_order_of_the_points_changes_no_bit_of_their_projection() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut points: Vec<DVec2> =
        (0..500).map(|_| DVec2::new(rng.f64() * 90.0, rng.f64() * 60.0)).collect();
    let projection = Stereographic::centered_on(&points);
    rng.shuffle(&mut points);
    assert_eq!(Stereographic::centered_on(&points), projection);
}
