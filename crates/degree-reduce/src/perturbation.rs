//! Reduction as the smallest weighted move of the control points.

use bernstein_core::internal::{Ends, binomials, matrix_from_fn};
use bernstein_core::{Bezier, Matrix};
use bezier_metrics::internal::precise::alternating;

use crate::internal::check_degree;
use crate::operator::Operator;
use crate::weights::checked_weights;
use crate::{Options, ReduceError};

/// A reduced curve, and the move of the source's control points that gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct Perturbation {
    curve: Bezier,
    offsets: Vec<f64>,
}

impl Perturbation {
    pub(crate) fn between(source: &Bezier, curve: Bezier, ends: Ends) -> Result<Self, ReduceError> {
        let moved = curve.elevate(source.degree() - curve.degree())?;
        let free = ends.free(source.degree());
        let dimension = source.dimension();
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
    let ends = options.validate()?;
    check_lower(curve.degree(), options.degree())?;
    let weights = checked_weights(curve, weights)?;
    let operator = Operator::new(options.degree(), ends, &weights)?;
    Perturbation::between(curve, operator.map_curve(curve)?, ends)
}

/// Lee and Park's closed-form projector `Pₘ`: the square matrix that takes the control points of
/// a curve of degree m + 1 to what a reduction to degree m with free ends removes from them.
///
/// # Errors
///
/// When m + 1 is above 128.
pub fn projector(m: usize) -> Result<Matrix, ReduceError> {
    let degree = m.saturating_add(1);
    check_degree(degree)?;
    let row = binomials(degree);
    let total = binomials(2 * degree)[degree];
    Ok(matrix_from_fn(degree + 1, degree + 1, |i, j| {
        alternating(i + j) * row[i] * row[j] / total
    }))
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
