//! Simplifying: what merges, what stays, and that nothing grows.

use std::f64::consts::{FRAC_PI_2, TAU};

use bezier_fit::{Continuity, Curve, Fit, Metric, Options, Parametric, PathBuilder, fit};
use bezred_testing::{distance, seeded, splines};
use proptest::prelude::*;

use crate::checks::{assert_frechet_bound, bezier, slope, turn};

type Point = [f64; 2];

fn polyline(points: &[Point]) -> Curve {
    bezred_testing::polyline(points).into()
}

/// The same outline with a vertex every 0.2 or so.
fn dense(points: &[Point]) -> Vec<Point> {
    let edges = points.windows(2).flat_map(|edge| {
        let steps = (distance(&edge[0], &edge[1]) / 0.2).ceil() as u32;
        (0..steps).map(move |step| {
            [0, 1].map(|axis| {
                edge[0][axis] + (edge[1][axis] - edge[0][axis]) * f64::from(step) / f64::from(steps)
            })
        })
    });
    edges.chain(points.last().copied()).collect()
}

/// Moves each coordinate by up to `amount`, as its value decides, so that a closed outline stays so.
fn noisy(points: &[Point], amount: f64) -> Vec<Point> {
    let shake = |&[x, y]: &Point| {
        [
            x + amount * (9173.0 * x + 3571.0 * y + 1.0).sin(),
            y + amount * (7919.0 * x - 5557.0 * y).cos(),
        ]
    };
    points.iter().map(shake).collect()
}

fn arc([x, y]: Point, radius: f64, angles: [f64; 2], steps: u32) -> impl Iterator<Item = Point> {
    let angles = (0..=steps)
        .map(move |step| angles[0] + (angles[1] - angles[0]) * f64::from(step) / f64::from(steps));
    angles.map(move |angle| [x + radius * angle.cos(), y + radius * angle.sin()])
}

fn closed(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<Point> = points.into_iter().collect();
    points.push(points[0]);
    points
}

fn ring(radius: f64, sides: u32) -> Vec<Point> {
    closed(arc([0.0; 2], radius, [0.0, TAU], sides).take(sides as usize))
}

fn simplifying() -> Options {
    Options::new(3).with_tolerance(0.5).with_simplify(true)
}

#[track_caller]
fn simplified(points: &[Point], options: &Options) -> Fit {
    let curve = polyline(points);
    let result = fit(&curve, options).unwrap();
    assert_frechet_bound(&curve, &result, 12);
    assert!(result.error_bound() <= 0.5);
    assert_eq!(result.path().is_closed(), points.first() == points.last());
    result
}

fn degrees(result: &Fit) -> Vec<usize> {
    result
        .path()
        .segments()
        .map(|segment| segment.degree())
        .collect()
}

/// The joints of a closed result at which it has a kink.
fn kinks(result: &Fit) -> Vec<Vec<f64>> {
    let segments = result.path().segments();
    let joints = segments.clone().zip(segments.cycle().skip(1));
    let sharp = joints
        .filter(|(left, right)| turn(&slope(*left, true, 1), &slope(*right, false, 1)) > 1e-9);
    sharp
        .map(|(_, right)| right.coordinates()[..2].to_vec())
        .collect()
}

#[test]
fn turns_below_the_tolerance_are_no_corners() {
    let staircase: Vec<Point> = (0..1000)
        .map(|i| [(i + 1) / 2, i / 2].map(|steps| 0.01 * f64::from(steps)))
        .collect();
    assert_eq!(degrees(&simplified(&staircase, &simplifying())), [1]);
    assert_eq!(
        degrees(&simplified(
            &noisy(&dense(&[[0.0, 0.0], [70.0, 9.0]]), 0.15),
            &simplifying()
        )),
        [1]
    );
    let pixels: Vec<Point> = ring(100.0, 2000)
        .iter()
        .map(|point| point.map(|x| (2.0 * x).round() / 2.0))
        .collect();
    for outline in [
        ring(40.0, 100),
        ring(40.0, 2000),
        noisy(&ring(40.0, 2000), 0.1),
        pixels,
    ] {
        let result = simplified(&outline, &simplifying());
        assert!(
            degrees(&result).len() <= 6 && kinks(&result).is_empty(),
            "{:?}",
            degrees(&result)
        );
    }
}

#[test]
fn a_given_corner_angle_goes_by_the_vertices() {
    let polygon = ring(40.0, 100);
    assert!(simplified(&polygon, &simplifying().with_corner_angle(3.5)).is_passed_through());
    assert!(degrees(&simplified(&polygon, &simplifying().with_corner_angle(3.7))).len() <= 4);
}

