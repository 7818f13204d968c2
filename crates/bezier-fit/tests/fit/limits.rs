//! Requests that cannot be met end quickly, and their advice works.

use bezier_fit::Metric::{Geometric, Parametric};
use bezier_fit::{Continuity, FitError, Method, Norm, Options, TangentScale, fit};

use crate::checks::{WAVE, bezier, circle, count, options, spline};

#[test]
fn a_tolerance_below_rounding_names_one_that_works() {
    let far = bezier(&WAVE.map(|[x, y]| [x + 1e9, y]));
    for (curve, base) in [
        (&far, Options::new(3)),
        (&circle(1.0), Options::new(3)),
        (&circle(1.0), Options::new(3).with_decimals(3)),
    ] {
        let Err(FitError::ToleranceTooSmall { reachable, .. }) =
            fit(curve, &base.clone().with_tolerance(1e-17))
        else {
            panic!("{base:?}")
        };
        assert!(
            fit(curve, &base.with_tolerance(reachable))
                .unwrap()
                .error_bound()
                <= reachable
        );
    }
}

/// The last number of an error's message, as a user would copy it.
fn advice(error: &FitError) -> f64 {
    let message = error.to_string();
    message
        .split(' ')
        .rev()
        .find_map(|word| word.parse().ok())
        .unwrap_or_else(|| panic!("{message}"))
}

#[test]
fn advice_works_for_the_option_that_was_given() {
    let small = bezier(&WAVE.map(|point| point.map(|x| 0.005 * x)));
    let coarse = spline(6, &[[1e15; 7], [1e15 + 1.0; 7]].concat(), &WAVE);
    let bases = [
        Options::new(3).with_decimals(3),
        Options::new(3).with_decimals(3).with_simplify(true),
        Options::new(3).with_max_segments(4),
        // What rounding allows is still too fine for the limit.
        Options::new(1).with_max_segments(500),
    ];
    for curve in [&small, &circle(300.0), &coarse] {
        for base in &bases {
            for set in [Options::with_tolerance, Options::with_relative_tolerance] {
                let error = fit(curve, &set(base.clone(), 1e-17)).unwrap_err();
                let result = fit(curve, &set(base.clone(), advice(&error)))
                    .unwrap_or_else(|again| panic!("{error}, then {again}"));
                let (FitError::ToleranceTooSmall { reachable, .. }
                | FitError::TooManySegments { reachable, .. }) = error
                else {
                    panic!("{error}")
                };
                assert_eq!(result.tolerance(), Some(reachable));
            }
        }
    }
    let point = fit(
        &bezier(&[[0.123, 0.0]; 5]),
        &Options::new(3)
            .with_relative_tolerance(0.1)
            .with_decimals(1),
    );
    assert_eq!(point, Err(FitError::NeedsAbsoluteTolerance));
}

#[test]
fn rounding_is_charged_only_for_axes_that_move() {
    for degree in [1, 3] {
        let options = Options::new(degree).with_tolerance(9e-4).with_decimals(3);
        let flat = fit(&bezier(&WAVE.map(|[x, y]| [x, 2.5, y])), &options).unwrap();
        assert_eq!(
            flat.path().segments().len(),
            count(&bezier(&WAVE), &options)
        );
        assert_eq!(flat.path().segment(0).unwrap().coordinates()[1], 2.5);
    }
}

#[test]
fn a_segment_limit_names_the_error_that_can_be_reached() {
    for metric in [Parametric, Geometric] {
        let limited = |tolerance: f64| options(3, "g1", metric, tolerance).with_max_segments(6);
        let Err(FitError::TooManySegments {
            reachable,
            limit: 6,
            ..
        }) = fit(&circle(1.0), &limited(1e-11))
        else {
            panic!()
        };
        assert!(count(&circle(1.0), &limited(reachable)) <= 6);
        assert!(fit(&circle(1.0), &limited(reachable / 2.0)).is_err());
    }
    assert!(matches!(
        fit(&circle(1.0), &options(1, "c0", Parametric, 1e-12)),
        Err(FitError::TooManySegments { limit: 100_128, .. })
    ));
    let zigzag = spline(1, &[0, 0, 1, 2, 3, 4, 5, 6, 6].map(f64::from), &WAVE);
    for options in [
        Options::new(3),
        Options::new(3)
            .with_tolerance(50.0)
            .with_simplify(true)
            .with_corner_angle(1.0),
    ] {
        assert!(matches!(
            fit(&zigzag, &options.with_max_segments(5)),
            Err(FitError::TooManyJoints { .. })
        ));
    }
}

