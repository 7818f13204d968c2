//! The control points that fit the samples best, for given knots and parameters.
//!
//! The fit minimises Σ wᵢ rᵢᵀMᵢrᵢ with rᵢ = S(uᵢ) − Pᵢ. A parametric one has Mᵢ = I. A geometric one has
//! Mᵢ = I − (1 − λ)TᵢTᵢᵀ, so that a miss along the tangent Tᵢ counts only by λ. That is a damped Gauss–Newton
//! step on the distances between the shapes. The normal equations are banded. They are solved for the change
//! from a rough guess, which a little damping prefers wherever the samples leave a choice.

use bernstein_core::internal::{Banded, Coefficient, Point, Ratio, basis_values, is_small};

use super::anchor::Anchor;
use super::curved_ends::CurvedEnds;
use super::draft::{Draft, Span};
use super::samples::Sample;
use crate::guards::LEAST_DAMPING;
use crate::strategy::crossing::Crossing;

/// A kept tangent's leg is at least this share of its guess. One that collapses is a corner in all but name.
const LEAST_LEG: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct LeastSquares<const N: usize> {
    /// For [`Sums`] of any degree.
    numbers: Vec<f64>,
    points: Vec<Point<N>>,
    /// The right-hand sides, and then the changes.
    sides: Vec<Point<N>>,
}

/// What one span adds to the normal equations, with the scratch space for that.
struct Sums<'a, const N: usize> {
    /// Σ w bᵢ bⱼ over the samples, for the basis functions b.
    gram: &'a mut [f64],
    /// Σ w bᵢ bⱼ (1 − λ) T Tᵀ for j ≤ i, row by row; empty in a parametric fit.
    blocks: &'a mut [Point<N>],
    /// Σ w bᵢ M (P − S).
    sides: &'a mut [Point<N>],
    basis: &'a mut [f64],
    /// Of the distances from each knot before the span to each after it.
    reciprocals: &'a mut [f64],
}

/// One fit.
pub(super) struct Problem<'a, const N: usize> {
    pub(super) degree: usize,
    pub(super) dimension: usize,
    pub(super) samples: &'a [Sample<N>],
    pub(super) anchors: &'a [Anchor<N>; 2],
    /// The guess for a kept tangent's leg is at least this long.
    pub(super) shortest_leg: f64,
}

/// Keeps a control point on an end's tangent.
#[derive(Clone, Copy)]
struct TangentConstraint<const N: usize> {
    index: usize,
    direction: Point<N>,
    /// How far back it may go.
    least: f64,
}

/// What the ends leave of the control points.
struct Freedom<const N: usize> {
    /// How many are fixed at each end.
    fixed: [usize; 2],
    constraints: [Option<TangentConstraint<N>>; 2],
}

impl<const N: usize> Problem<'_, N> {
    /// Puts each control point on the samples' polygon at the mean of its knots, and then sets the ends.
    /// `None` if two tangents must meet in one point and do not.
    #[inline(always)]
    fn guess(&self, draft: &mut Draft<N>) -> Option<Freedom<N>> {
        let Self {
            degree, samples, ..
        } = *self;
        let mut at = 0;
        for (index, point) in draft.points.iter_mut().enumerate() {
            let knots = &draft.knots[index + 1..=index + degree];
            let u =
                knots[0] + knots.iter().map(|knot| knot - knots[0]).sum::<f64>() / degree as f64;
            while at + 2 < samples.len() && samples[at + 1].u < u {
                at += 1;
            }
            let [from, to] = [&samples[at], &samples[at + 1]];
            let share = if to.u > from.u {
                Ratio::of(u, from.u, to.u).before
            } else {
                0.0
            };
            *point = from.position + (to.position - from.position) * share;
        }
        let count = draft.points.len();
        let mut freedom = Freedom {
            fixed: self.anchors.each_ref().map(Anchor::fixed),
            constraints: [None; 2],
        };
        for (side, anchor) in self.anchors.iter().enumerate() {
            let inwards = |nth: usize, count: usize| if side == 0 { nth } else { count - 1 - nth };
            let knot = |nth: usize| draft.knots[inwards(nth, draft.knots.len())];
            for (nth, point) in anchor
                .points(degree, (degree + 1..).map(|nth| knot(nth) - knot(0)))
                .enumerate()
            {
                draft.points[inwards(nth, count)] = point;
            }
            if let Some(direction) = anchor.tangent {
                let [end, index] = [0, 1].map(|nth| inwards(nth, count));
                let leg = (draft.points[index] - draft.points[end])
                    .norm()
                    .max(self.shortest_leg);
                draft.points[index] = draft.points[end] + direction * leg;
                freedom.constraints[side] = Some(TangentConstraint {
                    index,
                    direction,
                    least: (LEAST_LEG - 1.0) * leg,
                });
            }
        }
        if let [Some(a), Some(b)] = freedom.constraints
            && a.index == b.index
        {
            let chord = draft.points[2] - draft.points[0];
            let Crossing { forth, back, miss } =
                Crossing::of(chord, [a.direction, b.direction], 0.5);
            if !(forth > 0.0 && back > 0.0 && miss <= 1e-8 * back) {
                return None;
            }
            draft.points[1] = draft.points[0] + a.direction * forth;
            freedom = Freedom {
                fixed: [2, 1],
                constraints: [None; 2],
            };
        }
        Some(freedom)
    }
}

