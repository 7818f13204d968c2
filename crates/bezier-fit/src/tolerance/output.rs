//! Turns candidates into the very numbers that are delivered, and keeps those that are proven.

use std::ops::Range;

use bernstein_core::internal::Point;
use bernstein_core::internal::Ratio;
use bernstein_core::{Continuity, CurveError, MAX_MAGNITUDE, Path, PathBuilder};
use bezier_metrics::internal::{Frame, Pieces};

use super::arc::interpolate;
use super::basis::Basis;
use super::candidate::Candidate;
use super::proof::{Claim, Prover};
use super::source::piece_reaching;
use crate::{Options, outline};

/// What a segment has to be proven against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contract<'a, const N: usize> {
    pub(super) source: &'a Pieces<N>,
    pub(super) frame: &'a Frame,
    pub(super) options: &'a Options,
    pub(super) spared: &'a outline::Spared,
    /// In the frame's units.
    pub(super) tolerance: f64,
}

/// Coordinates that a segment's end has to take, bit for bit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pin<'a> {
    Unpinned,
    Given(&'a [f64]),
    /// The last point delivered so far.
    Previous,
    /// The first point of the whole result.
    First,
}

#[derive(Clone, Debug)]
struct Proven {
    range: Range<f64>,
    coordinates: Range<usize>,
    /// In the frame's units.
    bound: f64,
}

/// The proven segments so far. Nothing gets in any other way.
#[derive(Debug, Default)]
pub(super) struct Output<const N: usize> {
    segments: Vec<Proven>,
    coordinates: Vec<f64>,
    prover: Prover<N>,
    pending: Vec<f64>,
    local: Vec<Point<N>>,
    shares: Vec<f64>,
    feet: Vec<f64>,
}

/// Segments taken out of an [`Output`], to be put back at the same place.
pub(super) struct SetAside(Vec<Proven>, Vec<f64>);

impl<const N: usize> Output<N> {
    pub(super) fn len(&self) -> usize {
        self.segments.len()
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.segments.truncate(len);
        self.coordinates
            .truncate(self.segments.last().map_or(0, |last| last.coordinates.end));
    }

    pub(super) fn set_aside(&mut self, from: usize) -> SetAside {
        let segments = self.segments.split_off(from);
        SetAside(
            segments,
            self.coordinates
                .split_off(self.segments.last().map_or(0, |last| last.coordinates.end)),
        )
    }

    pub(super) fn put_back(&mut self, from: usize, SetAside(segments, coordinates): SetAside) {
        self.truncate(from);
        self.segments.extend(segments);
        self.coordinates.extend(coordinates);
    }

    /// The path and its bound, in the frame's units.
    pub(super) fn to_path(&self, dimension: usize) -> Result<(Path, f64), CurveError> {
        let mut builder =
            PathBuilder::with_capacity(dimension, self.segments.len(), self.coordinates.len());
        for segment in &self.segments {
            builder.push(
                segment.range.clone(),
                &self.coordinates[segment.coordinates.clone()],
                None,
            )?;
        }
        Ok((
            builder.build()?,
            self.segments
                .iter()
                .map(|segment| segment.bound)
                .fold(0.0, f64::max),
        ))
    }

    /// Appends a span of the source itself, which is `exact` if these are its stored coordinates.
    pub(super) fn keep(
        &mut self,
        contract: &Contract<'_, N>,
        piece: usize,
        range: Range<f64>,
        coordinates: &[f64],
        exact: bool,
    ) -> Result<(), f64> {
        self.pending.clear();
        self.pending.extend_from_slice(coordinates);
        if exact
            && outline::is_finished(
                coordinates.len() / contract.frame.dimension() - 1,
                contract.options,
            )
        {
            self.append(range, 0.0);
            return Ok(());
        }
        self.prove_pending(contract, piece, range, false)
    }

