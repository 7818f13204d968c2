use bernstein_core::internal::{ArcLimits, View};

use crate::conditions::Conditions;
use crate::delivery::Spared;
use crate::deviations::Deviations;
use crate::source::Source;
use crate::{Metric, Options};

/// One curve at one tolerance: what a strategy and the certifier both work to.
/// Lengths are in the units of the source's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task<'a, const N: usize> {
    /// The numbers that the source stores.
    pub(crate) curve: View<'a>,
    pub(crate) source: &'a Source<N>,
    pub(crate) options: &'a Options,
    pub(crate) spared: &'a Spared,
    pub(crate) conditions: Conditions,
    pub(crate) metric: Metric,
    pub(crate) tolerance: f64,
    /// In the curve's own units.
    pub(crate) limits: Deviations,
    /// How far rounding to decimals may move a point.
    pub(crate) decimal_error: f64,
    pub(crate) arc_limits: ArcLimits,
}
