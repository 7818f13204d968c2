//! The fewest G¹ quadratics for a cubic: one or a pair for all of it if they pass, and else the steps
//! that [the general search](crate::strategy::search) takes.

use bezier_metrics::internal::accelerated;

use super::end::End;
use super::parts::{Part, Trial};
use super::{pair, single};
use crate::certifier::{CubicCertifier, Sink};
use crate::strategy::Excess;
use crate::strategy::greedy::evener_joints;
use crate::strategy::step_control::StepControl;

/// The power of its length that a part's error grows with, until trials show otherwise.
const ORDER: f64 = 4.0;

/// Covers the cubic, or as much as it can.
#[inline(always)]
pub(super) fn cover<const D: usize>(certifier: &mut CubicCertifier<'_, D, impl Sink<D>>) {
    if let Some(error) = one_or_two(certifier) {
        in_steps(certifier, error);
    }
}

/// Covers the cubic with one quadratic or one pair, or else returns the pair's error.
#[inline(always)]
pub(super) fn one_or_two<const D: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
) -> Option<Excess> {
    let ends = [End::first(certifier.cubic()), End::last(certifier.cubic())];
    if let Some(part) = single::fit(certifier, &ends, false).part {
        part.accept(certifier);
        return None;
    }
    let Trial { error, part } = trial(certifier, 2, &ends, false);
    part.map(|part| part.accept(certifier))
        .is_none()
        .then_some(Excess(error))
}

/// Fits `count` quadratics. The error is found `closely` if it is to steer a search.
#[inline(never)]
fn trial<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    count: usize,
    ends: &[End<D>; 2],
    closely: bool,
) -> Trial<D> {
    accelerated::<4, _>(
        #[inline(always)]
        || match count {
            1 => single::fit(certifier, ends, closely),
            _ => pair::fit(certifier, ends, closely),
        },
    )
}

/// For a cubic on which one pair has this `error`. `None` if it was given up.
#[inline(never)]
fn in_steps<const D: usize>(
    certifier: &mut CubicCertifier<'_, D, impl Sink<D>>,
    error: Excess,
) -> Option<()> {
    let [first, last] = [End::first(certifier.cubic()), End::last(certifier.cubic())];
    let control = StepControl::within(0.0..1.0, ORDER, 0.0).short_of(1.0, error);
    let (mut pending, mut guess) = step(certifier, [first, last], control)?;
    // Each step waits for the next, since the last two may be evened out.
    loop {
        let from = pending.ends[1];
        let control = StepControl::within(from.t..1.0, ORDER, guess);
        let (part, length) = step(certifier, [from, last], control)?;
        if part.ends[1].t == 1.0 {
            let parts = even_out(certifier, &pending, &part).unwrap_or([pending, part]);
            return parts
                .iter()
                .all(|part| part.accept(certifier))
                .then_some(());
        }
        pending.accept(certifier).then_some(())?;
        pending = part;
        guess = length;
    }
}

/// The longest pair, or a single quadratic that is the better buy; and a length for the next pair.
fn step<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    [from, last]: [End<D>; 2],
    mut control: StepControl<'_>,
) -> Option<(Part<D>, f64)> {
    let advance = |control: &mut StepControl<'_>, count: usize, best: &mut Option<Part<D>>| {
        let Some(t) = control.next() else {
            return false;
        };
        let to = if t == 1.0 {
            last
        } else {
            End::inside(certifier.cubic(), t)
        };
        let Trial { error, part } = trial(certifier, count, &[from, to], t < 1.0);
        control.record(t, error, part.is_some());
        if part.is_some() {
            *best = part;
        }
        true
    };
    // The last step is often short, and a single quadratic's trial costs far less than a pair's.
    if control.next() == Some(1.0)
        && let Some(part) = trial(certifier, 1, &[from, last], false).part
    {
        return Some((part, 1.0));
    }
    let mut best = None;
    while advance(&mut control, 2, &mut best) {}
    let farthest = best.as_ref()?.ends[1].t;
    let share = if farthest == 1.0 { 1.0 } else { 0.5 };
    let mut alone = StepControl::within(from.t..1.0, ORDER, share * (farthest - from.t));
    while advance(&mut alone, 1, &mut best) && alone.has_passed() {}
    Some((best?, control.guess_after(farthest)))
}

/// The last two steps with their joint nearer the middle, if it leaves a sliver.
fn even_out<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    first: &Part<D>,
    second: &Part<D>,
) -> Option<[Part<D>; 2]> {
    let [from, joint] = first.ends;
    let last = second.ends[1];
    let segments = first.count + second.count;
    evener_joints(from.t..last.t, joint.t, segments)
        .find_map(|t| split(certifier, [from, last], t, segments))
}

/// Two parts that meet at `t` and have so many `segments`.
fn split<const D: usize>(
    certifier: &CubicCertifier<'_, D, impl Sink<D>>,
    [from, to]: [End<D>; 2],
    t: f64,
    segments: usize,
) -> Option<[Part<D>; 2]> {
    let joint = End::inside(certifier.cubic(), t);
    let second = trial(certifier, segments / 2, &[joint, to], false).part?;
    Some([
        trial(certifier, segments.div_ceil(2), &[from, joint], false).part?,
        second,
    ])
}
