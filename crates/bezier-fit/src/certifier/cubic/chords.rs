//! The distance between a part of a cubic and its chord, for four chords at a time.

use bernstein_core::internal::{Coefficient, Lanes};

use super::{CubicCertifier, Sink};
use crate::guards::TINY_SQUARE;
use crate::source::{Block, WIDTH};

impl<const D: usize, S: Sink<D>> CubicCertifier<'_, D, S> {
    /// Delivers the next `count` chords, which reach to the parameters `ends`, if they all pass.
    /// Either way it writes their `distances`. Spare lanes must repeat the last end.
    #[inline(always)]
    pub(crate) fn submit_chords<const BLOCKS: usize>(
        &mut self,
        ends: &[Block; BLOCKS],
        count: usize,
        distances: &mut [Block; BLOCKS],
    ) -> bool {
        const { assert!(!S::IMPLIES_JOINTS, "a chord has no middle point") };
        let used = &ends[..count.div_ceil(WIDTH)];
        let mut from = self.reached;
        let mut worst = Block::ZERO;
        // How far a chord falls short of the least step.
        let mut shortfall = Block::splat(-1.0);
        let mut left = Block::splat(count as f64) - Lanes([0.5, 1.5, 2.5, 3.5]);
        for (&to, distance) in used.iter().zip(distances) {
            let start = to.behind(from);
            *distance = self.distances(start, to);
            worst = worst.max(*distance);
            shortfall = shortfall.max((start - to + self.least_step()).min(left));
            from = to.0[WIDTH - 1];
            left = left - WIDTH as f64;
        }
        let worst = worst.largest();
        let last = ends[(count - 1) / WIDTH].0[(count - 1) % WIDTH];
        if !(shortfall.largest() < 0.0 && last <= 1.0 && worst <= self.available) {
            return false;
        }

        let cubic = self.cubic;
        let domain = &cubic.domain;
        let one = Block::splat(1.0);
        let mut parameters = [[0.0; WIDTH]; BLOCKS];
        let mut points = [[[0.0; D]; WIDTH]; BLOCKS];
        for (index, &to) in used.iter().enumerate() {
            let mut positions =
                cubic.powers.splat().position(to) * cubic.unit + cubic.first.splat();
            for (axis, last) in positions.0.iter_mut().zip(cubic.last.0) {
                *axis = to.if_below(one, *axis, Block::splat(last));
            }
            points[index] = positions.lanes();
            let inside = to * (domain.end - domain.start) + domain.start;
            parameters[index] = to.if_below(one, inside, Block::splat(domain.end)).0;
        }
        self.sink
            .extend(parameters.as_flattened(), points.as_flattened(), count);
        self.worst = self.worst.max(worst);
        self.reached = last;
        true
    }

    /// The distances of four chords, in the frame's units.
    ///
    /// Each inner control point is paired with its nearest point on the chord. That leaves the
    /// difference 3t(1 − t)((1 − t)e₁ + t e₂), with the two offsets e.
    #[inline(always)]
    pub(crate) fn distances(&self, from: Block, to: Block) -> Block {
        let powers = self.cubic.powers.splat();
        let width = to - from;
        let middle = from + width * 0.5;
        // Per unit of width: the chord, and −3 times the control points' offsets from its thirds.
        let chord = powers.slope(middle) + powers.0[2] * (width * width * 0.25);
        let mean = powers.bend(middle) * width;
        let tilt = powers.0[2] * (width * width * 0.5);
        let [first, second] = [mean - tilt, mean + tilt];
        let reciprocal = Block::splat(1.0) / (chord.square() + TINY_SQUARE);
        let first = first - chord * (first.dot(chord) * reciprocal).clamp(-2.0, 1.0);
        let second = second - chord * (second.dot(chord) * reciprocal).clamp(-1.0, 2.0);
        let mean = (first + second).square().sqrt() * 0.5;
        let largest = first.square().max(second.square()).sqrt();
        cubic_peak(mean, (largest - mean).max(Block::ZERO)) * (width * 0.25)
    }
}

/// An upper bound on (1 − s²)(`mean` + `tilt` s) over [−1, 1], for a `mean` and `tilt` of 0 or more.
/// It is exact if either is 0, and otherwise under 2% too high.
#[inline(always)]
fn cubic_peak(mean: Block, tilt: Block) -> Block {
    mean + tilt * tilt / (mean * 2.25 + tilt * 2.598 + TINY_SQUARE)
}
