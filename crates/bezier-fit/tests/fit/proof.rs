//! The bound against exact rational arithmetic, down to where rounding decides.

use bezier_fit::{Curve, FitError, Metric, Nurbs, Options, fit};
use bezier_metrics::{Gap, hausdorff_distance};
use proptest::prelude::*;

use crate::checks::{assert_frechet_bound, bezier, checked_fit, circle, options};
use bezred_testing::frechet::is_visited_in_order;
use bezred_testing::{
    Exact, at, bezier_point, exact, point, seeded, splines, spread, squared_distance,
};

/// The largest exact squared distance at equal parameters, over samples of some segments.
fn exact_error(curve: &Curve, result: &bezier_fit::Fit) -> Exact {
    let segments = result.path().segments();
    let squares = segments
        .clone()
        .step_by(segments.len().div_ceil(3))
        .flat_map(|segment| {
            let range = segment.range();
            spread(range.start..range.end.next_down(), 4).map(move |t| {
                squared_distance(
                    &point(curve, t),
                    &bezier_point(range.clone(), segment.points(), None, t),
                )
            })
        });
    squares.max().unwrap()
}

fn moved(spline: &Nurbs, shift: f64) -> Curve {
    let coordinates: Vec<f64> = spline.coordinates().iter().map(|x| x + shift).collect();
    Nurbs::from_flat(
        spline.degree(),
        spline.knots(),
        spline.dimension(),
        coordinates,
        spline.weights().map(<[f64]>::to_vec),
    )
    .unwrap()
    .into()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_bound_holds_exactly_at_the_finest_tolerance(spline in splines(2, 2..=6), shift in prop::sample::select(vec![0.0, 1e7])) {
        let curve = moved(&spline, shift);
        let at_tolerance = |tolerance: f64| fit(&curve, &options(5, "c1", Metric::Parametric, tolerance));
        let result = match at_tolerance(1e-30) {
            Err(FitError::ToleranceTooSmall { reachable, .. }) => at_tolerance(reachable).unwrap(),
            other => other.unwrap(),
        };
        prop_assert!(result.error_bound() < 1e-11 + 1e-14 * shift);
        prop_assert!(exact_error(&curve, &result) <= exact(result.error_bound()).pow(2));
    }

    #[test]
    fn the_bound_holds_exactly_with_and_without_a_tolerance(spline in splines(3, 1..=6), decimals in 4..20_usize) {
        let curve = Curve::from(spline);
        for options in [Options::new(3), options(3, "g1", Metric::Parametric, 1e-3)] {
            let result = fit(&curve, &options.with_decimals(decimals).with_exact_degree(true)).unwrap();
            prop_assert!(exact_error(&curve, &result) <= exact(result.error_bound()).pow(2));
            prop_assert!(result.path().segments().all(|segment| segment.degree() == 3));
        }
    }

    #[test]
    fn the_geometric_bound_is_above_the_proven_hausdorff_distance(spline in (2..=3_usize).prop_flat_map(|dimension| splines(dimension, 2..=7)), degree in 1..=5_usize, digits in 1..=5) {
        let continuity = if degree == 1 { "c0" } else { "g1" };
        let result = checked_fit("random", &spline.clone().into(), degree, continuity, Metric::Geometric, 0.1_f64.powi(digits));
        prop_assert!(hausdorff_distance(&spline, result.path(), Gap::relative(0.001)).unwrap().lower() <= result.error_bound());
        assert_frechet_bound(&spline.into(), &result, 4);
    }

    #[test]
    fn the_geometric_bound_holds_exactly_and_in_order(spline in splines(2, 4..=6), degree in 1..=4_usize, digits in prop::sample::select(vec![1, 4, 8])) {
        let curve = Curve::from(spline);
        let result = fit(&curve, &Options::new(degree).with_tolerance(0.1_f64.powi(digits))).unwrap();
        prop_assert!(is_visited(&curve, &result, result.error_bound()));
    }
}

