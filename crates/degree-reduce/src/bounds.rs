//! Bounds on the largest error that are known before reducing: Zheng and Wang's sections 5.2 and 5.3.

use bernstein_core::internal::{Cache, Ends, binomials};
use bernstein_core::{Bezier, Continuity, Path, PathBuilder};
use bezier_metrics::internal::{best_bracket, jacobi_term};
use bezier_metrics::{Gap, max_distance};
use qd::Quad;

use crate::internal::{any_ends, linear_ends};
use crate::jacobi::length;
use crate::stepwise::rounding_level;
use crate::{JacobiExpansion, Norm, Options, ReduceError, Reducer};

const MAX_SEGMENTS: usize = 1_000_000;
/// Covers five halvings in double-double, whose roundings are about 1e-32 each.
const QUAD_ROUNDING: f64 = 1e-30;
/// A tenth of what [`error_peak`] promises.
const PEAK_GAP: f64 = 1e-10;

/// Bounds `max |curve(t) − reduced(t)|` for the L2 optimum by the convex hull of the error's
/// control points, summed over the steps from one degree to the next.
///
/// It is a theorem about exact arithmetic, evaluated in f64. For a bound on a computed curve,
/// rounding included, use `bezier_metrics::max_distance`.
///
/// # Errors
///
/// As for [`reduce`](crate::reduce), and when the norm is not L2.
pub fn hull_bound(curve: &Bezier, options: &Options) -> Result<f64, ReduceError> {
    sum_over_steps(curve, options, |ends, j| Ok(hull(&jacobi_term(ends, j))))
}

/// As [`hull_bound`], with each step's true peak, [`error_peak`]. A reduction by one degree attains it.
///
/// # Errors
///
/// As for [`hull_bound`].
pub fn tight_bound(curve: &Bezier, options: &Options) -> Result<f64, ReduceError> {
    sum_over_steps(curve, options, peak)
}

/// Zheng and Wang's M(n, k), also for unequal ends: the peak of `|tᵏ(1 − t)ˡ Jⱼ(t)|` of degree n,
/// which is the shape of the error from degree n to n − 1.
///
/// The value is a proven upper bound, and up to degree 64 within 1e-9 of the peak.
///
/// # Errors
///
/// When n is above 128, an end is `G1` or `G2`, or the ends tie down more than n points.
pub fn error_peak(n: usize, start: Continuity, end: Continuity) -> Result<f64, ReduceError> {
    any_ends(start, end, n)?;
    crate::perturbation::check_lower(n, n.saturating_sub(1))?;
    let ends = linear_ends(start, end, n - 1)?;
    peak(ends, n - ends.total())
}

/// How many segments of equal parameter length bring the L2 optimum of each within `tolerance`.
///
/// From degree n to n − 1, h segments divide [`tight_bound`] by hⁿ, and the count is the least
/// possible. For lower degrees each step's share is bounded through a derivative of the curve, and
/// the count is enough but may not be the least.
///
/// # Errors
///
/// As for [`hull_bound`], and when the tolerance is at rounding level or needs over a million segments.
pub fn segment_count(
    curve: &Bezier,
    options: &Options,
    tolerance: f64,
) -> Result<usize, ReduceError> {
    let least = 16.0 * rounding_level(curve);
    if tolerance.is_nan() || tolerance <= least {
        return Err(ReduceError::BadTolerance { tolerance, least });
    }
    // The rest of the tolerance is left for rounding.
    let tolerance = tolerance - 0.5 * least;
    if tight_bound(curve, options)? <= tolerance {
        return Ok(1);
    }
    // By Rodrigues' formula, the term of degree d has for its leading coefficient an average of
    // the curve's d-th derivative over d!, which the hull of the d-th differences encloses.
    let ends = options.validate()?;
    let n = curve.degree();
    let dimension = curve.dimension();
    let mut differences = curve.coordinates().to_vec();
    let mut steps = Vec::new();
    for degree in 1..=n {
        let pairs = differences.iter().zip(&differences[dimension..]);
        differences = pairs.map(|(before, after)| after - before).collect();
        if degree > options.degree() {
            let j = degree - ends.total();
            let largest = differences
                .chunks_exact(dimension)
                .map(length)
                .fold(0.0, f64::max);
            let share = binomials(n)[degree] / binomials(2 * degree)[j] * peak(ends, j)?;
            steps.push((degree as i32, largest * share));
        }
    }
    let suffices = |count: usize| {
        let shrink = |&(degree, size): &(i32, f64)| {
            (size.ln() - f64::from(degree) * (count as f64).ln()).exp()
        };
        steps.iter().map(shrink).sum::<f64>() <= tolerance
    };
    let limit = MAX_SEGMENTS;
    (2..=limit)
        .find(|&count| suffices(count))
        .ok_or(ReduceError::TooManySegments { limit })
}