impl<const N: usize> Freedom<N> {
    fn fixed_points(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..self.fixed[0]).chain(count - self.fixed[1]..count)
    }
}

impl<const N: usize> Sums<'_, N> {
    #[inline(always)]
    fn add(
        &mut self,
        samples: &[Sample<N>],
        draft: &Draft<N>,
        span: &Span,
        axes: usize,
        slack: f64,
    ) {
        let order = self.basis.len();
        let degree = order - 1;
        let points = &draft.points[span.first..][..order];
        let (before, after) = draft.knots[span.first + 1..][..2 * degree].split_at(degree);
        for (i, start) in before.iter().enumerate() {
            for (j, end) in after[..=i].iter().enumerate() {
                self.reciprocals[i * degree + j] = 1.0 / (end - start);
            }
        }
        let scale = 0.5 / (span.range.end - span.range.start);
        for index in span.samples.clone() {
            let sample = &samples[index];
            // Each span weighs the same, however its samples are spread.
            let stride =
                samples[(index + 1).min(samples.len() - 1)].u - samples[index.saturating_sub(1)].u;
            let weight = sample.weight * (stride * scale).min(1.0);
            basis_values(
                self.basis,
                #[inline(always)]
                |i, j| Ratio::unit((sample.u - before[i]) * self.reciprocals[i * degree + j]),
            );
            let mut miss = sample.position;
            for (&point, &value) in points.iter().zip(&*self.basis) {
                miss = miss - point * value;
            }
            let lightened = sample.tangent * (1.0 - slack);
            if axes > 0 {
                miss = miss - lightened * miss.whole().dot(&sample.tangent);
            }
            for a in 0..order {
                let weighted = weight * self.basis[a];
                self.sides[a] = self.sides[a] + miss * weighted;
                for b in 0..order {
                    self.gram[a * order + b] += weighted * self.basis[b];
                }
                for b in 0..=a {
                    let column = lightened * (weighted * self.basis[b]);
                    for axis in 0..axes {
                        let block = &mut self.blocks[(a * order + b) * axes + axis];
                        *block = *block + column * sample.tangent.0[axis];
                    }
                }
            }
        }
    }
}

