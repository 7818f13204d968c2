//! What the [guard](crate::strategy::fairness) against spikes needs of a candidate.

use super::Problem;
use super::basis::Basis;
use super::candidate::Candidate;
use crate::guards::TINY_SQUARE;
use crate::strategy::fairness::{Original, Spike};

impl<const N: usize> Candidate<N> {
    /// Its worst place, unless it is fair, exact, or ends at a cusp of the source.
    #[inline(always)]
    pub(super) fn spike(&self, problem: &Problem<'_, N>) -> Option<Spike> {
        if self.error <= problem.budget.noise || self.ends.iter().any(|end| end.is_standstill()) {
            return None;
        }
        // A curve that leaves its chord at an angle bends at least as much as the circle that does.
        let chord = self.ends[1].position - self.ends[0].position;
        let square = chord.dot(&chord) + TINY_SQUARE;
        let [a, b] = self.ends.each_ref().map(|end| end.direction.dot(&chord));
        let original = Original {
            source: problem.source,
            near_piece: self.ends[0].piece,
            range: self.range(),
            bend: 2.0 * (square - (a * a).min(b * b)).max(0.0).sqrt() / square,
        };
        match (self.basis, &self.points[..]) {
            (Basis::QuadraticPair, &[a, b, c, d]) => {
                let joint = (b + c) * 0.5;
                let half = |points, start: f64| {
                    let Spike { at, excess } = original.spike_of(points)?;
                    let at = start + 0.5 * at;
                    Some(Spike { at, excess })
                };
                half(&[a, b, joint], 0.0).or(half(&[joint, c, d], 0.5))
            }
            (_, points) => original.spike_of(points),
        }
    }
}
