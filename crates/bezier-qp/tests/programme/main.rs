//! bezier-qp against the paper's example, the conditions for an optimum, and awkward curves.

mod awkward;
mod batch;
mod optimality;
mod paper;

use bezier_qp::{Bezier, Parametric};

fn quintic() -> Bezier {
    Bezier::new(&[
        [0.5, 0.0],
        [0.0, 0.5],
        [2.0, 5.0],
        [5.0, 5.0],
        [8.0, 3.0],
        [5.0, 0.0],
    ])
    .unwrap()
}

fn velocity(curve: &impl Parametric, t: f64) -> [f64; 2] {
    curve.derivative_at(t, 1).unwrap()
}

/// Numbers from −1 to 1 without a pattern that matters here.
fn scattered(count: usize) -> Vec<f64> {
    (1..=count).map(|i| ((i * i) as f64).sin()).collect()
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], allowed: f64) {
    let near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= allowed);
    assert!(near, "{found:?} is not {expected:?}");
}
