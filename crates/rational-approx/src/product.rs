//! Lee and Park's section 3: `denominator × result ≈ numerator`, coefficient by coefficient.

use bernstein_core::internal::{Ends, binomials, elevate};
use bezier_metrics::internal::dense::Qr;
use degree_reduce::Reducer;

use crate::source::Source;
use crate::{ApproximationError, Method, Options};

/// The control points of the solution at degree `high`, reduced to the options' degree, as offsets
/// from the source's origin. The system holds the weights, so each curve has its own factorisation.
pub(crate) fn offsets(
    source: &Source<'_>,
    high: usize,
    options: &Options,
    ends: Ends,
) -> Result<Vec<f64>, ApproximationError> {
    let n = source.degree;
    let dimension = source.dimension;
    let free = ends.free(high);
    let own = binomials(n);
    let other = binomials(high);
    let both = binomials(n + high);
    let entry = |row: usize, j: usize| match row.checked_sub(j) {
        Some(i) if i <= n => source.weights()[i] * (own[i] * other[j] / both[row]),
        _ => 0.0,
    };

    let mut points = vec![0.0; (high + 1) * dimension];
    let rows = n + high + 1;
    let mut sides = vec![0.0; rows * dimension];
    for (axis, side) in sides.chunks_exact_mut(rows).enumerate() {
        elevate(source.numerator(axis), side);
    }
    let tied = source.tied_offsets(high, ends);
    for (j, point) in ends.fixed(high).zip(tied.chunks_exact(dimension)) {
        points[j * dimension..][..dimension].copy_from_slice(point);
        for (axis, x) in point.iter().enumerate() {
            (j..=j + n).for_each(|row| sides[axis * rows + row] -= entry(row, j) * x);
        }
    }
    Qr::new(rows, free.len(), &|row, j| entry(row, free.start + j)).solve_least_squares(&mut sides);
    let unknowns = points[free.start * dimension..free.end * dimension].iter_mut();
    for (at, x) in unknowns.enumerate() {
        *x = sides[at % dimension * rows + at / dimension];
    }

    let method = Method::Product(high);
    let degree = options.degree();
    let mut reduced = vec![0.0; (degree + 1) * dimension];
    Reducer::new(high, &options.polynomial())?
        .reduce_batch(dimension, &points, &mut reduced)
        .map_err(|_| ApproximationError::IllConditioned { method, degree })?;
    Ok(reduced)
}
