//! Distances between points of equal parameter.

use bernstein_core::internal::View;
use bernstein_core::{Parametric, with_lanes};

use crate::error::{DistanceError, shared_dimension};
use crate::internal::Comparison;
use crate::{Bracket, Gap};

/// The L2 distance `√∫|a(t) − b(t)|² dt`, with both domains mapped linearly onto [0, 1].
///
/// For two polynomial Béziers this is Lee and Park's `√(Dᵗ Q D)`. That form cancels badly, so the
/// squared difference is integrated by Gauss quadrature instead, which is exact for polynomial
/// spans and good to about 1e-10 for rational ones. The result is a value, not a bound.
///
/// # Errors
///
/// When the dimensions differ.
pub fn l2_distance(a: &impl Parametric, b: &impl Parametric) -> Result<f64, DistanceError> {
    l2_between(a.view(), b.view())
}

fn l2_between(a: View<'_>, b: View<'_>) -> Result<f64, DistanceError> {
    with_lanes!(shared_dimension(&a, &b)?, N => Ok(Comparison::<N>::default().load(a, b)?.l2()))
}

/// Brackets `max |a(t) − b(t)|`, with one domain mapped linearly onto the other.
///
/// The distance is parametric, so the upper end also bounds the Hausdorff distance. On each span
/// the control points of `a − b` enclose it, and spans are halved until the bracket is narrow
/// enough, at O(n²) per halving for degree n. Both ends allow for rounding.
///
/// # Errors
///
/// When the dimensions differ or the gap is not positive, and [`DistanceError::GapNotReached`],
/// holding the best bracket found, when the gap is finer than rounding permits.
pub fn max_distance(
    a: &impl Parametric,
    b: &impl Parametric,
    gap: Gap,
) -> Result<Bracket, DistanceError> {
    max_between(a.view(), b.view(), gap)
}

fn max_between(a: View<'_>, b: View<'_>, gap: Gap) -> Result<Bracket, DistanceError> {
    with_lanes!(shared_dimension(&a, &b)?, N => Comparison::<N>::default().load(a, b)?.max(gap))
}