impl<const N: usize> LeastSquares<N> {
    /// Sets the draft's control points, and returns whether the ends allow any. `slack` gives each span's λ,
    /// unless the fit is parametric.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        problem: &Problem<'_, N>,
        draft: &mut Draft<N>,
        slack: Option<&[f64]>,
    ) -> bool {
        draft.share_out(problem.samples);
        let Some(freedom) = problem.guess(draft) else {
            return false;
        };
        let curved = CurvedEnds::place(problem, draft);
        let (matrix, size) = match slack {
            None => (self.assemble::<false>(problem, draft, &[]), 1),
            Some(slack) => (
                self.assemble::<true>(problem, draft, slack),
                problem.dimension,
            ),
        };
        match (curved, slack) {
            (Some(ends), _) => {
                if !ends.solve(problem, draft, (matrix, size), &mut self.sides) {
                    return false;
                }
            }
            (None, None) => self.solve_each_axis(matrix, &freedom),
            (None, Some(_)) => self.solve_together(matrix, &freedom, problem),
        }
        for (point, &change) in draft.points.iter_mut().zip(&self.sides) {
            *point = *point + change;
        }
        draft.find_beziers(problem.degree);
        true
    }

    /// The normal equations, with the right-hand sides in `sides`. If they are `COUPLED`, each coordinate of
    /// each point has a row.
    #[inline(always)]
    fn assemble<const COUPLED: bool>(
        &mut self,
        problem: &Problem<'_, N>,
        draft: &Draft<N>,
        slack: &[f64],
    ) -> Banded {
        let order = problem.degree + 1;
        // Small points have three axes at most, and a constant count lets the loops unroll.
        let axes = match COUPLED {
            false => 0,
            true if const { is_small(N) } => 3,
            true => problem.dimension,
        };
        let size = if COUPLED { problem.dimension } else { 1 };
        let mut matrix = Banded::new(draft.points.len() * size, order * size - 1);
        self.sides.clear();
        self.sides.resize(draft.points.len(), Point::ZERO);
        let lengths = [order * (2 * order + 1), order * (1 + order * axes)];
        for (number, span) in draft.spans.iter().enumerate() {
            // On the stack the sums of a cubic can stay in registers.
            let mut small_numbers;
            let mut small_points;
            let (numbers, points) = if const { is_small(N) } && order == 4 {
                small_numbers = [0.0; 36];
                small_points = [Point::ZERO; 52];
                (
                    &mut small_numbers[..lengths[0]],
                    &mut small_points[..lengths[1]],
                )
            } else {
                self.numbers.clear();
                self.numbers.resize(lengths[0], 0.0);
                self.points.clear();
                self.points.resize(lengths[1], Point::ZERO);
                (&mut self.numbers[..], &mut self.points[..])
            };
            let (basis, numbers) = numbers.split_at_mut(order);
            let (gram, reciprocals) = numbers.split_at_mut(order * order);
            let (sides, blocks) = points.split_at_mut(order);
            let mut sums = Sums {
                gram,
                blocks,
                sides,
                basis,
                reciprocals,
            };
            sums.add(
                problem.samples,
                draft,
                span,
                axes,
                if COUPLED { slack[number] } else { 1.0 },
            );
            for a in 0..order {
                self.sides[span.first + a] = self.sides[span.first + a] + sums.sides[a];
                for axis in 0..size {
                    let row = matrix.row_from((span.first + a) * size + axis, span.first * size);
                    for b in 0..order {
                        let entries = &mut row[b * size..][..size];
                        if COUPLED {
                            let block = &sums.blocks[(a.max(b) * order + a.min(b)) * axes + axis];
                            entries
                                .iter_mut()
                                .zip(&block.0)
                                .for_each(|(entry, x)| *entry -= x);
                        }
                        entries[axis] +=
                            sums.gram[a * order + b] + if a == b { LEAST_DAMPING } else { 0.0 };
                    }
                }
            }
        }
        matrix
    }

    /// Leaves the changes in `sides`. The axes share one matrix N, and only the constraints tie them together. So
    /// the points are first left free, which gives X. With Z = N⁻¹ at the constrained ones, moving those by D costs
    /// (D − X)ᵀZ⁻¹(D − X), which two unknowns minimise; the other points follow by N⁻¹Z⁻¹(D − X).
    #[inline(always)]
    fn solve_each_axis(&mut self, mut matrix: Banded, freedom: &Freedom<N>) {
        let count = self.sides.len();
        for index in freedom.fixed_points(count) {
            matrix.isolate(index);
            self.sides[index] = Point::ZERO;
        }
        // Each row gets a second side, whose first two lanes are the constrained points' columns of the identity.
        let mut solution: Vec<Point<N>> = self
            .sides
            .iter()
            .flat_map(|&side| [side, Point::ZERO])
            .collect();
        for (side, constraint) in freedom.constraints.iter().enumerate() {
            constraint.inspect(|constraint| solution[2 * constraint.index + 1].0[side] = 1.0);
        }
        matrix.solve(&mut solution);
        let [free, direction] = [0, 1].map(|which| {
            freedom.constraints.map(|constraint| {
                constraint.map_or(Point::ZERO, |constraint| {
                    [solution[2 * constraint.index], constraint.direction][which]
                })
            })
        });
        let inverse = |row: usize, column: usize| match [
            freedom.constraints[row],
            freedom.constraints[column],
        ] {
            [Some(constraint), Some(_)] => solution[2 * constraint.index + 1].0[column],
            _ => f64::from(row == column),
        };
        let determinant = inverse(0, 0) * inverse(1, 1) - inverse(0, 1) * inverse(1, 0);
        let own = [inverse(1, 1) / determinant, inverse(0, 0) / determinant];
        let shared = -inverse(0, 1) / determinant;
        let coupling = shared * direction[0].dot(&direction[1]);
        let pull = [0, 1]
            .map(|side| direction[side].dot(&(free[side] * own[side] + free[1 - side] * shared)));
        let least = freedom
            .constraints
            .map(|constraint| constraint.map_or(0.0, |constraint| constraint.least));
        let best_for = |side: usize, other: f64| {
            ((pull[side] - coupling * other) / own[side]).max(least[side])
        };
        let first = ((pull[0] * own[1] - pull[1] * coupling)
            / (own[0] * own[1] - coupling * coupling))
            .max(least[0]);
        let second = best_for(1, first);
        let slid = [direction[0] * best_for(0, second), direction[1] * second];
        let forces = [0, 1].map(|side| {
            (slid[side] - free[side]) * own[side] + (slid[1 - side] - free[1 - side]) * shared
        });
        for (change, &[free, columns]) in self.sides.iter_mut().zip(solution.as_chunks().0) {
            *change = free + forces[0] * columns.0[0] + forces[1] * columns.0[1];
        }
        for (constraint, slid) in freedom.constraints.iter().zip(slid) {
            constraint.inspect(|constraint| self.sides[constraint.index] = slid);
        }
    }

    /// Leaves the changes in `sides`. A constrained point's rows and columns are projected onto its direction.
    #[inline(always)]
    fn solve_together(
        &mut self,
        mut matrix: Banded,
        freedom: &Freedom<N>,
        problem: &Problem<'_, N>,
    ) {
        let count = self.sides.len();
        let Problem {
            dimension, degree, ..
        } = *problem;
        for index in freedom.fixed_points(count) {
            (0..dimension).for_each(|axis| matrix.isolate(index * dimension + axis));
            self.sides[index] = Point::ZERO;
        }
        for &TangentConstraint {
            index, direction, ..
        } in freedom.constraints.iter().flatten()
        {
            self.sides[index] = direction * direction.dot(&self.sides[index]);
            let own = index * dimension;
            let direction = &direction.0[..dimension];
            for is_row in [true, false] {
                for other in index.saturating_sub(degree) * dimension
                    ..count.min(index + degree + 1) * dimension
                {
                    let place = |axis: usize| {
                        if is_row {
                            (own + axis, other)
                        } else {
                            (other, own + axis)
                        }
                    };
                    let along: f64 = (0..dimension)
                        .map(|axis| *matrix.at(place(axis).0, place(axis).1) * direction[axis])
                        .sum();
                    (0..dimension).for_each(|axis| {
                        *matrix.at(place(axis).0, place(axis).1) = along * direction[axis]
                    });
                }
            }
            for (a, b) in (0..dimension).flat_map(|a| (0..dimension).map(move |b| (a, b))) {
                *matrix.at(own + a, own + b) += f64::from(a == b) - direction[a] * direction[b];
            }
        }
        let mut solution: Vec<f64> = self
            .sides
            .iter()
            .flat_map(|side| &side.0[..dimension])
            .copied()
            .collect();
        matrix.solve(&mut solution);
        for (change, coordinates) in self.sides.iter_mut().zip(solution.chunks_exact(dimension)) {
            change.0[..dimension].copy_from_slice(coordinates);
        }
        for &TangentConstraint {
            index,
            direction,
            least,
        } in freedom.constraints.iter().flatten()
        {
            self.sides[index] = direction * direction.dot(&self.sides[index]).max(least);
        }
    }
}
