//! Turns a proposal into the very numbers that are delivered, and keeps it only if those are proven
//! to be within the tolerance. Nothing here knows how a proposal was found, or trusts it.
//!
//! The types of results live here and their fields are private to this module, so no other code can make one.

mod angle;
mod arc;
mod budget;
mod chain;
mod cubic;
mod derivatives;
#[cfg(test)]
mod faults;
mod feet;
mod finish;
mod hodograph;
mod limits;
mod matching;
mod operands;
mod own_spline;
mod proof;
mod result;
#[cfg(feature = "serde")]
mod serialization;
mod spline;
mod tangents;

use std::ops::Range;

use bernstein_core::MAX_MAGNITUDE;
use bernstein_core::internal::{Point, RawSpan, largest_magnitude, normalizing_power};

use self::arc::Circles;
pub(crate) use self::budget::ErrorBudget;
pub(crate) use self::chain::Chain;
use self::chain::are_identical;
pub use self::cubic::QuadraticSpline;
pub(crate) use self::cubic::{
    CubicCertifier, Joined, MastersCertifier, Proven, QUARTERS, Quadratic, Sink, Station, Warps,
    certify, check_row, quadratic_of,
};
pub(crate) use self::matching::Matching;
use self::operands::Operands;
pub(crate) use self::own_spline::OwnSpline;
use self::proof::Prover;
pub use self::result::Fit;
pub(crate) use self::spline::{FailedSpans, SplineProposal};
use crate::deviations::Deviations;
use crate::source::EndPoint;
use crate::task::Task;
use crate::{Metric, delivery};

/// Beside the largest: the proof squares products of weights, which must not underflow.
const LEAST_WEIGHT: f64 = 1e-30;

/// A polynomial or rational Bézier segment that is offered for a range of the source.
#[derive(Clone, Debug)]
pub(crate) struct Proposal<'a, const N: usize> {
    pub(crate) range: Range<f64>,
    /// A piece of the source at or shortly before the range.
    pub(crate) near_piece: usize,
    /// The control points, as vectors in the source's frame.
    pub(crate) points: &'a [Point<N>],
    /// Positive, or none for a polynomial.
    pub(crate) weights: &'a [f64],
    pub(crate) end_points: [EndPoint<'a>; 2],
    /// With one the geometric distance is bounded if the task asks for that, and otherwise the parametric.
    pub(crate) matching: Option<Matching<'a>>,
}

impl<'a, const N: usize> Proposal<'a, N> {
    /// A polynomial with free ends, for a parametric bound.
    #[inline(always)]
    pub(crate) fn new(range: Range<f64>, near_piece: usize, points: &'a [Point<N>]) -> Self {
        Self {
            range,
            near_piece,
            points,
            weights: &[],
            end_points: [EndPoint::Free; 2],
            matching: None,
        }
    }
}

/// Where and how badly a proposal fails.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rejection {
    /// The parameter of the source at which the proof gave up.
    pub(crate) at: f64,
    /// An estimate of the distance there, in the frame's units. It may be infinite.
    pub(crate) distance: f64,
}

impl Rejection {
    /// For a proposal that cannot even be measured.
    pub(crate) fn outright(range: &Range<f64>) -> Self {
        Self {
            at: range.start,
            distance: f64::INFINITY,
        }
    }
}

/// The only way into a result.
#[derive(Debug, Default)]
pub(crate) struct Certifier<const N: usize> {
    pub(crate) chain: Chain,
    prover: Prover<N>,
    circles: Circles<N>,
    /// The coordinates of the segment in hand.
    pending: Vec<f64>,
    /// The same, back in the frame.
    points: Vec<Point<N>>,
}

impl<const N: usize> Certifier<N> {
    /// Appends a proposal to the chain if it can be proven.
    pub(crate) fn submit(
        &mut self,
        task: &Task<'_, N>,
        proposal: &Proposal<'_, N>,
    ) -> Result<(), Rejection> {
        self.place(task, proposal);
        self.prove_pending(task, proposal)
    }

    /// Makes a proposal's points pending, as coordinates and with its end points.
    #[inline(always)]
    fn place(&mut self, task: &Task<'_, N>, proposal: &Proposal<'_, N>) {
        let dimension = task.source.dimension();
        self.pending.clear();
        task.source.frame.leave(proposal.points, &mut self.pending);
        let delivered = self.chain.coordinates();
        for (at, end_point) in [0, self.pending.len() - dimension]
            .into_iter()
            .zip(proposal.end_points)
        {
            let point = match end_point {
                EndPoint::Free => continue,
                EndPoint::Given(point) => point,
                EndPoint::Previous => &delivered[delivered.len() - dimension..],
                EndPoint::First if delivered.is_empty() => {
                    self.pending.copy_within(..dimension, at);
                    continue;
                }
                EndPoint::First => &delivered[..dimension],
            };
            // A call of memcpy would cost more than the copy.
            match (&mut self.pending[at..at + dimension], point) {
                ([x, y], [a, b]) => [*x, *y] = [*a, *b],
                ([x, y, z], [a, b, c]) => [*x, *y, *z] = [*a, *b, *c],
                (slot, _) => slot.copy_from_slice(point),
            }
        }
    }

