//! Tangents for the edges in which the source's own are noise.

use bernstein_core::Continuity;
use bernstein_core::internal::Point;

use super::skeleton::{Motion, Vertex};
use super::{Edge, Outline, Shape};
use crate::source::End;

/// In degrees: a source that turns by more at a vertex has no tangent there.
const KINK: f64 = 1e-3;

impl<const N: usize> Outline<'_, N> {
    pub(super) fn smooth_tangents(&mut self) {
        let is_own = self.conditions.joint != Continuity::G1 || self.conditions.keep_curvature();
        if self.keeps_tangents && is_own {
            return;
        }
        let trusted: Vec<_> = (0..self.edges.len())
            .map(|index| self.trusted_motions(index))
            .collect();
        for index in 0..trusted.len() {
            self.edges[index].tangents = match &self.edges[index] {
                edge if edge.is_straight => Some([edge.chord.vector(); 2]),
                _ => trusted[index]
                    .is_none()
                    .then(|| self.tangents(index, &trusted)),
            };
        }
    }

    /// The edges before and after one, unless a corner or an end is between.
    fn neighbours(&self, index: usize) -> [Option<usize>; 2] {
        let count = self.edges.len();
        let [before, after] = [(index + count - 1) % count, (index + 1) % count];
        [
            (!self.edges[index].follows_corner).then_some(before),
            (!self.edges[after].follows_corner).then_some(after),
        ]
    }

    /// An edge's velocity at each end, unless it has to be estimated.
    fn trusted_motions(&self, index: usize) -> Option<[Motion<N>; 2]> {
        let edge = &self.edges[index];
        if edge.is_straight {
            return Some([Motion::along(&edge.chord); 2]);
        }
        let is_rough = || {
            let mut ends = self
                .neighbours(index)
                .into_iter()
                .zip([edge.stretches.start, edge.stretches.end]);
            let mut inner = edge
                .stretches
                .clone()
                .skip(1)
                .filter(|&stretch| !self.is_point(stretch));
            ends.any(|(other, vertex)| {
                other.is_some_and(|other| {
                    self.edges[other].is_straight || self.turns_by(vertex, KINK)
                })
            }) || inner.any(|vertex| self.turns_by(vertex, KINK))
        };
        (edge.shape == Shape::Curved || !is_rough()).then(|| self.own_motions(edge))
    }

    /// Bessel's tangents: those of the parabola through a vertex and its two neighbours.
    fn tangents(&self, index: usize, trusted: &[Option<[Motion<N>; 2]>]) -> [Point<N>; 2] {
        let edge = &self.edges[index];
        let own = Motion::along(&edge.chord);
        let at = |side: usize| {
            let Some(other) = self.neighbours(index)[side] else {
                return self
                    .keeps_tangents
                    .then(|| self.own_motions(edge)[side].over(own.duration));
            };
            if let Some(motions) = trusted[other] {
                return Some(motions[1 - side].over(own.duration));
            }
            let other = Motion::along(&self.edges[other].chord);
            let share = own.duration / (own.duration + other.duration);
            Some(own.travel * (1.0 - share) + other.over(own.duration) * share)
        };
        // On a parabola the two ends' velocities average to the chord's.
        let opposite = |tangent: Option<Point<N>>| {
            tangent.map_or(own.travel, |tangent| own.travel * 2.0 - tangent)
        };
        let [start, end] = [at(0), at(1)];
        [
            start.unwrap_or(opposite(end)),
            end.unwrap_or(opposite(start)),
        ]
    }
}

impl<const N: usize> Edge<N> {
    /// Gives an end within the edge the edge's tangent, if the source's own is noise.
    #[inline(never)]
    pub(in crate::source) fn smooth(&self, end: &mut End<N>) {
        let Some([first, last]) = self.tangents else {
            return;
        };
        let share = self.chord.share(&Vertex {
            position: end.position,
            t: end.t,
        });
        *end = end.with_derivative(
            first * (1.0 - share) + last * share,
            self.chord.to.t - self.chord.from.t,
        );
    }
}
