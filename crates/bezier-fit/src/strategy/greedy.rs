//! Covers a run from its start in steps that are each as long as they can be.

use std::ops::Range;

use super::step_control::StepControl;
use super::{Excess, Stop};
use crate::certifier::Chain;
use crate::source::{End, Run, Source};

/// A last step shorter than this share of the one before it is evened out.
const SLIVER: f64 = 0.5;

/// What a step has added to the chain.
pub(super) enum Step<const N: usize> {
    /// Segments as far as `end`. `guess` is a length for the next step.
    To { end: End<N>, guess: f64 },
    /// The rest of the run, already evened out.
    Finished,
}

/// A form's part in a greedy search.
pub(super) trait Stepper<const N: usize> {
    fn chain(&mut self) -> &mut Chain;

    /// Submits the longest step from `from`, trying a length of `guess` first. `None` if no step
    /// can be proven.
    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>>;

    /// Submits a step to `t` if its estimate passes, and returns its end and that estimate.
    fn submit_to(&mut self, from: &End<N>, t: f64) -> Result<(End<N>, f64), Excess>;

    /// Submits the rest of the run as two steps that meet at `t` and have no more than `segments`. Both
    /// estimates should come before the dearer proofs.
    fn submit_two(&mut self, from: &End<N>, t: f64, segments: usize) -> Result<(), Excess>;
}

/// Where a step started.
struct Start<const N: usize> {
    from: End<N>,
    /// The length of the chain then.
    segments: usize,
}

pub(super) fn cover<const N: usize>(
    stepper: &mut impl Stepper<N>,
    source: &Source<N>,
    run: &Run<'_, N>,
    max_segments: usize,
) -> Result<(), Stop> {
    let mut from = run.start(source);
    let mut length = StepControl::horizon(run.pieces_from(source, &from)) - from.t;
    let mut previous = None;
    loop {
        let segments = stepper.chain().len();
        if segments >= max_segments {
            return Err(Stop::OutOfSegments(from.t));
        }
        let Step::To { end, guess } = stepper.step(&from, length).ok_or(Stop::Stuck(from.t))?
        else {
            break;
        };
        if end.t == run.range.end {
            if let Some(previous) = &previous {
                even_out(stepper, previous, from.t, end.t);
            }
            break;
        }
        previous = Some(Start { from, segments });
        from = run.after(source, &end);
        length = guess;
    }
    if stepper.chain().len() > max_segments {
        return Err(Stop::OutOfSegments(from.t));
    }
    Ok(())
}

/// The step when estimates have missed something, so that every trial has to be proven.
#[cold]
pub(super) fn longest_proven<const N: usize>(
    stepper: &mut impl Stepper<N>,
    from: &End<N>,
    mut control: StepControl<'_>,
) -> Option<Step<N>> {
    let count = stepper.chain().len();
    let mut best = None;
    while let Some(t) = control.next() {
        match stepper.submit_to(from, t) {
            Ok((end, error)) => {
                best = Some((end, stepper.chain().set_aside(count)));
                control.record(t, error, true);
            }
            Err(Excess(error)) => control.record(t, error, false),
        }
    }
    let (end, segment) = best?;
    stepper.chain().put_back(segment);
    Some(Step::To {
        end,
        guess: end.t - from.t,
    })
}

/// Covers the rest of the run, up to `end`, with [two steps](Stepper::submit_two), or else submits nothing.
pub(super) fn split<const N: usize>(
    stepper: &mut impl Stepper<N>,
    from: &End<N>,
    [t, end]: [f64; 2],
    segments: usize,
) -> bool {
    let count = stepper.chain().len();
    let is_done = from.t < t && t < end && stepper.submit_two(from, t, segments).is_ok();
    if !is_done {
        stepper.chain().truncate(count);
    }
    is_done
}

/// Moves the `joint` of the last two steps towards their middle, if it leaves a sliver.
fn even_out<const N: usize>(stepper: &mut impl Stepper<N>, start: &Start<N>, joint: f64, end: f64) {
    let from = &start.from;
    let segments = stepper.chain().len() - start.segments;
    let mut joints = evener_joints(from.t..end, joint, segments).peekable();
    if joints.peek().is_none() {
        return;
    }
    let original = stepper.chain().set_aside(start.segments);
    if !joints.any(|t| split(stepper, from, [t, end], segments)) {
        stepper.chain().put_back(original);
    }
}

/// If a `joint` leaves a sliver of a range with so many `segments`, places nearer to a fair one, best
/// first. Of an odd number, the first step has the extra segment.
pub(super) fn evener_joints(
    range: Range<f64>,
    joint: f64,
    segments: usize,
) -> impl Iterator<Item = f64> {
    let is_sliver = range.end - joint < SLIVER * (joint - range.start);
    let fair_share = segments.div_ceil(2) as f64 / segments as f64;
    let middle = range.start + (range.end - range.start) * fair_share;
    let shares: &[f64] = if is_sliver {
        &[1.0, 0.5, 0.25, 0.1]
    } else {
        &[]
    };
    shares
        .iter()
        .map(move |share| joint + share * (middle - joint))
}
