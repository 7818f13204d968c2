//! Distances against closed forms, exact arithmetic and dense samples.

use bernstein_core::gram_matrix;
use bezier_metrics::*;
use bezred_testing::{at, distance, exact, point, seeded, splines, spread, squared_distance};
use proptest::prelude::*;

const PERCENT: Gap = Gap::relative(0.01);

/// A quarter circle; `pace` changes its parametrisation only.
fn quarter(radius: f64, pace: f64) -> RationalBezier {
    RationalBezier::new(
        &[[radius, 0.0], [radius, radius], [0.0, radius]],
        &[1.0, pace, 2.0 * pace * pace],
    )
    .unwrap()
}

#[track_caller]
fn assert_holds(bracket: Bracket, truth: f64, share: f64) {
    assert!(
        bracket.lower() <= truth && truth <= bracket.upper(),
        "{bracket:?} misses {truth}"
    );
    assert!(
        bracket.upper() <= bracket.lower() * (1.0 + share),
        "{bracket:?} is too wide"
    );
}

#[test]
fn l2_is_lee_and_parks_quadratic_form() {
    let (a, b) = (
        Bezier::new(&[[0.25], [1.75], [0.0], [0.5], [1.0], [0.2]]).unwrap(),
        Bezier::new(&[[1.0], [0.0], [2.0]]).unwrap(),
    );
    let d: Vec<f64> = a
        .coordinates()
        .iter()
        .zip(b.elevate(3).unwrap().coordinates())
        .map(|(x, y)| x - y)
        .collect();
    let form: f64 = gram_matrix(5, 5)
        .unwrap()
        .as_slice()
        .iter()
        .enumerate()
        .map(|(at, q)| d[at / 6] * q * d[at % 6])
        .sum();
    assert!((l2_distance(&a, &b).unwrap() - form.sqrt()).abs() < 1e-15);
}

#[test]
fn l2_of_a_steep_rational_curve_has_its_closed_form() {
    // x = 1 / (1 + (w - 1) t), whose square integrates to 1 / w.
    for w in [1e-8, 1e-4, 2.0, 1e4, 1e8] {
        let curve = RationalBezier::new(&[[1.0], [1.0 / w]], &[1.0, w]).unwrap();
        let found = l2_distance(&curve, &Bezier::new(&[[0.0]]).unwrap()).unwrap();
        assert!((found * f64::sqrt(w) - 1.0).abs() < 1e-10, "{w}: {found}");
    }
}

#[test]
fn control_distances_elevate_the_lower_degree() {
    let (arch, chord) = (
        Bezier::new(&[[0.0, 3.0], [1.0, 4.0], [2.0, 0.0]]).unwrap(),
        Bezier::new(&[[0.0, 0.0], [2.0, 0.0]]).unwrap(),
    );
    assert_eq!(control_distance(&arch, &chord), Ok(5.0));
    assert_eq!(
        weighted_control_distance(&chord, &arch, &[0.0, 4.0, 1.0]),
        Ok(8.0)
    );
    assert!(matches!(
        weighted_control_distance(&chord, &arch, &[1.0, -1.0, 1.0]),
        Err(DistanceError::BadWeights { .. })
    ));
}

#[test]
fn brackets_hold_at_any_size_and_position() {
    for (scale, shift) in [(1.0, 0.0), (1e-100, 0.0), (1e100, 0.0), (1.0, 2e9)] {
        // The height is 3t(1 - t)², which peaks at t = 1/3.
        let hump = Bezier::new(
            &[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0], [3.0, 0.0]]
                .map(|point| point.map(|x| x * scale + shift)),
        )
        .unwrap();
        let line =
            Bezier::new(&[[0.0, 0.0], [3.0, 0.0]].map(|point| point.map(|x| x * scale + shift)))
                .unwrap();
        for bracket in [
            max_distance(&hump, &line, Gap::relative(1e-9)),
            hausdorff_distance(&hump, &line, Gap::relative(1e-9)),
        ] {
            assert_holds(bracket.clone().unwrap(), 4.0 / 9.0 * scale, 1e-9);
            assert!(
                bracket
                    .unwrap()
                    .parameters()
                    .iter()
                    .all(|t| (t - 1.0 / 3.0).abs() < 1e-4)
            );
        }
    }
}

#[test]
fn domains_are_matched_linearly() {
    let tent = |start: f64, width: f64, top: f64| {
        Nurbs::new(
            1,
            &[0.0, 0.0, 0.25, 1.0, 1.0].map(|t| start + width * t),
            &[[0.0], [top], [0.0]],
            None,
        )
        .unwrap()
    };
    let bracket = max_distance(&tent(0.0, 1.0, 1.0), &tent(10.0, 8.0, 3.0), PERCENT).unwrap();
    assert_holds(bracket, 2.0, 0.01);
    assert!(distance(&bracket.parameters(), &[0.25, 12.0]) < 1e-9);
    assert!(
        (l2_distance(&tent(0.0, 1.0, 1.0), &tent(10.0, 8.0, 3.0)).unwrap() - f64::sqrt(4.0 / 3.0))
            .abs()
            < 1e-14
    );
}

