//! Delivers a part plainly, tries the versions that its outline suggests, and keeps the smallest.

use std::ops::Range;

use bernstein_core::internal::Point;

use super::{Failure, Prepared};
use crate::certifier::{Matching, Proposal, Rejection};
use crate::source::{Edge, Outline, Run, Stretch, with_lines_apart};
use crate::strategy::{Size, Stop};
use crate::task::Task;
use crate::{Metric, Options};

/// The smallest version of a part so far, which is in the chain from `first` on.
struct Smallest {
    first: usize,
    /// Or why the plain version failed.
    size: Result<Size, Failure>,
    /// The size without simplifying.
    plain: Option<Size>,
}

impl Smallest {
    fn new(first: usize, size: Result<Size, Failure>) -> Self {
        let plain = size.as_ref().ok().copied();
        Self { first, size, plain }
    }

    fn count(&self) -> Option<usize> {
        self.size.as_ref().ok().map(|size| size.count)
    }

    fn most_control_points(&self) -> usize {
        self.plain.map_or(usize::MAX, |size| size.control_points)
    }

    /// Whether simplifying saved anything.
    fn verdict(self) -> Result<bool, Failure> {
        Ok(Some(self.size?) != self.plain)
    }
}

impl<const N: usize> Prepared<'_, N> {
    /// Appends the stretches, and returns whether that took less than they would on their own.
    pub(super) fn simplify(&mut self, stretches: &[Stretch<'_, N>]) -> Result<bool, Failure> {
        if self.strategy.is_whole() {
            return self.simplify_whole(stretches);
        }
        let task = self.task;
        let mut is_simplified = false;
        for outline in Outline::all(&task, stretches) {
            for part in outline.parts() {
                is_simplified |= self.simplify_part(&outline, part)?;
                if self.certifier.chain.len() > self.max_segments {
                    let t = outline.run(part).range.end;
                    return Err(Failure::Stopped(Stop::OutOfSegments(t)));
                }
            }
        }
        Ok(is_simplified)
    }

    /// Puts another `version` of the part in the chain, if that is smaller.
    fn consider(
        &mut self,
        smallest: &mut Smallest,
        version: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) {
        let earlier = self.certifier.chain.set_aside(smallest.first);
        if let Ok(size) = version(self).and_then(|()| self.size_from(smallest.first))
            && size.control_points <= smallest.most_control_points()
            && !smallest.size.as_ref().is_ok_and(|&least| least <= size)
        {
            smallest.size = Ok(size);
        } else {
            self.certifier.chain.put_back(earlier);
        }
    }

    /// A spline has one other version: a run from each corner of the outline to the next.
    fn simplify_whole(&mut self, stretches: &[Stretch<'_, N>]) -> Result<bool, Failure> {
        let task = self.task;
        let mut smallest = Smallest::new(0, self.deliver_all(stretches));
        let limit = smallest.most_control_points().min(self.max_segments);
        let between_corners = |this: &mut Self| {
            Outline::all(&task, &with_lines_apart(stretches, task.source)).try_for_each(|outline| {
                outline
                    .runs_between_corners(task.curve, task.options.corner_angle.is_some())
                    .try_for_each(|run| this.cover(&run, limit))
            })
        };
        if task.source.frame.radius() > 0.0 {
            if smallest.plain.is_none() {
                // If both fail, advice starts from this one.
                self.certifier.chain.truncate(0);
                between_corners(self)?;
                return self.size_from(0).map(|_| true);
            }
            self.consider(&mut smallest, between_corners);
        }
        smallest.verdict()
    }

    /// Segments have three: the edges' chords, other lines, and one run of curves.
    fn simplify_part<'a>(
        &mut self,
        outline: &Outline<'a, N>,
        part: &'a [Edge<N>],
    ) -> Result<bool, Failure> {
        let first = self.certifier.chain.len();
        let stretches = part[0].stretches.start..part[part.len() - 1].stretches.end;
        // The limit is on the result, which may have fewer segments than there are stretches.
        let loose_limit = self.max_segments.saturating_add(stretches.len());
        let plain = self.deliver(&outline.stretches[stretches.clone()], loose_limit);
        let plain = plain.inspect_err(|_| self.certifier.chain.truncate(first));
        let mut smallest = Smallest::new(first, plain.and_then(|()| self.size_from(first)));

        let has_points = stretches.clone().any(|stretch| outline.is_point(stretch));
        if has_points || part.iter().any(|edge| edge.may_be_line) {
            self.consider(&mut smallest, |this| {
                let deliver = |edge| this.deliver_edge(outline, edge, loose_limit);
                part.iter().try_for_each(deliver)
            });
        }

        // Where noise has broken the chords, a search finds quieter places for their ends.
        let options = self.task.options;
        let is_broken = smallest.count().is_some_and(|count| count > part.len());
        let allows_lines = !options.exact_degree && !options.asks_for_tangents();
        let is_polyline = part.iter().all(|edge| edge.may_be_line);
        if is_broken && allows_lines && is_polyline && options.degree > 1 {
            let run = outline.run(part);
            self.consider(&mut smallest, |this| this.cover_with_lines(run));
        }

        let fewer = smallest.count().map_or(usize::MAX, |count| count - 1);
        let useful = fewer.min(smallest.most_control_points() / options.degree);
        // A single stretch has had its best already.
        if stretches.len() > 1 && useful > 0 {
            let limit = first.saturating_add(useful).min(self.max_segments);
            self.consider(&mut smallest, |this| this.cover(&outline.run(part), limit));
        }
        smallest.verdict()
    }

    fn cover_with_lines(&mut self, mut run: Run<'_, N>) -> Result<(), Failure> {
        let source = self.task.source;
        let options = &Options {
            degree: 1,
            ..self.task.options.clone()
        };
        let conditions = self.strategy.conditions(options, source.dimension());
        run.conditions =
            conditions.of_part(run.pieces.start == 0, run.pieces.end == source.list().len());
        let mut lines = Prepared {
            task: Task {
                options,
                conditions,
                ..self.task
            },
            strategy: self.strategy,
            certifier: self.certifier,
            ..*self
        };
        lines.cover(&run, lines.max_segments)
    }

    /// Appends an edge as its chord if it may be one, and else as it is.
    fn deliver_edge(
        &mut self,
        outline: &Outline<'_, N>,
        edge: &Edge<N>,
        limit: usize,
    ) -> Result<(), Failure> {
        if !edge.may_be_line {
            return self.deliver_without_points(outline, edge.stretches.clone(), limit);
        }
        let line = 2 * self.task.source.dimension();
        let mut pending = vec![edge.stretches.clone()];
        while let Some(stretches) = pending.pop() {
            let own = &outline.stretches[stretches.clone()];
            if matches!(own, [Stretch::Kept { coordinates, .. }] if coordinates.len() == line) {
                self.deliver(own, limit)?;
                continue;
            }
            let run = outline.merged(stretches.clone());
            match self.submit_across(run, &outline.chord(&stretches), Matching::EVEN) {
                Ok(()) => {}
                Err(_) if own.len() == 1 => self.deliver(own, limit)?,
                Err(rejection) => {
                    // Cutting near the middle keeps the time at n log n.
                    let margin = stretches.len().div_ceil(4);
                    let cut = outline
                        .vertex_at(rejection.at)
                        .clamp(stretches.start + margin, stretches.end - margin);
                    pending.extend([cut..stretches.end, stretches.start..cut]);
                }
            }
        }
        Ok(())
    }

    /// Appends stretches, where a span that passes through takes over the range of points beside it.
    fn deliver_without_points(
        &mut self,
        outline: &Outline<'_, N>,
        stretches: Range<usize>,
        limit: usize,
    ) -> Result<(), Failure> {
        let mut solid = stretches
            .clone()
            .filter(|&stretch| !outline.is_point(stretch))
            .peekable();
        let mut start = stretches.start;
        while let Some(span) = solid.next() {
            let group = start..solid.peek().copied().unwrap_or(stretches.end);
            start = group.end;
            if let Stretch::Kept { pieces, .. } = &outline.stretches[span]
                && group.len() > 1
            {
                let run = outline.merged(group.clone());
                let range = &run.range;
                let piece = &self.task.source.list()[pieces.start];
                let shares =
                    [piece.start, piece.end].map(|t| (t - range.start) / (range.end - range.start));
                let matching = Matching {
                    shares: &shares,
                    feet: &[0.0, 1.0],
                };
                let points = self.task.source.pieces.points(piece);
                if self.submit_across(run, points, matching).is_ok() {
                    continue;
                }
            }
            self.deliver(&outline.stretches[group], limit)?;
        }
        self.deliver(&outline.stretches[start..stretches.end], limit)
    }

    fn submit_across(
        &mut self,
        run: Run<'_, N>,
        points: &[Point<N>],
        matching: Matching<'_>,
    ) -> Result<(), Rejection> {
        let proposal = Proposal {
            end_points: run.end_points,
            matching: (self.task.metric == Metric::Geometric).then_some(matching),
            ..Proposal::new(run.range, run.pieces.start, points)
        };
        self.certifier.submit(&self.task, &proposal)
    }
}
