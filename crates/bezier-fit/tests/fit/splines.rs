//! One B-spline for a curve.

use bezier_fit::Metric::{Geometric, Parametric};
use bezier_fit::{Continuity, Curve, Fit, FitError, Metric, Nurbs, Options, Parametric as _, fit};
use bezred_testing::frechet::{outline, outlines_are_within};
use bezred_testing::{
    at, derivative, distance, exact, point, seeded, splines, spread, squared_distance,
};
use proptest::prelude::*;

use crate::checks::{WAVE, bezier, checked_fit, circle, length, slope, spline, turn};

fn options(degree: usize, metric: Metric, tolerance: f64) -> Options {
    Options::spline(degree)
        .with_metric(metric)
        .with_tolerance(tolerance)
}

/// The inner knots that are not simple, each with its multiplicity.
fn repeated(spline: &Nurbs) -> Vec<(f64, usize)> {
    let ends = spline.degree() + 1;
    let inner = spline.knots()[ends..spline.knots().len() - ends].chunk_by(|a, b| a == b);
    inner
        .filter(|copies| copies.len() > 1)
        .map(|copies| (copies[0], copies.len()))
        .collect()
}

/// Of the parts between gaps.
fn outlines(curve: &Curve, bound: f64) -> Vec<Vec<Vec<f64>>> {
    let mut parts: Vec<Vec<f64>> = Vec::new();
    for span in curve.to_path().unwrap().segments() {
        let t = span.range().start;
        match parts.last_mut() {
            Some(part)
                if distance(&at(curve, t.next_down()), &at(curve, t)) <= 1e-9 * curve.extent() =>
            {
                part.push(t)
            }
            Some(part) => {
                part.push(t.next_down());
                parts.push(vec![t]);
            }
            None => parts.push(vec![t]),
        }
    }
    parts.last_mut().unwrap().push(curve.domain().end);
    parts
        .into_iter()
        .map(|joints| outline(|t| at(curve, t), &joints, bound))
        .collect()
}

/// Fits, and checks the domain, the degree and the bound.
#[track_caller]
fn checked(name: &str, curve: &Curve, options: &Options) -> Nurbs {
    let label = format!("{name}, {options:?}");
    let result = fit(curve, options).unwrap_or_else(|error| panic!("{label}: {error}"));
    let own = result.spline().unwrap();
    assert!(
        own.domain() == curve.domain()
            && own.degree() <= options.degree()
            && own.weights().is_none(),
        "{label}"
    );
    assert!(Some(result.error_bound()) <= options.tolerance(), "{label}");
    let noise = 1e-13 * (curve.extent() + length(&at(curve, curve.domain().start)));
    if result.metric() == Parametric {
        for t in spread(curve.domain(), 500) {
            assert!(
                distance(&at(curve, t), &at(own, t)) <= result.error_bound() + noise,
                "{label}: at {t}"
            );
        }
    } else {
        // No polyline is flatter than the noise in its points, which is all that a single point has.
        let bound = result.error_bound().max(1e-6 * curve.extent()).max(noise);
        let [source, own] = [curve, &own.clone().into()].map(|curve| outlines(curve, bound));
        assert_eq!(source.len(), own.len(), "{label}");
        assert!(
            source
                .iter()
                .zip(&own)
                .all(|(a, b)| outlines_are_within(a, b, bound)),
            "{label}"
        );
    }
    own.clone()
}

fn points(curve: &Curve, options: &Options) -> usize {
    fit(curve, options)
        .unwrap()
        .spline()
        .unwrap()
        .points()
        .len()
}

/// A uniform spline whose control polygon wanders in steps of 1.
fn walk(degree: usize, count: usize) -> Nurbs {
    let step = |(angle, [x, y]): &mut (f64, [f64; 2]), index: usize| {
        *angle += 0.7 * (1.7 * (index * index) as f64).sin();
        *x += angle.cos();
        *y += angle.sin();
        Some([*x, *y])
    };
    let points: Vec<[f64; 2]> = (0..count).scan((0.0, [0.0; 2]), step).collect();
    let knots: Vec<f64> = (0..=count + degree)
        .map(|index| (index.clamp(degree, count) - degree) as f64)
        .collect();
    Nurbs::new(degree, &knots, &points, None).unwrap()
}