#[test]
fn parallel_and_coincident_curves_are_bracketed() {
    for apart in [1.0, 2.0_f64.powi(-10), 2.0_f64.powi(-25)] {
        assert_holds(
            hausdorff_distance(&quarter(1.0, 1.0), &quarter(1.0 + apart, 4.0), PERCENT).unwrap(),
            apart,
            0.01,
        );
    }
    for pace in [1.0, 4.0, 1024.0] {
        let same = hausdorff_distance(&quarter(1.0, 1.0), &quarter(1.0, pace), PERCENT).unwrap();
        assert!(same.lower() == 0.0 && same.upper() < 1e-12, "{same:?}");
    }
    let curve = Bezier::new(&[[0.0, 0.0], [3.0, 3.0], [0.0, 3.0], [3.0, 0.0]]).unwrap();
    let backwards_and_lingering = curve
        .compose(&Bezier::new(&[[1.0], [1.0], [0.0]]).unwrap())
        .unwrap();
    assert!(
        hausdorff_distance(&curve, &backwards_and_lingering, PERCENT)
            .unwrap()
            .upper()
            < 1e-11
    );
    assert_holds(
        hausdorff_distance(
            &quarter(2.0, 1.0),
            &Bezier::new(&[[0.0, 0.0]]).unwrap(),
            PERCENT,
        )
        .unwrap(),
        2.0,
        0.01,
    );
}

#[test]
fn the_long_way_round_a_circle_is_bracketed() {
    // Three quarters of the unit circle, whose farthest point is 1 + 1/√2 from the chord.
    let long =
        RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, -1.0, 2.0]).unwrap();
    let chord = Bezier::new(&[[1.0, 0.0], [0.0, 1.0]]).unwrap();
    assert_holds(
        hausdorff_distance(&long, &chord, Gap::relative(1e-6)).unwrap(),
        1.0 + 0.5_f64.sqrt(),
        1e-6,
    );
}

#[test]
fn impossible_requests_are_refused_by_name() {
    let (a, b) = (quarter(1.0, 1.0), quarter(2.0, 1.0));
    assert!(matches!(
        max_distance(&a, &b, Gap::relative(f64::NAN)),
        Err(DistanceError::BadGap { .. })
    ));
    assert!(matches!(
        l2_distance(&a, &Bezier::new(&[[0.0]]).unwrap()),
        Err(DistanceError::DimensionMismatch { .. })
    ));
    let Err(DistanceError::GapNotReached { best, .. }) = max_distance(
        &a,
        &Bezier::new(&[[1.0, 0.0]]).unwrap(),
        Gap::absolute(1e-30),
    ) else {
        panic!("f64 cannot do that")
    };
    assert_holds(best, 2.0_f64.sqrt(), 1e-12);
}

/// Samples of each span, on both sides of every gap.
fn cloud(curve: &Nurbs) -> Vec<Vec<Vec<f64>>> {
    let spans = curve.to_path().unwrap();
    spans
        .segments()
        .map(|span| {
            spread(0.0..1.0, 150)
                .map(|t| at(&span.to_rational(), t))
                .collect()
        })
        .collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_exact_sample_leaves_the_parametric_bracket(a in splines(2, 1..=5), nudge in prop::sample::select(vec![1e-15, 1e-9, 0.3])) {
        let moved: Vec<f64> = a.coordinates().iter().enumerate().map(|(i, x)| x + nudge * (i as f64).sin()).collect();
        let b = Curve::from(Nurbs::from_flat(a.degree(), a.knots(), 2, moved, a.weights().map(<[f64]>::to_vec)).unwrap());
        let (a, bracket) = (Curve::from(a.clone()), max_distance(&a, &b, PERCENT).unwrap());
        let squared = |t: f64| squared_distance(&point(&a, t), &point(&b, t));
        let witness = bracket.parameters()[0];
        for t in spread(a.domain(), 12).chain([witness]) {
            prop_assert!(squared(t) <= exact(bracket.upper()).pow(2));
        }
        let before = witness.next_down().max(a.domain().start);
        prop_assert!(squared(witness).max(squared(before)) >= exact(bracket.lower()).pow(2));
    }

    #[test]
    fn no_dense_sample_leaves_the_hausdorff_bracket((a, b) in (1..=4_usize).prop_flat_map(|dimension| (splines(dimension, 1..=5), splines(dimension, 0..=3)))) {
        let bracket = hausdorff_distance(&a, &b, PERCENT).unwrap();
        let (a, b) = (cloud(&a), cloud(&b));
        let spacing = a.iter().chain(&b).flat_map(|span| span.windows(2)).map(|pair| distance(&pair[0], &pair[1])).fold(0.0, f64::max);
        let (a, b) = (a.concat(), b.concat());
        let directed = |from: &[Vec<f64>], to: &[Vec<f64>]| from.iter().map(|x| to.iter().map(|y| distance(x, y)).fold(f64::MAX, f64::min)).fold(0.0, f64::max);
        let sampled = directed(&a, &b).max(directed(&b, &a));
        prop_assert!(bracket.lower() <= sampled + 0.6 * spacing && sampled <= bracket.upper() + 0.6 * spacing, "{bracket:?} against {sampled}");
    }
}
