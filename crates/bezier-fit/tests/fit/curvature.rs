//! G² ends and joints, judged by curvature vectors from the curves' own derivatives.

use bezier_fit::{
    Bezier, Continuity, Curve, Fit, FitError, Metric, Nurbs, Options, Parametric, QpError,
    TangentScale, fit,
};
use bezred_testing::{at, derivative, distance, spread};

use crate::checks::{
    WAVE, assert_frechet_bound, bezier, checked_fit, circle, count, length, rational, spline,
};

const G2: Continuity = Continuity::G2;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The unit tangent, and then the curvature vector.
fn shape(curve: &impl Parametric, t: f64) -> Vec<f64> {
    let [velocity, acceleration] = [1, 2].map(|order| derivative(curve, t, order));
    let square = dot(&velocity, &velocity);
    let along = dot(&acceleration, &velocity) / square;
    let bend = acceleration
        .iter()
        .zip(&velocity)
        .map(|(a, v)| (a - along * v) / square);
    velocity
        .iter()
        .map(|v| v / square.sqrt())
        .chain(bend)
        .collect()
}

/// The shapes at the start and the end of each segment.
fn shapes(result: &Fit) -> Vec<[Vec<f64>; 2]> {
    let own = |segment: Bezier| [0.0, 1.0].map(|t| shape(&segment, t));
    let segments = result.path().segments();
    segments
        .map(|segment| own(segment.to_bezier().unwrap()))
        .collect()
}

/// How far the start and the end are from the source's shape, and the largest jump at a joint.
fn misses(curve: &Curve, result: &Fit) -> [f64; 3] {
    let shapes = shapes(result);
    let miss = |a: &[f64], b: &[f64]| distance(a, b) / length(b);
    let jumps = shapes
        .array_windows()
        .map(|[left, right]| miss(&left[1], &right[0]));
    [
        miss(&shapes[0][0], &shape(curve, curve.domain().start)),
        miss(
            &shapes[shapes.len() - 1][1],
            &shape(curve, curve.domain().end),
        ),
        jumps.max_by(f64::total_cmp).unwrap_or(0.0),
    ]
}

#[track_caller]
fn assert_g2(curve: &Curve, result: &Fit) {
    let misses = misses(curve, result);
    assert!(misses.iter().all(|&miss| miss < 1e-8), "{misses:?}");
}

fn twisted<const D: usize>() -> Curve {
    let point = |i: usize| {
        std::array::from_fn(|axis| match axis {
            0 => i as f64,
            _ => 3.0 * (i as f64 * (0.5 + 0.3 * axis as f64)).sin(),
        })
    };
    bezier::<D>(&Vec::from_iter((0..8).map(point)))
}

fn smooth_curves() -> [Curve; 5] {
    let weighted = rational(&WAVE, &[1.0, 2.0, 0.7, 1.0, 3.0, 1.0, 0.8]);
    [
        bezier(&WAVE),
        weighted,
        circle(5.0),
        twisted::<3>(),
        twisted::<5>(),
    ]
}

#[test]
fn beziers_and_splines_keep_curvature_within_the_bound() {
    for curve in smooth_curves() {
        for (degree, tolerance) in [(3, 0.3), (3, 1e-2), (3, 1e-4), (4, 1e-2), (5, 1e-3)] {
            for metric in [Metric::Geometric, Metric::Parametric] {
                // This compares each segment with its own range of the source.
                let beziers = checked_fit("a curve", &curve, degree, "g2", metric, tolerance);
                assert_g2(&curve, &beziers);
                if tolerance >= 1e-2 {
                    assert_frechet_bound(&curve, &beziers, 4);
                }
                let options = Options::spline(degree)
                    .with_metric(metric)
                    .with_continuity(G2);
                let whole = fit(&curve, &options.with_tolerance(tolerance)).unwrap();
                assert!(whole.error_bound() <= tolerance);
                assert_g2(&curve, &whole);
            }
        }
    }
}

#[test]
fn a_g1_fit_fails_the_same_check() {
    let curve = bezier(&WAVE);
    let result = fit(&curve, &Options::new(3).with_tolerance(1e-2)).unwrap();
    assert!(misses(&curve, &result).iter().all(|&miss| miss > 1e-5));
}

