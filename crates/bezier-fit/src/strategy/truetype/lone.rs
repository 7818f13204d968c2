//! Most cubics of a font take one quadratic or a pair, which [the strategy for cubics](crate::strategy::cubic)
//! finds without a draft.

use super::{Limits, NEARLY, even};
use crate::QuadraticSpline;
use crate::source::Controls;
use crate::strategy::Excess;
use crate::strategy::cubic::with_one_or_two;

/// The fewest off-curve points that are still worth a try.
pub(super) struct AtLeast(pub(super) usize);

#[inline(always)]
pub(super) fn fit(
    cubic: &Controls,
    tolerance: f64,
    limits: Limits,
) -> Result<QuadraticSpline, AtLeast> {
    if limits.grid.is_some() {
        return Err(AtLeast(1));
    }
    let outcome = with_one_or_two(cubic, tolerance);
    let count = outcome
        .as_ref()
        .map_or(0, |spline| spline.points().len() - 2);
    if count != 1 && even::may_take_one(cubic, tolerance) {
        return Err(AtLeast(1));
    }
    match outcome {
        Ok(_) if count > limits.most => Err(AtLeast(count)),
        Ok(spline) => Ok(spline),
        Err(Some(Excess(error))) => {
            let is_far = error > NEARLY && even::takes_more_than_two(cubic, tolerance);
            Err(AtLeast(if is_far { 3 } else { 2 }))
        }
        Err(None) => Err(AtLeast(1)),
    }
}
