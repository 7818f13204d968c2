//! Least squares where an end keeps its curvature, which is not linear in the control points.
//!
//! It is linear in the features of the ends' [`Handle`]s. One banded solve tells how the free points
//! follow each feature, and leaves a [`Programme`] in four legs.

use std::array::from_fn;

use bernstein_core::internal::{Banded, Coefficient, Point};

use super::draft::Draft;
use super::least_squares::Problem;
use super::samples::Sample;
use crate::g2::{FEATURES, Handle, Legs, Programme, SHORTEST_LEG};
use crate::guards::TINY;

/// In a frame of size 1, no fit has a leg this long.
const LONGEST_LEG: f64 = 1e3;

/// The right-hand sides: one for each feature, and the residual's last.
const SIDES: usize = FEATURES + 1;

pub(super) struct CurvedEnds<const N: usize> {
    handles: [Option<Handle<N>>; 2],
    /// The legs that the draft has.
    origin: Legs,
    least: Legs,
    /// Of the control points.
    count: usize,
}

impl<const N: usize> CurvedEnds<N> {
    /// Moves the guessed points next to the ends onto their handles. `None` if no end keeps a curvature.
    #[inline(always)]
    pub(super) fn place(problem: &Problem<'_, N>, draft: &mut Draft<N>) -> Option<Self> {
        let is_curved = problem.anchors.iter().any(|end| end.curvature.is_some());
        is_curved.then(|| Self::new(problem, draft))
    }

    #[inline(never)]
    fn new(problem: &Problem<'_, N>, draft: &mut Draft<N>) -> Self {
        let degree = problem.degree as f64;
        let mut ends = Self {
            handles: [None; 2],
            origin: [[1.0; 2]; 2],
            least: [[0.0; 2]; 2],
            count: draft.points.len(),
        };
        for (side, anchor) in problem.anchors.iter().enumerate() {
            let Some(tangent) = anchor.tangent else {
                continue;
            };
            let knot = |nth: usize| draft.knots[[nth, draft.knots.len() - 1 - nth][side]];
            let widths = [1, 2].map(|nth| (knot(problem.degree + nth) - knot(0)).abs());
            let factor = degree / (degree - 1.0) * widths[1] / widths[0];
            let handle = Handle {
                tangent,
                bend: anchor.curvature.map(|curvature| curvature * factor),
            };
            // At an even speed, each leg is a share of the way to its last knot.
            let [first, second] = widths.map(|width| match side {
                0 => length_within(problem.samples.iter(), width),
                _ => length_within(problem.samples.iter().rev(), width),
            });
            let first = (first / degree).min(handle.leg_for(second)).max(TINY);
            ends.handles[side] = Some(handle);
            ends.origin[side] = [first, second / degree];
            ends.least[side][0] = SHORTEST_LEG * first;
        }
        let mut placed = vec![Point::ZERO; ends.count];
        for (side, handle, nth) in ends.placed() {
            let [end, index] = [0, nth].map(|nth| ends.index(side, nth));
            let point = draft.points[end] + handle.offset(nth, ends.origin[side]);
            placed[index] = placed[index] + point * ends.share(side, nth);
            draft.points[index] = placed[index];
        }
        ends
    }

    fn index(&self, side: usize, nth: usize) -> usize {
        [nth, self.count - 1 - nth][side]
    }

    /// Each point that a handle places, with its side and its number from that end. The outer ones come last.
    fn placed(&self) -> impl Iterator<Item = (usize, Handle<N>, usize)> + use<N> {
        let handles = self.handles;
        [(0, 2), (1, 2), (0, 1), (1, 1)]
            .into_iter()
            .filter_map(move |(side, nth)| Some((side, handles[side]?, nth)))
            .filter(|(_, handle, nth)| *nth <= handle.points())
    }

    /// Whether the other end's handle places this point too.
    fn is_tied(&self, side: usize, nth: usize) -> bool {
        self.handles[1 - side].is_some_and(|other| self.count - 1 - nth <= other.points())
    }

    /// Until the two placings of a point agree, it lies halfway.
    fn share(&self, side: usize, nth: usize) -> f64 {
        if self.is_tied(side, nth) { 0.5 } else { 1.0 }
    }