fn exact_error_is_within(curve: &Curve, result: &Fit) -> bool {
    let own = result.spline().unwrap().clone().into();
    let domain = curve.domain();
    spread(domain.start..domain.end.next_down(), 11).all(|t| {
        squared_distance(&point(curve, t), &point(&own, t)) <= exact(result.error_bound()).pow(2)
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_bound_holds_exactly_at_the_finest_tolerance(source in splines(2, 2..=6)) {
        let curve = Curve::from(source);
        let at_tolerance = |tolerance: f64| fit(&curve, &options(5, Parametric, tolerance));
        let result = match at_tolerance(1e-30) {
            Err(FitError::ToleranceTooSmall { reachable, .. }) => at_tolerance(reachable).unwrap(),
            other => other.unwrap(),
        };
        prop_assert!(result.error_bound() < 1e-10 && exact_error_is_within(&curve, &result));
    }

    #[test]
    fn the_bound_holds_exactly_for_rounded_points(source in splines(3, 1..=6), decimals in 4..9_usize) {
        let curve = Curve::from(source);
        let result = fit(&curve, &options(3, Parametric, 1e-3).with_decimals(decimals)).unwrap();
        prop_assert!(exact_error_is_within(&curve, &result));
        let is_short = |x: &f64| format!("{x:.decimals$}").parse() == Ok(*x);
        prop_assert!(result.spline().unwrap().coordinates().iter().all(is_short));
    }

    #[test]
    fn the_geometric_bound_holds_with_no_more_points(source in (2..=3_usize).prop_flat_map(|dimension| splines(dimension, 2..=7)), degree in 2..=5_usize, digits in 1..=4) {
        let curve = Curve::from(source);
        let tolerance = 0.1_f64.powi(digits);
        let own = checked("random", &curve, &options(degree, Geometric, tolerance));
        prop_assert!(own.points().len() <= points(&curve, &options(degree, Parametric, tolerance)));
    }
}

#[test]
fn awkward_curves_hold() {
    for (name, curve) in crate::awkward::curves() {
        for degree in [2, 3, 5] {
            for tolerance in [0.1, 1e-3, 1e-6] {
                checked(name, &curve, &options(degree, Parametric, tolerance));
            }
            // A function has no shape to compare.
            for tolerance in [0.1, 1e-3].into_iter().filter(|_| curve.dimension() > 1) {
                checked(name, &curve, &options(degree, Geometric, tolerance));
            }
        }
    }
}

#[test]
fn knots_are_simple_but_at_corners_and_gaps() {
    for metric in [Parametric, Geometric] {
        let expected = [
            ("degree 45", vec![]),
            ("closed", vec![]),
            ("corner", vec![(0.3, 3)]),
            ("gap", vec![(1.0, 4)]),
        ];
        for (name, knots) in expected {
            let (_, curve) = crate::awkward::curves()
                .into_iter()
                .find(|other| other.0 == name)
                .unwrap();
            assert_eq!(
                repeated(&checked(name, &curve, &options(3, metric, 1e-4))),
                knots,
                "{name}"
            );
        }
    }
}

#[test]
fn a_repeated_knot_saves_points_where_the_source_is_rough_unless_forbidden() {
    // The second derivative jumps at 0.5.
    let knots = [[0.0; 5].as_slice(), &[0.5; 3], &[1.0; 5]].concat();
    let curve = spline(4, &knots, &[&WAVE[..], &[[15.0, 0.0]]].concat());
    let free = checked("rough", &curve, &options(3, Parametric, 1e-5));
    let smooth = checked(
        "rough",
        &curve,
        &options(3, Parametric, 1e-5).with_continuity(Continuity::C(2)),
    );
    assert_eq!(repeated(&free), [(0.5, 2)]);
    assert_eq!(repeated(&smooth), []);
    assert!(free.points().len() < smooth.points().len());
}

#[test]
fn ends_keep_what_is_asked() {
    let curve = bezier(&WAVE);
    for metric in [Parametric, Geometric] {
        let own = checked("wave", &curve, &options(3, metric, 0.01));
        let mixed = checked(
            "wave",
            &curve,
            &options(4, metric, 0.01)
                .with_start(Continuity::C(3))
                .with_end(Continuity::C(1)),
        );
        for (t, orders) in [(0.0, 3), (1.0, 1)] {
            assert_eq!(at(&own, t), at(&curve, t));
            assert!(turn(&derivative(&own, t, 1), &derivative(&curve, t, 1)) < 1e-12);
            for order in 0..=orders {
                let expected = derivative(&curve, t, order);
                assert!(
                    distance(&derivative(&mixed, t, order), &expected) <= 1e-9 * length(&expected),
                    "{metric:?}, {order} at {t}"
                );
            }
        }
    }
}

#[test]
fn a_closed_curve_stays_closed_and_c2_at_a_smooth_seam() {
    let periodic = spline(
        5,
        &(0..18).map(f64::from).collect::<Vec<_>>(),
        &[&WAVE[..], &WAVE[..5]].concat(),
    );
    for (curve, metric) in [
        (&periodic, Parametric),
        (&periodic, Geometric),
        (&circle(3.0), Parametric),
        (&circle(3.0), Geometric),
    ] {
        let own = checked(
            "closed",
            curve,
            &options(3, metric, 1e-3).with_continuity(Continuity::C(2)),
        );
        assert_eq!(own.points().next(), own.points().last());
        assert_eq!(repeated(&own), []);
        for order in [1, 2] {
            let [start, end] =
                [own.domain().start, own.domain().end].map(|t| derivative(&own, t, order));
            assert!(
                distance(&start, &end) <= 1e-9 * length(&start),
                "{metric:?}, {order}"
            );
        }
    }
}

#[test]
fn a_convex_curve_gets_no_ripples() {
    for metric in [Parametric, Geometric] {
        for tolerance in [0.3, 1e-2, 1e-4] {
            let own = checked("circle", &circle(5.0), &options(3, metric, tolerance));
            for t in spread(own.domain(), 400) {
                let [velocity, acceleration] = [1, 2].map(|order| derivative(&own, t, order));
                assert!(
                    velocity[0] * acceleration[1] > velocity[1] * acceleration[0],
                    "{metric:?}, {tolerance} at {t}"
                );
            }
        }
    }
}

#[test]
fn a_spline_within_the_degree_passes_through_and_simplifying_finds_its_own_knots() {
    let coarse = walk(3, 12);
    let refined = (0..40).fold(coarse.clone(), |spline, index| {
        spline.insert_knot(0.11 + 0.22 * f64::from(index)).unwrap()
    });
    for metric in [Parametric, Geometric] {
        let options = options(3, metric, 1e-6);
        let result = fit(&refined, &options).unwrap();
        assert!(result.spline() == Some(&refined) && result.error_bound() == 0.0);
        let simplified = checked(
            "refined",
            &refined.clone().into(),
            &options.with_simplify(true),
        );
        assert_eq!(simplified.knots(), coarse.knots());
    }
}

#[test]
fn simplifying_turns_a_dense_noisy_polyline_into_a_smooth_spline() {
    let noisy = |index: usize| {
        let x = index as f64 / 100.0;
        [x, x.sin() + 1e-3 * (1.7 * (index * index) as f64).sin()]
    };
    let curve = bezred_testing::polyline(&(0..1257).map(noisy).collect::<Vec<_>>()).into();
    for metric in [Parametric, Geometric] {
        let own = checked(
            "sine",
            &curve,
            &options(3, metric, 0.01).with_simplify(true),
        );
        // Cubic interpolation of a sine errs by at most 5h⁴/384, so 14 spans would do.
        assert!(
            own.degree() == 3 && own.points().len() <= 17 && repeated(&own).is_empty(),
            "{own:?}"
        );
    }
}

#[test]
fn beziers_can_be_as_smooth_as_a_spline() {
    let curve = bezier(&WAVE);
    for (degree, order) in [(2, 1), (3, 2), (4, 3), (5, 4)] {
        let result = checked_fit(
            "wave",
            &curve,
            degree,
            &format!("c{order}"),
            Parametric,
            1e-3,
        );
        let segments = result.path().segments();
        assert!(result.spline().is_none() && segments.len() > 1);
        for (left, right) in segments.clone().zip(segments.skip(1)) {
            let before = slope(left, true, order);
            assert!(distance(&before, &slope(right, false, order)) <= 1e-7 * length(&before));
        }
    }
}

#[test]
fn a_long_curve_gains_from_the_geometric_error_too() {
    let curve = walk(5, 400).into();
    let own = checked("walk", &curve, &options(3, Geometric, 1e-3));
    assert_eq!(repeated(&own), []);
    assert!(10 * own.points().len() < 9 * points(&curve, &options(3, Parametric, 1e-3)));
}

#[test]
fn a_hundred_thousand_control_points_work() {
    let spiral = |index: u32| {
        let angle = f64::from(index) / 300.0;
        [angle * angle.cos(), angle * angle.sin()]
    };
    let points: Vec<[f64; 2]> = (0..100_000).map(spiral).collect();
    let curve = spline(4, &(0..100_005).map(f64::from).collect::<Vec<_>>(), &points);
    assert_eq!(
        repeated(&checked("spiral", &curve, &options(3, Parametric, 0.01))),
        []
    );
}

#[test]
fn no_span_runs_backwards() {
    let bump = |index: i32| {
        [
            f64::from(index) / 40.0,
            (-(f64::from(index) / 20.0).powi(2)).exp(),
        ]
    };
    let curve = bezred_testing::polyline(&(-400..=400).map(bump).collect::<Vec<_>>()).into();
    let own = checked(
        "bump",
        &curve,
        &options(3, Geometric, 0.01).with_simplify(true),
    );
    assert!(spread(own.domain(), 4000).all(|t| derivative(&own, t, 1)[0] > 0.0));
}

#[test]
fn refusals_name_their_remedy() {
    let curve = bezier(&WAVE);
    let cubic = Options::spline(3).with_tolerance(1e-6);
    for (options, remedy) in [
        (Options::spline(3), "needs a tolerance"),
        (Options::spline(1).with_tolerance(1.0), "ask for lines"),
        (
            cubic.clone().with_continuity(Continuity::C(3)),
            "raise the degree",
        ),
        (cubic.clone().with_max_segments(5), "5 segments"),
    ] {
        let message = fit(&curve, &options).unwrap_err().to_string();
        assert!(message.contains(remedy), "{message}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn options_and_results_survive_serde() {
    let options = options(4, Geometric, 1e-3);
    let text = serde_json::to_string(&options).unwrap();
    assert!(text.contains(r#""degree":{"spline":4}"#));
    assert_eq!(serde_json::from_str::<Options>(&text).unwrap(), options);
    let result = fit(&circle(1.0), &options).unwrap();
    assert_eq!(
        serde_json::from_str::<Fit>(&serde_json::to_string(&result).unwrap()).unwrap(),
        result
    );
}
