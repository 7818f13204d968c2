//! The proof of velocity and acceleration. The distance is never what fails here.

use bernstein_core::{Curve, Nurbs};

use super::{H, assert_threshold, bumped_line, line, submitted};
use crate::samples::{Loaded, quarter_circle};
use crate::{Metric, Options};

/// `errors` are the true ones, of velocity and acceleration. One of 0 is not tried.
#[track_caller]
fn assert_errors(curve: &(impl Into<Curve> + Clone), points: &[[f64; 2]], errors: [f64; 2]) {
    for order in (0..2).filter(|&order| errors[order] > 0.0) {
        assert_threshold(errors[order], 1.01, |limit| {
            let mut limits = [1e12; 2];
            limits[order] = limit;
            let mut loaded = Loaded::new(curve);
            loaded.options = Options::new(3).with_derivative_tolerance(limits[0], Some(limits[1]));
            let mut bound = None;
            let _ = submitted(
                &loaded,
                points,
                Metric::Parametric,
                10.0,
                |certifier, task, whole| {
                    certifier.submit(task, &whole)?;
                    let proven = certifier.chain.deviations();
                    bound = Some([proven.velocity, proven.acceleration][order]);
                    Ok(())
                },
            );
            bound
        });
    }
}

#[test]
fn a_moved_point() {
    let points = [[0.0, 0.0], [1.0 / 3.0, H], [2.0 / 3.0, 0.0], [1.0, 0.0]];
    assert_errors(&line(), &points, [3.0 * H, 12.0 * H]);
    // The same over a domain of width 4.
    let slow = Nurbs::new(1, &[3.0, 3.0, 7.0, 7.0], &[[0.0, 0.0], [1.0, 0.0]], None).unwrap();
    assert_errors(&slow, &points, [3.0 * H / 4.0, 12.0 * H / 16.0]);
}

#[test]
fn a_wrong_speed_along_the_right_path() {
    let points = [[0.0, 0.0], [0.5 + H, 0.0], [1.0, 0.0]];
    assert_errors(&line(), &points, [2.0 * H, 4.0 * H]);
}

#[test]
fn a_narrow_bump_of_the_source() {
    // By its knot interval, a uniform cubic basis function has derivatives of up to 2/3 and 2.
    let errors = [H / 1e-4, 3.0 * H / 1e-8];
    assert_errors(&bumped_line(), &[[0.0, 0.0], [1.0, 0.0]], errors);
}

#[test]
fn a_missed_turn_of_a_rational_source() {
    // Its angle is 2 atan t, so its derivatives have the lengths 2 / (1 + t²) and 4 / (1 + t²)^(3/2).
    assert_errors(&quarter_circle(), &[[0.5, 0.5]; 3], [2.0, 4.0]);
}
