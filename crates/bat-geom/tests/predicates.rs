//! The planar predicates against big rationals, on and within a few ulps of every boundary.

use std::cmp::Ordering;

use bat_geom::*;
use fastrand::Rng;
use num_rational::BigRational;

type Exact = BigRational;

fn whole(value: i32) -> Exact {
    Exact::from_integer(value.into())
}

fn vector(from: DVec2, to: DVec2) -> [Exact; 2] {
    [0, 1].map(|axis| Exact::from_float(to[axis]).unwrap() - Exact::from_float(from[axis]).unwrap())
}

fn products([ux, uy]: &[Exact; 2], [vx, vy]: &[Exact; 2]) -> (Exact, Exact) {
    (ux * vx + uy * vy, ux * vy - uy * vx)
}

/// Whether the counter-clockwise angle from `start` to `point` is at most a multiple of 30° or 45°.
fn at_most(degrees: u32, apex: DVec2, start: DVec2, point: DVec2) -> bool {
    let (mut x, mut y) = products(&vector(apex, start), &vector(apex, point));
    let mut quarters = 0;
    while !(x > whole(0) && y >= whole(0)) {
        (x, y, quarters) = (y, -x, quarters + 1);
    }
    let (xx, yy) = (&x * &x, &y * &y);
    let within_quarter = match degrees % 90 {
        0 => yy == whole(0),
        30 => yy * whole(3) <= xx,
        45 => yy <= xx,
        _ => yy <= xx * whole(3),
    };
    quarters < degrees / 90 || quarters == degrees / 90 && within_quarter
}

/// `point` and its eight neighbours one ulp away, where they are valid.
fn nudged(point: DVec2) -> impl Iterator<Item = DVec2> {
    let around = |value: f64| [value.next_down(), value, value.next_up()];
    let all =
        around(point.x).into_iter().flat_map(move |x| around(point.y).map(|y| DVec2::new(x, y)));
    all.filter(|&point| Coordinates::Planar.validate(point).is_ok())
}

/// Two distinct points: small integers, or random at any scale and distance from the origin.
fn segment(rng: &mut Rng) -> [DVec2; 2] {
    let mut integer = || DVec2::new(rng.i32(1..9).into(), rng.i32(1..9).into());
    let small = [integer(), -integer()];
    let scale = 10f64.powi(rng.i32(-30..35));
    let offset = [0.0, 1.0, 1e3, 1e12][rng.usize(..4)];
    let random = [(); 2].map(|()| (DVec2::new(rng.f64(), rng.f64()) - 0.5 + offset) * scale);
    if rng.bool() { small } else { random }
}

/// The point at `degrees` from the ray `apex`→`start`, exactly so where the numbers allow.
fn turned(apex: DVec2, start: DVec2, degrees: u32) -> DVec2 {
    let unit = DVec2::from_angle(f64::from(degrees).to_radians());
    apex + (if degrees.is_multiple_of(45) { unit.round() } else { unit }).rotate(start - apex)
}

#[test]
fn beams_are_exact_at_both_boundaries() {
    let mut rng = Rng::with_seed(1);
    for degrees in (30..=360).filter(|degrees| degrees % 30 == 0 || degrees % 45 == 0) {
        let beam = BeamWidth::narrow(degrees.into()).unwrap();
        for _ in 0..12 {
            let [apex, start] = segment(&mut rng);
            for point in
                [0, 180, degrees].into_iter().flat_map(|angle| nudged(turned(apex, start, angle)))
            {
                let expected = at_most(degrees, apex, start, point);
                assert_eq!(
                    beam.sweeps(apex, start, point),
                    expected,
                    "{beam} {apex} {start} {point}"
                );
            }
        }
    }
}

#[test]
fn a_beam_one_ulp_off_a_tie_falls_on_the_right_side() {
    for degrees in [45, 90, 135, 180, 225, 270, 315] {
        let (apex, start) = (DVec2::new(1.0, 2.0), DVec2::new(4.0, 9.0));
        let holds = |width: f64| {
            BeamWidth::narrow(width).unwrap().sweeps(apex, start, turned(apex, start, degrees))
        };
        let width = f64::from(degrees);
        assert_eq!([width.next_down(), width, width.next_up()].map(holds), [false, true, true]);
    }
}

#[test]
fn any_other_width_splits_the_two_floats_around_its_tangent() {
    // tan 65° = 2.14450692050955861635…, and these are the floats on either side of it.
    let (below, above) = (2.1445069205095586_f64, 2.1445069205095586_f64.next_up());
    let holds = |y| BeamWidth::new(65.0).unwrap().sweeps(DVec2::ZERO, DVec2::X, DVec2::new(1.0, y));
    assert_eq!([below, above].map(holds), [true, false]);
}

#[test]
fn a_beam_of_one_degree_is_exact_and_the_narrowest() {
    // tan 1° = 0.01745506492821758576…, and these are the floats on either side of it.
    let (below, above) = (0.017455064928217585_f64, 0.017455064928217585_f64.next_up());
    let beam = BeamWidth::narrow(1.0).unwrap();
    let holds = |y| beam.sweeps(DVec2::ZERO, DVec2::X, DVec2::new(1.0, y));
    assert_eq!([-1e-30, 0.0, below, above].map(holds), [false, true, true, false]);
    assert_eq!(BeamWidth::narrow(0.5), Err(BeamWidthError::BelowOneDegree(0.5)));
    assert_eq!(BeamWidth::new(0.5), Err(BeamWidthError::TooNarrow(0.5)));
    assert_eq!(BeamWidth::narrow(120.0), Ok(BeamWidth::DEGREES_120));
}

