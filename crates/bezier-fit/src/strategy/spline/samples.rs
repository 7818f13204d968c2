//! Points of the source, which stay while the knots move among them.

use bernstein_core::internal::{Coefficient, Point, Ratio};

use crate::guards::TINY;
use crate::source::{Run, Source, find_piece};

/// A run starts with this many at least.
const FEWEST: usize = 24;

/// In radians over the whole run: a straight part is parametrised as if it turned so much.
const LEAST_TURN: f64 = 0.3;

/// As a share of the run's length: shorter legs would give a cusp any curvature.
const SHORTEST_LEGS: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<const N: usize> {
    pub(super) position: Point<N>,
    /// The draft's unit tangent at `u`, in a geometric fit.
    pub(super) tangent: Point<N>,
    /// The source's parameter.
    pub(super) t: f64,
    /// The spline's, which ascends too. In a parametric fit it is `t`.
    pub(super) u: f64,
    pub(super) weight: f64,
}

/// They include the run's two ends and the joints of its pieces.
#[derive(Debug, Default)]
pub(super) struct Samples<const N: usize> {
    pub(super) list: Vec<Sample<N>>,
    spare: Vec<Sample<N>>,
    /// For each span, the samples wanted in a unit of the parameter.
    densities: Vec<f64>,
    /// The gaps to be cut, each with its number of parts.
    cuts: Vec<(usize, f64)>,
}

#[inline(always)]
fn sample<const N: usize>(source: &Source<N>, piece: usize, t: f64) -> Sample<N> {
    Sample {
        position: source.position(piece, t),
        tangent: Point::ZERO,
        t,
        u: t,
        weight: 1.0,
    }
}

impl<const N: usize> Samples<N> {
    /// Enough to show the shape of each piece.
    #[inline(always)]
    pub(super) fn take(&mut self, source: &Source<N>, run: &Run<'_, N>) {
        self.list.clear();
        for index in run.pieces.clone() {
            let piece = &source.list()[index];
            let range = piece.start.max(run.range.start)..piece.end.min(run.range.end);
            let own = source.pieces.points(piece).len() - usize::from(!piece.rational);
            let count = own.max(FEWEST / run.pieces.len()).max(1);
            for step in 0..count {
                let t = Ratio::unit(step as f64 / count as f64).of_range(&range);
                if t < range.end && self.list.last().is_none_or(|last| last.t < t) {
                    self.list.push(sample(source, index, t));
                }
            }
        }
        self.list
            .push(sample(source, run.pieces.end - 1, run.range.end));
    }

    /// Makes `u` grow as ∫ κᵃ ds for this power a of the curvature. Over the `easing` share of that at either end,
    /// it turns to growing as `t`.
    pub(super) fn reparametrise(&mut self, power: f64, easing: [f64; 2]) {
        let count = self.list.len();
        let domain = self.list[0].t..self.list[count - 1].t;
        let leg = |index: usize| self.list[index + 1].position - self.list[index].position;
        let length: f64 = (0..count - 1).map(|index| leg(index).norm()).sum();
        if length == 0.0 {
            return;
        }
        let curvature = |index: usize| {
            let [before, after] = [0, 1].map(|side| leg(index.clamp(1, count - 2) - 1 + side));
            2.0 * (after.unit() - before.unit()).norm()
                / (before.norm() + after.norm()).max(SHORTEST_LEGS * length)
        };
        let step = |index: usize| match power {
            0.0 => leg(index).norm(),
            _ => {
                leg(index).norm()
                    * (curvature(index).midpoint(curvature(index + 1)) * length)
                        .hypot(LEAST_TURN)
                        .powf(power)
            }
        };
        let steps: Vec<f64> = (0..count - 1).map(step).collect();
        let total: f64 = steps.iter().sum();
        let width = domain.end - domain.start;
        // Of each step: how far it keeps the source's parametrisation, and its share under either.
        let mut passed = 0.0;
        let shares = steps
            .iter()
            .zip(self.list.array_windows())
            .map(|(step, [from, to])| {
                let middle = passed + 0.5 * step / total;
                passed += step / total;
                let nearness = |distance: f64, easing: f64| {
                    (1.0 - (distance / easing).powi(2)).max(0.0).powi(2)
                };
                let kept = nearness(middle, easing[0]).max(nearness(1.0 - middle, easing[1]));
                [kept * (to.t - from.t) / width, (1.0 - kept) * step / total]
            });
        let shares: Vec<[f64; 2]> = shares.collect();
        let [kept, free] = [0, 1].map(|which| shares.iter().map(|share| share[which]).sum::<f64>());
        let scale = (1.0 - kept) / free.max(TINY);
        let mut passed = 0.0;
        let mut least = domain.start;
        for (sample, [kept, free]) in self.list[1..count - 1].iter_mut().zip(shares) {
            passed += kept + scale * free;
            least = least.max(Ratio::unit(passed).of_range(&domain));
            sample.u = least;
        }
    }

