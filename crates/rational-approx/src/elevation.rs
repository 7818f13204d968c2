//! Lee and Park's section 2: the control polygon of a much elevated curve lies near the curve,
//! and a polynomial is fitted to that polygon.

use bernstein_core::internal::{Cache, Ends, UNIT_ROUNDOFF};
use bernstein_core::{Matrix, elevation_matrix};
use bezier_metrics::internal::dense::Qr;
use bezier_metrics::internal::{EndCorrection, control_energy};
use degree_reduce::internal::control_degree;

use crate::source::Source;
use crate::{ApproximationError, Method, Options};

/// Beyond this condition number the fit's control points are mostly rounding.
const MAX_CONDITION: f64 = 1e13;

/// The control points of the fit, as offsets from the source's origin.
pub(crate) fn offsets(
    source: &Source<'_>,
    r: usize,
    options: &Options,
    ends: Ends,
) -> Result<Vec<f64>, ApproximationError> {
    static FACTORS: Cache<2, Qr> = Cache::new(32);
    let degree = options.degree();
    let high = source.degree + r;
    let method = Method::Elevation(r);
    let factors = FACTORS.try_get([degree, high], || {
        let condition = (control_energy(degree, degree) / control_energy(degree, high)).sqrt();
        if condition > MAX_CONDITION {
            return Err(ApproximationError::IllConditioned { method, degree });
        }
        let matrix = elevation_matrix(degree, high - degree)?;
        let entry = |i, j| matrix.as_slice()[i * (degree + 1) + j];
        Ok(Qr::new(high + 1, degree + 1, &entry))
    })?;
    let mut polygon = elevated_polygon(source, r)?;
    factors.solve_least_squares(&mut polygon);
    let point = |i: usize| polygon[i..].iter().step_by(high + 1).copied();
    let mut points: Vec<f64> = (0..=degree).flat_map(point).collect();
    if ends != Ends::FREE {
        let targets = source.tied_offsets(degree, ends);
        let correction = EndCorrection::new(degree, ends, control_degree(options.norm(), high));
        correction.apply(source.dimension, &mut points, &targets);
    }
    Ok(points)
}

/// The Cartesian control points of the curve elevated by `r`, one axis after another.
fn elevated_polygon(source: &Source<'_>, r: usize) -> Result<Vec<f64>, ApproximationError> {
    static MATRICES: Cache<2, Matrix> = Cache::new(32);
    let n = source.degree;
    let matrix = MATRICES.try_get([n, r], || elevation_matrix(n, r))?;
    let mut polygon = vec![0.0; (n + r + 1) * source.dimension];
    for (i, row) in matrix.as_slice().chunks_exact(n + 1).enumerate() {
        let mut weight = 0.0;
        let mut unsigned = 0.0;
        for (share, w) in row.iter().zip(source.weights()) {
            weight += share * w;
            unsigned += share * w.abs();
        }
        if weight.abs() <= (4 * n + 4) as f64 * UNIT_ROUNDOFF * unsigned {
            let method = Method::Elevation(r);
            return Err(ApproximationError::PointAtInfinity { method });
        }
        for (axis, values) in polygon.chunks_exact_mut(n + r + 1).enumerate() {
            let terms = row.iter().zip(source.numerator(axis));
            values[i] = terms.map(|(share, x)| share * x).sum::<f64>() / weight;
        }
    }
    Ok(polygon)
}
