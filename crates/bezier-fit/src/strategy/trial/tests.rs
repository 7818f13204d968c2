use bernstein_core::{Bezier, Continuity, Curve};

use super::{Basis, Candidate, DesignMatrices, Problem, Solvers};
use crate::conditions::Conditions;
use crate::samples::{Loaded, assert_near, quarter_circle};
use crate::source::{Stretch, stretches};
use crate::{Metric, TangentScale};

/// The control points and the estimated error of one candidate over the whole curve.
fn solve(
    curve: &(impl Into<Curve> + Clone),
    basis: Basis,
    condition: Continuity,
    metric: Metric,
) -> (Vec<f64>, f64) {
    let loaded = Loaded::new(curve);
    let source = &loaded.source;
    let options = &crate::Options::new(0).with_continuity(condition);
    let mut task = loaded.task(metric, 1.0);
    (task.options, task.conditions) = (options, Conditions::new(options, 2));
    let list = stretches(&task, None).unwrap();
    let [Stretch::Fitted(run)] = &list[..] else {
        panic!()
    };
    let mut matrices = DesignMatrices::default();
    let problem = Problem {
        least_legs: [0.0; 2],
        source,
        run,
        design: matrices.get(basis, [condition; 2], metric),
        tangent_scale: TangentScale::default(),
        budget: loaded.task(metric, 1e-9).budget(metric),
        from: &run.start(source),
        to: run.range.end,
    };
    let mut candidate = Candidate::default();
    Solvers::default().fit(&mut candidate, &problem);
    (
        candidate
            .points
            .iter()
            .flat_map(|point| loaded.leave(point))
            .collect(),
        candidate.error / source.frame.scale(),
    )
}

#[test]
fn least_squares_finds_a_planted_curve() {
    let quintic = Bezier::new(&[
        [0.0, 0.0],
        [1.0, 4.0],
        [3.0, -2.0],
        [4.0, 5.0],
        [7.0, 1.0],
        [9.0, 2.0],
    ])
    .unwrap();
    for condition in [
        Continuity::None,
        Continuity::C(0),
        Continuity::G1,
        Continuity::C(2),
    ] {
        let (points, error) = solve(
            &quintic.elevate(3).unwrap(),
            Basis::Bernstein(5),
            condition,
            Metric::Parametric,
        );
        assert_near(&points, quintic.coordinates(), 1e-11);
        assert!(error < 1e-12);
    }
}

#[test]
fn gauss_newton_finds_the_known_cubic_for_a_quarter_circle() {
    // With legs of 0.55192 the cubic is off by 1.96e-4, the least possible.
    let (points, error) = solve(
        &quarter_circle(),
        Basis::Bernstein(3),
        Continuity::G1,
        Metric::Geometric,
    );
    assert_near(
        &points,
        &[1.0, 0.0, 1.0, 0.55192, 0.55192, 1.0, 0.0, 1.0],
        5e-3,
    );
    assert!((1.8e-4..2.6e-4).contains(&error), "{error}");
}

#[test]
fn gauss_newton_moves_free_points_too() {
    // A parabola at an uneven speed is still the same parabola.
    let uneven = bernstein_core::RationalBezier::new(
        &[[0.0, 0.0], [1.0, 2.0], [3.0, 0.0]],
        &[1.0, 1.5, 2.25],
    )
    .unwrap();
    let (points, error) = solve(
        &uneven,
        Basis::Bernstein(2),
        Continuity::C(0),
        Metric::Geometric,
    );
    assert_near(&points, &[0.0, 0.0, 1.0, 2.0, 3.0, 0.0], 1e-6);
    assert!(error < 1e-6);
}

#[test]
fn a_single_quadratic_needs_tangents_that_cross() {
    let (points, _) = solve(
        &quarter_circle(),
        Basis::Bernstein(2),
        Continuity::G1,
        Metric::Geometric,
    );
    assert_near(&points, &[1.0, 0.0, 1.0, 1.0, 0.0, 1.0], 1e-14);
    let inflected = Bezier::new(&[[0.0, 0.0], [1.0, 0.0], [2.0, 1.0], [3.0, 1.0]]).unwrap();
    assert_eq!(
        solve(
            &inflected,
            Basis::Bernstein(2),
            Continuity::G1,
            Metric::Geometric
        )
        .1,
        f64::INFINITY
    );
    assert!(
        solve(
            &inflected,
            Basis::QuadraticPair,
            Continuity::G1,
            Metric::Geometric
        )
        .1 < 0.02
    );
}
