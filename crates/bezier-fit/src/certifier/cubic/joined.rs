//! Lines or quadratics for a lone cubic, on their way into a [`Fit`].

use bernstein_core::internal::{RawSpan, joined_path};

use super::{CubicCertifier, Sink, certify};
use crate::source::is_cubic;
use crate::{Fit, Metric};

/// Room for the segments of one cubic, which share their joints.
#[derive(Debug, Default)]
pub(crate) struct Joined {
    joints: Vec<f64>,
    coordinates: Vec<f64>,
}

/// Segments of one degree that are proven to cover a span.
pub(crate) struct Proven<'a> {
    pub(in crate::certifier) span: &'a RawSpan<'a>,
    /// The parameters of the ends and joints.
    pub(in crate::certifier) joints: &'a [f64],
    pub(in crate::certifier) coordinates: &'a [f64],
    pub(in crate::certifier) degree: usize,
    /// In coordinate units, like the tolerance.
    pub(in crate::certifier) bound: f64,
    tolerance: f64,
}

impl Joined {
    /// `None` unless the span is a cubic in `D` dimensions and above the `degree`, and `cover` gets
    /// all of it past the certifier in segments of that degree.
    #[inline(always)]
    pub(crate) fn prove<'a, const D: usize>(
        &'a mut self,
        span: &'a RawSpan<'a>,
        degree: usize,
        tolerance: f64,
        cover: impl FnOnce(&mut CubicCertifier<'_, D, Self>),
    ) -> Option<Proven<'a>> {
        if !(span.dimension == D && is_cubic(span) && span.coordinates.len() > (degree + 1) * D) {
            return None;
        }
        let bound = certify(span, tolerance, self, cover)?;
        let proven = Proven {
            span,
            joints: &self.joints,
            coordinates: &self.coordinates,
            degree,
            bound,
            tolerance,
        };
        (self.coordinates.len() == (proven.len() * degree + 1) * D).then_some(proven)
    }
}

impl Proven<'_> {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.joints.len() - 1
    }

    /// The result for a curve that is this span alone.
    #[inline(always)]
    pub(crate) fn to_fit(&self) -> Fit {
        let mut numbers = Vec::with_capacity(self.coordinates.len() + self.joints.len());
        numbers.extend_from_slice(self.coordinates);
        numbers.extend_from_slice(self.joints);
        Fit {
            path: joined_path(self.span.dimension, self.degree, self.len(), numbers),
            spline: None,
            error_bound: self.bound,
            deviations: None,
            metric: Metric::Geometric,
            tolerance: Some(self.tolerance),
            l2_error: None,
            tangent_scales: Vec::new(),
            passed_through: false,
        }
    }
}

impl<const D: usize> Sink<D> for Joined {
    #[inline(always)]
    fn start(&mut self, t: f64, point: [f64; D]) {
        self.joints.clear();
        self.joints.push(t);
        self.coordinates.clear();
        self.coordinates.extend_from_slice(&point);
    }

    #[inline(always)]
    fn extend(&mut self, ends: &[f64], points: &[[f64; D]], count: usize) {
        // Copies of a fixed length need no call.
        let spare = ends.len() - count;
        self.joints.extend_from_slice(ends);
        self.joints.truncate(self.joints.len() - spare);
        self.coordinates.extend_from_slice(points.as_flattened());
        self.coordinates
            .truncate(self.coordinates.len() - spare * (points.len() / ends.len()) * D);
    }
}
