//! The limits on the errors of velocity and acceleration.

use bezier_fit::{Continuity, Curve, Fit, FitError, Metric, Options, Parametric, fit};
use bezred_testing::tangents::differences;
use bezred_testing::{derivative, distance, spread};

use crate::checks::{WAVE, bezier, circle, spline};

/// Fits, and holds the bounds against exact differences.
fn checked(curve: &Curve, options: &Options, velocity: f64, acceleration: Option<f64>) -> Fit {
    let options = options
        .clone()
        .with_tolerance(0.5)
        .with_derivative_tolerance(velocity, acceleration);
    let result = fit(curve, &options).unwrap_or_else(|error| panic!("{options:?}: {error}"));
    let bounds = result.derivative_bounds().unwrap();
    assert!(bounds.0 <= velocity && bounds.1 <= acceleration);
    assert_eq!(bounds.1.is_some(), acceleration.is_some());
    assert_eq!(result.metric(), Metric::Parametric);
    let own: Curve = match result.spline() {
        Some(spline) => spline.clone().into(),
        None => result.path().clone().into(),
    };
    // Errors are largest at the ends of segments.
    let starts = result
        .path()
        .segments()
        .map(|segment| segment.range().start);
    let domain = curve.domain();
    for t in starts
        .take(12)
        .chain(spread(domain.start..domain.end - 1e-6, 23))
    {
        let [source, own] = [curve, &own].map(|curve| differences(curve, t));
        assert!(
            distance(&source[0], &own[0]) <= bounds.0,
            "{options:?} at {t}"
        );
        assert!(
            bounds
                .1
                .is_none_or(|bound| distance(&source[1], &own[1]) <= bound),
            "{options:?} at {t}"
        );
    }
    result
}

#[test]
fn exact_differences_are_within_the_bounds() {
    let function = bezier(&[[0.0], [0.0], [0.0], [9.0], [9.0], [9.0]]);
    for curve in [bezier(&WAVE), circle(5.0), function] {
        checked(&curve, &Options::new(1), 0.5, None);
        for options in [
            Options::new(2),
            Options::new(3),
            Options::new(3).with_continuity(Continuity::G1),
            Options::new(5).with_continuity(Continuity::C(2)),
            Options::new(3).with_decimals(6),
            Options::spline(3),
        ] {
            checked(&curve, &options, 0.05, None);
            checked(&curve, &options, 1.0, Some(3.0));
        }
    }
}

#[test]
fn by_default_the_velocity_does_not_jump() {
    let result = checked(&bezier(&WAVE), &Options::new(3), 1.0, Some(3.0));
    for segment in result.path().segments().skip(1) {
        let t = segment.range().start;
        let [before, after] = [t.next_down(), t].map(|t| derivative(result.path(), t, 1));
        assert!(distance(&before, &after) < 1e-9);
    }
}

#[test]
fn a_change_of_speed_or_a_pause_gets_joints() {
    let knots = [0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 4, 4, 4, 4, 4].map(f64::from);
    let points =
        [0, 1, 3, 4, 5, 5, 5, 5, 5, 6, 9, 11, 12].map(|x| [f64::from(x), f64::from(x * x) / 20.0]);
    for options in [Options::new(3), Options::spline(3)] {
        let result = checked(&spline(4, &knots, &points), &options, 0.01, Some(0.1));
        for t in [1.0, 2.0] {
            assert!(
                result
                    .path()
                    .segments()
                    .any(|segment| segment.range().end == t)
            );
        }
    }
}

#[test]
fn all_three_limits_hold_together() {
    let result = checked(
        &bezier(&WAVE),
        &Options::new(3).with_max_angle(0.05),
        1.0,
        Some(9.0),
    );
    assert!(result.angle_bound().unwrap() <= 0.05);
    #[cfg(feature = "serde")]
    {
        let both = (
            result,
            Options::new(3)
                .with_tolerance(1.0)
                .with_derivative_tolerance(1.0, None),
        );
        let json = serde_json::to_value(&both).unwrap();
        assert_eq!(
            serde_json::from_value::<(Fit, Options)>(json).unwrap(),
            both
        );
        let mut buffer = [0; 8192];
        let bytes = postcard::to_slice(&both, &mut buffer).unwrap();
        assert_eq!(postcard::from_bytes::<(Fit, Options)>(bytes).unwrap(), both);
    }
}

#[test]
fn what_cannot_be_met_names_the_derivative_and_a_value_that_can() {
    let options = Options::new(3).with_tolerance(0.5).with_max_segments(12);
    for (name, limits) in [("velocity", [1e-6, 1e3]), ("acceleration", [1.0, 1e-6])] {
        let with = |[velocity, acceleration]: [f64; 2]| {
            let options = options
                .clone()
                .with_derivative_tolerance(velocity, Some(acceleration));
            fit(&bezier(&WAVE), &options)
        };
        match with(limits) {
            Err(FitError::DerivativeToleranceTooSmall {
                derivative,
                advised: Some(value),
                ..
            }) => {
                assert_eq!(derivative, name);
                assert!(with(limits.map(|limit| limit.max(value))).is_ok());
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_limit_without_a_meaning_is_refused() {
    let bounded = Options::new(3).with_tolerance(0.1);
    for options in [
        Options::new(3),
        Options::new(1).with_tolerance(0.1),
        Options::arcs().with_tolerance(0.1),
        bounded.clone().with_metric(Metric::Geometric),
    ] {
        assert!(
            options
                .with_derivative_tolerance(1.0, Some(1.0))
                .validate()
                .is_err()
        );
    }
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        for (velocity, acceleration) in [(bad, None), (1.0, Some(bad))] {
            let options = bounded
                .clone()
                .with_derivative_tolerance(velocity, acceleration);
            assert!(options.validate().is_err());
        }
    }
}