    /// Turns the right-hand sides in `changes` into the changes of the draft's points. The `matrix` has `size`
    /// rows for each point. False if the ends allow no spline with so few points.
    #[inline(never)]
    pub(super) fn solve(
        &self,
        problem: &Problem<'_, N>,
        draft: &Draft<N>,
        (mut matrix, size): (Banded, usize),
        changes: &mut [Point<N>],
    ) -> bool {
        let Problem {
            degree, dimension, ..
        } = *problem;
        let count = self.count;
        // One layout serves a matrix with a row for each point, and one with a row for each coordinate.
        let at = |point: usize, axis: usize| (point * dimension + axis) * SIDES;
        let mut moves = vec![0.0; count * dimension * SIDES];
        let mut forces = moves.clone();
        for (side, handle, nth) in self.placed() {
            let index = self.index(side, nth);
            for (feature, vector) in (3 * side..).zip(handle.features(nth)) {
                for axis in 0..dimension {
                    let amount = vector.0[axis] * self.share(side, nth);
                    moves[at(index, axis) + feature] += amount;
                    for point in index.saturating_sub(degree)..count.min(index + degree + 1) {
                        for row in 0..size {
                            let entry = *matrix.at(point * size + row, index * size + axis % size);
                            let target = if size == 1 { axis } else { row };
                            forces[at(point, target) + feature] -= entry * amount;
                        }
                    }
                }
            }
        }
        for (row, forces) in forces.chunks_exact_mut(SIDES).enumerate() {
            forces[FEATURES] = changes[row / dimension].0[row % dimension];
        }
        let mut solution = forces.clone();
        let [start, end] = problem.anchors.each_ref().map(|anchor| anchor.tied());
        for index in (0..start).chain(count - end..count) {
            (0..size).for_each(|row| matrix.isolate(index * size + row));
            let own = at(index, 0)..at(index + 1, 0);
            solution[own.clone()].copy_from_slice(&moves[own]);
        }
        matrix.solve(&mut solution);

        let (solution, forces) = (
            solution.as_chunks::<SIDES>().0,
            forces.as_chunks::<SIDES>().0,
        );
        let work = |force: usize, motion: usize| -> f64 {
            let rows = forces.iter().zip(solution);
            rows.map(|(forces, moves)| forces[force] * moves[motion])
                .sum()
        };
        let programme = Programme {
            hessian: from_fn(|row| from_fn(|column| -work(row.min(column), row.max(column)))),
            descent: from_fn(|feature| work(FEATURES, feature)),
            origin: self.origin,
            least: self.least,
        };
        let Some(legs) = self.legs(&programme, draft) else {
            return false;
        };
        let features = programme.changes(legs);
        for (row, moves) in solution.iter().enumerate() {
            let followed: f64 = moves.iter().zip(features).map(|(by, x)| by * x).sum();
            changes[row / dimension].0[row % dimension] = moves[FEATURES] + followed;
        }
        for (side, handle, nth) in self.placed() {
            let [end, index] = [0, nth].map(|nth| self.index(side, nth));
            changes[index] =
                draft.points[end] - draft.points[index] + handle.offset(nth, legs[side]);
        }
        changes.iter().all(|change| change.norm().is_finite())
    }

    /// The best legs with which the handles agree on the points that they share.
    fn legs(&self, programme: &Programme, draft: &Draft<N>) -> Option<Legs> {
        let ties: Vec<[usize; 2]> = self
            .placed()
            .filter(|&(side, _, nth)| side == 0 && self.is_tied(side, nth))
            .map(|(_, _, nth)| [nth, self.count - 1 - nth])
            .collect();
        let legs = match self.handles {
            [Some(start), Some(end)] if !ties.is_empty() => {
                let chord = draft.points[self.count - 1] - draft.points[0];
                programme.descend_tied([start, end], chord, &ties)?
            }
            _ => programme.descend(self.origin),
        };
        let is_sane = legs.as_flattened().iter().all(|&leg| leg < LONGEST_LEG);
        is_sane.then_some(legs)
    }
}

/// The length of the samples' polygon, from the first as far as this `width` of the spline's parameter.
fn length_within<'a, const N: usize>(
    samples: impl Iterator<Item = &'a Sample<N>> + Clone,
    mut width: f64,
) -> f64 {
    let mut length = 0.0;
    for (from, to) in samples.clone().zip(samples.skip(1)) {
        let (step, leg) = ((to.u - from.u).abs(), (to.position - from.position).norm());
        if step > width {
            return length + leg * (width / step);
        }
        length += leg;
        width -= step;
    }
    length
}
