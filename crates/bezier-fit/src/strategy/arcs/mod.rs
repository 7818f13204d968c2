//! Lines and circular arcs.
//!
//! What is a line or an arc already stays one. The rest gets the [`longest`] arcs between points of
//! the source, which meet at small kinks. For G¹ those only set the scale of the [`smooth`] search.

mod anchors;
mod biarcs;
mod chord;
mod limits;
mod longest;
mod nodes;
mod receiver;
mod smooth;
mod sweep;

use std::ops::Range;

use bernstein_core::internal::Point;
use bernstein_core::{Continuity, Path};

use self::chord::{Chord, Vector2};
use self::limits::{Limits, half_circle_at_most};
use self::nodes::Nodes;
use self::sweep::Sweep;
use super::arc_length::ArcLength;
use super::{Stop, Strategy, Stretches};
use crate::certifier::{Certifier, Chain, Matching, Proposal, Rejection};
use crate::conditions::Conditions;
use crate::source::{self, Circular, End, Run, Source};
use crate::task::Task;
use crate::{FitError, Metric, Options};

/// A curve may leave its plane by this share of the tolerance.
const FLAT: f64 = 0.25;

/// Arcs that are within this share of the curve's radius are the source's own.
const EXACT: f64 = 1e-9;

/// Within a curved run, a straight part is a line of its own from this many tolerances on.
const SHORTEST_STRAIGHT: f64 = 8.0;

#[derive(Debug, Default)]
pub(super) struct Arcs {
    arc_length: ArcLength,
    nodes: Nodes,
    sweep: Sweep,
}

impl<const N: usize> Strategy<N> for Arcs {
    fn conditions(&self, options: &Options, _: usize) -> Conditions {
        let all = match options.continuity.is_none() || options.asks_for_tangents() {
            true => Continuity::G1,
            false => Continuity::C(0),
        };
        Conditions::asked(options, all, |_| all)
    }

    fn prepare(&self, source: &mut Source<N>, tolerance: f64) -> Result<(), FitError> {
        source.find_plane();
        if source.plane.depth > (FLAT * tolerance).max(source.rounding_gap()) {
            let depth = source.frame.length_at_least(source.plane.depth);
            return Err(FitError::NotPlanar { depth });
        }
        Ok(())
    }

    fn stretches<'a>(&self, task: &Task<'a, N>, kept: Option<&'a Path>) -> Stretches<'a, N> {
        let list = source::stretches(task, kept)?;
        if task.options.simplify || task.tolerance < task.least_tolerance(task.metric) {
            return Ok(list);
        }
        Ok(source::merge_collinear(list, task.source, task.conditions))
    }

    fn cover(
        &mut self,
        task: &Task<'_, N>,
        run: &Run<'_, N>,
        certifier: &mut Certifier<N>,
        max_segments: usize,
    ) -> Result<(), Stop> {
        let budget = task.budget(Metric::Geometric).available;
        // The ends of an arc may lie on one side of the plane, and the source on the other.
        let depth = (2.0 * task.source.plane.depth).min(0.9 * budget);
        let available = ((budget - depth) * (budget + depth)).sqrt();
        Planner {
            task,
            run,
            certifier,
            work: self,
            limits: Limits::of(task).and(task.arc_limits),
            available,
            max_segments,
        }
        .cover_run()
    }

    fn passes_through(&self, task: &Task<'_, N>, chain: &Chain, is_kept: bool) -> bool {
        let frame = &task.source.frame;
        let mut spans = task.curve.into_spans();
        is_kept
            || chain.bound() <= EXACT * frame.radius() + 16.0 * frame.resolution()
                && spans.all(|span| span.degree() <= 1 || span.unequal_weights().is_some())
    }
}

/// The work on one run.
struct Planner<'a, const N: usize> {
    task: &'a Task<'a, N>,
    run: &'a Run<'a, N>,
    certifier: &'a mut Certifier<N>,
    work: &'a mut Arcs,
    limits: Limits,
    /// The largest error in the plane.
    available: f64,
    max_segments: usize,
}

