//! The longest arc from one point of the source to another, with the bulge that errs least.

use bernstein_core::internal::{Coefficient, Point};
use bezier_metrics::internal::accelerated;

use super::Planner;
use super::chord::Seen;
use super::limits::half_circle_at_most;
use crate::certifier::Chain;
use crate::guards::TINY_SQUARE;
use crate::source::{End, Run};
use crate::strategy::greedy::{self, Step, Stepper};
use crate::strategy::peak::peak;
use crate::strategy::steering::HOPELESS;
use crate::strategy::step_control::StepControl;
use crate::strategy::{Excess, Stop};

const SAMPLES: usize = 12;

/// An arc's error grows as this power of its length.
const ORDER: f64 = 3.0;

/// An arc between two points of the source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial<const N: usize> {
    pub(super) ends: [End<N>; 2],
    pub(super) bulge: f64,
    /// Estimates for the arc and for its chord, as shares of what is available.
    error: f64,
    chord_error: f64,
}

impl<const N: usize> Trial<N> {
    /// The bulge to deliver: none where a line will do.
    pub(super) fn plainest(&self) -> f64 {
        if StepControl::passes(self.chord_error) {
            0.0
        } else {
            self.bulge
        }
    }
}

impl<'a, const N: usize> Planner<'a, N> {
    pub(super) fn cover_with_longest(&mut self, [from, to]: &[End<N>; 2]) -> Result<(), Stop> {
        let part = self.run.part(from.piece..to.piece + 1, from.t..to.t);
        let (source, max_segments) = (self.task.source, self.max_segments);
        let mut steps = Steps {
            planner: self,
            part: &part,
        };
        greedy::cover(&mut steps, source, &part, max_segments)
    }

    /// A search for an arc from `from` that ends no later than `last`.
    pub(super) fn control(&self, from: &End<N>, last: f64, guess: f64) -> StepControl<'a> {
        StepControl::along(self.task.source, self.run, from, ORDER, guess).until(last)
    }

    /// The longest arc by its estimate.
    pub(super) fn longest(
        &mut self,
        from: &End<N>,
        control: &mut StepControl<'_>,
    ) -> Option<Trial<N>> {
        let mut best = None;
        while let Some(t) = control.next() {
            let trial = self.trial(from, t);
            if control.judge(t, trial.error) {
                best = Some(trial);
            }
        }
        best
    }

    /// Writes the source's points at about equal steps of the arc length, and their shares of the range.
    #[inline(always)]
    pub(super) fn sample_evenly<const COUNT: usize>(
        &mut self,
        ends: &[End<N>; 2],
        shares: &mut [f64; COUNT],
        samples: &mut [Point<N>; COUNT],
    ) {
        let nodes: [f64; COUNT] =
            std::array::from_fn(|index| (index + 1) as f64 / (COUNT + 1) as f64);
        *shares = nodes;
        self.task.source.sample(ends, shares, samples);
        self.work.arc_length.measure(ends, samples);
        self.work
            .arc_length
            .spread(ends, shares, samples, &nodes, self.task.source);
    }

    #[inline(never)]
    fn trial(&mut self, from: &End<N>, t: f64) -> Trial<N> {
        accelerated::<N, _>(
            #[inline(always)]
            || {
                let ends = [*from, self.end_at(from, t)];
                let mut samples = [Point::ZERO; SAMPLES];
                self.sample_evenly(&ends, &mut [0.0; SAMPLES], &mut samples);
                let chord = self.chord(ends.each_ref());
                let seen: [Seen<f64>; SAMPLES] =
                    std::array::from_fn(|index| chord.see(self.flat(&samples[index]).0));
                let error_of = |bulge: f64| {
                    let error = distance(&seen, chord.length, bulge) / self.available;
                    match self.task.limits.has_angle() && error <= HOPELESS {
                        true => error.max(self.estimate(ends.each_ref(), bulge).excess),
                        false => error,
                    }
                };
                let chord_error = error_of(0.0);
                let best = best_bulge(&seen);
                let least = self.limits.least_bulge(chord.length);
                let size = best
                    .abs()
                    .min(self.limits.largest_bulge(chord.length))
                    .max(least);
                let bulge = half_circle_at_most(size.copysign(best));
                let error = if least <= 1.0 {
                    error_of(bulge)
                } else {
                    f64::INFINITY
                };
                Trial {
                    ends,
                    bulge: if error < chord_error { bulge } else { 0.0 },
                    error: error.min(chord_error),
                    chord_error,
                }
            },
        )
    }

    fn submit_trial(&mut self, trial: &Trial<N>) -> Result<(), Excess> {
        let joints = trial.ends.each_ref();
        let mut outcome = self.submit(joints, trial.plainest());
        if outcome.is_err() && trial.plainest() != trial.bulge {
            outcome = self.submit(joints, trial.bulge);
        }
        outcome.map_err(|rejection| Excess(rejection.distance / self.available))
    }
}

