//! Reduction as the smallest weighted move of the control points.

use bernstein_core::internal::{binomials, largest_magnitude, normalizing_power};
use bernstein_core::{Bezier, Continuity, MAX_DEGREE, MAX_WEIGHT_RATIO, Matrix};
use qd::Quad;

use crate::internal::Ends;
use crate::operator::Operator;
use crate::precise::binomial;
use crate::reducer::map_curve;
use crate::{Norm, Options, ReduceError};

/// A reduced curve, and the move of the source's control points that gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct Perturbation {
    curve: Bezier,
    offsets: Vec<f64>,
}

impl Perturbation {
    pub(crate) fn between(source: &Bezier, curve: Bezier, ends: Ends) -> Result<Self, ReduceError> {
        let moved = curve.elevate(source.degree() - curve.degree())?;
        let (free, dimension) = (ends.free(source.degree()), source.dimension());
        let pairs = moved.coordinates().iter().zip(source.coordinates());
        let offset = |(at, (to, from)): (usize, (&f64, &f64))| {
            if free.contains(&(at / dimension)) {
                to - from
            } else {
                0.0
            }
        };
        let offsets = pairs.enumerate().map(offset).collect();
        Ok(Self { curve, offsets })
    }

    /// The curve of lower degree.
    pub fn curve(&self) -> &Bezier {
        &self.curve
    }

    /// The curve of lower degree, by value.
    pub fn into_curve(self) -> Bezier {
        self.curve
    }

    /// Zheng and Wang's ε, laid out like the source's coordinates. Added to them, it gives
    /// [`curve`](Self::curve) at the source's degree.
    pub fn offsets(&self) -> &[f64] {
        &self.offsets
    }
}

/// Lowers the degree by the move ε of the control points that minimises `Σ wᵢ |εᵢ|²`.
///
/// The weights take the place of the options' norm. The operator is built anew on each call.
///
/// # Errors
///
/// As for [`reduce`](crate::reduce), when the degree is not below the curve's, when there is not
/// one positive weight per control point, and when the weights are too uneven to solve with.
pub fn perturb(
    curve: &Bezier,
    options: &Options,
    weights: &[f64],
) -> Result<Perturbation, ReduceError> {
    let ends = options.ends()?;
    check_lower(curve.degree(), options.degree())?;
    let weights = checked_weights(curve, weights)?;
    let operator = Operator::new(options.degree(), ends, &weights)?;
    Perturbation::between(curve, map_curve(&operator, curve)?, ends)
}

/// The weights with which [`perturb`] minimises the L2 distance: Zheng and Wang's equation 24.
///
/// # Errors
///
/// When the degree is above 128, an end is `G1`, or the ends tie down more points than there are.
pub fn l2_weights(
    source_degree: usize,
    start: Continuity,
    end: Continuity,
) -> Result<Vec<f64>, ReduceError> {
    let ends = Ends::linear(start, end, source_degree)?;
    let weights = norm_weights(source_degree, ends, Norm::L2);
    Ok(weights.iter().map(|weight| weight.0).collect())
}

/// Lee and Park's closed-form projector `Pₘ`: the square matrix that takes the control points of
/// a curve of degree m + 1 to what a reduction to degree m with free ends removes from them.
///
/// # Errors
///
/// When m + 1 is above 128.
pub fn projector(m: usize) -> Result<Matrix, ReduceError> {
    let degree = m.saturating_add(1);
    if degree > MAX_DEGREE {
        return Err(ReduceError::DegreeTooHigh { degree });
    }
    let (row, total) = (binomials(degree), binomials(2 * degree)[degree]);
    Ok(Matrix::from_fn(degree + 1, degree + 1, |i, j| {
        alternating(i + j) * row[i] * row[j] / total
    }))
}

/// (−1) to this power.
pub(crate) fn alternating(power: usize) -> f64 {
    if power.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// The weights on the control points of degree `n` that stand for a norm.
pub(crate) fn norm_weights(n: usize, ends: Ends, norm: Norm) -> Vec<Quad> {
    let (k, l) = (ends.start, ends.end);
    let weight = |i: usize| {
        if norm == Norm::Control || i < k || i + l > n {
            return Quad::ONE;
        }
        binomial(i + k, k) * binomial(n - i + l, l) / (binomial(i, k) * binomial(n - i, l))
    };
    (0..=n).map(weight).collect()
}

pub(crate) fn checked_weights(curve: &Bezier, weights: &[f64]) -> Result<Vec<Quad>, ReduceError> {
    let (expected, largest) = (curve.degree() + 1, largest_magnitude(weights));
    let fits = |&w: &f64| w > 0.0 && w.is_finite() && w * MAX_WEIGHT_RATIO >= largest;
    if weights.len() != expected || !weights.iter().all(fits) {
        return Err(ReduceError::BadWeights { expected });
    }
    let scale = normalizing_power(largest);
    Ok(weights.iter().map(|w| Quad::from(w * scale)).collect())
}

pub(crate) fn check_lower(source_degree: usize, degree: usize) -> Result<(), ReduceError> {
    if degree >= source_degree {
        return Err(ReduceError::NotLower {
            source_degree,
            degree,
        });
    }
    Ok(())
}
