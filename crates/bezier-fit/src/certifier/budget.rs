//! What rounding leaves of a tolerance.

use bernstein_core::internal::UNIT_ROUNDOFF;
use bezier_metrics::internal::Difference;

use crate::task::Task;
use crate::{Form, Metric};

/// As a share of an arc's distance from the origin, this covers the rounding in converting it.
const ARC_ROUNDING: f64 = 1e-12;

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
        let rounding = |degree, warped| {
            pieces.error()
                + Difference::<N>::rounding(pieces.degree(), degree, warped, pieces.radius())
        };
        match self.options.form {
            Form::Spline => {
                rounding(self.options.degree, metric == Metric::Geometric)
                    + self.span_rounding(2.0 * pieces.radius())
            }
            Form::Arcs => 2.0 * (rounding(3, true) + self.arc_slack(pieces.radius())),
            _ => rounding(self.options.degree, metric == Metric::Geometric),
        }
    }

    /// How far a spline within `radius` of the origin may be from its computed Bézier spans.
    pub(super) fn span_rounding(&self, radius: f64) -> f64 {
        1.01 * (10 * self.options.degree) as f64 * UNIT_ROUNDOFF * radius
    }

    /// How far an arc within `radius` of the origin may be from the same as a rational segment, or as
    /// SVG's two ends and radius.
    pub(super) fn arc_slack(&self, radius: f64) -> f64 {
        ARC_ROUNDING * radius + 8.0 * self.source.frame.resolution()
    }

    /// What `f64` takes from the tolerance: arithmetic, and its spacing at the curve's position.
    fn binary_error(&self, metric: Metric) -> f64 {
        self.allowance(metric) + self.source.frame.resolution()
    }

    pub(crate) fn budget(&self, metric: Metric) -> ErrorBudget {
        ErrorBudget {
            available: self.tolerance - self.binary_error(metric) - self.decimal_error,
            noise: self.allowance(metric).min(0.5 * self.tolerance),
        }
    }

    /// The least tolerance that leaves a search in this metric room to work.
    pub(crate) fn least_tolerance(&self, metric: Metric) -> f64 {
        let parametric = 2.0 * self.binary_error(Metric::Parametric) + 1.05 * self.decimal_error;
        match metric {
            Metric::Parametric => parametric,
            Metric::Geometric => parametric + self.binary_error(metric),
        }
    }

    /// What takes the most from the tolerance, for a message.
    pub(crate) fn main_rounding(&self) -> &'static str {
        if self.decimal_error > self.binary_error(Metric::Parametric) {
            "the precision"
        } else {
            "f64"
        }
    }
}
