//! How far to try next, from the errors that shorter and longer trials had.

use std::ops::Range;

use bezier_metrics::internal::Piece;

use super::{Excess, rough};
use crate::source::{End, Run, Source, find_piece};

/// A segment is long enough once it is within this share of the longest possible.
const PRECISION: f64 = 0.02;

/// Estimates fall a little short, and a proof needs some room; so they stay below this share of
/// the budget.
const CEILING: f64 = 0.99;

/// A trial may always look this many pieces ahead; beyond them, lengths grow fourfold at most.
/// That keeps the time linear in the number of spans.
const LOOKAHEAD: usize = 64;

/// A trial that would come within this factor of the run's end goes all the way.
const STRETCH: f64 = 1.15;

/// After this many trials, any that passed is good enough.
const PATIENCE: usize = 48;

/// Errors are kept within these, so that their ratios have logarithms. NaN counts as the largest.
const LEAST_ERROR: f64 = 1e-18;
const LARGEST_ERROR: f64 = 1e18;

/// The search for the farthest end of a segment from one start. The error is taken to grow as a
/// power of the length.
#[derive(Clone, Debug)]
pub(super) struct StepControl<'a> {
    /// From the one that holds `start` to the run's last.
    pieces: &'a [Piece],
    start: f64,
    end: f64,
    order: f64,
    /// The farthest end that passed, or `start`; and the nearest that failed, or infinity.
    passed: f64,
    failed: f64,
    /// The errors, as shares of the budget, of the trial at `passed` and of the latest.
    passed_error: f64,
    latest_error: f64,
    latest_length: f64,
    /// The length at which the latest trial's error would just pass.
    predicted: f64,
    trials: usize,
}

impl<'a> StepControl<'a> {
    /// A search whose first trial is about `guess` long.
    pub(super) fn along<const N: usize>(
        source: &'a Source<N>,
        run: &Run<'_, N>,
        from: &End<N>,
        order: f64,
        guess: f64,
    ) -> Self {
        let pieces = run.pieces_from(source, from);
        Self {
            pieces,
            ..Self::within(from.t..pieces[pieces.len() - 1].end, order, guess)
        }
    }

    /// The same on a range without knots.
    pub(super) fn within(Range { start, end }: Range<f64>, order: f64, guess: f64) -> Self {
        Self {
            pieces: &[],
            start,
            end,
            order,
            passed: start,
            failed: f64::INFINITY,
            passed_error: 0.0,
            latest_error: 0.0,
            latest_length: 0.0,
            predicted: guess,
            trials: 0,
        }
    }

    /// The same search for segments that end no later than `end`.
    pub(super) fn until(self, end: f64) -> Self {
        Self { end, ..self }
    }

    /// The length of a first trial when nothing is known.
    pub(super) fn horizon_length(&self) -> f64 {
        Self::horizon(self.pieces).min(self.end) - self.start
    }

    /// Whether an error, as a share of the budget, is worth a proof.
    pub(super) fn passes(error: f64) -> bool {
        error <= CEILING
    }

    /// The same as a result.
    pub(super) fn check(error: f64) -> Result<(), Excess> {
        Self::passes(error).then_some(()).ok_or(Excess(error))
    }

    /// The farthest that a first trial goes when nothing is known.
    pub(super) fn horizon(pieces: &[Piece]) -> f64 {
        pieces
            .get(LOOKAHEAD)
            .or(pieces.last())
            .map_or(f64::MAX, |piece| piece.end)
    }

    pub(super) fn has_passed(&self) -> bool {
        self.passed > self.start
    }

    /// The same search, knowing that a trial to `t` has failed with this error.
    pub(super) fn short_of(mut self, t: f64, Excess(error): Excess) -> Self {
        self.record(t, error, false);
        self
    }

    /// The length that the latest trial predicts to be best.
    pub(super) fn ideal(&self) -> f64 {
        self.predicted
    }

    /// A length for the step after one that ended at `t`.
    pub(super) fn guess_after(&self, t: f64) -> f64 {
        self.predicted.clamp(t - self.start, 1.5 * (t - self.start))
    }

    /// Whether the rest of the run looks too long for one segment, and easy for two.
    pub(super) fn expects_two(&self) -> bool {
        let needed = (self.end - self.start) / self.predicted;
        self.passed < self.end && (self.failed <= self.end || needed > 1.2) && needed < 1.7
    }

    /// Records a trial by its estimate, and returns whether that passes.
    #[inline]
    pub(super) fn judge(&mut self, t: f64, error: f64) -> bool {
        self.record(t, error, Self::passes(error));
        Self::passes(error)
    }

    /// Records a trial that ended at `t`, with its error as a share of the budget.
    #[inline]
    pub(super) fn record(&mut self, t: f64, error: f64, passed: bool) {
        let length = t - self.start;
        let error = match error <= LARGEST_ERROR {
            true => error.max(LEAST_ERROR),
            false => LARGEST_ERROR,
        };
        if passed {
            self.passed = t;
            self.passed_error = error;
        } else {
            self.failed = t;
        }
        // Nothing comes after the run's end, so there is nothing to predict.
        if self.passed == self.end {
            return;
        }
        if passed && self.is_near_enough() {
            // Only the next step's guess is still wanted, and so near the aim a line gives that.
            self.predicted = length * (1.0 + (self.aim() - error) / self.order);
            self.trials += 1;
        } else {
            self.predict(length, error);
        }
    }

