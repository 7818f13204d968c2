//! How a draft's spans stand to the task's limits besides the distance.

use super::Search;
use crate::source::find_piece;
use crate::strategy::spline::hints::{Hint, hints};
use crate::strategy::steering::{Pairing, Shape};

/// A span that has a wrong direction would otherwise ask for very many in its place.
const LARGEST_EXCESS: f64 = 100.0;

/// A long spline gets so many times the spans that perfect knots would need, since finding those takes many rounds.
const SPARE: f64 = 1.1;

/// Among fewer failed spans, a majority may be chance.
const MANY_SPANS: usize = 16;

impl<const N: usize> Search<'_, N> {
    /// Raises each span's errors to what its deviations stand for.
    #[inline(never)]
    pub(super) fn raise_errors(&mut self) {
        let (task, run) = (self.task, self.run);
        // Reweighting gains nothing on a deviation.
        let effort = self.effort();
        let spare = if self.work.draft.spans.len() > 2 * MANY_SPANS {
            SPARE
        } else {
            1.0
        };
        let gain = effort.gain / spare.powf(effort.power);
        let work = &mut *self.work;
        let hints = match self.is_geometric {
            true => hints(
                task,
                run,
                &work.draft,
                &work.samples.list,
                0.01 * self.target,
            ),
            false => Vec::new(),
        };
        let mut start = run.range.start;
        let mut near_piece = run.pieces.start;
        for (index, span) in work.draft.spans.iter().enumerate() {
            let (end, matching) = hints
                .get(index)
                .map_or((span.range.end, None), Hint::matching);
            let range = std::mem::replace(&mut start, end)..end;
            if range.is_empty() {
                continue;
            }
            near_piece = find_piece(task.source.list(), near_piece, range.start);
            let pairing = Pairing {
                task,
                range,
                near_piece,
                shape: Shape::Polynomial(work.draft.bezier(task.options.degree, index)),
                matching,
            };
            let excess = pairing.estimate().excess.min(LARGEST_EXCESS);
            self.is_hopeless |= excess > 1.0 && pairing.is_below_rounding();
            work.errors[index] = work.errors[index].max(excess);
            work.plain_errors[index] = work.plain_errors[index].max(excess / gain);
        }
    }

    /// Whether so many `failed` proofs show that rounding is at fault. With shorter spans it would turn
    /// tangents even more.
    pub(super) fn is_below_rounding(&self, failed: usize) -> bool {
        !self.task.limits.is_none()
            && failed >= MANY_SPANS
            && 2 * failed > self.work.draft.spans.len()
    }
}
