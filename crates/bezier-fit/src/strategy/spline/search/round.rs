//! One round of a search: the best draft for given knots, and its errors.

use super::{Search, Work};
use crate::strategy::spline::layout::Layout;
use crate::strategy::spline::least_squares::Problem;

/// A fit whose errors are within this factor of the target is reweighted, so many times.
const NEARLY: f64 = 1.3;
const REWEIGHTINGS: usize = 2;

/// A slide must cost something, or the equations of a straight span are singular.
const LEAST_SLACK: f64 = 1e-10;

impl<const N: usize> Search<'_, N> {
    /// Fits a draft with these knots, and finds its errors. If those are nearly small enough, it weighs the
    /// samples by their distances and fits again, as in Lawson's way to the least largest error.
    #[inline(always)]
    pub(super) fn fit(&mut self, degree: usize, layout: &Layout) {
        let source = self.task.source;
        let per_span = self.samples_per_span();
        let has_new = self.refine(&layout.breaks, |_| per_span, self.is_geometric);
        let work = &mut *self.work;
        if has_new && self.has_feet {
            work.project(degree, self.target);
        }
        work.draft.set_knots(degree, layout.knots(degree));
        work.samples
            .list
            .iter_mut()
            .for_each(|sample| sample.weight = 1.0);
        // A geometric fit needs one step to get its tangents.
        let plain_steps = 1 + usize::from(self.is_geometric && !self.has_feet);
        for step in 0..plain_steps + REWEIGHTINGS {
            if self.has_feet {
                work.draft.share_out(&work.samples.list);
                work.find_slack(self.target);
            }
            let problem = Problem {
                degree,
                dimension: source.dimension(),
                samples: &work.samples.list,
                anchors: &self.anchors,
                shortest_leg: 5e-5 * self.target,
            };
            if !work.least_squares.solve(
                &problem,
                &mut work.draft,
                self.has_feet.then_some(&work.slack),
            ) {
                // The ends cannot share their control points. This error asks for more spans.
                work.errors = vec![2.0; layout.spans()];
                work.plain_errors = vec![8.0; layout.spans()];
                return;
            }
            if self.is_geometric {
                work.project(degree, self.target);
                work.draft.share_out(&work.samples.list);
                self.has_feet = true;
            } else {
                work.draft
                    .measure(degree, &work.samples.list, &mut work.distances);
            }
            work.draft
                .find_errors(&work.distances, self.target, &mut work.errors);
            if step < plain_steps {
                work.plain_errors.clone_from(&work.errors);
            }
            let worst = layout.worst(&work.errors);
            if worst <= 1.0 || step + 1 >= plain_steps && worst > NEARLY {
                break;
            }
            if step + 1 >= plain_steps {
                for (sample, distance) in work.samples.list.iter_mut().zip(&work.distances) {
                    sample.weight *= 0.1 + distance / self.target;
                }
            }
        }
        if !self.task.limits.is_none() {
            self.raise_errors();
        }
        if source.dimension() > 1 {
            self.refuse_loops(degree);
        }
    }

    /// Fails the spans that turn more than the source. A geometric fit has stalled there, and more knots would
    /// not get it going again, so its samples start anew by chord length.
    #[inline(always)]
    fn refuse_loops(&mut self, degree: usize) {
        let Work {
            draft,
            samples,
            errors,
            plain_errors,
            ..
        } = &mut *self.work;
        let noise = self.target * if self.is_geometric { 0.005 } else { 0.05 };
        for (index, error) in errors
            .iter_mut()
            .enumerate()
            .filter(|(_, error)| **error <= 1.0)
        {
            if !draft.turns_more(degree, index, &samples.list, noise) {
                continue;
            }
            *error = 2.0;
            plain_errors[index] = 4.0;
            if self.is_geometric {
                let [before, after] = [
                    index.saturating_sub(2),
                    (index + 2).min(draft.spans.len() - 1),
                ];
                samples.by_chord_length(
                    draft.spans[before].samples.start..draft.spans[after].samples.end,
                );
                plain_errors[index] = 1.0;
                self.has_feet = false;
            }
        }
    }
}

impl<const N: usize> Work<N> {
    /// Finds the samples' feet and distances, to a tenth of the target.
    #[inline(always)]
    pub(super) fn project(&mut self, degree: usize, target: f64) {
        let samples = &mut self.samples.list;
        self.draft
            .project(degree, samples, 0.1 * target, &mut self.distances);
    }

    /// Sliding by δ along a bend of radius R leaves it by δ²/2R, which the step does not see. So a slide is
    /// charged about as much: λδ² is the square of the target where δ²/2R is the target.
    #[inline(always)]
    fn find_slack(&mut self, target: f64) {
        let samples = &self.samples.list;
        self.slack.clear();
        self.slack.extend(self.draft.spans.iter().map(|span| {
            let around =
                span.samples.start.saturating_sub(1)..samples.len().min(span.samples.end + 1);
            let [first, middle, last] = [
                around.start,
                around.start.midpoint(around.end - 1),
                around.end - 1,
            ]
            .map(|index| &samples[index]);
            let length = (middle.position - first.position).norm()
                + (last.position - middle.position).norm();
            let turn =
                (middle.tangent - first.tangent).norm() + (last.tangent - middle.tangent).norm();
            (0.3 * target * (turn + 0.1) / length).clamp(LEAST_SLACK, 1.0)
        }));
    }
}