    /// Appends the `coordinates` of a polynomial span of the source. Only if the source stores them
    /// so, or is that one point, and if delivery changes nothing, is there nothing to prove.
    pub(crate) fn keep(
        &mut self,
        task: &Task<'_, N>,
        pieces: Range<usize>,
        coordinates: &[f64],
    ) -> Result<(), Rejection> {
        let range = task.source.range_of(&pieces);
        let dimension = task.source.dimension();
        let span = task.curve.span_at(range.start);
        let is_exact = is_stored(&span, &range, coordinates)
            || task.source.frame.radius() == 0.0
                && coordinates
                    .chunks(dimension)
                    .all(|point| point == &span.coordinates[..dimension]);
        if is_exact && delivery::is_finished(coordinates.len() / dimension - 1, task.options) {
            self.chain.push(range, coordinates, &[], 0.0);
            self.chain.set_deviations(Deviations::ZERO);
            return Ok(());
        }
        self.pending.clear();
        self.pending.extend_from_slice(coordinates);
        self.prove_pending(task, &Proposal::new(range, pieces.start, &[]))
    }

    /// Appends the segments of one cubic. False if that is not a span of the source, or they lack the `end_points`.
    pub(crate) fn adopt(
        &mut self,
        task: &Task<'_, N>,
        proven: &Proven<'_>,
        end_points: [EndPoint<'_>; 2],
    ) -> bool {
        let dimension = task.source.dimension();
        let Proven {
            span,
            joints,
            coordinates,
            degree,
            bound,
            ..
        } = *proven;
        let own = task.curve.span_at(span.start);
        if task.metric != Metric::Geometric
            || !is_stored(&own, &(span.start..span.end), span.coordinates)
        {
            return false;
        }
        let delivered = self.chain.coordinates();
        let has = |point: &[f64], end_point| {
            let wanted = match end_point {
                EndPoint::Free => Some(point),
                EndPoint::Given(given) => Some(given),
                EndPoint::Previous => delivered.rchunks_exact(dimension).next(),
                EndPoint::First => delivered.get(..dimension),
            };
            wanted.is_some_and(|wanted| are_identical(point, wanted))
        };
        if !(has(&coordinates[..dimension], end_points[0])
            && has(&coordinates[coordinates.len() - dimension..], end_points[1]))
        {
            return false;
        }
        let bound = (bound * task.source.frame.scale()).max(f64::MIN_POSITIVE);
        let stride = degree * dimension;
        for (&[start, end], segment) in joints
            .array_windows()
            .zip(coordinates.windows(stride + dimension).step_by(stride))
        {
            self.chain.push(start..end, segment, &[], bound);
        }
        true
    }

    fn prove_pending(
        &mut self,
        task: &Task<'_, N>,
        proposal: &Proposal<'_, N>,
    ) -> Result<(), Rejection> {
        if proposal.weights.is_empty() {
            delivery::elevate(&mut self.pending, task.source.dimension(), task.options);
        }
        self.round_pending(task);
        let (bound, deviations) = self.bound_of_pending(task, proposal)?;
        self.chain.push(
            proposal.range.clone(),
            &self.pending,
            proposal.weights,
            bound,
        );
        self.chain.set_deviations(deviations);
        Ok(())
    }

    #[inline(always)]
    fn round_pending(&mut self, task: &Task<'_, N>) {
        let dimension = task.source.dimension();
        delivery::round(&mut self.pending, dimension, task.options, task.spared);
    }

    /// The proof sees the coordinates after all rounding, and never the proposal's own points.
    #[inline(always)]
    fn bound_of_pending(
        &mut self,
        task: &Task<'_, N>,
        proposal: &Proposal<'_, N>,
    ) -> Result<(f64, Deviations), Rejection> {
        let Proposal { range, weights, .. } = proposal;
        let radius = self.enter_pending(task).ok_or(Rejection::outright(range))?;
        if !weights.is_empty() {
            let scale = normalizing_power(largest_magnitude(weights));
            if weights.len() != self.points.len()
                || !weights
                    .iter()
                    .all(|weight| (LEAST_WEIGHT..4.0).contains(&(weight * scale)))
            {
                return Err(Rejection::outright(range));
            }
            for (point, weight) in self.points.iter_mut().zip(*weights) {
                *point = *point * (weight * scale);
            }
        }

        let operands = Operands::new(task, proposal, &self.points, radius);
        self.prover.prove_all(task, &operands, task.tolerance, 0)
    }

    /// Takes the pending coordinates into the frame, and returns how far out they lie. `None` if they
    /// are out of range.
    #[inline(always)]
    fn enter_pending(&mut self, task: &Task<'_, N>) -> Option<f64> {
        if !self
            .pending
            .iter()
            .fold(true, |all, x| all & (x.abs() <= MAX_MAGNITUDE))
        {
            return None;
        }
        self.points.clear();
        task.source.frame.enter(&self.pending, &mut self.points);
        Some(
            self.points
                .iter()
                .map(|point| point.dot(point))
                .fold(0.0, f64::max)
                .sqrt(),
        )
    }
}

/// Whether the polynomial with these `coordinates` on `range` is the span, number for number.
fn is_stored(span: &RawSpan<'_>, range: &Range<f64>, coordinates: &[f64]) -> bool {
    (span.start..span.end) == *range
        && span.is_bezier()
        && span.unequal_weights().is_none()
        && span.coordinates == coordinates
}
