//! Which part of the source each span of a geometric fit stands for.

use bernstein_core::internal::Ratio;

use super::draft::{Draft, Span};
use super::samples::Sample;
use crate::certifier::Matching;
use crate::source::{End, Run, find_piece};
use crate::task::Task;

/// A proof looks through all of a matching for each foot.
const MOST_FEET: usize = 12;

#[derive(Debug)]
pub(super) struct Hint {
    /// The source's parameter where it passes the span's end.
    pub(super) end: f64,
    /// `None` if the span keeps the source's parametrisation.
    pub(super) feet: Option<Feet>,
}

/// The makings of a [`Matching`].
#[derive(Debug)]
pub(super) struct Feet {
    shares: Vec<f64>,
    feet: Vec<f64>,
}

impl Hint {
    pub(super) fn matching(&self) -> (f64, Option<Matching<'_>>) {
        (
            self.end,
            self.feet
                .as_ref()
                .map(|Feet { shares, feet }| Matching { shares, feet }),
        )
    }
}

/// The samples have their feet on the draft. Each end is found to about `accuracy`.
pub(super) fn hints<const N: usize>(
    task: &Task<'_, N>,
    run: &Run<'_, N>,
    draft: &Draft<N>,
    samples: &[Sample<N>],
    accuracy: f64,
) -> Vec<Hint> {
    let source = task.source;
    let degree = task.options.degree;
    let mut start = run.range.start;
    let mut piece = run.pieces.start;
    let hint = |(index, span): (usize, &Span)| {
        let mut end = run.range.end;
        if let Some([before, after]) =
            samples.get(span.samples.end.saturating_sub(1)..=span.samples.end)
        {
            piece = find_piece(source.list(), piece, before.t.next_up());
            let ends = [
                End::at(source, piece, before.t, true),
                End::at(source, piece, after.t, false),
            ];
            let guess = Ratio::of(span.range.end, before.u, after.u).before;
            end = source.project(&ends, &draft.bezier(degree, index)[degree], guess, accuracy);
        }
        let start = std::mem::replace(&mut start, end);
        let some = samples[span.samples.clone()]
            .iter()
            .step_by(span.samples.len() / MOST_FEET + 1);
        let inner = some.filter(|sample| start < sample.t && sample.t < end);
        let feet = Feet {
            shares: inner
                .clone()
                .map(|sample| Ratio::of(sample.t, start, end).before)
                .collect(),
            feet: inner
                .map(|sample| Ratio::of(sample.u, span.range.start, span.range.end).before)
                .collect(),
        };
        Hint {
            end,
            feet: Some(feet),
        }
    };
    draft.spans.iter().enumerate().map(hint).collect()
}