#[test]
fn a_long_fit_keeps_curvature_between_its_windows() {
    let curve = bezier(&WAVE);
    let result = checked_fit("the wave", &curve, 3, "g2", Metric::Geometric, 1e-8);
    assert!(misses(&curve, &result).iter().all(|&miss| miss < 1e-6));
}

#[test]
fn few_cubics_do_where_they_can() {
    let options = Options::new(3).with_continuity(G2).with_tolerance(3e-3);
    let quarter = rational(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0]);
    assert_eq!(count(&quarter, &options), 1);
    assert_g2(&quarter, &fit(&quarter, &options).unwrap());
    // Four of those make a circle, which takes a C² spline more spans.
    assert!(count(&circle(1.0), &options) <= 4);
}

#[test]
fn one_end_may_be_g2_alone() {
    for curve in [bezier(&WAVE), twisted::<3>()] {
        for other in ["none", "c0", "g1", "c1", "c2"] {
            let other = other.parse().unwrap();
            let bounded =
                [Options::new(3), Options::spline(3)].map(|form| form.with_tolerance(1e-2));
            for options in bounded.into_iter().chain([Options::new(5)]) {
                for (side, [start, end]) in [[G2, other], [other, G2]].into_iter().enumerate() {
                    let result =
                        fit(&curve, &options.clone().with_start(start).with_end(end)).unwrap();
                    assert!(misses(&curve, &result)[side] < 1e-8, "{start} {end}");
                    if let Continuity::C(order) = other {
                        let t = 1.0 - side as f64;
                        let own = derivative(result.path(), t, order);
                        assert!(distance(&own, &derivative(&curve, t, order)) < 1e-8);
                    }
                }
            }
        }
    }
}

#[test]
fn each_side_of_a_corner_keeps_its_own_curvature() {
    let knots = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2].map(f64::from);
    let onwards = WAVE[1..].iter().map(|[x, y]| [13.0 + x, 1.0 + y]);
    let curve = spline(6, &knots, &Vec::from_iter(WAVE.into_iter().chain(onwards)));
    let bounded = Options::new(3).with_tolerance(1e-2);
    for options in [
        bounded.clone().with_simplify(true),
        bounded,
        Options::new(5),
    ] {
        let result = fit(&curve, &options.with_continuity(G2)).unwrap();
        let after = result
            .path()
            .segments()
            .position(|own| own.range().start == 1.0)
            .unwrap();
        let shapes = shapes(&result);
        assert!(distance(&shapes[after - 1][1], &shape(&bezier(&WAVE), 1.0)) < 1e-8);
        assert!(distance(&shapes[after][0], &shape(&bezier(&WAVE), 0.0)) < 1e-8);
    }
}

#[test]
fn a_standstill_keeps_its_tangent() {
    let mut points = WAVE;
    points[1] = points[0];
    let curve = bezier(&points);
    for options in [Options::new(3).with_tolerance(1e-2), Options::new(5)] {
        let result = fit(&curve, &options.with_continuity(G2)).unwrap();
        let tangent = WAVE[2].map(|x| x / length(&WAVE[2]));
        assert!(distance(&shapes(&result)[0][0][..2], &tangent) < 1e-9);
        assert!(misses(&curve, &result)[1..].iter().all(|&miss| miss < 1e-8));
    }
}

#[test]
fn in_one_dimension_it_is_c2() {
    let graph: Curve = Nurbs::new(
        6,
        &[[0.0; 7], [1.0; 7]].concat(),
        &WAVE.map(|[_, y]| [y]),
        None,
    )
    .unwrap()
    .into();
    let bounded = [Options::new(3), Options::spline(3)].map(|form| form.with_tolerance(1e-2));
    for options in bounded.into_iter().chain([Options::new(5)]) {
        let with = |continuity| fit(&graph, &options.clone().with_continuity(continuity)).unwrap();
        assert_eq!(with(G2), with(Continuity::C(2)));
    }
}

