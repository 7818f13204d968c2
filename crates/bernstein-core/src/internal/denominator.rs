//! The proof that a denominator keeps its sign.

use std::ops::Range;

use super::{RawSpan, UNIT_ROUNDOFF, largest_magnitude, restrict};
use crate::CurveError;

/// A double root is cornered after about 25 halvings; this leaves room for steep weights.
const MAX_HALVINGS: usize = 60;

/// A range on which the Bézier weights provably share one sign.
#[derive(Clone, Debug)]
pub struct SignedPiece {
    /// The parameters.
    pub range: Range<f64>,
    /// A lower bound on the denominator's magnitude, as a share of the span's largest weight.
    pub least: f64,
}

/// Cuts a span into pieces whose weights share one sign by more than their rounding error, and
/// are not far below the denominator.
/// Returns `None` when the span's own weights share a sign, so that there is nothing to prove.
pub fn positive_pieces(span: &RawSpan<'_>) -> Result<Option<Vec<SignedPiece>>, CurveError> {
    let Some(weights) = span.weights else {
        return Ok(None);
    };
    if weights.iter().all(|&w| w > 0.0) || weights.iter().all(|&w| w < 0.0) {
        return Ok(None);
    }
    let largest = largest_magnitude(weights);
    if largest == 0.0 {
        return Err(CurveError::DenominatorVanishes { t: span.start });
    }
    let mut whole: Vec<f64> = weights.iter().map(|w| w / largest).collect();
    span.clamp(&mut whole);
    let sign = whole[0].signum();
    // Twice the roundings of the division, the clamping and one restriction.
    let noise = (40 * span.degree() + 4) as f64 * UNIT_ROUNDOFF;

    let mut pieces = Vec::new();
    let mut pending = vec![(span.start..span.end, 0)];
    while let Some((range, depth)) = pending.pop() {
        let mut local = whole.clone();
        restrict(&mut local, span.start..span.end, range.clone());
        let least = local.iter().map(|w| w * sign).fold(f64::INFINITY, f64::min);
        let middle = range.start.midpoint(range.end);
        let cannot_halve = depth == MAX_HALVINGS || middle <= range.start || middle >= range.end;
        // A weight far below the denominator's values would put its control point far from the curve.
        let is_even = 4.0 * least >= (local[0] * sign).min(local[local.len() - 1] * sign);
        if least > 2.0 * noise && (is_even || cannot_halve) {
            pieces.push(SignedPiece {
                range,
                least: least - noise,
            });
        } else if local[0] * sign <= 2.0 * noise || cannot_halve {
            return Err(CurveError::DenominatorVanishes {
                t: rounded(range.start, span),
            });
        } else {
            pending.push((middle..range.end, depth + 1));
            pending.push((range.start..middle, depth + 1));
        }
    }
    Ok(Some(pieces))
}

/// Moving a span's control points by 1 moves no point of it by more than this. It is 1 unless the
/// weights have both signs, and then the largest weight over the least value of the denominator.
pub fn overshoot(span: RawSpan<'_>) -> f64 {
    let pieces = positive_pieces(&span).ok().flatten().unwrap_or_default();
    let factors = pieces.iter().map(|piece| 1.01 / piece.least);
    factors.fold(1.0, f64::max)
}

/// The shortest decimal within a millionth of the span: a root is not known any better.
fn rounded(t: f64, span: &RawSpan<'_>) -> f64 {
    let near = |x: &f64| (x - t).abs() <= 1e-6 * (span.end - span.start);
    let shortened = (0..17).filter_map(|digits| format!("{t:.digits$e}").parse().ok());
    shortened.into_iter().find(near).unwrap_or(t)
}
