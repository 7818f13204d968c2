use bernstein_core::Continuity;
use degree_reduce::Norm;
use degree_reduce::internal::Ends;

use crate::{ApproximationError, Method};

/// The degree, end conditions, norm and method of an approximation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Unchecked")
)]
pub struct Options {
    degree: usize,
    start: Continuity,
    end: Continuity,
    norm: Norm,
    method: Method,
}

impl Options {
    /// A result of this degree that keeps both end points and is best in L2.
    pub const fn new(degree: usize) -> Self {
        Self {
            degree,
            start: Continuity::C(0),
            end: Continuity::C(0),
            norm: Norm::L2,
            method: Method::Projection,
        }
    }

    degree_reduce::shared_options!();

    /// Sets the method.
    #[must_use]
    pub const fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The method.
    pub const fn method(&self) -> Method {
        self.method
    }

    pub(crate) fn validate(&self) -> Result<Ends, ApproximationError> {
        self.method.within_limit()?;
        Ok(Ends::linear(self.start, self.end, self.degree)?)
    }

    /// The same request, for a polynomial source.
    #[doc(hidden)]
    pub fn polynomial(&self) -> degree_reduce::Options {
        degree_reduce::Options::new(self.degree)
            .with_start(self.start)
            .with_end(self.end)
            .with_norm(self.norm)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields, rename = "Options")]
struct Unchecked {
    degree: usize,
    #[serde(default = "degree_reduce::internal::kept_point")]
    start: Continuity,
    #[serde(default = "degree_reduce::internal::kept_point")]
    end: Continuity,
    #[serde(default)]
    norm: Norm,
    #[serde(default)]
    method: Method,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Options {
    type Error = ApproximationError;

    fn try_from(fields: Unchecked) -> Result<Self, ApproximationError> {
        let options = Self::new(fields.degree)
            .with_start(fields.start)
            .with_end(fields.end)
            .with_norm(fields.norm)
            .with_method(fields.method);
        options.validate().map(|_| options)
    }
}
