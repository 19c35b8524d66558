//! The cheap estimates on the Earth against Karney's algorithm.

use bat_geom::*;
use fastrand::Rng;
use geographiclib_rs::{Geodesic, InverseGeodesic};

const EARTH: Coordinates = Coordinates::Geographic;

/// Anywhere, and often at or near a pole, the equator or the 180th meridian.
fn apex(rng: &mut Rng) -> DVec2 {
    let near = 0.1f64.powf(8.0 * rng.f64());
    let longitudes = [rng.f64() * 720.0 - 360.0, 180.0, near - 180.0, 0.0];
    let anywhere = rng.f64() * 180.0 - 90.0;
    let latitudes = [anywhere, anywhere, anywhere, 90.0, near - 90.0, 0.0];
    DVec2::new(longitudes[rng.usize(..4)], latitudes[rng.usize(..6)])
}

/// From a micrometre to half way round the Earth.
fn any_length(rng: &mut Rng) -> f64 {
    2e7 * 0.1f64.powf(13.0 * rng.f64().powi(2))
}

#[test]
fn short_lines_agree_with_karney_to_within_both_errors() {
    let (mut rng, wgs84) = (Rng::with_seed(1), Geodesic::wgs84());
    for _ in 0..20_000 {
        let from = apex(&mut rng);
        let step = 12_000.0 * 0.1f64.powf(4.0 * rng.f64().powi(3));
        let to = EARTH.destination(from, rng.f64() * 360.0, step);
        let karney: f64 = wgs84.inverse(from.y, from.x, to.y, to.x);
        let (length, leg) = (EARTH.length(from, to), EARTH.leg(from, to));
        assert!((length - karney).abs() < 1.5e-8, "{from} {to}: {length} for {karney}");
        assert_eq!([leg.length, EARTH.length(to, from)], [length; 2]);
        let off = (EARTH.fan(from, &[to]).unwrap().azimuth - leg.bearing).to_radians();
        assert!(off.sin().abs() * length < 3e-8 && off.cos() > 0.0, "{from} {to}: {off}");
    }
}

#[test]
fn a_chord_bounds_its_geodesic_on_both_sides() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20_000 {
        let from = apex(&mut rng);
        let bearing = [0.0, rng.f64() * 360.0][rng.usize(..2)];
        let to = EARTH.destination(from, bearing, any_length(&mut rng));
        let chord = EARTH.in_space(from).distance(EARTH.in_space(to));
        let bounds = EARTH.least_length(chord)..=EARTH.greatest_length(chord);
        assert!(bounds.contains(&EARTH.length(from, to)), "{from} {to}");
    }
}

#[test]
fn an_outlook_decides_as_the_bearings_do_at_every_distance_from_a_tie() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..30_000 {
        let degrees = [1.0, 60.0, 120.0, 180.0, 250.0, 360.0][rng.usize(..6)];
        let (beam, apex) = (BeamWidth::narrow(degrees).unwrap(), apex(&mut rng));
        let mut nudge = || (rng.f64() - 0.5) * 360.0 * 0.1f64.powf(16.0 * rng.f64());
        let (start, off) = (nudge(), nudge());
        let start = start + [0.0, 180.0, rng.f64() * 360.0][rng.usize(..3)];
        let other = start - [0.0, degrees, 180.0][rng.usize(..3)] + off;
        let targets = [start, other].map(|to| EARTH.destination(apex, to, any_length(&mut rng)));
        let [a, b] = targets.map(|target| EARTH.bearing(apex, target));

        let outlook = Outlook::new(EARTH, apex);
        let [first, second] = targets.map(|target| outlook.ray(target));
        let sweeps = beam.sweeps_bearing(a, b);
        assert_eq!(outlook.sweeps(beam, &first, &second), sweeps, "{beam} {apex} {targets:?}");
        assert_eq!(Some(outlook.compare(&first, &second)), b.partial_cmp(&a), "{apex} {targets:?}");
        assert_eq!(EARTH.fits(beam, apex, &targets), sweeps || beam.sweeps_bearing(b, a));
    }
}
