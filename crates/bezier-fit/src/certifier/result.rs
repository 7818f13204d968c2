use bernstein_core::{Nurbs, Path};

use crate::Metric;
use crate::deviations::{Deviations, finite};

/// Polynomial segments, lines and arcs, or a B-spline, that stand for a curve, with a proven bound on their distance from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    pub(super) path: Path,
    pub(super) spline: Option<Box<Nurbs>>,
    pub(super) error_bound: f64,
    /// Only if some were asked for.
    pub(super) deviations: Option<Box<Deviations>>,
    pub(super) metric: Metric,
    pub(super) tolerance: Option<f64>,
    pub(super) l2_error: Option<f64>,
    /// Empty, or an entry per segment.
    pub(super) tangent_scales: Vec<Option<[f64; 2]>>,
    pub(super) passed_through: bool,
}

impl Fit {
    /// The segments. Their ranges tile the source's domain.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The B-spline, if [one was asked for](crate::Options::spline). It has the source's domain. The bound
    /// is for its numbers, and the [path](Self::path) is its Bézier spans, which round in the last digits.
    pub fn spline(&self) -> Option<&Nurbs> {
        self.spline.as_deref()
    }

    /// The segments, by value.
    pub fn into_path(self) -> Path {
        self.path
    }

    /// A proven upper bound, rounding included, on the distance between each segment and its range
    /// of the source. It never exceeds the tolerance. Without a tolerance it is within 5% of the
    /// true distance, unless that is at rounding level. A geometric fit of a spline is
    /// reparametrised, so there it is the distance between the two whole curves.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// With a [largest angle](crate::Options::with_max_angle), a proven bound in degrees on the angle between
    /// the tangents, at the same pairs of points as the [`error_bound`](Self::error_bound).
    ///
    /// A corner has a tangent on each side. The source has none where it stands still, as at a cusp: where its
    /// speed over a span is under about 10⁻⁵ of that span's size.
    pub fn angle_bound(&self) -> Option<f64> {
        finite(self.deviations.as_ref()?.angle)
    }

    /// With a [derivative tolerance](crate::Options::with_derivative_tolerance), proven bounds on the
    /// error of the first derivative and, if that was limited too, of the second. Where one jumps, at a
    /// knot or a joint, they hold on each side.
    pub fn derivative_bounds(&self) -> Option<(f64, Option<f64>)> {
        self.deviations.as_ref()?.derivative_pair()
    }

    /// The distance that [`error_bound`](Self::error_bound) bounds.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// The tolerance that was met, in coordinate units.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// For a fit without a tolerance, the L2 distance, with the domain scaled to length 1.
    pub fn l2_error(&self) -> Option<f64> {
        self.l2_error
    }

    /// For a G¹ or G² segment of a fit without a tolerance, Lu and Wang's δ₀ and δ₁: the factors by
    /// which its end derivatives scale the source's.
    pub fn tangent_scales(&self, segment: usize) -> Option<[f64; 2]> {
        self.tangent_scales.get(segment).copied().flatten()
    }

    /// Whether the source was a polynomial within the degree, or made of lines and arcs if those were
    /// asked for, so that nothing was approximated.
    /// Elevation and rounding to decimals may still have been applied.
    pub fn is_passed_through(&self) -> bool {
        self.passed_through
    }
}
