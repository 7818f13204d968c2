//! Tries each part of an outline as it is, as lines and as curves, and keeps the smallest.

use std::ops::Range;

use bernstein_core::internal::Point;

use super::{Failure, Parts};
use crate::certifier::{Matching, Proposal, Rejection, Tail};
use crate::conditions::Conditions;
use crate::source::{Edge, Outline, Run, Stretch};
use crate::strategy::Stop;
use crate::task::Task;
use crate::{Metric, Options};

/// What a part costs. Fewer segments count first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    segments: usize,
    control_points: usize,
}

/// One way to deliver a part, set aside from the chain.
struct Version {
    tail: Tail,
    size: Size,
}

/// The smallest version of a part so far, or why its plain version failed.
struct Smallest {
    version: Result<Version, Failure>,
    /// The size without simplifying.
    plain: Option<Size>,
}

impl Smallest {
    fn size(&self) -> Option<Size> {
        self.version.as_ref().ok().map(|version| version.size)
    }

    fn most_control_points(&self) -> usize {
        self.plain.map_or(usize::MAX, |size| size.control_points)
    }

    fn consider(&mut self, other: Result<Version, Failure>) {
        if let Ok(Version { size, .. }) = other
            && size.control_points <= self.most_control_points()
            && self.size().is_none_or(|smallest| size < smallest)
        {
            self.version = other;
        }
    }
}

impl<const N: usize> Parts<N> {
    /// Appends the stretches, and returns whether that took less than they would on their own.
    pub(super) fn simplify(
        &mut self,
        task: &Task<'_, N>,
        stretches: &[Stretch<'_, N>],
        max_segments: usize,
    ) -> Result<bool, Failure> {
        let flatness = 0.98 * task.budget(task.metric).available;
        let mut is_simplified = false;
        for outline in Outline::all(task, stretches, flatness) {
            for part in outline.parts() {
                is_simplified |= self.simplify_part(task, &outline, part, max_segments)?;
                if self.certifier.chain.len() > max_segments {
                    return Err(Failure::Stopped(Stop::OutOfSegments(
                        outline.run(part).range.end,
                    )));
                }
            }
        }
        Ok(is_simplified)
    }

    fn simplify_part<'a>(
        &mut self,
        task: &Task<'_, N>,
        outline: &Outline<'a, N>,
        part: &'a [Edge<N>],
        max_segments: usize,
    ) -> Result<bool, Failure> {
        let first = self.certifier.chain.len();
        let stretches = part[0].stretches.start..part[part.len() - 1].stretches.end;
        // The limit is on the result, which may have fewer segments than there are stretches.
        let loose_limit = max_segments.saturating_add(stretches.len());
        let outcome = self.deliver(task, &outline.stretches[stretches.clone()], loose_limit);
        let mut smallest = Smallest {
            version: self.set_aside(task, first, outcome),
            plain: None,
        };
        smallest.plain = smallest.size();

        let has_points = stretches.clone().any(|stretch| outline.is_point(stretch));
        if has_points || part.iter().any(|edge| edge.may_be_line) {
            let deliver = |edge| self.deliver_edge(task, outline, edge, loose_limit);
            let outcome = part.iter().try_for_each(deliver);
            smallest.consider(self.set_aside(task, first, outcome));
        }

        // Where noise has broken the chords, a search finds quieter places for their ends.
        let options = task.options;
        let is_broken = smallest
            .size()
            .is_some_and(|size| size.segments > part.len());
        let allows_lines = !options.exact_degree && !options.asks_for_tangents();
        let is_polyline = part.iter().all(|edge| edge.may_be_line);
        if is_broken && allows_lines && is_polyline && options.degree > 1 {
            let outcome = self.cover_with_lines(task, outline.run(part), max_segments);
            smallest.consider(self.set_aside(task, first, outcome));
        }

        let fewer = smallest.size().map_or(usize::MAX, |size| size.segments - 1);
        let useful = fewer.min(smallest.most_control_points() / options.degree);
        // A single stretch has had its best already.
        if stretches.len() > 1 && useful > 0 {
            let limit = first.saturating_add(useful).min(max_segments);
            let outcome = self.cover(task, &outline.run(part), limit);
            smallest.consider(self.set_aside(task, first, outcome));
        }
        let is_simplified = smallest.size() != smallest.plain;
        self.certifier.chain.put_back(smallest.version?.tail);
        Ok(is_simplified)
    }