    /// Makes `u` grow with the length between the first and the last of these samples.
    pub(super) fn by_chord_length(&mut self, range: std::ops::Range<usize>) {
        if let [from, inner @ .., to] = &mut self.list[range] {
            interpolate(from, to, inner);
        }
    }

    /// Adds samples until each span has about `per_span`, as far as `f64` allows. Returns whether there are new ones.
    #[inline(always)]
    pub(super) fn refine(
        &mut self,
        source: &Source<N>,
        first_piece: usize,
        breaks: &[f64],
        per_span: impl Fn(usize) -> f64,
        is_geometric: bool,
    ) -> bool {
        let before = self.list.len();
        self.densities.clear();
        self.densities.extend(
            breaks
                .array_windows()
                .enumerate()
                .map(|(span, [start, end])| per_span(span) / (end - start)),
        );
        for _ in 0..if is_geometric { 16 } else { 4 } {
            self.find_cuts(breaks);
            if self.cuts.is_empty() {
                break;
            }
            self.spare.clear();
            let mut copied = 0;
            let mut piece = first_piece;
            for &(index, parts) in &self.cuts {
                self.spare.extend_from_slice(&self.list[copied..=index]);
                copied = index + 1;
                let [from, to] = [&self.list[index], &self.list[index + 1]];
                piece = find_piece(source.list(), piece, from.t.next_up());
                let first = self.spare.len();
                for step in 1..parts as usize {
                    let t = Ratio::unit(step as f64 / parts).of_range(&(from.t..to.t));
                    if self.spare[self.spare.len() - 1].t < t && t < to.t {
                        self.spare.push(sample(source, piece, t));
                    }
                }
                if is_geometric {
                    interpolate(from, to, &mut self.spare[first..]);
                }
            }
            self.spare.extend_from_slice(&self.list[copied..]);
            std::mem::swap(&mut self.list, &mut self.spare);
        }
        self.list.len() > before
    }

    #[inline(always)]
    fn find_cuts(&mut self, breaks: &[f64]) {
        self.cuts.clear();
        let mut span = 0;
        for (index, [from, to]) in self.list.array_windows().enumerate() {
            let mut density = self.densities[span];
            while breaks[span + 1] < to.u && span + 1 < self.densities.len() {
                span += 1;
                density = density.max(self.densities[span]);
            }
            let parts = (to.u - from.u) * density;
            if parts > 1.25 {
                // More could crowd a long span for the sake of a short one beside it.
                self.cuts.push((index, parts.min(32.0).ceil()));
            }
        }
    }

    /// The spline's parameter at a `t` that has a sample, or else at the next one.
    pub(super) fn u_at(&self, t: f64) -> f64 {
        self.list[self
            .list
            .partition_point(|sample| sample.t < t)
            .min(self.list.len() - 1)]
        .u
    }
}

/// Gives new samples between two others their share of `u` by length.
fn interpolate<const N: usize>(from: &Sample<N>, to: &Sample<N>, new: &mut [Sample<N>]) {
    let mut previous = from.position;
    let mut length = 0.0;
    for sample in &mut *new {
        length += (sample.position - std::mem::replace(&mut previous, sample.position)).norm();
        sample.u = length;
    }
    let total = length + (to.position - previous).norm();
    let count = new.len() + 1;
    for (sample, index) in new.iter_mut().zip(1..) {
        let share = if total > 0.0 {
            sample.u / total
        } else {
            f64::from(index) / count as f64
        };
        sample.u = Ratio::unit(share).of_range(&(from.u..to.u));
        sample.tangent = from.tangent;
    }
}