#[test]
fn real_corners_of_a_noisy_outline_stay() {
    let star = closed((0..10).map(|i| {
        arc([0.0; 2], [20.0, 50.0][i % 2], [0.1 * TAU * i as f64; 2], 1)
            .next()
            .unwrap()
    }));
    let half_disc = closed(arc([0.0; 2], 30.0, [-FRAC_PI_2, FRAC_PI_2], 300));
    for (outline, corners) in [
        (&star, &star[..10]),
        (&half_disc, &[[0.0, -30.0], [0.0, 30.0]]),
    ] {
        for degree in [2, 3, 5] {
            let options = Options::new(degree).with_tolerance(0.5).with_simplify(true);
            let kinks = kinks(&simplified(&noisy(&dense(outline), 0.1), &options));
            assert_eq!(kinks.len(), corners.len(), "{kinks:?}");
            assert!(
                corners
                    .iter()
                    .all(|corner| kinks.iter().any(|kink| distance(kink, corner) < 0.5))
            );
        }
    }
}

#[test]
fn a_cusp_between_small_arcs_stays_however_they_are_sampled() {
    for steps in [50, 200, 3000] {
        for angle in [0.45, 0.65] {
            let cusp = [20.0 * f64::sin(angle), 20.0 * f64::cos(angle)];
            let left = arc([0.0; 2], 20.0, [2.5, FRAC_PI_2 - angle], steps);
            let right = arc([2.0 * cusp[0], 0.0], 20.0, [FRAC_PI_2 + angle, 0.6], steps).skip(1);
            let kinks = kinks(&simplified(
                &left.chain(right).collect::<Vec<_>>(),
                &simplifying(),
            ));
            assert!(
                kinks.iter().any(|kink| distance(kink, &cusp) < 1e-9),
                "{steps} {angle}: {kinks:?}"
            );
        }
    }
}

#[test]
fn jitter_back_and_forth_costs_half_its_range() {
    let jittery: Vec<Point> = (0..=1000)
        .map(|i| {
            [
                0.01 * f64::from(i)
                    + [0.0, 0.45, -0.45][i as usize % 500 % 3] * f64::from((99..900).contains(&i)),
                0.0,
            ]
        })
        .collect();
    assert_eq!(degrees(&simplified(&jittery, &simplifying())), [1]);
}

#[test]
fn straight_stretches_stay_lines() {
    let rectangle = closed([[5.0, 5.0], [65.0, 5.0], [65.0, 35.0], [5.0, 35.0]]);
    let result = simplified(&dense(&rectangle), &simplifying());
    let starts: Vec<&[f64]> = result
        .path()
        .segments()
        .map(|segment| &segment.coordinates()[..2])
        .collect();
    assert_eq!(degrees(&result), [1; 4]);
    assert_eq!(starts, rectangle[..4]);

    let centres = [[40.0, 10.0], [40.0, 30.0], [10.0, 30.0], [10.0, 10.0]]
        .into_iter()
        .zip(-1..);
    let rounded = closed(centres.flat_map(|(centre, quarter)| {
        arc(
            centre,
            10.0,
            [quarter, quarter + 1].map(|q| FRAC_PI_2 * f64::from(q)),
            30,
        )
    }));
    for outline in [dense(&rounded), rounded] {
        let result = simplified(&outline, &simplifying());
        assert_eq!(degrees(&result), [3, 1, 3, 1, 3, 1, 3, 1]);
        assert!(kinks(&result).is_empty());
    }
}

#[test]
fn what_cannot_shrink_stays_untouched() {
    let cubic = bezier(&[[0.0, 0.0], [20.0, 70.0], [90.0, 60.0], [90.0, 60.0]]);
    for curve in [
        cubic,
        polyline(&ring(10.0, 6)),
        polyline(&[[0.0, 0.0], [100.0, 0.0], [200.0, 4.0]]),
    ] {
        let result = fit(&curve, &simplifying()).unwrap();
        assert!(result.is_passed_through() && result.error_bound() == 0.0);
        assert_eq!(result.path(), &curve.to_path().unwrap());
    }
}

#[test]
fn repeated_points_neither_make_nor_hide_a_corner() {
    let twice = |points: &[Point]| {
        points
            .iter()
            .flat_map(|&point| [point; 2])
            .collect::<Vec<_>>()
    };
    for options in [simplifying(), simplifying().with_corner_angle(65.0)] {
        assert_eq!(
            degrees(&simplified(
                &twice(&[[0.0, 0.0], [4.0, 0.0], [9.0, 0.0]]),
                &options
            )),
            [1]
        );
        let bent = simplified(&twice(&[[0.0, 0.0], [10.0, 0.0], [6.0, 4.0]]), &options);
        assert_eq!(degrees(&bent), [1, 1]);
        assert_eq!(
            bent.path().segment(1).unwrap().coordinates(),
            [10.0, 0.0, 6.0, 4.0]
        );
    }
}

