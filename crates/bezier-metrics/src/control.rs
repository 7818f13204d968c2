//! Distances between control polygons.

use bernstein_core::Bezier;

use crate::error::{DistanceError, shared_dimension};

/// The discrete l2 distance `√Σ |aᵢ − bᵢ|²`, after raising the lower degree to the higher.
///
/// # Errors
///
/// When the dimensions differ.
pub fn control_distance(a: &Bezier, b: &Bezier) -> Result<f64, DistanceError> {
    weighted_control_distance(a, b, &vec![1.0; a.degree().max(b.degree()) + 1])
}

/// The weighted l2 distance `√Σ wᵢ |aᵢ − bᵢ|²`, after raising the lower degree to the higher.
///
/// # Errors
///
/// When the dimensions differ, or there is not one finite, non-negative weight per control point
/// of the higher degree.
pub fn weighted_control_distance(
    a: &Bezier,
    b: &Bezier,
    weights: &[f64],
) -> Result<f64, DistanceError> {
    let dimension = shared_dimension(a, b)?;
    let degree = a.degree().max(b.degree());
    if weights.len() != degree + 1 || !weights.iter().all(|w| *w >= 0.0 && w.is_finite()) {
        return Err(DistanceError::BadWeights {
            expected: degree + 1,
        });
    }
    let a = a.elevate(degree - a.degree())?;
    let b = b.elevate(degree - b.degree())?;
    let pairs = a.coordinates().iter().zip(b.coordinates()).enumerate();
    Ok(pairs
        .map(|(at, (x, y))| weights[at / dimension].sqrt() * (x - y))
        .fold(0.0, f64::hypot))
}
