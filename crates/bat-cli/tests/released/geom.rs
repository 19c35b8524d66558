use std::cmp::Ordering;
use std::error::Error;
use std::fmt::Display;
use std::hash::Hash;

use bat_geom::{
    BeamWidth, BeamWidthError, Cone, CoordinateError, Coordinates, DVec2, DVec3, Fan, Leg,
    Orientation, Region, Stereographic, Turn, compare_along, compare_directions, compare_lengths,
    in_circle, turn, within_60,
};

use crate::{CORNER, implements};

#[test]
fn beams_and_coordinates() {
    implements!([Copy + PartialOrd + Default + Display] BeamWidth);
    implements!([Copy + PartialEq + Error] BeamWidthError, CoordinateError);
    implements!([Copy + Eq + Hash + Default] Coordinates);
    implements!([Copy + PartialEq] Leg, Fan, Stereographic);
    let [a, b, c] = CORNER;
    let beam = BeamWidth::new(90.0).unwrap();
    assert_eq!([beam.degrees(), BeamWidth::default().degrees()], [90.0_f64, 120.0]);
    assert_ne!(beam.sweeps(a, b, c), beam.sweeps(a, c, b));
    assert_eq!(BeamWidth::new(59.0), Err(BeamWidthError::TooNarrow(59.0)));
    assert_eq!(BeamWidth::new(361.0), Err(BeamWidthError::TooWide(361.0)));
    assert_eq!(BeamWidth::new(f64::NAN), Err(BeamWidthError::NotANumber));

    let (plane, earth) = (Coordinates::default(), Coordinates::Geographic);
    match plane {
        Coordinates::Planar => {}
        Coordinates::Geographic => panic!("the default is the plane"),
    }
    let refusal = |kind: Coordinates, x, y| kind.validate(DVec2::new(x, y)).unwrap_err();
    assert_eq!(refusal(plane, f64::INFINITY, 0.0), CoordinateError::NotFinite(f64::INFINITY));
    assert_eq!(refusal(plane, 1e300, 0.0), CoordinateError::TooLarge(1e300));
    assert_eq!(refusal(plane, 1e-300, 0.0), CoordinateError::TooSmall(1e-300));
    assert_eq!(refusal(earth, 0.0, 91.0), CoordinateError::Latitude(91.0));
    assert_eq!(refusal(earth, 999.0, 0.0), CoordinateError::Longitude(999.0));
    let Leg { length, bearing, back_bearing, .. } = plane.leg(a, b);
    assert_eq!([length, bearing, back_bearing], [3.0_f64, 90.0, 270.0]);
    assert_eq!([plane.length(a, b), plane.bearing(a, b)], [length, bearing]);
    assert!(plane.destination(a, bearing, length).distance(plane.position(b)) < 1e-12);
    assert_eq!(plane.in_space(b), DVec3::new(3.0, 0.0, 0.0));
    assert_eq!(plane.sweeps(beam, a, b, c), beam.sweeps(a, b, c));
    assert!(plane.fits(beam, a, &[b, c]));
    let Fan { azimuth, spread, .. } = plane.fan(a, &[b, c]).unwrap();
    assert_eq!([azimuth, spread], [45.0_f64, 90.0]);
    let map = Stereographic::centered_on(&[b]);
    assert!(map.project(b).length() < map.opposite().project(c).length());
}

#[test]
fn cones_and_predicates() {
    implements!([Copy + Eq + Hash] Region, Orientation, Turn);
    implements!([Copy + PartialEq] Cone);
    let [a, b, c] = CORNER;
    let region = Region::of(a, b, c);
    assert_eq!(
        region.is_center(),
        match region {
            Region::Center2 | Region::Center4 => true,
            Region::Side1 | Region::Side3 => false,
        }
    );
    let cones = Orientation::ALL.map(|orientation| Cone { apex: a, partner: b, orientation });
    assert_eq!(cones.map(|cone| cone.contains(c)), Orientation::holding(a, b, c));
    for cone in cones {
        let azimuth = match cone.orientation {
            Orientation::Center => 90.0,
            Orientation::Up => 30.0,
            Orientation::Down => 150.0,
        };
        assert!((cone.azimuth() - azimuth).abs() < 1e-9);
    }
    match turn(a, b, c) {
        Turn::Left => {}
        Turn::Straight | Turn::Right => panic!("the corner turns left"),
    }
    assert!(in_circle(a, b, c, DVec2::ONE));
    assert_eq!(compare_lengths([a, b], [a, c]), Ordering::Less);
    assert_eq!(compare_along([a, b], b, c), Ordering::Greater);
    assert_eq!(compare_directions(a, b, 2.0 * b), Ordering::Equal);
    assert!(!within_60([a, b], [a, c]));
}
