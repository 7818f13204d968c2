//! How many segments there are, where they join, and what they keep.

use bezier_fit::Metric::{Geometric, Parametric};
use bezier_fit::{
    Bezier, Continuity, Curve, Nurbs, Options, Parametric as _, PathBuilder, TangentScale, fit,
    fit_batch,
};

use crate::checks::{
    WAVE, bezier, checked_fit, circle, count, length, options, rational, slope, spline,
};
use bezred_testing::{at, distance, spread};

#[test]
fn counts_match_the_theory() {
    // A chord over the angle a is r (1 - cos(a / 2)) from its arc.
    let fewest = (std::f64::consts::PI / (1.0_f64 - 1e-4).acos()).ceil();
    assert!(
        (fewest..=1.025 * fewest)
            .contains(&(count(&circle(1.0), &options(1, "c0", Geometric, 1e-4)) as f64))
    );
    // Hermite interpolation of t⁴ over a length h is off by h⁴ / 16.
    let quartic = bezier(&[[0.0], [0.0], [0.0], [0.0], [1.0]]);
    let fewest = (16.0_f64 * 1e-9).powf(-0.25).ceil();
    assert!(
        (fewest..=1.025 * fewest)
            .contains(&(count(&quartic, &options(3, "c1", Parametric, 1e-9)) as f64))
    );
    // The best G¹ cubic on a quarter circle is off by 2e-4 r, which falls with the sixth power.
    assert_eq!(
        count(&circle(100.0), &Options::new(3).with_tolerance(0.03)),
        4
    );
    assert_eq!(
        count(&circle(100.0), &Options::new(3).with_tolerance(1e-3)),
        7
    );
}

#[test]
fn an_arc_of_uneven_speed_within_the_tolerance_is_one_segment() {
    let arc = rational(&[[0.0, 0.0], [3.0, 1.0], [4.0, 2.0]], &[0.02, 1.0, 300.0]);
    for degree in 1..=6 {
        assert_eq!(
            count(&arc, &Options::new(degree).with_tolerance(20.0)),
            1,
            "degree {degree}"
        );
    }
}

#[test]
fn no_sliver_is_left() {
    for step in 0..60 {
        for metric in [Parametric, Geometric] {
            let result = fit(
                &circle(1.0),
                &options(3, "g1", metric, 1e-3 * 0.9_f64.powi(step)),
            )
            .unwrap();
            let widths: Vec<f64> = result
                .path()
                .segments()
                .rev()
                .map(|segment| segment.range().end - segment.range().start)
                .collect();
            assert!(widths[0] > 0.3 * widths[1], "{widths:?}");
        }
    }
}

#[test]
fn position_and_size_do_not_change_the_count() {
    for (degree, continuity, metric) in [
        (1, "c0", Geometric),
        (2, "g1", Geometric),
        (3, "g1", Geometric),
        (3, "c1", Parametric),
    ] {
        let counted = |scale: f64, shift: f64| {
            count(
                &bezier(&WAVE.map(|point| point.map(|x| (x + shift) * scale))),
                &options(degree, continuity, metric, 1e-3 * scale),
            )
        };
        for (scale, shift) in [(1e-100, 0.0), (1e100, 0.0), (1e-300, 0.0), (3.7, 1e6)] {
            assert_eq!(
                counted(scale, shift),
                counted(1.0, 0.0),
                "{degree} {scale:e} {shift:e}"
            );
        }
    }
    let relative = fit(
        &circle(50.0),
        &Options::new(3).with_relative_tolerance(1e-4),
    )
    .unwrap();
    assert!((relative.tolerance().unwrap() / (1e-2 * 2.0_f64.sqrt()) - 1.0).abs() < 1e-9);
}

#[test]
fn the_place_of_the_domain_does_not_change_the_count() {
    let from = |start: f64| spline(6, &[[start; 7], [start + 1.0; 7]].concat(), &WAVE);
    for (degree, tolerance) in [(2, 1e-6), (3, 1e-7), (5, 1e-8)] {
        let options = Options::new(degree).with_tolerance(tolerance);
        let [near, far] = [0.0, 1.7e9].map(|start| count(&from(start), &options));
        assert!(
            far <= near + near / 50,
            "degree {degree}: {far} against {near}"
        );
    }
}

