use bezier_metrics::l2_distance;
use degree_reduce::{Bezier, Norm, Reducer, perturb, reduce};

use crate::exact::{descent, optimum, rounded};
use crate::{assert_close, function, options, random_curve, random_numbers};

#[test]
fn every_small_shape_matches_the_normal_equations() {
    for (n, m) in (1..=8).flat_map(|n| (0..n).map(move |m| (n, m))) {
        let source = random_numbers((10 * n + m) as u64, n + 1);
        for (k, l) in (0..=m + 1).flat_map(|k| (0..=m + 1 - k).map(move |l| (k, l))) {
            for (norm, weights) in [(Norm::L2, None), (Norm::Control, Some(&[1.0; 9][..=n]))] {
                let found = reduce(&function(&source), &options(m, k, l).with_norm(norm)).unwrap();
                assert_close(
                    found.coordinates(),
                    &rounded(&optimum(&source, m, [k, l], weights)),
                    1e-14,
                );
            }
        }
    }
}

#[test]
fn high_degrees_match_the_normal_equations() {
    for (n, m, k, l) in [
        (30, 20, 2, 1),
        (30, 29, 1, 1),
        (64, 24, 2, 2),
        (64, 60, 3, 1),
    ] {
        let source = random_numbers(m as u64, n + 1);
        let found = reduce(
            &function(&source),
            &options(m, k, l).with_norm(Norm::Control),
        )
        .unwrap();
        let expected = optimum(&source, m, [k, l], Some(&vec![1.0; n + 1]));
        assert_close(found.coordinates(), &rounded(&expected), 1e-13);
    }
    let source = random_numbers(7, 31);
    assert_eq!(
        descent(&source, [2, 3])[10],
        optimum(&source, 20, [2, 3], None)
    );
}

#[test]
fn degrees_to_64_are_within_1e13_of_exact_arithmetic() {
    for (n, k, l) in [
        (12, 0, 0),
        (30, 1, 2),
        (47, 3, 3),
        (64, 0, 0),
        (64, 2, 2),
        (64, 14, 9),
        (64, 30, 0),
    ] {
        let source = random_numbers((n + k) as u64, n + 1);
        for expected in descent(&source, [k, l]) {
            let found = reduce(&function(&source), &options(expected.len() - 1, k, l)).unwrap();
            assert_close(found.coordinates(), &rounded(&expected), 1e-13);
        }
    }
}

#[test]
fn the_highest_degree_is_as_accurate() {
    let source = random_numbers(128, 129);
    let curves = descent(&source, [2, 1]);
    for m in [127, 110, 90, 64, 20, 3] {
        let found = reduce(&function(&source), &options(m, 2, 1)).unwrap();
        assert_close(found.coordinates(), &rounded(&curves[128 - m]), 1e-13);
    }
}

#[test]
fn the_callers_weights_are_honoured() {
    for (n, m, spread) in [(6, 3, 1.0), (12, 7, 8.0), (20, 11, 4.0)] {
        let source = random_numbers(3, n + 1);
        let weights: Vec<f64> = random_numbers(4, n + 1)
            .iter()
            .map(|x| 10_f64.powf(spread * x))
            .collect();
        let found = perturb(&function(&source), &options(m, 1, 2), &weights).unwrap();
        let expected = optimum(&source, m, [1, 2], Some(&weights));
        assert_close(found.curve().coordinates(), &rounded(&expected), 1e-13);
    }
}

#[test]
fn a_smooth_curve_survives_an_ill_conditioned_operator() {
    let smooth = random_curve(5, 6, 2);
    // The operator is good to 1e-32 times its condition number squared: 1e4 and 1e10 here.
    for (n, m, allowed) in [(64, 46, 1e-14), (128, 90, 1e-11)] {
        let reduced = reduce(&smooth.elevate(n - 6).unwrap(), &options(m, 2, 2)).unwrap();
        let distance = l2_distance(&smooth, &reduced).unwrap();
        assert!(distance < allowed, "{n} to {m}: {distance:e}");
    }
}

#[test]
fn position_costs_one_rounding_and_units_nothing() {
    for (n, m) in [(7, 3), (30, 20), (64, 48)] {
        let reducer = Reducer::new(n, &options(m, 1, 2)).unwrap();
        let near: Vec<f64> = random_numbers(9, n + 1)
            .iter()
            .map(|x| (x + 1e9) - 1e9)
            .collect();
        let mapped = |map: &dyn Fn(&f64) -> f64| {
            let curve = function(&near.iter().map(map).collect::<Vec<f64>>());
            reducer.reduce(&curve).unwrap().coordinates().to_vec()
        };
        let plain = mapped(&|&x| x);
        let moved: Vec<f64> = plain.iter().map(|x| x + 1e9).collect();
        assert_close(&mapped(&|x| x + 1e9), &moved, f64::EPSILON);
        for unit in [2_f64.powi(-332), 2_f64.powi(332)] {
            assert_eq!(
                mapped(&|x| x * unit),
                plain.iter().map(|x| x * unit).collect::<Vec<f64>>()
            );
        }
    }
}

#[test]
fn constant_axes_and_zero_end_derivatives_stay_exact() {
    let curve = Bezier::new(&[
        [0.1, 0.7],
        [0.1, 0.7],
        [4.0, 0.7],
        [-2.0, 0.7],
        [9.0, 0.7],
        [0.3, 0.7],
        [0.3, 0.7],
    ])
    .unwrap();
    let reduced = reduce(&curve, &options(4, 2, 2)).unwrap();
    let points: Vec<&[f64]> = reduced.points().collect();
    assert!(points.iter().all(|point| point[1] == 0.7));
    assert_eq!((points[1], points[3]), (points[0], points[4]));
}

#[test]
fn a_curve_within_the_degree_is_only_elevated() {
    for n in 0..=5 {
        let curve = random_curve(2, n, 3);
        let found = reduce(&curve, &options(5, 0, 3)).unwrap();
        let share = if n == 5 { 0.0 } else { 1e-15 };
        assert_close(
            found.coordinates(),
            curve.elevate(5 - n).unwrap().coordinates(),
            share,
        );
    }
}
