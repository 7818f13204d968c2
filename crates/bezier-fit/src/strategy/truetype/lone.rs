//! Most cubics of a font take one quadratic or a pair, which [the strategy for cubics](crate::strategy::cubic)
//! finds without a draft.

use super::{Limits, NEARLY, even};
use crate::QuadraticSpline;
use crate::source::Controls;
use crate::strategy::Excess;
use crate::strategy::cubic::with_one_or_two;

/// Otherwise the error is the fewest off-curve points that are still worth a try.
#[inline(always)]
pub(super) fn fit(
    cubic: &Controls,
    tolerance: f64,
    limits: Limits,
) -> Result<QuadraticSpline, usize> {
    if limits.grid.is_some() {
        return Err(1);
    }
    let outcome = with_one_or_two(cubic, tolerance);
    let count = outcome
        .as_ref()
        .map_or(0, |spline| spline.points().len() - 2);
    if count != 1 && even::may_take_one(cubic, tolerance) {
        return Err(1);
    }
    match outcome {
        Ok(_) if count > limits.most => Err(count),
        Ok(spline) => Ok(spline),
        Err(Some(Excess(error))) => Err(
            if error > NEARLY && even::takes_more_than_two(cubic, tolerance) {
                3
            } else {
                2
            },
        ),
        Err(None) => Err(1),
    }
}
