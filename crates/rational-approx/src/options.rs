use bernstein_core::Continuity;
use bernstein_core::internal::Ends;
use degree_reduce::Norm;
use degree_reduce::internal::linear_ends;

use crate::{ApproximationError, Method};

/// The degree, end conditions, norm and method of an approximation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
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
        Ok(linear_ends(self.start, self.end, self.degree)?)
    }

    /// The same request, for a polynomial source, which needs no method.
    pub fn polynomial(&self) -> degree_reduce::Options {
        degree_reduce::Options::new(self.degree)
            .with_start(self.start)
            .with_end(self.end)
            .with_norm(self.norm)
    }
}

bernstein_core::shared_options!(method: Method);
