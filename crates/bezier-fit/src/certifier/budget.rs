//! What rounding leaves of a tolerance.

use bezier_metrics::internal::Difference;

use crate::Metric;
use crate::task::Task;

/// The errors that a strategy should aim for, in the frame's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorBudget {
    /// The largest error of a proposal that can still be proven once it is delivered.
    pub(crate) available: f64,
    /// An error this small is rounding alone.
    pub(crate) noise: f64,
}

impl<const N: usize> Task<'_, N> {
    /// What a proof in this metric has to add for arithmetic.
    fn allowance(&self, metric: Metric) -> f64 {
        let pieces = &self.source.pieces;
        let warped = metric == Metric::Geometric;
        pieces.error()
            + Difference::<N>::rounding(
                pieces.degree(),
                self.options.degree,
                warped,
                pieces.radius(),
            )
    }

    /// What `f64` takes from the tolerance: arithmetic, and its spacing at the curve's position.
    fn binary_reach(&self, metric: Metric) -> f64 {
        self.allowance(metric) + self.source.frame.resolution()
    }

    pub(crate) fn budget(&self, metric: Metric) -> ErrorBudget {
        ErrorBudget {
            available: self.tolerance - self.binary_reach(metric) - self.decimal_reach,
            noise: self.allowance(metric).min(0.5 * self.tolerance),
        }
    }

    /// The least tolerance that leaves a search in this metric room to work.
    pub(crate) fn least_tolerance(&self, metric: Metric) -> f64 {
        let parametric = 2.0 * self.binary_reach(Metric::Parametric) + 1.05 * self.decimal_reach;
        match metric {
            Metric::Parametric => parametric,
            Metric::Geometric => parametric + self.binary_reach(metric),
        }
    }

    /// What takes the most from the tolerance, for a message.
    pub(crate) fn main_rounding(&self) -> &'static str {
        if self.decimal_reach > self.binary_reach(Metric::Parametric) {
            "the precision"
        } else {
            "f64"
        }
    }
}