/// Whether some segments pass exact points of the source, in order, within `allowed`.
pub(crate) fn is_visited(curve: &Curve, result: &bezier_fit::Fit, allowed: f64) -> bool {
    let segments = result.path().segments();
    segments
        .clone()
        .step_by(segments.len().div_ceil(2))
        .all(|segment| {
            let range = segment.range();
            let points: Vec<_> = spread(range.start..range.end.next_down(), 7)
                .map(|t| point(curve, t))
                .collect();
            let own = segment.to_bezier().unwrap();
            is_visited_in_order(
                &points,
                |s| at(&own, s),
                |s| bezier_point(0.0..1.0, segment.points(), None, s),
                allowed,
            )
        })
}

#[test]
fn the_oracles_refuse_a_fit_of_another_curve() {
    let result = fit(&circle(1.0), &Options::new(3).with_tolerance(1e-4)).unwrap();
    let wider = circle(1.0 + 2e-4);
    assert!(is_visited(&circle(1.0), &result, result.error_bound()));
    assert!(!is_visited(&wider, &result, result.error_bound()));
    assert!(std::panic::catch_unwind(|| assert_frechet_bound(&wider, &result, 1)).is_err());
}

#[test]
fn the_frechet_oracle_refuses_a_little_over_one_percent() {
    let arch = |height: f64| bezier(&[[0.0, 0.0], [3.0, height], [6.0, height], [9.0, 0.0]]);
    let chord = fit(&arch(1.0), &Options::new(1).with_tolerance(1.0)).unwrap();
    // An arch peaks at 3/4 of that height.
    let passes = |share: f64| {
        let curve = arch(share * chord.error_bound() / 0.75);
        std::panic::catch_unwind(|| assert_frechet_bound(&curve, &chord, 1)).is_ok()
    };
    assert!(passes(1.0) && !passes(1.0101));
}

#[test]
fn the_geometric_bound_holds_exactly_on_a_circle() {
    // With these weights the arc is exactly circular, so a point's distance from it is |r - 1|.
    let arc =
        bezier_fit::RationalBezier::new(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0])
            .unwrap();
    for tolerance in [1e-4, 1e-8, 1e-12] {
        let result = fit(&arc, &Options::new(3).with_tolerance(tolerance)).unwrap();
        let (one, bound) = (exact(1.0), exact(result.error_bound()));
        let allowed = (&one - &bound).pow(2)..=(&one + &bound).pow(2);
        for segment in result.path().segments() {
            for s in spread(0.0..1.0, 32) {
                assert!(allowed.contains(&squared_distance(
                    &bezier_point(0.0..1.0, segment.points(), None, s),
                    &[exact(0.0), exact(0.0)]
                )));
            }
        }
    }
}

#[test]
fn a_spike_between_the_samples_is_caught() {
    let mut points: Vec<[f64; 2]> = (0..400).map(|i| [f64::from(i), 0.0]).collect();
    points[173][1] = 0.05;
    let knots: Vec<f64> = (0..405).map(f64::from).collect();
    let curve = Nurbs::new(4, &knots, &points, None).unwrap();
    for metric in [Metric::Parametric, Metric::Geometric] {
        let result = fit(&curve, &options(3, "g1", metric, 1e-3)).unwrap();
        assert!(
            hausdorff_distance(&curve, result.path(), Gap::relative(0.01))
                .unwrap()
                .lower()
                <= 1e-3
        );
        assert!(
            (3..=8).contains(&result.path().segments().len()),
            "{}",
            result.path().segments().len()
        );
    }
}

#[test]
fn the_profile_of_a_polygon_peaks_at_the_sagitta() {
    let circle = circle(1.0);
    let result = fit(&circle, &Options::new(1).with_tolerance(0.3)).unwrap();
    let chords = result.path().segments().map(|segment| {
        bezred_testing::distance(&segment.coordinates()[..2], &segment.coordinates()[2..])
    });
    let sagitta = 1.0 - (1.0 - chords.fold(0.0, f64::max).powi(2) / 4.0).sqrt();
    let peak = result
        .error_profile(&circle, 400)
        .unwrap()
        .iter()
        .map(|sample| sample.1)
        .fold(0.0, f64::max);
    assert!((peak - sagitta).abs() < 1e-3, "{peak} against {sagitta}");
}