/// The quintic with Lu and Wang's δ and ε at each end: Q′ = δP′ and Q″ = δ²P″ + εP′.
fn quintic(curve: &Curve, free: [f64; 4]) -> Bezier {
    let mut points = [[0.0; 2]; 6];
    for (t, sign, delta, epsilon) in [(0.0, 1.0, free[0], free[1]), (1.0, -1.0, free[2], free[3])] {
        let [velocity, acceleration] = [1, 2].map(|order| derivative(curve, t, order));
        for (axis, end) in at(curve, t).into_iter().enumerate() {
            let leg = sign * delta * velocity[axis] / 5.0;
            let bend = (delta * delta * acceleration[axis] + epsilon * velocity[axis]) / 20.0;
            for (nth, x) in [end, end + leg, end + 2.0 * leg + bend]
                .into_iter()
                .enumerate()
            {
                points[if t == 0.0 { nth } else { 5 - nth }][axis] = x;
            }
        }
    }
    Bezier::new(&points).unwrap()
}

#[test]
fn without_a_tolerance_no_search_finds_better_parameters() {
    for curve in &smooth_curves()[..2] {
        let targets: Vec<_> = spread(0.0..1.0, 200).map(|t| (t, at(curve, t))).collect();
        // The error is 0 at both ends, so this is the trapezoid rule.
        let error = |free: [f64; 4]| {
            let own = quintic(curve, free);
            let squares = targets
                .iter()
                .map(|(t, target)| distance(&at(&own, *t), target).powi(2));
            (squares.sum::<f64>() / 200.0).sqrt()
        };
        let mut free = [1.0, 0.0, 1.0, 0.0];
        let (with_c2, mut step) = (error(free), 0.5);
        let mut least = with_c2;
        while step > 1e-4 {
            let before = least;
            for code in 0..81 {
                let change =
                    |i: usize| f64::from(code / 3_i32.pow(i as u32) % 3 - 1) * [1.0, 10.0][i % 2];
                let next = std::array::from_fn(|i| free[i] + step * change(i));
                if error(next) < least {
                    (free, least) = (next, error(next));
                }
            }
            step *= if least < before { 1.0 } else { 0.5 };
        }
        let result = fit(curve, &Options::new(5).with_continuity(G2)).unwrap();
        assert_g2(curve, &result);
        let found = result.l2_error().unwrap();
        assert!(
            (found / least - 1.0).abs() < 1e-3 && found < 0.9 * with_c2,
            "{found} {least} {with_c2}"
        );
        assert!(distance(&result.tangent_scales(0).unwrap(), &[free[0], free[2]]) < 1e-2);
    }
}

#[test]
fn without_a_tolerance_it_is_between_g1_and_c2() {
    for curve in smooth_curves() {
        for degree in [5, 6] {
            let with = |continuity| {
                fit(&curve, &Options::new(degree).with_continuity(continuity)).unwrap()
            };
            assert_g2(&curve, &with(G2));
            let errors =
                [Continuity::G1, G2, Continuity::C(2)].map(|kind| with(kind).l2_error().unwrap());
            assert!(
                errors.is_sorted_by(|a, b| *a <= b * (1.0 + 1e-9) + 1e-12),
                "{errors:?}"
            );
        }
    }
}

#[test]
fn what_cannot_keep_curvature_refuses() {
    let curve = Bezier::new(&WAVE).unwrap();
    let refusal = |options: Options| fit(&curve, &options.with_continuity(G2)).unwrap_err();
    assert!(matches!(
        refusal(Options::new(4)),
        FitError::TooManyConditions { needed: 5, .. }
    ));
    assert!(matches!(
        refusal(Options::new(2).with_tolerance(0.1)),
        FitError::TooManyConditions { needed: 3, .. }
    ));
    let scaled = Options::new(3)
        .with_start(Continuity::G1)
        .with_tangent_scale(TangentScale::even_speed());
    for options in [Options::arcs(), Options::spline(2), scaled] {
        assert!(matches!(
            refusal(options.with_tolerance(0.1)),
            FitError::BadOption { .. }
        ));
    }
    let programme = bezier_qp::reduce(&curve, &bezier_qp::Options::new(5).with_end(G2));
    assert_eq!(programme, Err(QpError::KeepsNoCurvature));
    assert!(matches!(
        degree_reduce::reduce(&curve, &degree_reduce::Options::new(5).with_start(G2)),
        Err(degree_reduce::ReduceError::NotLinear { .. })
    ));
}