#[test]
fn a_closed_shape_within_the_tolerance_keeps_some_area() {
    let sliver = dense(&closed([[0.0, 0.0], [50.0, 0.0], [50.0, 0.3], [0.0, 0.3]]));
    for outline in [ring(0.2, 50), sliver] {
        for degree in [1, 3] {
            let segments = degrees(&simplified(
                &outline,
                &Options::new(degree).with_tolerance(0.5).with_simplify(true),
            ))
            .len();
            assert!((3..=6).contains(&segments), "{segments}");
        }
    }
}

#[test]
fn tangents_that_are_asked_for_are_kept() {
    let points = noisy(&dense(&[[0.0, 0.0], [30.0, 0.0]]), 0.05);
    let result = simplified(&points, &simplifying().with_continuity(Continuity::G1));
    let first = [0, 1].map(|axis| points[1][axis] - points[0][axis]);
    assert!(turn(&first, &[1.0, 0.0]) > 0.01);
    assert!(turn(&slope(result.path().segment(0).unwrap(), false, 1), &first) < 1e-9);
    assert!(degrees(&result).len() <= 3);
}

#[test]
fn a_long_noisy_recording_merges() {
    let wave: Vec<Point> = (0..100_000)
        .map(|i| 0.01 * f64::from(i))
        .map(|x| [x, 20.0 * (x / 15.0).sin()])
        .collect();
    // 21 half waves.
    assert!(
        fit(&polyline(&noisy(&wave, 0.1)), &simplifying())
            .unwrap()
            .path()
            .segments()
            .len()
            <= 42
    );
}

/// Paths of lines, quadratics, cubics and conics of very different sizes, with pauses and gaps.
fn paths() -> impl Strategy<Value = Curve> {
    let size = prop::sample::select(vec![0.0, 0.01, 0.1, 0.1, 0.3, 1.0, 8.0]);
    let segment = (
        size,
        prop::collection::vec([-0.3..1.0, -1.0..1.0], 1..=3),
        0..24,
    );
    (prop::collection::vec(segment, 1..40), any::<bool>()).prop_map(|(segments, closes)| {
        let mut builder = PathBuilder::new(2);
        let mut pen = [0.0, 0.0];
        for ((size, steps, kind), t) in segments.iter().zip(0..) {
            pen[1] += f64::from(*kind == 0);
            let mut coordinates = pen.to_vec();
            for step in steps.iter().take(if *kind > 9 { 1 } else { 3 }) {
                pen = [pen[0] + size * step[0], pen[1] + size * step[1]];
                coordinates.extend(pen);
            }
            let weights = Some(&[1.0, 0.6, 1.0][..]).filter(|_| *kind < 4 && steps.len() == 2);
            builder
                .push(f64::from(t)..f64::from(t + 1), &coordinates, weights)
                .unwrap();
        }
        if closes {
            let t = segments.len() as f64;
            builder
                .push(t..t + 1.0, &[pen[0], pen[1], 0.0, 0.0], None)
                .unwrap();
        }
        builder.build().unwrap().into()
    })
}

fn settings() -> impl Strategy<Value = Options> {
    (
        1..=4_usize,
        prop::sample::select(vec![0.003, 0.05, 0.5]),
        0..8,
    )
        .prop_map(|(degree, tolerance, extra)| {
            let options = Options::new(degree).with_tolerance(tolerance);
            match extra {
                0 => options.with_metric(Metric::Parametric),
                1 => options.with_decimals(3),
                2 => options.with_corner_angle(50.0),
                3 => options.with_exact_degree(true),
                4 if degree > 1 => options.with_continuity(Continuity::G1),
                5 if degree > 2 => options.with_continuity(Continuity::C(1)),
                _ => options,
            }
        })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn nothing_grows_leaks_or_strays(curve in prop_oneof![4 => paths(), 1 => splines(2, 1..=4).prop_map(Curve::from)], options in settings()) {
        let plain = fit(&curve, &options).unwrap();
        let result = fit(&curve, &options.clone().with_simplify(true)).unwrap();
        let size = |fit: &Fit| (degrees(fit).len(), degrees(fit).iter().sum::<usize>());
        prop_assert!(size(&result).0 <= size(&plain).0 && size(&result).1 <= size(&plain).1);
        prop_assert!(size(&result) != size(&plain) || result == plain);
        prop_assert!(Some(result.error_bound()) <= options.tolerance());
        prop_assert_eq!(result.path().domain(), curve.domain());
        prop_assert_eq!(result.path().is_closed(), plain.path().is_closed());
        let gaps = |fit: &Fit| {
            let joints = fit.path().segments().zip(fit.path().segments().skip(1));
            joints.filter(|(left, right)| left.points().last() != right.points().next()).count()
        };
        prop_assert_eq!(gaps(&result), gaps(&plain));
        assert_frechet_bound(&curve, &result, 6);
    }
}