impl<const N: usize> Planner<'_, N> {
    fn cover_run(&mut self) -> Result<(), Stop> {
        let source = self.task.source;
        // An outline has been given up for its smoothed form.
        let parts = if self.run.is_outlined() {
            Vec::new()
        } else {
            source.circular_parts(self.run)
        };
        let mut done = self.run.pieces.start;
        for part in parts {
            let is_polyline = part
                .pieces
                .clone()
                .all(|index| source.pieces.points(&source.list()[index]).len() <= 2);
            let stands_out =
                part.length >= SHORTEST_STRAIGHT * self.task.tolerance || part.sweep != 0.0;
            let is_whole = part.pieces == self.run.pieces;
            if !(is_whole || part.is_exact() && (stands_out || is_polyline && part.length > 0.0)) {
                continue;
            }
            self.approximate(done..part.pieces.start)?;
            done = if self.keep(&part) {
                part.pieces.end
            } else {
                part.pieces.start
            };
        }
        self.approximate(done..self.run.pieces.end)?;
        self.check_count(self.run.range.end, 0)
    }

    /// Stops if the chain has no room for `more` pieces at `t`.
    fn check_count(&self, t: f64, more: usize) -> Result<(), Stop> {
        match self.certifier.chain.len() + more > self.max_segments {
            true => Err(Stop::OutOfSegments(t)),
            false => Ok(()),
        }
    }

    /// The two ends of some of the run's pieces.
    fn ends_of(&self, pieces: &Range<usize>) -> [End<N>; 2] {
        let source = self.task.source;
        let part = self.run.part(pieces.clone(), source.range_of(pieces));
        let start = part.start(source);
        [start, self.end_at(&start, part.range.end)]
    }

    /// The far end at `t` of a piece that starts at `from`.
    #[inline(always)]
    fn end_at(&self, from: &End<N>, t: f64) -> End<N> {
        let mut end = End::UNSET;
        self.run.place_end(self.task.source, from, t, &mut end);
        end
    }

    fn approximate(&mut self, pieces: Range<usize>) -> Result<(), Stop> {
        if pieces.is_empty() {
            return Ok(());
        }
        let ends = self.ends_of(&pieces);
        match self.run.conditions.joint {
            Continuity::G1 if self.task.limits.has_angle() => self.cover_within_angle(&ends),
            Continuity::G1 => self.cover_for_receiver(&ends),
            _ => self.cover_with_longest(&ends),
        }
    }

    /// Submits a line or an arc of the source, the arc in equal parts of up to a half circle. Or else
    /// it submits nothing.
    fn keep(&mut self, part: &Circular) -> bool {
        let [start, end] = self.ends_of(&part.pieces);
        let count = part.half_circles();
        let bulge = half_circle_at_most((0.25 * part.sweep / count).tan());
        let before = self.certifier.chain.len();
        let mut from = start;
        for index in 1..=count as usize {
            let to = match index == count as usize {
                true => end,
                false => self
                    .task
                    .source
                    .end_of_sweep(part, part.sweep * index as f64 / count),
            };
            if self.submit([&from, &to], bulge).is_err() {
                self.certifier.chain.truncate(before);
                return false;
            }
            from = to;
        }
        true
    }

    #[inline(always)]
    fn flat(&self, vector: &Point<N>) -> Vector2 {
        self.task.source.plane.project(vector)
    }

    fn chord(&self, [from, to]: [&End<N>; 2]) -> Chord {
        Chord::new(self.flat(&from.position), self.flat(&to.position))
    }

    /// Submits an arc, or its chord if no machine would take it. The ends' directions play no part.
    fn submit(&mut self, [from, to]: [&End<N>; 2], bulge: f64) -> Result<(), Rejection> {
        let chord = (to.position - from.position).norm();
        let range = from.t..to.t;
        let mut end_points = self.run.end_points_of(&range);
        if let Some(stored) = self.run.stored_point(self.task.source, to.t, &to.position) {
            end_points[1] = stored;
        }
        let points = [from.position, to.position];
        let proposal = Proposal {
            end_points,
            matching: Some(Matching::EVEN),
            ..Proposal::new(range, from.piece, &points)
        };
        self.certifier
            .submit_arc(self.task, &proposal, self.admitted(chord, bulge))
    }

    /// The bulge, or 0 if no machine would take the arc.
    fn admitted(&self, chord: f64, bulge: f64) -> f64 {
        // The plan's chord and this one differ by rounding.
        let is_fit = bulge.abs() >= (1.0 - 1e-6) * self.limits.least_bulge(chord)
            && bulge.abs() <= 1.001 * self.limits.largest_bulge(chord);
        if is_fit { bulge } else { 0.0 }
    }
}
