//! The limit on the angle between the tangents.

use bezier_fit::{Continuity, Curve, Fit, FitError, Metric, Options, Parametric, fit};
use bezred_testing::tangents::{are_matched, degrees, elements};
use bezred_testing::{at, derivative, distance, polyline, spread};

use crate::checks::{WAVE, bezier, circle, rational};

fn forms() -> [Options; 7] {
    [
        Options::new(1),
        Options::new(2),
        Options::new(3),
        Options::new(5),
        Options::arcs(),
        Options::arcs().with_continuity(Continuity::C(0)),
        Options::spline(3),
    ]
}

fn cusp() -> Curve {
    bezier(&[[0.0, 0.0], [6.0, 6.0], [4.0, 9.0], [2.0, 6.0], [8.0, 0.0]])
}

fn curves() -> [Curve; 3] {
    let points = [[0.0, 0.0], [2.0, 6.0], [7.0, -3.0], [9.0, 4.0]];
    [
        bezier(&WAVE),
        circle(5.0),
        rational(&points, &[1.0, 3.0, 0.4, 1.0]),
    ]
}

fn within(curve: &Curve, options: &Options, tolerance: f64, limit: f64) -> Fit {
    let options = options
        .clone()
        .with_tolerance(tolerance)
        .with_max_angle(limit);
    let result = fit(curve, &options).unwrap_or_else(|error| panic!("{options:?}: {error}"));
    assert!(result.angle_bound().unwrap() <= limit && result.error_bound() <= tolerance);
    result
}

#[test]
fn exact_secants_are_within_the_bound_at_equal_parameters() {
    for curve in curves() {
        let source = elements(&curve, 61);
        for options in [Options::new(1), Options::new(3), Options::spline(3)] {
            let result = within(&curve, &options.with_metric(Metric::Parametric), 0.5, 0.7);
            let own = elements(&result.path().clone().into(), 61);
            let angles = source.iter().zip(&own).map(|(a, b)| degrees(&a[1], &b[1]));
            assert!(angles.fold(0.0, f64::max) <= result.angle_bound().unwrap() + 1e-9);
        }
    }
}

#[test]
fn every_form_can_be_matched_within_both_bounds() {
    for curve in curves() {
        let source = elements(&curve, 61);
        for options in forms() {
            let result = within(&curve, &options, 0.05, 1.0);
            let path = result.path();
            let dense: Vec<_> = spread(path.domain(), 40_000)
                .map(|t| [at(path, t), derivative(path, t, 1)])
                .collect();
            let steps = dense
                .windows(2)
                .map(|pair| distance(&pair[0][0], &pair[1][0]));
            let near = result.error_bound() + steps.fold(0.0, f64::max);
            let angle = result.angle_bound().unwrap() + 0.05;
            assert!(are_matched(&source, &dense, near, angle), "{options:?}");
        }
    }
}

#[test]
fn a_circle_takes_about_the_fewest_chords() {
    let count = within(&circle(5.0), &Options::new(1), 1.0, 2.0)
        .path()
        .segments()
        .len();
    assert!((90..=93).contains(&count), "{count}");
}

#[test]
fn a_lone_cubic_takes_no_shortcut() {
    let cubic = bezier(&[[0.0, 0.0], [0.0, 50.0], [80.0, 50.0], [80.0, 0.0]]);
    assert!(
        within(&cubic, &Options::new(1), 5.0, 1.0)
            .path()
            .segments()
            .len()
            >= 90
    );
    within(&cubic, &Options::new(2), 5.0, 0.1);
}

#[test]
fn a_cusp_becomes_a_joint() {
    assert!(distance(&derivative(&cusp(), 0.5, 1), &[0.0; 2]) < 1e-12);
    for options in forms().into_iter().filter(|options| options.degree() < 4) {
        let result = within(&cusp(), &options, 0.1, 2.0);
        let mut joints = result.path().segments().map(|segment| segment.range().end);
        assert!(joints.any(|t| (t - 0.5).abs() < 1e-9), "{options:?}");
    }
}

#[test]
fn a_turn_above_the_limit_stays_a_corner() {
    let bent: Curve = polyline(&[[0.0, 0.0], [10.0, 0.0], [20.0, 0.1]]).into();
    let options = Options::new(1).with_simplify(true);
    let count = |limit| within(&bent, &options, 1.0, limit).path().segments().len();
    assert_eq!([count(0.2), count(0.4)], [2, 1]);
}

#[test]
fn what_cannot_be_met_names_an_angle_that_can() {
    let curve = bezier(&WAVE);
    let lines = Options::new(1).with_tolerance(0.5);
    for options in [lines.clone().with_max_segments(50), lines.with_decimals(1)] {
        match fit(&curve, &options.clone().with_max_angle(0.01)) {
            Err(FitError::AngleTooSmall {
                advised: Some(angle),
                ..
            }) => {
                assert!(fit(&curve, &options.with_max_angle(angle)).is_ok());
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_limit_without_a_meaning_is_refused() {
    let bounded = Options::new(3).with_tolerance(0.1);
    for angle in [0.0, -1.0, 90.1, f64::NAN, f64::INFINITY] {
        assert!(bounded.clone().with_max_angle(angle).validate().is_err());
    }
    assert!(Options::new(3).with_max_angle(1.0).validate().is_err());
    let function = bezier(&[[0.0], [1.0], [0.0], [2.0], [1.0]]);
    assert_eq!(
        fit(&function, &bounded.clone().with_max_angle(1.0)),
        Err(FitError::AngleInOneDimension)
    );
    assert_eq!(fit(&function, &bounded).unwrap().angle_bound(), None);
}

#[cfg(feature = "serde")]
#[test]
fn limit_and_bound_are_serialised() {
    let options = Options::new(3).with_tolerance(0.1).with_max_angle(1.0);
    let both = (fit(&bezier(&WAVE), &options).unwrap(), options);
    let json = serde_json::to_value(&both).unwrap();
    assert_eq!(
        serde_json::from_value::<(Fit, Options)>(json).unwrap(),
        both
    );
    let mut buffer = [0; 4096];
    let bytes = postcard::to_slice(&both, &mut buffer).unwrap();
    assert_eq!(postcard::from_bytes::<(Fit, Options)>(bytes).unwrap(), both);
}
