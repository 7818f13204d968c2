//! Lee and Park's section 3: `denominator × result ≈ numerator`, coefficient by coefficient.

use bernstein_core::internal::Ends;
use bernstein_core::internal::{binomials, elevate};
use degree_reduce::Reducer;
use faer::Mat;
use faer::linalg::solvers::SolveLstsq;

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
    let mut sides = Mat::zeros(n + high + 1, dimension);
    for axis in 0..dimension {
        elevate(source.numerator(axis), sides.col_as_slice_mut(axis));
    }
    let tied = source.tied_offsets(high, ends);
    for (j, point) in ends.fixed(high).zip(tied.chunks_exact(dimension)) {
        points[j * dimension..][..dimension].copy_from_slice(point);
        for (axis, x) in point.iter().enumerate() {
            (j..=j + n).for_each(|row| sides[(row, axis)] -= entry(row, j) * x);
        }
    }
    let system = Mat::from_fn(sides.nrows(), free.len(), |row, j| {
        entry(row, free.start + j)
    });
    system.qr().solve_lstsq_in_place(&mut sides);
    let unknowns = points[free.start * dimension..free.end * dimension].iter_mut();
    for (at, x) in unknowns.enumerate() {
        *x = sides[(at / dimension, at % dimension)];
    }

    let method = Method::Product(high);
    let degree = options.degree();
    let mut reduced = vec![0.0; (degree + 1) * dimension];
    Reducer::new(high, &options.polynomial())?
        .reduce_batch(dimension, &points, &mut reduced)
        .map_err(|_| ApproximationError::IllConditioned { method, degree })?;
    Ok(reduced)
}