#[test]
fn regions_and_orientations_are_exact_at_every_boundary() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..25 {
        let [u, v] = segment(&mut rng);
        let rays = (0..6).flat_map(|sixth| [turned(u, v, 60 * sixth), turned(v, u, 60 * sixth)]);
        for p in rays.flat_map(nudged).filter(|&p| p != u && p != v) {
            let within = |degrees, apex, axis| {
                at_most(degrees, apex, axis, p) || at_most(degrees, apex, p, axis)
            };
            let region = match (within(120, u, v), within(120, v, u), at_most(180, u, v, p)) {
                (false, ..) => Region::Side1,
                (_, false, _) => Region::Side3,
                (.., true) => Region::Center2,
                _ => Region::Center4,
            };
            assert_eq!(Region::of(u, v, p), region, "{u} {v} {p}");
            let cones = Orientation::ALL
                .map(|orientation| Cone { apex: u, partner: v, orientation }.contains(p));
            assert_eq!(
                cones,
                [within(60, u, v), at_most(120, u, v, p), at_most(120, u, p, v)],
                "{u} {v} {p}"
            );
        }
    }
}

#[test]
fn lengths_turns_and_circles_are_exact_at_ties() {
    let mut rng = Rng::with_seed(3);
    let squared = |a, b| products(&vector(a, b), &vector(a, b)).0;
    for _ in 0..60 {
        let [a, b] = segment(&mut rng);
        for c in [60, 90, 180].into_iter().flat_map(|degrees| nudged(turned(a, b, degrees))) {
            assert_eq!(compare_lengths([a, b], [c, a]), squared(a, b).cmp(&squared(a, c)));
            let (dot, cross) = products(&vector(a, b), &vector(a, c));
            assert_eq!(compare_along([a, b], c, a), dot.cmp(&whole(0)));
            let expected = match cross.cmp(&whole(0)) {
                Ordering::Less => Turn::Right,
                Ordering::Equal => Turn::Straight,
                Ordering::Greater => Turn::Left,
            };
            assert_eq!(turn(a, b, c), expected);
        }
        let c = turned(a, b, 90);
        for d in nudged(b + c - a) {
            let term = |p, q, r| squared(d, p) * products(&vector(d, q), &vector(d, r)).1;
            assert_eq!(
                in_circle(a, b, c, d),
                term(a, b, c) + term(b, c, a) + term(c, a, b) > whole(0)
            );
        }
    }
}

#[test]
fn a_fan_fits_if_a_cone_from_one_of_its_links_holds_them_all() {
    let mut rng = Rng::with_seed(4);
    let mut verdicts = [0; 2];
    for _ in 0..400 {
        let degrees = [60, 90, 135, 180, 270][rng.usize(..5)];
        let lowest = rng.i32(-3..=0);
        let targets: Vec<DVec2> = (0..rng.usize(..11))
            .map(|_| DVec2::new(rng.i32(lowest..4).into(), rng.i32(lowest..4).into()))
            .collect();
        let rays = || targets.iter().filter(|&&p| p != DVec2::ZERO);
        let expected = rays().count() == 0
            || rays().any(|&s| rays().all(|&p| at_most(degrees, DVec2::ZERO, s, p)));
        let beam = BeamWidth::new(degrees.into()).unwrap();
        assert_eq!(
            Coordinates::Planar.fits(beam, DVec2::ZERO, &targets),
            expected,
            "{beam} {targets:?}"
        );
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100));
}

#[test]
fn values_outside_the_limits_are_refused_and_never_panic() {
    for degrees in [59.999, 360.001, f64::NAN, f64::NEG_INFINITY] {
        assert!(BeamWidth::new(degrees).is_err());
    }
    let values = [0.0, 1.0, -1e300, 5e-324, f64::NAN, f64::INFINITY];
    let refused = values.map(|value| Coordinates::Planar.validate(DVec2::new(0.0, value)).is_err());
    assert_eq!(refused, [false, false, true, true, true, true]);
    let mut rng = Rng::with_seed(5);
    for _ in 0..300 {
        let points =
            [(); 8].map(|()| DVec2::from([(); 2].map(|()| values[rng.usize(..values.len())])));
        let [a, b, c, d, ..] = points;
        let beam = BeamWidth::new([65.0, 120.0, 200.5][rng.usize(..3)]).unwrap();
        _ = (
            Region::of(a, b, c),
            in_circle(a, b, c, d),
            compare_lengths([a, b], [c, d]),
            compare_along([a, b], c, d),
        );
        for coordinates in [Coordinates::Planar, Coordinates::Geographic] {
            _ = (
                coordinates.fits(beam, a, &points),
                coordinates.sweeps(beam, a, b, c),
                coordinates.fan(a, &points),
            );
            _ = (
                coordinates.destination(a, b.x, b.y),
                Stereographic::centered_on(&points).project(a),
            );
        }
    }
}

#[test]
fn directions_an_ulp_either_side_of_60_degrees_are_told_apart() {
    // The nearest f64 to √3 is below it.
    let (under, over) = (3f64.sqrt(), 3f64.sqrt().next_up());
    for scale in [2f64.powi(-130), 1.0, 2f64.powi(160)] {
        let axis = [DVec2::new(5.0, 7.0), DVec2::new(8.0, 7.0)].map(|end| end * scale);
        let within = |x, y| within_60(axis, [DVec2::ZERO, DVec2::new(x, y) * scale]);
        assert!(within(1.0, under) && within(1.0, -under));
        assert!(!within(1.0, over) && !within(1.0, -over) && !within(-1.0, under));
    }
}