/// Cuts the curve into [`segment_count`] equal parts of [0, 1] and reduces each under the options'
/// end conditions. Where both ends keep their point, neighbours share their joint exactly.
///
/// The `bezier-fit` crate needs fewer segments, by placing them freely.
///
/// # Errors
///
/// As for [`segment_count`].
pub fn reduce_piecewise(
    curve: &Bezier,
    options: &Options,
    tolerance: f64,
) -> Result<Path, ReduceError> {
    let count = segment_count(curve, options, tolerance)?;
    let dimension = curve.dimension();
    let reducer = Reducer::new(curve.degree(), options)?;
    let mut path = PathBuilder::new(dimension);
    let mut joint = curve.coordinates()[..dimension].to_vec();
    let mut reduced = vec![0.0; (options.degree() + 1) * dimension];
    for index in 0..count {
        let range = index as f64 / count as f64..(index + 1) as f64 / count as f64;
        let mut part = curve.subsegment(range.clone())?.coordinates().to_vec();
        part[..dimension].copy_from_slice(&joint);
        joint.copy_from_slice(&part[part.len() - dimension..]);
        reducer.reduce_batch(dimension, &part, &mut reduced)?;
        path.push(range, &reduced, None)?;
    }
    Ok(path.build()?)
}

fn sum_over_steps(
    curve: &Bezier,
    options: &Options,
    term_bound: impl Fn(Ends, usize) -> Result<f64, ReduceError>,
) -> Result<f64, ReduceError> {
    let ends = options.validate()?;
    match options.norm() {
        Norm::L2 => {}
        Norm::Control => return Err(ReduceError::NeedsL2),
    }
    if options.degree() >= curve.degree() {
        return Ok(0.0);
    }
    let expansion = JacobiExpansion::new(curve, options.start(), options.end())?;
    let dropped = expansion
        .term_sizes()
        .skip(ends.free(options.degree()).len());
    dropped
        .map(|(j, size)| Ok(size * term_bound(ends, j)?))
        .sum()
}

fn hull(coefficients: &[Quad]) -> f64 {
    coefficients
        .iter()
        .fold(0.0, |largest, x| x.0.abs().max(largest))
}

fn peak(ends: Ends, j: usize) -> Result<f64, ReduceError> {
    static PEAKS: Cache<3, f64> = Cache::new(4096);
    let peak = PEAKS.try_get([ends.start, ends.end, j], || {
        // The control points are 2ʲ times the peak. Halving in double-double brings them near it.
        let term = jacobi_term(ends, j);
        let rounding = hull(&term) * term.len() as f64 * QUAD_ROUNDING;
        let mut pieces = vec![term];
        for _ in 0..5 {
            pieces = pieces.into_iter().flat_map(halves).collect();
        }
        let zero = Bezier::new(&[[0.0]])?;
        let mut peak = 0.0_f64;
        for piece in pieces {
            let rounded = Bezier::from_flat(1, piece.iter().map(|x| x.0).collect::<Vec<f64>>())?;
            let bracket = best_bracket(max_distance(&rounded, &zero, Gap::relative(PEAK_GAP)))?;
            peak = peak.max(bracket.upper() + 2.0 * f64::EPSILON * hull(&piece));
        }
        Ok::<_, ReduceError>(peak + rounding)
    })?;
    Ok(*peak)
}

fn halves(mut right: Vec<Quad>) -> [Vec<Quad>; 2] {
    let mut left = Vec::with_capacity(right.len());
    for last in (0..right.len()).rev() {
        left.push(right[0]);
        for i in 0..last {
            right[i] = right[i].add_accurate(right[i + 1]) * Quad::from(0.5);
        }
    }
    [left, right]
}