#[test]
fn knots_an_ulp_apart_count_as_equal() {
    let with_second = |knot: f64| {
        spline(
            3,
            &[0.0, 0.0, 0.0, 0.0, 0.4, knot, 1.0, 1.0, 1.0, 1.0],
            &WAVE[..6],
        )
    };
    for (degree, continuity, metric) in [
        (1, "c0", Geometric),
        (2, "g1", Geometric),
        (2, "g1", Parametric),
        (3, "c1", Parametric),
        (3, "g1", Geometric),
    ] {
        let options = options(degree, continuity, metric, 0.01).with_simplify(degree == 3);
        let [equal, apart] =
            [0.4, 0.4_f64.next_up()].map(|knot| count(&with_second(knot), &options));
        assert_eq!(apart, equal, "{options:?}");
    }
}

#[test]
fn a_weight_near_minus_one_is_like_minus_one() {
    // The denominator is at least 1/3.
    let fitted = |weight: f64| {
        fit(
            &rational(&[[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]], &[1.0, weight, 3.0]),
            &Options::new(3).with_tolerance(1e-9),
        )
        .unwrap()
    };
    for weight in [-0.999_999, -0.999_999_9, -1.0 + 1e-15] {
        assert_eq!(
            fitted(weight).path().segments().len(),
            fitted(-1.0).path().segments().len()
        );
    }
}

#[test]
fn exact_stays_exact() {
    let cubic = bezier(&[[0.1, 0.2], [1.0, 3.0], [2.0, -0.0], [4.0, 0.7]]);
    let result = fit(&cubic, &Options::new(5).with_tolerance(1e-300)).unwrap();
    assert!(result.is_passed_through() && result.error_bound() == 0.0);
    assert_eq!(result.path(), &cubic.to_path().unwrap());
    assert!(
        fit(
            &rational(&WAVE[..3], &[0.3; 3]),
            &Options::new(2).with_tolerance(1e-300)
        )
        .unwrap()
        .is_passed_through()
    );

    let quadratic = Bezier::new(&[[0.0, 0.0, 1.0], [1.0, 7.0, 2.0], [5.0, 1.0, -3.0]])
        .unwrap()
        .elevate(5)
        .unwrap();
    for (degree, metric) in [
        (2, Geometric),
        (2, Parametric),
        (3, Geometric),
        (4, Parametric),
    ] {
        for tolerance in [1.0, 1e-10] {
            let result = fit(&quadratic, &options(degree, "g1", metric, tolerance)).unwrap();
            assert!(
                result.path().segments().len() == 1 && result.error_bound() < 1e-11,
                "{degree} {metric:?}: {result:?}"
            );
        }
    }
}

#[test]
fn a_single_point_is_rounded_like_any_other() {
    let result = fit(
        &bezier(&[[0.123, 5.0]; 6]),
        &Options::new(3).with_tolerance(0.01).with_decimals(2),
    )
    .unwrap();
    assert_eq!(at(result.path(), 1.0), [0.12, 5.0]);
    assert!((0.003..0.0031).contains(&result.error_bound()));
}

#[test]
fn simplifying_merges_what_would_pass_through() {
    let (cubic, mut builder) = (Bezier::new(&WAVE[..4]).unwrap(), PathBuilder::new(2));
    for part in 0..8 {
        let range = f64::from(part) / 8.0..f64::from(part + 1) / 8.0;
        builder
            .push(
                range.clone(),
                cubic.subsegment(range).unwrap().coordinates(),
                None,
            )
            .unwrap();
    }
    let (path, options) = (
        builder.build().unwrap().into(),
        Options::new(3).with_tolerance(1e-9),
    );
    assert_eq!(
        (
            count(&path, &options),
            count(&path, &options.with_simplify(true))
        ),
        (8, 1)
    );
}

