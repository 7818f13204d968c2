//! The error along a curve, for pictures.

use bernstein_core::Parametric;
use bernstein_core::internal::{self, Nearest};

use crate::{Fit, FitError, Metric};

impl Fit {
    /// Estimates the distance from `source` to this fit, in its [`metric`](Self::metric), at
    /// `samples` parameters (a million at most) spread evenly over the segments. Each entry is a
    /// parameter and a distance. This is for plots: samples prove nothing.
    ///
    /// # Errors
    ///
    /// When `source` has another dimension or domain than the curve that was fitted.
    pub fn error_profile(
        &self,
        source: &impl Parametric,
        samples: usize,
    ) -> Result<Vec<(f64, f64)>, FitError> {
        let samples = samples.min(1_000_000);
        let count = self.path().segments().len();
        let mut point = vec![0.0; self.path().dimension()];
        let mut other = point.clone();
        let mut profile = Vec::with_capacity(samples);
        for position in
            (0..samples).map(|index| (index as f64 + 0.5) * count as f64 / samples as f64)
        {
            let Some(segment) = self.path().segment(position as usize) else {
                break;
            };
            let range = segment.range();
            let t = (range.start + position.fract() * (range.end - range.start))
                .clamp(range.start, range.end.next_down());
            source.eval_into(t, &mut point)?;
            self.path().eval_into(t, &mut other)?;
            let mut least = internal::distance(&point, &other);
            if self.metric() == Metric::Geometric {
                // A spline has a parametrisation of its own, so the point may belong to any span.
                let (_, distance) = if self.spline().is_some() {
                    self.path().nearest(&point)?
                } else {
                    segment.nearest(&point)?
                };
                least = least.min(distance);
            }
            profile.push((t, least));
        }
        Ok(profile)
    }
}
