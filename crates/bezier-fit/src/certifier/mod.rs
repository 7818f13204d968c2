//! Turns a proposal into the very numbers that are delivered, and keeps it only if those are proven
//! to be within the tolerance. Nothing here knows how a proposal was found, or trusts it.

mod arc;
mod budget;
mod chain;
mod cubic;
mod feet;
mod matching;
mod proof;
mod spline;

use std::ops::Range;

use bernstein_core::MAX_MAGNITUDE;
use bernstein_core::internal::{Point, largest_magnitude, normalizing_power};
use bezier_metrics::internal::accelerated;

use self::arc::Circles;
pub(crate) use self::budget::ErrorBudget;
use self::chain::are_identical;
pub(crate) use self::chain::{Chain, Tail};
pub(crate) use self::cubic::{
    CubicCertifier, Joined, MastersCertifier, QUARTERS, Quadratic, Sink, Station, Warps,
    quadratic_of,
};
pub(crate) use self::matching::Matching;
use self::proof::{Operands, Prover};
pub(crate) use self::spline::SplineProposal;
use crate::delivery;
use crate::source::EndPoint;
use crate::task::Task;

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
    /// With one the geometric distance is bounded, and otherwise the parametric.
    pub(crate) matching: Option<Matching<'a>>,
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

    /// Appends the `coordinates` of a polynomial span of the source, which are `exact` if the source
    /// stores them so. Only then, and if delivery changes nothing, is there nothing to prove.
    pub(crate) fn keep(
        &mut self,
        task: &Task<'_, N>,
        pieces: Range<usize>,
        coordinates: &[f64],
        exact: bool,
    ) -> Result<(), Rejection> {
        let range = task.source.list()[pieces.start].start..task.source.list()[pieces.end - 1].end;
        if exact
            && delivery::is_finished(
                coordinates.len() / task.source.dimension() - 1,
                task.options,
            )
        {
            self.chain.push(range, coordinates, &[], 0.0);
            return Ok(());
        }
        self.pending.clear();
        self.pending.extend_from_slice(coordinates);
        let proposal = Proposal {
            range,
            near_piece: pieces.start,
            points: &[],
            weights: &[],
            end_points: [EndPoint::Free; 2],
            matching: None,
        };
        self.prove_pending(task, &proposal)
    }

    /// Appends segments that a [`CubicCertifier`] has proven, with their `bound` in
    /// coordinate units. False if they lack the `end_points`.
    pub(crate) fn adopt(
        &mut self,
        task: &Task<'_, N>,
        joined: &Joined,
        bound: f64,
        end_points: [EndPoint<'_>; 2],
    ) -> bool {
        let dimension = task.source.dimension();
        let Joined {
            joints,
            coordinates,
        } = joined;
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
        let stride = (coordinates.len() - dimension) / joined.len();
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
        delivery::round(
            &mut self.pending,
            task.source.dimension(),
            task.options,
            task.spared,
        );
        let bound = accelerated::<N, _>(
            #[inline(always)]
            || self.bound_of_pending(task, proposal),
        )?;
        self.chain.push(
            proposal.range.clone(),
            &self.pending,
            proposal.weights,
            bound,
        );
        Ok(())
    }

    /// The proof sees the coordinates after all rounding, and never the proposal's own points.
    #[inline(always)]
    fn bound_of_pending(
        &mut self,
        task: &Task<'_, N>,
        proposal: &Proposal<'_, N>,
    ) -> Result<f64, Rejection> {
        let Proposal { range, weights, .. } = proposal;
        let radius = self.enter_pending(task).ok_or(Rejection::outright(range))?;
        if !weights.is_empty() {
            let scale = normalizing_power(largest_magnitude(weights));
            // The proof squares products of weights, which must not underflow.
            if weights.len() != self.points.len()
                || !weights
                    .iter()
                    .all(|weight| (1e-30..4.0).contains(&(weight * scale)))
            {
                return Err(Rejection::outright(range));
            }
            for (point, weight) in self.points.iter_mut().zip(*weights) {
                *point = *point * (weight * scale);
            }
        }

        let operands = Operands::new(task.source, proposal, &self.points, radius);
        self.prover.prove(&operands, task.tolerance)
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

#[cfg(test)]
mod tests {
    use super::{Certifier, Matching, Proposal, Rejection};
    use crate::Metric::{self, Geometric, Parametric};
    use crate::samples::{Loaded, parabola, polyline, quarter_circle};
    use crate::source::EndPoint;

    /// The bound, in the curve's units, for one segment over the whole source.
    fn certify(
        loaded: &Loaded,
        points: &[[f64; 2]],
        weights: &[f64],
        metric: Metric,
        tolerance: f64,
    ) -> Result<f64, Rejection> {
        let points: Vec<_> = points.iter().map(|&point| loaded.enter(point)).collect();
        let proposal = Proposal {
            range: loaded.source.pieces.domain(),
            // A wrong hint must not hide the pieces before it.
            near_piece: loaded.source.list().len() - 1,
            points: &points,
            weights,
            end_points: [EndPoint::Free; 2],
            matching: (metric == Geometric).then_some(Matching::EVEN),
        };
        let mut certifier = Certifier::default();
        let outcome = certifier.submit(&loaded.task(metric, tolerance), &proposal);
        assert_eq!(certifier.chain.len(), usize::from(outcome.is_ok()));
        outcome.map(|()| certifier.chain.bound() / loaded.source.frame.scale())
    }

    #[test]
    fn a_chord_is_accepted_just_above_its_distance_and_not_below() {
        // t - t² peaks at 1/4, which is √2 times the distance square to the chord.
        for (metric, distance) in [(Parametric, 0.25), (Geometric, 0.25 / 2.0_f64.sqrt())] {
            let at = |tolerance| {
                certify(
                    &Loaded::new(&parabola()),
                    &[[0.0, 0.0], [1.0, 1.0]],
                    &[],
                    metric,
                    tolerance,
                )
            };
            assert!((distance..=1.001 * distance).contains(&at(1.001 * distance).unwrap()));
            assert!(at(distance * (1.0 - 1e-12)).is_err());
        }
    }

    #[test]
    fn rational_segments_are_proven_too() {
        let loaded = Loaded::new(&quarter_circle());
        let corner = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        assert!(certify(&loaded, &corner, &[3.0, 3.0, 6.0], Parametric, 1e-12).is_ok());
        // The same arc at another pace.
        let even = [1.0, 0.5_f64.sqrt(), 1.0];
        assert!(certify(&loaded, &corner, &even, Parametric, 0.1).is_err());
        assert!(certify(&loaded, &corner, &even, Geometric, 1e-6).is_ok());
        let wider = corner.map(|point| point.map(|x| 1.01 * x));
        assert!(
            (0.01..0.0101).contains(&certify(&loaded, &wider, &even, Geometric, 0.0101).unwrap())
        );
        assert!(certify(&loaded, &wider, &even, Geometric, 0.0099).is_err());
        assert!(certify(&loaded, &corner, &[1.0, -1.0, 2.0], Geometric, 100.0).is_err());
    }

    #[test]
    fn a_rejection_says_where() {
        let mut points: Vec<[f64; 2]> = (0..=20).map(|i| [f64::from(i), 0.0]).collect();
        points[7][1] = 1.0;
        for metric in [Parametric, Geometric] {
            let rejection = certify(
                &Loaded::new(&polyline(&points)),
                &[[0.0, 0.0], [20.0, 0.0]],
                &[],
                metric,
                0.5,
            )
            .unwrap_err();
            assert!((6.5..=7.5).contains(&rejection.at), "{rejection:?}");
        }
    }

    #[test]
    fn doubling_back_costs_half_its_length() {
        let loaded = Loaded::new(&polyline(&[
            [0.0, 0.0],
            [6.0, 0.0],
            [4.0, 0.0],
            [10.0, 0.0],
        ]));
        assert!(certify(&loaded, &[[0.0, 0.0], [10.0, 0.0]], &[], Geometric, 0.99).is_err());
        assert!(certify(&loaded, &[[0.0, 0.0], [10.0, 0.0]], &[], Geometric, 1.03).is_ok());
    }

    #[test]
    fn the_rounded_numbers_are_what_is_proven() {
        let mut loaded = Loaded::new(&polyline(&[[0.0, 0.4], [10.0, 0.4]]));
        loaded.options = loaded.options.with_decimals(0);
        let at = |tolerance| {
            certify(
                &loaded,
                &[[0.0, 0.4], [10.0, 0.4]],
                &[],
                Parametric,
                tolerance,
            )
        };
        assert!(at(0.39).is_err());
        assert!((0.4..0.400001).contains(&at(0.41).unwrap()));
    }
}
