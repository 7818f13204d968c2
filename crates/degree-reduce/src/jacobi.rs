use bernstein_core::internal::{Ends, binomials, elevate};
use bernstein_core::{Bezier, Continuity};
use bezier_metrics::internal::{jacobi_term, jacobi_term_norm, precise::alternating};

use crate::internal::linear_ends;
use crate::stepwise::{Descent, place};
use crate::weights::norm_weights;
use crate::{Norm, ReduceError};

/// A curve as `F(t) + tᵏ(1 − t)ˡ Σ aⱼ Jⱼ(t)`: Zheng and Wang's equation 9.
///
/// F is the Hermite interpolant of the k + l end conditions and the Jⱼ are Jacobi polynomials.
/// The terms are orthogonal, so dropping the last ones is the best reduction in L2, and the error
/// at every lower degree is known at once. Building it takes O(n²) time at degree n.
///
/// ```
/// use degree_reduce::{Bezier, Continuity, JacobiExpansion};
///
/// let curve = Bezier::new(&[[0.25], [1.75], [0.0], [0.5], [1.0], [0.2]])?;
/// let expansion = JacobiExpansion::new(&curve, Continuity::None, Continuity::None)?;
/// let errors: Vec<f64> = (0..=5).filter_map(|degree| expansion.l2_error(degree)).collect();
/// assert!((errors[3] - 0.0816).abs() < 1e-4 && errors[5] == 0.0);
/// # Ok::<(), degree_reduce::ReduceError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct JacobiExpansion {
    source: Bezier,
    continuity: [Continuity; 2],
    ends: Ends,
    /// F, as offsets from the source's first point. With free ends it is empty.
    hermite: Vec<f64>,
    coefficients: Vec<f64>,
}

impl JacobiExpansion {
    /// Expands a curve for these end conditions.
    ///
    /// # Errors
    ///
    /// When an end is `G1` or `G2`, or the ends tie down more control points than the curve has.
    pub fn new(curve: &Bezier, start: Continuity, end: Continuity) -> Result<Self, ReduceError> {
        let ends = linear_ends(start, end, curve.degree())?;
        let dimension = curve.dimension();
        let mut descent = Descent::new(curve, ends);
        let mut coefficients = vec![0.0; ends.free(curve.degree()).len() * dimension];
        for (j, coefficient) in coefficients.chunks_exact_mut(dimension).enumerate().rev() {
            let degree = j + ends.total();
            let leading = descent.step(&norm_weights(degree, ends, Norm::L2));
            let own_leading = alternating(ends.end) * binomials(2 * degree)[j];
            for (a, leading) in coefficient.iter_mut().zip(leading) {
                *a = leading / own_leading;
            }
        }
        if ends == Ends::FREE {
            // Without F, the constant term carries the position.
            for (a, origin) in coefficients
                .iter_mut()
                .zip(&curve.coordinates()[..dimension])
            {
                *a += origin;
            }
        }
        Ok(Self {
            source: curve.clone(),
            continuity: [start, end],
            ends,
            hermite: descent.offsets,
            coefficients,
        })
    }

    /// The coordinates of a₀, a₁, …, one after another.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The L2 error of the best approximation of this degree, or `None` if the degree is too low
    /// for the end conditions.
    pub fn l2_error(&self, degree: usize) -> Option<f64> {
        let kept = degree.saturating_add(1).checked_sub(self.ends.total())?;
        let dropped = self.term_sizes().skip(kept);
        Some(dropped.fold(0.0, |sum, (j, size)| {
            f64::hypot(sum, size * jacobi_term_norm(self.ends, j))
        }))
    }

    /// The sum of the terms up to this degree: equation 8. It is the curve that
    /// [`reduce`](crate::reduce) gives in L2, with more rounding at high degrees.
    ///
    /// # Errors
    ///
    /// When the degree is above 128 or too low for the end conditions.
    pub fn truncate(&self, degree: usize) -> Result<Bezier, ReduceError> {
        let ends = linear_ends(self.continuity[0], self.continuity[1], degree)?;
        let dimension = self.source.dimension();
        let mut points = vec![0.0; (degree + 1) * dimension];
        let mut raised = vec![0.0; degree + 1];
        let mut add = |axis: usize, factor: f64, polynomial: &[f64]| {
            elevate(polynomial, &mut raised);
            for (point, x) in points.chunks_exact_mut(dimension).zip(&raised) {
                point[axis] += factor * x;
            }
        };
        for axis in 0..dimension {
            let offsets = self.hermite.iter().skip(axis).step_by(dimension);
            match ends {
                Ends::FREE => add(axis, -1.0, &[self.source.coordinates()[axis]]),
                _ => add(axis, 1.0, &offsets.copied().collect::<Vec<f64>>()),
            }
        }
        let terms = self.coefficients.chunks_exact(dimension);
        for (j, coefficient) in terms.take(ends.free(degree).len()).enumerate() {
            let term: Vec<f64> = jacobi_term(ends, j).iter().map(|x| x.0).collect();
            for (axis, &a) in coefficient.iter().enumerate() {
                add(axis, a, &term);
            }
        }
        place(&self.source, ends, points)
    }

    /// Each j with the length of aⱼ.
    pub(crate) fn term_sizes(&self) -> impl Iterator<Item = (usize, f64)> {
        let terms = self.coefficients.chunks_exact(self.source.dimension());
        terms.map(length).enumerate()
    }
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |sum, &x| sum.hypot(x))
}
