//! How a draft's spans stand to the task's limits besides the distance.

use super::draft::Draft;
use super::hints::Hint;
use crate::source::{Run, find_piece};
use crate::strategy::steering::{Pairing, Shape};
use crate::task::Task;

/// A span that has a wrong direction would otherwise ask for very many in its place.
const LARGEST_EXCESS: f64 = 100.0;

/// Raises each span's error to what its deviations stand for. Only a geometric draft has `hints`.
#[inline(never)]
pub(super) fn raise<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    draft: &Draft<N>,
    hints: &[Hint],
    errors: &mut [f64],
) {
    let mut start = run.range.start;
    let mut near_piece = run.pieces.start;
    for (index, (span, error)) in draft.spans.iter().zip(errors).enumerate() {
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
            shape: Shape::Polynomial(draft.bezier(task.options.degree, index)),
            matching,
        };
        *error = error.max(pairing.raise(*error).min(LARGEST_EXCESS));
    }
}