    /// The error in the middle of those that are near enough.
    #[inline(always)]
    fn aim(&self) -> f64 {
        CEILING / (1.0 + 0.4 * PRECISION * self.order)
    }

    /// Whether the trial that passed has about as large an error as it may.
    #[inline(always)]
    fn is_near_enough(&self) -> bool {
        self.passed_error * (1.0 + PRECISION * self.order) >= CEILING
    }

    #[inline(always)]
    fn predict(&mut self, length: f64, error: f64) {
        if self.trials > 0 {
            let seen =
                rough::log2(error / self.latest_error) / rough::log2(length / self.latest_length);
            if seen > 0.0 {
                self.order = seen
                    .clamp(0.5 * self.order, 2.0 * self.order)
                    .clamp(1.0, 256.0);
            }
        }
        let ratio = self.aim() / error;
        self.predicted = length
            * match self.order {
                2.0 => ratio.sqrt(),
                4.0 => ratio.sqrt().sqrt(),
                order => rough::exp2(rough::log2(ratio) / order),
            };
        self.latest_length = length;
        self.latest_error = error;
        self.trials += 1;
    }

    /// The end to try next, strictly between those that passed and failed; `None` when no trial
    /// could gain much.
    #[inline]
    pub(super) fn next(&self) -> Option<f64> {
        let end = self.end;
        if self.passed == end {
            return None;
        }
        let low = self.passed - self.start;
        let high = self.failed - self.start;
        let near_enough = self.is_near_enough() || high - low <= PRECISION * low;
        if self.has_passed() && (near_enough || self.trials >= PATIENCE) {
            return None;
        }
        // The more trials the prediction has wasted, the more each must narrow the search.
        let boldness = (0.005 * f64::from(1 << self.trials.min(8))).min(0.5);
        let length = match (self.has_passed(), high.is_finite()) {
            (false, false) => self.predicted,
            (false, true) => self.predicted.max(high / 64.0).min(high * (1.0 - boldness)),
            (true, false) => self
                .predicted
                .max(low * (1.0 + boldness))
                .min((Self::horizon(self.pieces) - self.start).max(4.0 * low)),
            (true, true) => {
                let margin = (high - low) * (4.0 * boldness).min(0.5);
                self.predicted.max(low + margin).min(high - margin)
            }
        };
        let mut t = self.start + length;
        if self.failed > end && end - self.start <= STRETCH * length {
            t = end;
        } else if self.trials >= 3 && high.is_finite() {
            t = self.knot_near(t, 0.5 * (high - low)).unwrap_or(t);
        }
        Some(t.min(self.failed.next_down()).max(self.passed.next_up()))
            .filter(|&t| t < self.failed && t <= end)
    }

    /// An error that defies prediction often jumps at a knot.
    #[cold]
    fn knot_near(&self, t: f64, within: f64) -> Option<f64> {
        let piece = self.pieces.get(find_piece(self.pieces, 0, t))?;
        let open = [piece.start, piece.end]
            .into_iter()
            .filter(|&knot| self.passed < knot && knot < self.failed);
        let nearest = open.min_by(|a, b| (a - t).abs().total_cmp(&(b - t).abs()));
        nearest.filter(|knot| self.trials < PATIENCE && (knot - t).abs() <= within)
    }
}

#[cfg(test)]
mod tests {
    use super::StepControl;
    use crate::samples::{Loaded, polyline};

    /// The farthest end that passes, and how many trials it took, on 100 spans of length 1.
    fn search(error: impl Fn(f64) -> f64) -> (f64, usize) {
        let source = Loaded::new(&polyline(&[[0.0; 2]; 101])).source;
        let mut control = StepControl::within(0.0..100.0, 4.0, 4.0);
        control.pieces = source.list();
        while let Some(t) = control.next() {
            control.judge(t, error(t));
        }
        (control.passed, control.trials)
    }

    #[test]
    fn a_power_law_takes_few_trials_whatever_its_order() {
        for (order, most) in [(4, 2), (2, 4), (7, 4)] {
            let (end, trials) = search(|t| (t / 3.0).powi(order));
            assert!(
                (2.9..3.0).contains(&end) && trials <= most,
                "{order}: {end} after {trials}"
            );
        }
    }

    #[test]
    fn a_jump_is_found_at_its_knot() {
        assert_eq!(search(|t| if t <= 7.0 { 0.0 } else { 1e6 }).0, 7.0);
    }

    #[test]
    fn it_ends_when_nothing_or_everything_passes() {
        assert_eq!(search(|_| f64::NAN).0, 0.0);
        assert_eq!(search(|_| 0.0).0, 100.0);
    }
}
