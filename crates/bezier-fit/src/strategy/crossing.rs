//! Where the tangents at a quadratic's ends cross, which is its middle point.

use bernstein_core::internal::Point;

use crate::guards::PARALLEL;

/// How far along each tangent, and by how much they pass each other there.
pub(super) struct Crossing {
    pub(super) forth: f64,
    pub(super) back: f64,
    pub(super) miss: f64,
}

impl Crossing {
    /// The directions have length 1 and point inwards. Tangents on one line cross everywhere, so they
    /// do so at `share` of the chord from its end.
    pub(super) fn of<const N: usize>(
        chord: Point<N>,
        [first, second]: [Point<N>; 2],
        share: f64,
    ) -> Self {
        let across = |vector: Point<N>| vector - first * vector.dot(&first);
        let turn = across(second);
        let back = if turn.norm() > PARALLEL {
            -across(chord).dot(&turn) / turn.dot(&turn)
        } else {
            share * chord.norm()
        };
        let reached = chord + second * back;
        Self {
            forth: reached.dot(&first),
            back,
            miss: across(reached).norm(),
        }
    }
}