    /// Appends the candidate if it can be proven; otherwise returns an estimate of its error.
    pub(super) fn commit(
        &mut self,
        contract: &Contract<'_, N>,
        candidate: &Candidate<N>,
        pins: [Pin<'_>; 2],
    ) -> Result<(), f64> {
        let pins = [0, 1].map(|side| {
            if candidate.conditions[side] == Continuity::None {
                Pin::Unpinned
            } else {
                pins[side]
            }
        });
        let (start, end, piece) = (
            candidate.ends[0].t,
            candidate.ends[1].t,
            candidate.ends[0].piece,
        );
        let (points, geometric) = (&candidate.points[..], !candidate.feet.is_empty());
        if candidate.basis != Basis::Pair {
            self.stage(contract.frame, points, pins);
            self.shares.clone_from(&candidate.shares);
            self.feet.clone_from(&candidate.feet);
            return self.prove_pending(contract, piece, start..end, geometric);
        }

        let joint = (points[1] + points[2]) * 0.5;
        let t = if geometric {
            nearest_parameter(contract.source, candidate, &joint)
        } else {
            start.midpoint(end)
        };
        if t <= start || t >= end {
            return Err(f64::INFINITY);
        }
        let (before, share) = (self.len(), (t - start) / (end - start));
        let halves = [
            (
                [points[0], points[1], joint],
                [pins[0], Pin::Unpinned],
                start..t,
                0.0..share,
                0.0,
            ),
            (
                [joint, points[2], points[3]],
                [Pin::Previous, pins[1]],
                t..end,
                share..1.0,
                0.5,
            ),
        ];
        for (half, pins, range, shares, first_foot) in halves {
            self.stage(contract.frame, &half, pins);
            self.shares.clear();
            self.feet.clear();
            for (share, foot) in candidate
                .shares
                .iter()
                .zip(&candidate.feet)
                .filter(|(share, _)| shares.contains(share))
            {
                self.shares
                    .push((share - shares.start) / (shares.end - shares.start));
                self.feet.push((2.0 * (foot - first_foot)).clamp(0.0, 1.0));
            }
            self.prove_pending(contract, piece, range, geometric)
                .inspect_err(|_| self.truncate(before))?;
        }
        Ok(())
    }

    fn stage(&mut self, frame: &Frame, points: &[Point<N>], pins: [Pin<'_>; 2]) {
        let dimension = frame.dimension();
        self.pending.clear();
        points
            .iter()
            .for_each(|point| frame.leave(point, &mut self.pending));
        for (at, pin) in [0, self.pending.len() - dimension].into_iter().zip(pins) {
            let point = match pin {
                Pin::Unpinned => continue,
                Pin::Given(point) => point,
                Pin::Previous => &self.coordinates[self.coordinates.len() - dimension..],
                Pin::First if self.coordinates.is_empty() => {
                    self.pending.copy_within(..dimension, at);
                    continue;
                }
                Pin::First => &self.coordinates[..dimension],
            };
            self.pending[at..at + dimension].copy_from_slice(point);
        }
    }

    /// The proof sees the coordinates after all rounding. `piece` is at or before the range.
    fn prove_pending(
        &mut self,
        contract: &Contract<'_, N>,
        piece: usize,
        range: Range<f64>,
        geometric: bool,
    ) -> Result<(), f64> {
        let Contract {
            source,
            frame,
            options,
            spared,
            tolerance,
        } = *contract;
        outline::finish(&mut self.pending, frame.dimension(), options, spared);
        if !self.pending.iter().all(|x| x.abs() <= MAX_MAGNITUDE) {
            return Err(f64::INFINITY);
        }
        self.local.clear();
        frame.enter(&self.pending, &mut self.local);
        let first = piece_reaching(source.list(), piece, range.start.next_up());
        let pieces = &source.list()[first..=piece_reaching(source.list(), first, range.end)];
        let matching = geometric.then_some((&self.shares[..], &self.feet[..]));
        let bound = self.prover.prove(
            &Claim {
                source,
                pieces,
                range: range.clone(),
                points: &self.local,
                matching,
            },
            tolerance,
        )?;
        self.append(range, bound);
        Ok(())
    }

    fn append(&mut self, range: Range<f64>, bound: f64) {
        let first = self.coordinates.len();
        self.coordinates.extend_from_slice(&self.pending);
        self.segments.push(Proven {
            range,
            coordinates: first..self.coordinates.len(),
            bound,
        });
    }
}

/// Where the source passes the joint of a pair.
fn nearest_parameter<const N: usize>(
    source: &Pieces<N>,
    candidate: &Candidate<N>,
    joint: &Point<N>,
) -> f64 {
    let [from, to] = &candidate.ends;
    let length = to.t - from.t;
    let mut t = from.t + length * interpolate(&candidate.feet, &candidate.shares, 0.5);
    for _ in 0..4 {
        let piece = &source.list()[piece_reaching(&source.list()[..=to.piece], from.piece, t)];
        let bernstein_core::internal::Jet { position, slope } =
            source.jet(piece, Ratio::of(t, piece.start, piece.end));
        let step = (*joint - position).dot(&slope) / (slope.dot(&slope) + 1e-200)
            * (piece.end - piece.start);
        t = (t + step.max(-0.05 * length).min(0.05 * length))
            .max(t.midpoint(from.t))
            .min(t.midpoint(to.t));
    }
    t
}