    fn cover_with_lines(
        &mut self,
        task: &Task<'_, N>,
        mut run: Run<'_, N>,
        max_segments: usize,
    ) -> Result<(), Failure> {
        let options = Options {
            degree: 1,
            ..task.options.clone()
        };
        let conditions = Conditions::new(&options, task.source.dimension());
        run.conditions = conditions.of_part(
            run.pieces.start == 0,
            run.pieces.end == task.source.list().len(),
        );
        self.cover(
            &Task {
                options: &options,
                ..*task
            },
            &run,
            max_segments,
        )
    }

    fn set_aside(
        &mut self,
        task: &Task<'_, N>,
        first: usize,
        outcome: Result<(), Failure>,
    ) -> Result<Version, Failure> {
        let chain = &mut self.certifier.chain;
        let size = Size {
            segments: chain.len() - first,
            control_points: chain.control_points_from(first, task.source.dimension()),
        };
        let tail = chain.set_aside(first);
        outcome.map(|()| Version { tail, size })
    }

    /// Appends an edge as its chord if it may be one, and else as it is.
    fn deliver_edge(
        &mut self,
        task: &Task<'_, N>,
        outline: &Outline<'_, N>,
        edge: &Edge<N>,
        max_segments: usize,
    ) -> Result<(), Failure> {
        if !edge.may_be_line {
            return self.deliver_without_points(
                task,
                outline,
                edge.stretches.clone(),
                max_segments,
            );
        }
        let mut pending = vec![edge.stretches.clone()];
        while let Some(stretches) = pending.pop() {
            let is_as_it_is = matches!(&outline.stretches[stretches.clone()], [Stretch::Kept { coordinates, .. }] if coordinates.len() == 2 * task.source.dimension());
            let rejection = match is_as_it_is {
                true => None,
                false => match self.submit_across(
                    task,
                    outline,
                    &stretches,
                    &outline.chord(&stretches),
                    Matching::EVEN,
                ) {
                    Ok(()) => continue,
                    Err(rejection) => Some(rejection),
                },
            };
            match rejection.filter(|_| stretches.len() > 1) {
                None => self.deliver(task, &outline.stretches[stretches], max_segments)?,
                Some(rejection) => {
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
        task: &Task<'_, N>,
        outline: &Outline<'_, N>,
        stretches: Range<usize>,
        max_segments: usize,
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
                let range = outline.merged(group.clone()).range;
                let piece = &task.source.list()[pieces.start];
                let shares =
                    [piece.start, piece.end].map(|t| (t - range.start) / (range.end - range.start));
                let matching = Matching {
                    shares: &shares,
                    feet: &[0.0, 1.0],
                };
                if self
                    .submit_across(
                        task,
                        outline,
                        &group,
                        task.source.pieces.points(piece),
                        matching,
                    )
                    .is_ok()
                {
                    continue;
                }
            }
            self.deliver(task, &outline.stretches[group], max_segments)?;
        }
        self.deliver(task, &outline.stretches[start..stretches.end], max_segments)
    }

    fn submit_across(
        &mut self,
        task: &Task<'_, N>,
        outline: &Outline<'_, N>,
        stretches: &Range<usize>,
        points: &[Point<N>],
        matching: Matching<'_>,
    ) -> Result<(), Rejection> {
        let run = outline.merged(stretches.clone());
        let proposal = Proposal {
            range: run.range,
            near_piece: run.pieces.start,
            points,
            weights: &[],
            end_points: run.end_points,
            matching: (task.metric == Metric::Geometric).then_some(matching),
        };
        self.certifier.submit(task, &proposal)
    }
}