/// The bulge that makes the largest |y − bD| least: least squares, and then a few exchanges.
#[inline(always)]
fn best_bulge(seen: &[Seen<f64>; SAMPLES]) -> f64 {
    let divisors: [f64; SAMPLES] =
        std::array::from_fn(|i| (seen[i].a * seen[i].a + seen[i].y * seen[i].y).sqrt() - seen[i].a);
    let sum = |term: &dyn Fn(usize) -> f64| (0..SAMPLES).map(term).sum::<f64>();
    let mut bulge =
        sum(&|i| seen[i].y * divisors[i]) / (sum(&|i| divisors[i] * divisors[i]) + TINY_SQUARE);
    for _ in 0..3 {
        let residual = |i: usize| seen[i].y - bulge * divisors[i];
        let [mut low, mut high] = [0; 2];
        for i in 1..SAMPLES {
            low = if residual(i) < residual(low) { i } else { low };
            high = if residual(i) > residual(high) {
                i
            } else {
                high
            };
        }
        bulge = (seen[low].y + seen[high].y) / (divisors[low] + divisors[high] + TINY_SQUARE);
    }
    if bulge.is_finite() {
        bulge.clamp(-1.0, 1.0)
    } else {
        0.0
    }
}

/// Estimates the source's distance from an arc. Going back along the chord, or past its ends, counts too.
#[inline(always)]
fn distance(seen: &[Seen<f64>; SAMPLES], chord: f64, bulge: f64) -> f64 {
    let mut distances = [0.0; SAMPLES + 2];
    let mut foot = 0.0;
    let mut lag = 0.0_f64;
    for (distance, point) in distances[1..].iter_mut().zip(seen) {
        *distance = point.offset(bulge).abs();
        foot = point.x.max(foot).min(chord);
        lag = lag.max((point.x - foot).abs());
    }
    peak(&distances).max(lag)
}

/// The greedy search over a part of the run.
struct Steps<'p, 'a, const N: usize> {
    planner: &'p mut Planner<'a, N>,
    part: &'p Run<'a, N>,
}

impl<const N: usize> Stepper<N> for Steps<'_, '_, N> {
    fn chain(&mut self) -> &mut Chain {
        &mut self.planner.certifier.chain
    }

    fn step(&mut self, from: &End<N>, guess: f64) -> Option<Step<N>> {
        let last = self.part.range.end;
        let mut control = self.planner.control(from, last, guess);
        let best = self.planner.longest(from, &mut control)?;
        let end = best.ends[1];
        // A search that stops just short of a half circle would leave a third piece of a whole one.
        let share = (end.t - from.t) / (last - from.t);
        let halves = [from.t.midpoint(last), last];
        if (0.48..0.5).contains(&share) && greedy::split(self, from, halves, 2) {
            return Some(Step::Finished);
        }
        let Err(error) = self.planner.submit_trial(&best) else {
            return Some(Step::To {
                end,
                guess: control.guess_after(end.t),
            });
        };
        let shorter = self.planner.control(from, last, 0.0).short_of(end.t, error);
        greedy::longest_proven(self, from, shorter)
    }

    fn submit_to(&mut self, from: &End<N>, t: f64) -> Result<(End<N>, f64), Excess> {
        let trial = self.planner.trial(from, t);
        StepControl::check(trial.error)?;
        self.planner.submit_trial(&trial)?;
        Ok((trial.ends[1], trial.error))
    }

    fn submit_two(&mut self, from: &End<N>, t: f64, _: usize) -> Result<(), Excess> {
        let first = self.planner.trial(from, t);
        let joint = self.part.after(self.planner.task.source, &first.ends[1]);
        let second = self.planner.trial(&joint, self.part.range.end);
        StepControl::check(first.error.max(second.error))?;
        self.planner.submit_trial(&first)?;
        self.planner.submit_trial(&second)
    }
}
