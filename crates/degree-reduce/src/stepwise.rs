//! Reduction by one degree at a time, by Zheng and Wang's explicit formulas.

use bernstein_core::internal::{
    Ends, binomials, computed_curve, largest_magnitude, offsets_from, translate,
};
use bernstein_core::{Bezier, Continuity, Parametric};
use bezier_metrics::internal::{control_energy, precise::alternating};
use qd::Quad;

use crate::internal::linear_ends;
use crate::perturbation::check_lower;
use crate::weights::{checked_weights, norm_weights};
use crate::{Norm, Options, Perturbation, ReduceError};

/// [`perturb`](crate::perturb) from degree n to n − 1 in closed form: Zheng and Wang's equations
/// 15 to 17, in time linear in n.
///
/// # Errors
///
/// When the curve has degree 0, an end is `G1` or `G2`, the ends tie down more than n points, or there is
/// not one positive weight per control point.
pub fn reduce_by_one(
    curve: &Bezier,
    start: Continuity,
    end: Continuity,
    weights: &[f64],
) -> Result<Perturbation, ReduceError> {
    let degree = curve.degree().saturating_sub(1);
    check_lower(curve.degree(), degree)?;
    let ends = linear_ends(start, end, degree)?;
    let mut descent = Descent::new(curve, ends);
    descent.step(&checked_weights(curve, weights)?);
    Perturbation::between(curve, descent.curve()?, ends)
}

/// Repeats [`reduce_by_one`] with the weights of the options' norm.
///
/// In L2, or with free ends, this is the curve of [`reduce`](crate::reduce) with more rounding.
/// In the control norm with end conditions each step is the best, but their sum is not.
///
/// # Errors
///
/// As for [`reduce`](crate::reduce), and when the degree is not below the curve's.
pub fn reduce_stepwise(curve: &Bezier, options: &Options) -> Result<Bezier, ReduceError> {
    let mut descent = Descent::new(curve, options.validate()?);
    check_lower(curve.degree(), options.degree())?;
    for degree in (options.degree() + 1..=curve.degree()).rev() {
        descent.step(&norm_weights(degree, descent.ends, options.norm()));
    }
    descent.curve()
}

/// Whether the curve is one of lower degree, elevated: Zheng and Wang's equation 11, to within
/// rounding as for [`true_degree`].
pub fn is_reducible(curve: &Bezier) -> bool {
    true_degree(curve) < curve.degree()
}

/// The lowest degree from which the curve could have been elevated, to within rounding.
///
/// The control points may move, in root mean square, by n ε times the curve's extent and 4 ε times
/// its largest coordinate, for degree n and ε = 2⁻⁵². The second term is the rounding of the
/// coordinates themselves; beyond it, position plays no part.
pub fn true_degree(curve: &Bezier) -> usize {
    let n = curve.degree();
    let allowed = rounding_level(curve);
    let mut descent = Descent::new(curve, Ends::FREE);
    let mut moved = 0.0_f64;
    for degree in (1..=n).rev() {
        // Each step removes one Legendre polynomial, and their control polygons are orthogonal.
        let leading = descent.step(&norm_weights(degree, Ends::FREE, Norm::Control));
        let scale = (control_energy(degree, n) / (2 * degree + 1) as f64).sqrt()
            / binomials(2 * degree)[degree];
        moved = leading.iter().fold(moved, |sum, x| sum.hypot(x * scale));
        if moved > allowed {
            return degree;
        }
    }
    0
}

/// The distance below which control points differ only by rounding.
pub(crate) fn rounding_level(curve: &Bezier) -> f64 {
    let position = largest_magnitude(curve.coordinates());
    f64::EPSILON * (curve.degree() as f64 * curve.extent() + 4.0 * position)
}

/// A curve on its way down, as offsets from the source's first point.
pub(crate) struct Descent<'a> {
    source: &'a Bezier,
    ends: Ends,
    pub(crate) offsets: Vec<f64>,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(source: &'a Bezier, ends: Ends) -> Self {
        let origin = &source.coordinates()[..source.dimension()];
        Self {
            source,
            ends,
            offsets: offsets_from(origin, source.coordinates()),
        }
    }

    /// Lowers the degree n by one, and returns the coefficient of tⁿ that the curve had.
    /// At degree 0 no control point is left.
    pub(crate) fn step(&mut self, weights: &[Quad]) -> Vec<f64> {
        let n = weights.len() - 1;
        let dimension = self.source.dimension();
        let row = binomials(n);
        let free = self.ends.free(n);
        let signed = |i: usize| alternating(n - i) * row[i];
        let total: f64 = free.clone().map(|i| row[i] * row[i] / weights[i].0).sum();
        let mut lower = vec![0.0; n * dimension];
        let mut leading = Vec::with_capacity(dimension);
        for axis in 0..dimension {
            let at = |i: usize| i * dimension + axis;
            let points = &mut self.offsets;
            let difference: f64 = (0..=n).map(|i| signed(i) * points[at(i)]).sum();
            leading.push(difference);
            for i in free.clone() {
                points[at(i)] -= difference * (signed(i) / weights[i].0 / total);
            }
            // Elevation is undone from both ends, since each recurrence is stable up to the middle.
            let middle = if n == 0 { 0 } else { self.ends.middle(n - 1) };
            let undo = |point: f64, neighbour: f64, done: usize| {
                point + (point - neighbour) * (done as f64 / (n - done) as f64)
            };
            let mut neighbour = 0.0;
            for i in 0..middle {
                neighbour = undo(points[at(i)], neighbour, i);
                lower[at(i)] = neighbour;
            }
            for i in (middle..n).rev() {
                neighbour = undo(points[at(i + 1)], neighbour, n - 1 - i);
                lower[at(i)] = neighbour;
            }
        }
        self.offsets = lower;
        leading
    }

    fn curve(self) -> Result<Bezier, ReduceError> {
        place(self.source, self.ends, self.offsets)
    }
}

/// The curve with these offsets from the source's first point, and with its kept ends.
pub(crate) fn place(
    source: &Bezier,
    ends: Ends,
    mut points: Vec<f64>,
) -> Result<Bezier, ReduceError> {
    let dimension = source.dimension();
    translate(&source.coordinates()[..dimension], &mut points);
    ends.restore(dimension, source.coordinates(), &mut points);
    Ok(computed_curve(dimension, points)?)
}