#[test]
fn lines_between_arcs_stay_lines() {
    let mut builder = PathBuilder::new(2);
    builder
        .push(0.0..1.0, &[1.0, -3.0, 1.0, 0.0], None)
        .unwrap();
    builder
        .push(
            1.0..2.0,
            &[1.0, 0.0, 1.0, 1.0, 0.0, 1.0],
            Some(&[1.0, 1.0, 2.0]),
        )
        .unwrap();
    builder
        .push(2.0..3.0, &[0.0, 1.0, 1.0, -3.0], None)
        .unwrap();
    let result = checked_fit(
        "outline",
        &builder.build().unwrap().into(),
        3,
        "g1",
        Geometric,
        1e-3,
    );
    assert_eq!(
        result
            .path()
            .segments()
            .map(|segment| segment.degree())
            .collect::<Vec<_>>(),
        [1, 3, 1]
    );
    assert!(result.path().is_closed());
}

#[test]
fn corners_and_gaps_stay_at_joints() {
    let bent = |degrees: f64| {
        spline(
            1,
            &[0.0, 0.0, 0.3, 1.0, 1.0],
            &[[-1.0, 0.0], [0.0, 0.0], [1.0, degrees.to_radians().tan()]],
        )
    };
    let loose = Options::new(3)
        .with_tolerance(10.0)
        .with_simplify(true)
        .with_corner_angle(1.0);
    assert_eq!(count(&bent(0.9), &loose), 1);
    assert_eq!(
        fit(&bent(1.1), &loose)
            .unwrap()
            .path()
            .segment(1)
            .unwrap()
            .range(),
        0.3..1.0
    );
    assert_eq!(count(&bent(1.1), &loose.clone().with_corner_angle(5.0)), 1);
    // Repeated control points make a corner where the knots alone would not.
    let pinched = spline(
        2,
        &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0],
        &[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 1.0]],
    );
    assert_eq!(count(&pinched, &loose), 2);
    let broken = fit(
        &spline(
            1,
            &[0.0, 0.0, 1.0, 1.0, 2.0, 2.0],
            &[[0.0, 0.0], [1.0, 0.0], [1.001, 0.0], [2.0, 0.0]],
        ),
        &loose,
    )
    .unwrap();
    assert_eq!(
        broken
            .path()
            .segments()
            .map(|segment| segment.coordinates()[0])
            .collect::<Vec<_>>(),
        [0.0, 1.001]
    );
}

#[test]
fn periodic_splines_close_exactly() {
    for degree in [2, 5] {
        let points: Vec<[f64; 2]> = WAVE.iter().cycle().take(7 + degree).copied().collect();
        let knots: Vec<f64> = (0..8 + 2 * degree).map(|i| 0.1 * i as f64).collect();
        let curve = spline(degree, &knots, &points);
        for options in [
            Options::new(3),
            Options::new(3).with_tolerance(1e-3),
            Options::new(3).with_tolerance(100.0),
        ] {
            assert!(
                fit(&curve, &options).unwrap().path().is_closed(),
                "{degree} {options:?}"
            );
        }
    }
}

#[test]
fn higher_derivatives_and_unequal_ends_are_kept() {
    let curve = rational(&WAVE[..5], &[1.0, 3.0, 0.5, 2.0, 1.5]);
    let result = fit(
        &curve,
        &options(7, "c2", Parametric, 1e-5)
            .with_start(Continuity::C(3))
            .with_end(Continuity::C(0)),
    )
    .unwrap();
    let agrees = |found: Vec<f64>, t: f64, order: usize| {
        distance(&found, &curve.derivative_at::<2>(t, order).unwrap()) < 1e-8 * length(&found)
    };
    assert!(agrees(
        slope(result.path().segment(0).unwrap(), false, 3),
        0.0,
        3
    ));
    assert!(result.path().segments().len() > 1);
    for (left, right) in result
        .path()
        .segments()
        .zip(result.path().segments().skip(1))
    {
        assert!(
            agrees(slope(left, true, 2), left.range().end, 2)
                && agrees(slope(right, false, 2), left.range().end, 2)
        );
    }
    assert_eq!(at(result.path(), 1.0), WAVE[4]);
}

#[test]
fn tangent_scales_stay_within_their_bounds() {
    let curve = bezier(&WAVE);
    for (degree, metric) in [(2, Geometric), (3, Geometric), (3, Parametric)] {
        let result = fit(
            &curve,
            &options(degree, "g1", metric, 1e-3)
                .with_tangent_scale(TangentScale::between(0.99, 1.02).unwrap()),
        )
        .unwrap();
        let first = result.path().segment(0).unwrap();
        let scale =
            length(&slope(first, false, 1)) / length(&curve.derivative_at::<2>(0.0, 1).unwrap());
        assert!(
            (0.99 - 1e-9..=1.02 + 1e-9).contains(&scale),
            "{degree} {metric:?}: {scale}"
        );
    }
}

