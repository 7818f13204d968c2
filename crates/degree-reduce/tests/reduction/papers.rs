//! The papers' examples, with their misprints put right.

use bezier_metrics::{Gap, max_distance};
use degree_reduce::Continuity::C;
use degree_reduce::{
    Norm, l2_weights, projector, reduce, reduce_by_one, reduce_stepwise, residual, tight_bound,
};

use crate::exact::{dot, elevation, exact, gram, optimum, rounded, times};
use crate::{assert_close, function, options, random_curve, random_numbers};

const QUARTIC: [f64; 5] = [0.5, 2.0, 1.0, 2.0, 0.0];
const QUINTIC: [f64; 6] = [0.25, 1.75, 0.0, 0.5, 1.0, 0.2];

#[test]
fn zheng_and_wang_section_1() {
    let cubic =
        |k, l, norm| reduce(&function(&QUARTIC), &options(3, k, l).with_norm(norm)).unwrap();
    let free = [89.0 / 140.0, 727.0 / 420.0, 797.0 / 420.0, 19.0 / 140.0];
    for norm in [Norm::L2, Norm::Control] {
        assert_close(cubic(0, 0, norm).coordinates(), &free, 1e-15);
        assert_close(
            &cubic(0, 0, norm).to_monomial(),
            &[89.0 / 140.0, 23.0 / 7.0, -39.0 / 14.0, -1.0],
            1e-14,
        );
    }
    let (best, plain) = (cubic(1, 2, Norm::L2), cubic(1, 2, Norm::Control));
    assert_close(
        best.coordinates(),
        &[0.5, 21.0 / 16.0, 8.0 / 3.0, 0.0],
        1e-15,
    );
    assert_close(
        &best.to_monomial(),
        &[0.5, 39.0 / 16.0, 13.0 / 8.0, -73.0 / 16.0],
        1e-14,
    );
    assert_close(
        plain.coordinates(),
        &[0.5, 119.0 / 78.0, 8.0 / 3.0, 0.0],
        1e-15,
    );
    assert_close(
        &plain.to_monomial(),
        &[0.5, 40.0 / 13.0, 9.0 / 26.0, -51.0 / 13.0],
        1e-14,
    );
    assert_eq!(
        l2_weights(4, C(0), C(1)).unwrap(),
        [1.0, 20.0 / 3.0, 9.0, 1.0, 1.0]
    );
}

#[test]
fn zheng_and_wang_section_5_1() {
    let (quintic, weights) = (function(&QUINTIC), l2_weights(5, C(0), C(1)).unwrap());
    assert_eq!(weights, [1.0, 5.0, 5.0, 8.0, 1.0, 1.0]);
    let quartic = [0.25, 367.0 / 200.0, -9.0 / 20.0, 1.2, 0.2];
    assert_close(
        reduce(&quintic, &options(4, 1, 2)).unwrap().coordinates(),
        &quartic,
        1e-15,
    );
    let explicit = reduce_by_one(&quintic, C(0), C(1), &weights).unwrap();
    assert_close(explicit.curve().coordinates(), &quartic, 1e-15);
    for route in [reduce, reduce_stepwise] {
        let cubic = route(&quintic, &options(3, 1, 2)).unwrap();
        assert_close(
            cubic.coordinates(),
            &[0.25, 271.0 / 480.0, 23.0 / 15.0, 0.2],
            1e-15,
        );
    }
    let error = residual(&quintic, &options(3, 0, 0)).unwrap().l2();
    assert_close(&[error * error], &[1149.0 / 172_480.0], 1e-14);
}

#[test]
fn halving_a_quintic_divides_the_error_by_32() {
    let (whole, options) = (random_curve(53, 5, 2), options(4, 2, 2));
    let error = |curve| {
        let bracket = max_distance(
            curve,
            &reduce(curve, &options).unwrap(),
            Gap::relative(1e-8),
        );
        [
            bracket.unwrap().upper(),
            tight_bound(curve, &options).unwrap(),
        ]
    };
    let (left, right) = whole.split(0.5).unwrap();
    for half in [&left, &right] {
        assert_close(&error(half), &error(&whole).map(|x| x / 32.0), 1e-7);
    }
}

#[test]
fn lee_and_park_theorems_3_and_4() {
    for (n, m) in [(5, 3), (9, 2), (14, 13)] {
        let source = random_numbers(n as u64, n + 1);
        let points = exact(&source);
        // Their brackets [I − T(…)⁻¹…], applied to B.
        let removed = |weights| {
            let kept = times(&elevation(m, n), &optimum(&source, m, [0, 0], weights));
            points
                .iter()
                .zip(kept)
                .map(|(a, b)| a - b)
                .collect::<Vec<_>>()
        };
        let squares = [
            dot(&points, &times(&gram(n, n), &removed(None))),
            dot(&points, &removed(Some(&[1.0; 15][..=n]))),
        ];
        let found = residual(&function(&source), &options(m, 0, 0)).unwrap();
        for (found, square) in [found.l2(), found.control()]
            .into_iter()
            .zip(rounded(&squares))
        {
            assert_close(&[found], &[square.sqrt()], 1e-10);
        }
    }
}

#[test]
fn the_closed_form_projector_gives_what_reduction_removes() {
    for m in [0, 1, 4, 17] {
        let source = random_numbers(m as u64, m + 2);
        let kept = rounded(&times(
            &elevation(m, m + 1),
            &optimum(&source, m, [0, 0], None),
        ));
        let matrix = projector(m).unwrap();
        let rest =
            |(row, x): (&[f64], &f64)| x - row.iter().zip(&source).map(|(a, b)| a * b).sum::<f64>();
        let found: Vec<f64> = matrix
            .as_slice()
            .chunks(m + 2)
            .zip(&source)
            .map(rest)
            .collect();
        assert_close(&found, &kept, 1e-14);
    }
}

#[test]
fn the_operators_of_7_to_3() {
    let mut text = String::new();
    for (k, norm) in [(0, Norm::L2), (1, Norm::L2), (1, Norm::Control)] {
        text += &format!("{k} conditions at each end, {norm:?}\n");
        for unit in 0..8 {
            let source: Vec<f64> = (0..8).map(|i| f64::from(i == unit)).collect();
            let column = reduce(&function(&source), &options(3, k, k).with_norm(norm)).unwrap();
            text += &format!("{:13.10?}\n", column.coordinates());
        }
    }
    insta::assert_snapshot!(text);
}
