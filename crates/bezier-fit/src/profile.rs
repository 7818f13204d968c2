//! The error along a curve, for pictures.

use bernstein_core::{CurveError, Parametric};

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
        let (samples, count) = (samples.min(1_000_000), self.path.segments().len());
        let (mut point, mut other) = (
            vec![0.0; self.path.dimension()],
            vec![0.0; self.path.dimension()],
        );
        let mut profile = Vec::with_capacity(samples);
        for position in
            (0..samples).map(|index| (index as f64 + 0.5) * count as f64 / samples as f64)
        {
            let Some(segment) = self.path.segment(position as usize) else {
                break;
            };
            let range = segment.range();
            let parameter = |share: f64| {
                (range.start + share * (range.end - range.start))
                    .clamp(range.start, range.end.next_down())
            };
            let t = parameter(position.fract());
            source.eval_into(t, &mut point)?;
            let mut distance = |share: f64| {
                self.path.eval_into(parameter(share), &mut other)?;
                Ok(point
                    .iter()
                    .zip(&other)
                    .map(|(x, y)| x - y)
                    .fold(0.0, f64::hypot))
            };
            let mut least = distance(position.fract())?;
            if self.metric == Metric::Geometric {
                least = least.min(minimum(distance)?);
            }
            profile.push((t, least));
        }
        Ok(profile)
    }
}

/// The least value on [0, 1], by zooming in on the least of a grid.
fn minimum(mut value: impl FnMut(f64) -> Result<f64, CurveError>) -> Result<f64, CurveError> {
    let (mut least, mut best) = (f64::INFINITY, 0.5);
    let levels = (1..20).map(|level| (2, 0.5_f64.powi(2 * level + 4) * 1.5));
    for (reach, step) in [(16, 1.0 / 32.0)].into_iter().chain(levels) {
        let centre = best;
        for at in (-reach..=reach).map(|k| (centre + f64::from(k) * step).clamp(0.0, 1.0)) {
            let here = value(at)?;
            if here < least {
                (least, best) = (here, at);
            }
        }
    }
    Ok(least)
}
