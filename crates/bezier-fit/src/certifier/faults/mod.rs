//! Faults are planted before each certificate, which has to refuse them just outside the tolerance and accept
//! them just inside. Every true distance is in closed form.

mod angle;
mod arc;
mod chord;
mod cover;
mod derivatives;
mod general;
mod masters;
mod quadratic;
mod spline;

use bernstein_core::{Nurbs, Parametric};

use super::{Certifier, Matching, Proposal, Rejection};
use crate::Metric;
use crate::samples::{Loaded, polyline};
use crate::source::Controls;
use crate::task::Task;

const METRICS: [Metric; 2] = [Metric::Parametric, Metric::Geometric];

/// The height of a fault.
const H: f64 = 0.01;

/// The peaks of 3t(1 − t)², at a third, and of 3t(1 − t)(1 − 2t), at (3 − √3) / 6. Halving never meets either.
const HUMP: f64 = 4.0 / 9.0;
const WIGGLE: f64 = 0.288_675_134_594_812_9;

/// `prove` gives the bound at a tolerance, if it accepts. It must do so from `slack` times the true `distance` on.
#[track_caller]
fn assert_threshold(distance: f64, slack: f64, prove: impl Fn(f64) -> Option<f64>) {
    for share in [0.1, 0.6, 0.99, 1.0 - 1e-9] {
        assert_eq!(prove(share * distance), None, "at {share} of {distance}");
    }
    for share in [slack, 1.5 * slack] {
        let bound = prove(share * distance);
        assert!(
            bound.is_some_and(|bound| (distance..=share * distance).contains(&bound)),
            "{bound:?} at {share} of {distance}"
        );
    }
}

/// The x axis from 0 to 1.
fn line() -> Nurbs {
    polyline(&[[0.0, 0.0], [1.0, 0.0]])
}

/// The control points with which a spline on these knots is that line, with its parametrisation.
fn level_points(degree: usize, knots: &[f64]) -> Vec<[f64; 2]> {
    let inner = knots[1..knots.len() - 1].windows(degree);
    inner
        .map(|knots| [knots.iter().sum::<f64>() / degree as f64, 0.0])
        .collect()
}

/// The line with a smooth bump of height `H` and width 4 × 10⁻⁴.
fn bumped_line() -> Nurbs {
    let inner = (0..5).map(|index| 0.3137 + 1e-4 * f64::from(index));
    let knots: Vec<f64> = [0.0; 4].into_iter().chain(inner).chain([1.0; 4]).collect();
    let mut points = level_points(3, &knots);
    // A uniform cubic basis function peaks at 2/3.
    points[4][1] = 1.5 * H;
    Nurbs::new(3, &knots, &points, None).unwrap()
}

/// The line, but for going back by 2`H` on the way. Every point is on it, and the Fréchet distance is `H`.
fn doubled_line() -> Nurbs {
    polyline(&[0.0, 0.3 + H, 0.3 - H, 1.0].map(|x| [x, 0.0]))
}

/// The x axis from 0 to 3, with the inner control points lifted.
fn lifted(first: f64, second: f64) -> Controls {
    [[0.0, 0.0], [1.0, first], [2.0, second], [3.0, 0.0]]
}

/// A cubic that goes back on its way along the x axis from 0 to 1, and how far it swings to either side of its middle.
fn swinging(a: f64) -> (Controls, f64) {
    let cubic = [0.0, a, 1.0 - a, 1.0].map(|x| [x, 0.0]);
    (cubic, (a - 1.0) * ((a - 1.0) / (12.0 * a - 4.0)).sqrt())
}

/// The bound, in the curve's units, if `submit` accepts these points for the whole source.
fn submitted<const D: usize>(
    loaded: &Loaded,
    points: &[[f64; D]],
    metric: Metric,
    tolerance: f64,
    submit: impl FnOnce(&mut Certifier<4>, &Task<'_, 4>, Proposal<'_, 4>) -> Result<(), Rejection>,
) -> Result<f64, Rejection> {
    let points: Vec<_> = points.iter().map(|&point| loaded.enter(point)).collect();
    // A wrong hint must not hide the pieces before it.
    let near_piece = loaded.source.list().len() - 1;
    let mut proposal = Proposal::new(loaded.curve.domain(), near_piece, &points);
    // The task alone decides which distance is bounded.
    proposal.matching = Some(Matching::EVEN);
    let mut certifier = Certifier::default();
    let outcome = submit(&mut certifier, &loaded.task(metric, tolerance), proposal);
    assert_eq!(certifier.chain.len(), usize::from(outcome.is_ok()));
    outcome.map(|()| certifier.chain.bound() / loaded.source.frame.scale())
}
