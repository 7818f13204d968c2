//! Weights on the control points, and those that stand for a norm.

use bernstein_core::internal::{Ends, largest_magnitude, normalizing_power};
use bernstein_core::{Bezier, Continuity, MAX_WEIGHT_RATIO};
use bezier_metrics::internal::precise::binomial;
use qd::Quad;

use crate::internal::linear_ends;
use crate::{Norm, ReduceError};

/// The weights with which [`perturb`](crate::perturb) minimises the L2 distance: Zheng and Wang's equation 24.
///
/// # Errors
///
/// When the degree is above 128, an end is `G1` or `G2`, or the ends tie down more points than there are.
pub fn l2_weights(
    source_degree: usize,
    start: Continuity,
    end: Continuity,
) -> Result<Vec<f64>, ReduceError> {
    let ends = linear_ends(start, end, source_degree)?;
    let weights = norm_weights(source_degree, ends, Norm::L2);
    Ok(weights.iter().map(|weight| weight.0).collect())
}

/// The weights on the control points of degree `n` that stand for a norm.
pub(crate) fn norm_weights(n: usize, ends: Ends, norm: Norm) -> Vec<Quad> {
    let k = ends.start;
    let l = ends.end;
    let weight = |i: usize| match norm {
        Norm::L2 if i >= k && i + l <= n => {
            binomial(i + k, k) * binomial(n - i + l, l) / (binomial(i, k) * binomial(n - i, l))
        }
        Norm::L2 | Norm::Control => Quad::ONE,
    };
    (0..=n).map(weight).collect()
}

pub(crate) fn checked_weights(curve: &Bezier, weights: &[f64]) -> Result<Vec<Quad>, ReduceError> {
    let expected = curve.degree() + 1;
    let largest = largest_magnitude(weights);
    let fits = |&w: &f64| w > 0.0 && w.is_finite() && w * MAX_WEIGHT_RATIO >= largest;
    if weights.len() != expected || !weights.iter().all(fits) {
        return Err(ReduceError::BadWeights { expected });
    }
    let scale = normalizing_power(largest);
    Ok(weights.iter().map(|w| Quad::from(w * scale)).collect())
}
