//! Most cubics of a font take one quadratic or a pair, which [the strategy for cubics](crate::strategy::cubic)
//! finds without allocating.

use bernstein_core::internal::RawSpan;

use super::{Limits, NEARLY, even};
use crate::QuadraticSpline;
use crate::certifier::Sink;
use crate::source::Controls;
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
    let span = RawSpan::unit_bezier(cubic);
    let mut middles = Middles {
        points: [[0.0; 2]; 2],
        count: 0,
    };
    let outcome = with_one_or_two(&span, tolerance, &mut middles);
    if middles.count != 1 && even::may_take_one(cubic, tolerance) {
        return Err(1);
    }
    let [first, second] = middles.points;
    match outcome {
        Ok(_) if middles.count > limits.most => Err(middles.count),
        Ok(error_bound) if middles.count == 1 => Ok(QuadraticSpline {
            points: vec![cubic[0], first, cubic[3]],
            error_bound,
        }),
        Ok(error_bound) => Ok(QuadraticSpline {
            points: vec![cubic[0], first, second, cubic[3]],
            error_bound,
        }),
        Err(Some(error)) => Err(
            if error > NEARLY && even::takes_more_than_two(cubic, tolerance) {
                3
            } else {
                2
            },
        ),
        Err(None) => Err(1),
    }
}

/// The quadratics' middle points. Their joint is the midpoint of those in the frame, and leaving that moves
/// the midpoint no farther than either of them.
struct Middles {
    points: [[f64; 2]; 2],
    count: usize,
}

impl Sink<2> for Middles {
    #[inline(always)]
    fn start(&mut self, _: f64, _: [f64; 2]) {}

    #[inline(always)]
    fn extend(&mut self, _: &[f64], points: &[[f64; 2]], _: usize) {
        self.points[self.count] = points[0];
        self.count += 1;
    }
}
