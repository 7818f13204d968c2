//! Fits without a tolerance.

use bezier_fit::{Continuity, Curve, FitError, Norm, Options, Parametric, fit, fit_batch};
use proptest::prelude::*;

use crate::checks::{WAVE, bezier, circle};
use bezred_testing::{at, distance, seeded, splines, spread};

#[test]
fn lu_and_wangs_quintic_gives_the_known_values() {
    let quintic = bezier(&[
        [0.5, 0.0],
        [0.0, 0.5],
        [2.0, 5.0],
        [5.0, 5.0],
        [8.0, 3.0],
        [5.0, 0.0],
    ]);
    let (g1, c1) = (
        fit(&quintic, &Options::new(3)).unwrap(),
        fit(&quintic, &Options::new(3).with_continuity(Continuity::C(1))).unwrap(),
    );
    assert!(distance(&g1.tangent_scales(0).unwrap(), &[3.654_166_666_7, 1.14375]) < 1e-9);
    assert!(
        distance(
            &[g1.l2_error().unwrap(), c1.l2_error().unwrap()],
            &[0.419_231_374_4, 1.050_218_145_4]
        ) < 1e-9
    );
    assert_eq!(c1.tangent_scales(0), None);
}

#[test]
fn the_default_continuity_is_the_strongest_that_fits() {
    let function = bezier(&WAVE.map(|[_, y]| [y]));
    for (curve, degree, expected) in [
        (bezier(&WAVE), 0, "none"),
        (bezier(&WAVE), 2, "c0"),
        (bezier(&WAVE), 4, "g1"),
        (function, 3, "c1"),
    ] {
        assert_eq!(
            fit(&curve, &Options::new(degree)).unwrap(),
            fit(
                &curve,
                &Options::new(degree).with_continuity(expected.parse().unwrap())
            )
            .unwrap()
        );
    }
}

#[test]
fn a_failed_curve_leaves_its_neighbours_alone() {
    let huge = bezier(&[
        [1e150, 0.0],
        [-1e150, 0.0],
        [1e150, 1.0],
        [0.0, 0.0],
        [1.0, 0.0],
        [2.0, 0.0],
        [0.0, 3.0],
    ]);
    let options = Options::new(3)
        .with_continuity(Continuity::C(1))
        .with_norm(Norm::Control);
    let results = fit_batch(&[huge, circle(1.0), bezier(&WAVE)], &options);
    assert!(
        matches!(
            results[..2],
            [Err(FitError::Curve(_)), Err(FitError::Span(_))]
        ),
        "{results:?}"
    );
    assert_eq!(
        results[2].as_ref().unwrap(),
        &fit(&bezier(&WAVE), &options).unwrap()
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_bound_is_within_five_percent(spline in splines(2, 4..=9), continuity in prop::sample::select(vec!["none", "c0", "g1", "c1"])) {
        let result = fit(&spline, &Options::new(3).with_continuity(continuity.parse().unwrap())).unwrap();
        prop_assert_eq!(result.path().segments().len(), spline.to_path().unwrap().segments().len());
        let curve = Curve::from(spline);
        let parameters = result.path().segments().flat_map(|segment| spread(segment.range().start..segment.range().end.next_down(), 300));
        let largest = parameters.map(|t| distance(&at(&curve, t), &at(result.path(), t))).fold(0.0, f64::max);
        prop_assert!(largest <= result.error_bound() && result.error_bound() <= 1.05 * largest + 1e-11);
    }
}