#[test]
fn parameters_too_coarse_to_split_end_the_search() {
    let knots = [[1e15; 7], [1e15 + 0.25; 7]].concat();
    assert!(matches!(
        fit(
            &spline(6, &knots, &WAVE),
            &Options::new(3).with_tolerance(1e-6)
        ),
        Err(FitError::ToleranceTooSmall { .. })
    ));
}

#[test]
fn too_many_conditions_name_the_lowest_degree() {
    for (options, expected) in [
        (options(2, "c2", Parametric, 0.1), 3),
        (Options::new(2).with_continuity(Continuity::C(1)), 3),
        (options(1, "g1", Geometric, 0.1), 3),
        (Options::new(4).with_continuity(Continuity::C(2)), 5),
        (Options::new(2).with_continuity(Continuity::G1), 3),
        (Options::new(3).with_start(Continuity::C(4)), 5),
    ] {
        assert!(
            matches!(fit(&bezier(&WAVE), &options), Err(FitError::TooManyConditions { needed, .. }) if needed == expected),
            "{options:?}"
        );
    }
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let (plain, bounded) = (Options::new(3), Options::new(3).with_tolerance(0.1));
    for options in [
        Options::new(129),
        Options::new(0).with_tolerance(0.1),
        plain.clone().with_tolerance(f64::NAN),
        plain.clone().with_relative_tolerance(0.0),
        plain.clone().with_corner_angle(-1.0),
        plain.clone().with_max_segments(0),
        plain.clone().with_decimals(23),
        plain.clone().with_metric(Geometric),
        plain.clone().with_simplify(true),
        plain
            .with_continuity(Continuity::C(1))
            .with_tangent_scale(TangentScale::even_speed()),
        bounded.clone().with_norm(Norm::Control),
        bounded.clone().with_rational(Method::Elevation(30)),
    ] {
        assert!(
            matches!(fit(&circle(1.0), &options), Err(FitError::BadOption { .. })),
            "{options:?}"
        );
    }
    assert_eq!(
        fit(&bezier(&[[0.0]; 5]), &bounded.with_metric(Geometric)),
        Err(FitError::GeometricInOneDimension)
    );
}

#[cfg(feature = "serde")]
#[test]
fn options_are_validated_on_the_way_in() {
    let options =
        options(5, "g1", Geometric, 0.1).with_tangent_scale(TangentScale::at_least(0.5).unwrap());
    assert_eq!(
        serde_json::from_str::<Options>(&serde_json::to_string(&options).unwrap()).unwrap(),
        options
    );
    assert_eq!(
        serde_json::from_str::<Options>(r#"{"tolerance": 2}"#).unwrap(),
        Options::new(3).with_tolerance(2.0)
    );
    assert!(serde_json::from_str::<Options>(r#"{"tolerance": -2}"#).is_err());
    assert!(serde_json::from_str::<Options>(r#"{"tolerence": 2}"#).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn a_given_corner_angle_stays_apart_from_the_default() {
    let read = |text: &str| serde_json::from_str::<Options>(text).unwrap();
    assert_eq!(read(r#"{"corner_angle": 1.0}"#), Options::new(3));
    assert!(
        serde_json::to_string(&Options::new(3))
            .unwrap()
            .contains(r#""corner_angle":1.0,"#)
    );
    for angle in [0.0, 1.0, 30.0] {
        let text = serde_json::to_string(&Options::new(3).with_corner_angle(angle)).unwrap();
        assert_eq!(read(&text).corner_angle(), Some(angle));
    }
}

#[cfg(feature = "serde")]
#[test]
fn fits_are_validated_on_the_way_in() {
    for options in [Options::new(3), Options::new(3).with_tolerance(0.01)] {
        let result = fit(&circle(1.0), &options).unwrap();
        let mut value = serde_json::to_value(&result).unwrap();
        assert_eq!(
            serde_json::from_value::<bezier_fit::Fit>(value.clone()).unwrap(),
            result
        );
        value["error_bound"] = options
            .tolerance()
            .map_or(-1.0, |tolerance| 2.0 * tolerance)
            .into();
        assert!(serde_json::from_value::<bezier_fit::Fit>(value).is_err());
    }
}