#[test]
fn nearly_straight_curves_never_double_back() {
    for seed in 1..200 {
        let mut along: Vec<f64> = (0..7)
            .map(|i| f64::from(seed * i * i + i).sin().powi(5))
            .collect();
        along.sort_by(f64::total_cmp);
        let curve = bezier(
            &along
                .iter()
                .map(|&x| [x, 1e-4 * (40.0 * x + f64::from(seed)).sin()])
                .collect::<Vec<_>>(),
        );
        for (degree, tolerance) in [(2, 0.1), (3, 0.1), (3, 1e-5), (5, 1e-2)] {
            let path = fit(&curve, &Options::new(degree).with_tolerance(tolerance))
                .unwrap()
                .into_path();
            let xs: Vec<f64> = spread(0.0..1.0, 400).map(|t| at(&path, t)[0]).collect();
            assert!(
                xs.windows(2).all(|pair| pair[1] > pair[0] - 1e-9),
                "seed {seed}, degree {degree}, {tolerance}"
            );
        }
    }
}

#[test]
fn a_hundred_thousand_spans_merge() {
    let points: Vec<[f64; 2]> = (0..100_004)
        .map(|i| f64::from(i) / 1000.0)
        .map(|x| [x, x.sin()])
        .collect();
    let curve = Nurbs::new(
        4,
        &(0..100_009).map(f64::from).collect::<Vec<_>>(),
        &points,
        None,
    )
    .unwrap()
    .into();
    // Hermite interpolation of a sine over a length h is off by h⁴ / 384 at most.
    assert!(
        count(&curve, &options(3, "c1", Parametric, 1e-4)) as f64
            <= 100.0 / (384.0_f64 * 1e-4).powf(0.25)
    );
    assert!(count(&curve, &options(3, "g1", Geometric, 1e-4)) < 120);
}

#[test]
fn batches_agree_with_single_fits_on_any_number_of_threads() {
    let curves: Vec<Curve> = (0..300)
        .map(|i| match i % 4 {
            0 => circle(f64::from(i + 1)),
            1 => bezier(&WAVE.map(|[x, y]| [x, y * f64::from(i)])),
            2 => bezier(&WAVE.map(|[x, y]| [x, y, x * y, f64::from(i) * x])),
            _ => bezier(&WAVE.map(|[_, y]| [y])[..5]),
        })
        .collect();
    let mut fitter = bezier_fit::Fitter::new();
    for options in [
        Options::new(3),
        Options::new(2).with_tolerance(0.01).with_simplify(true),
        Options::new(3).with_tolerance(0.01),
        Options::new(3).with_tolerance(0.01).with_metric(Geometric),
    ] {
        let alone: Vec<_> = curves.iter().map(|curve| fit(curve, &options)).collect();
        // Only the functions, a quarter of the curves, have no geometric error.
        let failures = alone.iter().filter(|result| result.is_err()).count();
        assert_eq!(
            failures,
            if options.metric() == Some(Geometric) {
                75
            } else {
                0
            }
        );
        let reused: Vec<_> = curves
            .iter()
            .map(|curve| fitter.fit(curve, &options))
            .collect();
        assert!(reused == alone);
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            assert!(pool.install(|| fit_batch(&curves, &options)) == alone);
        }
    }
}

#[test]
fn segment_counts() {
    let mut table = String::new();
    for (degree, continuity, metric) in [
        (1, "c0", Geometric),
        (2, "g1", Geometric),
        (3, "c1", Parametric),
        (3, "g1", Parametric),
        (3, "g1", Geometric),
        (5, "g1", Geometric),
    ] {
        let counts = [circle(10.0), bezier(&WAVE)]
            .map(|curve| count(&curve, &options(degree, continuity, metric, 1e-3)));
        table += &format!(
            "degree {degree} {continuity} {metric:?}: circle {}, wave {}\n",
            counts[0], counts[1]
        );
    }
    insta::assert_snapshot!(table);
}
