use std::borrow::Cow;

use bernstein_core::{Curve, Nurbs, Parametric, Path};

use crate::{IoError, Record, geometry};

/// What to write for one [`Record`]: its curve, an approximation of it, or why there is none.
#[derive(Clone, Debug)]
pub struct Entry<'a> {
    pub(crate) record: &'a Record,
    pub(crate) content: Content<'a>,
    pub(crate) spline: Option<&'a Nurbs>,
    pub(crate) angle_bound: Option<f64>,
    pub(crate) derivative_bounds: Option<(f64, Option<f64>)>,
    pub(crate) l2_error: Option<f64>,
    pub(crate) tangent_scales: Vec<Option<[f64; 2]>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content<'a> {
    Source(&'a Curve),
    Approximation { path: &'a Path, error_bound: f64 },
    Failure(String),
}

impl<'a> Entry<'a> {
    /// The record as it was read; a bad record is a failure.
    pub fn new(record: &'a Record) -> Self {
        match &record.curve {
            Ok(curve) => Self::holding(record, Content::Source(curve)),
            Err(error) => Self::failure(record, error),
        }
    }

    /// A path that stays within `error_bound` of the record's curve.
    pub fn approximation(record: &'a Record, path: &'a Path, error_bound: f64) -> Self {
        Self::holding(record, Content::Approximation { path, error_bound })
    }

    /// A record that has no result. JSON keeps its place and gives the cause; drawings leave it out.
    pub fn failure(record: &'a Record, cause: impl std::fmt::Display) -> Self {
        Self::holding(record, Content::Failure(cause.to_string()))
    }

    fn holding(record: &'a Record, content: Content<'a>) -> Self {
        Self {
            record,
            content,
            spline: None,
            angle_bound: None,
            derivative_bounds: None,
            l2_error: None,
            tangent_scales: Vec::new(),
        }
    }

    /// Says that an approximation's path is the spans of this B-spline, which is then written wherever the
    /// format holds one.
    #[must_use]
    pub fn with_spline(mut self, spline: Option<&'a Nurbs>) -> Self {
        self.spline = spline.filter(|_| matches!(self.content, Content::Approximation { .. }));
        self
    }

    /// Sets a bound in degrees on the angle between an approximation's tangent and its source's, for JSON.
    #[must_use]
    pub fn with_angle_bound(mut self, angle_bound: Option<f64>) -> Self {
        self.angle_bound = angle_bound;
        self
    }

    /// Sets bounds on the errors of an approximation's first and perhaps second derivative, for JSON.
    #[must_use]
    pub fn with_derivative_bounds(mut self, bounds: Option<(f64, Option<f64>)>) -> Self {
        self.derivative_bounds = bounds;
        self
    }

    /// Sets an approximation's L2 distance from its source, for JSON.
    #[must_use]
    pub fn with_l2_error(mut self, l2_error: Option<f64>) -> Self {
        self.l2_error = l2_error;
        self
    }

    /// Sets `[δ₀, δ₁]` for each segment of an approximation that has them, for JSON.
    #[must_use]
    pub fn with_tangent_scales(
        mut self,
        scales: impl IntoIterator<Item = Option<[f64; 2]>>,
    ) -> Self {
        self.tangent_scales = scales.into_iter().collect();
        self
    }

    /// The curve as one B-spline, stretched as by `geometry::stretch`, unless this is a failure.
    /// A curve that is one already keeps its knots, unless it has a degree below the least.
    pub(crate) fn spline(
        &self,
        factors: [f64; 2],
        least_degree: usize,
    ) -> Result<Option<Nurbs>, IoError> {
        let stored = match self.content {
            Content::Source(Curve::Nurbs(spline)) => {
                Some(spline).filter(|spline| spline.degree() >= least_degree)
            }
            _ => self.spline,
        };
        let spline = match stored {
            Some(spline) => geometry::stretch_spline(spline, factors)?,
            None if let Some(path) = self.path(factors)? => path.to_nurbs(least_degree)?,
            None => return Ok(None),
        };
        Ok(Some(spline))
    }

    /// The segments to draw, stretched as by `geometry::stretch`, unless this is a failure.
    pub(crate) fn path(&self, factors: [f64; 2]) -> Result<Option<Cow<'a, Path>>, IoError> {
        let path = match self.content {
            Content::Approximation { path, .. } => Cow::Borrowed(path),
            Content::Source(curve) => geometry::as_path(curve)?,
            Content::Failure(_) => return Ok(None),
        };
        if factors == [1.0; 2] {
            return Ok(Some(path));
        }
        let stretched = geometry::stretch(&path.into_owned().into(), factors)?;
        Ok(Some(Cow::Owned(stretched.to_path()?)))
    }
}
