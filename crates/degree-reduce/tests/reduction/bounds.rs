use bezier_metrics::{Gap, max_distance};
use bezred_testing::seeded;
use degree_reduce::{error_peak, hull_bound, reduce, reduce_piecewise, segment_count, tight_bound};
use proptest::prelude::*;

use crate::routes::problem;
use crate::{assert_close, function, options, random_curve, tying};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_bounds_hold_and_one_step_attains_the_tight_one((curve, m, k, l) in problem()) {
        let options = options(m, k, l);
        let error = max_distance(&curve, &reduce(&curve, &options).unwrap(), Gap::relative(1e-6)).unwrap();
        let (tight, hull) = (tight_bound(&curve, &options).unwrap(), hull_bound(&curve, &options).unwrap());
        assert!(error.lower() <= tight && tight <= hull * (1.0 + 1e-9));
        assert!(m + 1 < curve.degree() || tight <= error.upper() * (1.0 + 1e-9));
    }

    #[test]
    fn the_piecewise_result_meets_its_tolerance((curve, m, k, l) in problem()) {
        let (options, tolerance) = (options(m, k, l), 0.1_f64.powi(m as i32 + 1));
        let path = reduce_piecewise(&curve, &options, tolerance).unwrap();
        let segments: Vec<_> = path.segments().collect();
        assert_eq!(segments.len(), segment_count(&curve, &options, tolerance).unwrap());
        assert!(max_distance(&curve, &path, Gap::relative(1e-3)).unwrap().lower() <= tolerance);
        for pair in segments.windows(2).filter(|_| k > 0 && l > 0) {
            assert_eq!(pair[0].points().last(), pair[1].points().next());
        }
    }
}

#[test]
fn peaks_known_by_calculus() {
    // Legendre polynomials peak at 1; the others are t(1 − t), 3t(1 − t)(2t − 1) and t²(1 − t)².
    let cubic = 3.0 / (6.0 * 3_f64.sqrt());
    for (n, k, expected) in [
        (5, 0, 1.0),
        (64, 0, 1.0),
        (2, 1, 0.25),
        (3, 1, cubic),
        (4, 2, 1.0 / 16.0),
    ] {
        let found = error_peak(n, tying(k), tying(k)).unwrap();
        assert!(
            expected <= found && found <= expected * (1.0 + 1e-9),
            "M({n}, {k}) = {found}"
        );
    }
}

#[test]
fn the_hull_bound_is_the_papers_formula() {
    // n = 5, k = 1: C(5, 1) C(5, 3) / (C(5, 2) C(10, 3)), times a fifth difference of 10.
    let found = hull_bound(
        &function(&[0.0, 0.0, 1.0, 0.0, 0.0, 0.0]),
        &options(4, 1, 1),
    )
    .unwrap();
    assert_close(&[found], &[5.0 * 10.0 / (10.0 * 120.0) * 10.0], 1e-14);
}

#[test]
fn one_step_needs_the_least_count() {
    let (curve, options) = (random_curve(8, 5, 2), options(4, 2, 2));
    let whole = tight_bound(&curve, &options).unwrap();
    for count in [1, 2, 7, 40] {
        let reached = whole / (count as f64).powi(5);
        assert_eq!(
            segment_count(&curve, &options, 1.001 * reached).unwrap(),
            count
        );
        assert_eq!(
            segment_count(&curve, &options, 0.999 * reached).unwrap(),
            count + 1
        );
    }
}
