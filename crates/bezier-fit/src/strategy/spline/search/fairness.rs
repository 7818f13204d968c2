//! Holds a draft to the [guard](crate::strategy::fairness) against spikes.

use super::Search;
use crate::strategy::Stop;
use crate::strategy::fairness::{Original, bend_through};
use crate::strategy::spline::layout::Layout;

/// A section with a spike is asked for an error so many times smaller, at most so often.
const CLOSER: f64 = 2.0;
const MOST_TRIES: usize = 10;

/// A section is not asked for less than this share of the source's size, which rounding may not allow.
const CLOSEST: f64 = 1e-9;

impl<const N: usize> Search<'_, N> {
    /// As [`descend`](Self::descend), to a draft without spikes. A closer fit follows the curvature better,
    /// where more knots at the spike itself would crowd and make others.
    pub(super) fn descend_fairly(&mut self, layout: Layout, room: usize) -> Result<Layout, Stop> {
        let mut layout = self.descend(layout, room)?;
        let mut error = self.target;
        for _ in 0..MOST_TRIES {
            error /= CLOSER;
            let spiked = self.spiked_spans();
            if spiked.is_empty() || error < CLOSEST * self.task.source.frame.radius() {
                break;
            }
            self.has_spiked = true;
            layout.distrust(&spiked, CLOSER);
            layout = self.descend(layout, room)?;
        }
        Ok(layout)
    }

    /// A spline spreads a bend over its neighbours, so a span may bend as much as any of the run does.
    pub(super) fn spiked_spans(&self) -> Vec<usize> {
        if !self.is_guarded {
            return Vec::new();
        }
        let (draft, samples) = (&self.work.draft, &self.work.samples.list);
        let bends = samples
            .array_windows()
            .map(|[a, b, c]| bend_through([a.position, b.position, c.position]));
        let bend = bends.fold(0.0, f64::max);
        // A parametric search may have added samples since it kept this draft.
        let before = |u: f64| samples.partition_point(|sample| sample.u < u);
        let is_spiked = |&index: &usize| {
            let range = &draft.spans[index].range;
            let ends = [
                before(range.start).saturating_sub(1),
                before(range.end).min(samples.len() - 1),
            ];
            let original = Original {
                source: self.task.source,
                near_piece: self.run.pieces.start,
                range: samples[ends[0]].t..samples[ends[1]].t,
                bend,
            };
            original
                .spike_of(draft.bezier(self.task.options.degree, index))
                .is_some()
        };
        (0..draft.spans.len()).filter(is_spiked).collect()
    }
}
