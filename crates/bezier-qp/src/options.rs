use bernstein_core::Continuity;
use bernstein_core::internal::Ends;
use degree_reduce::Norm;
use degree_reduce::internal::any_ends;
use rational_approx::Method;

use crate::{QpError, TangentScale};

/// The degree, end conditions, norm and tangent scales of a reduction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Options {
    degree: usize,
    start: Continuity,
    end: Continuity,
    norm: Norm,
    method: Method,
    start_scale: TangentScale,
    end_scale: TangentScale,
}

impl Options {
    /// A result of this degree with G¹ ends and δ ≥ 1e-4 that is best in L2.
    pub const fn new(degree: usize) -> Self {
        Self {
            degree,
            start: Continuity::G1,
            end: Continuity::G1,
            norm: Norm::L2,
            method: Method::Projection,
            start_scale: TangentScale::DEFAULT,
            end_scale: TangentScale::DEFAULT,
        }
    }

    /// Sets how a rational source is compared with the result. Under `Product(N)`, the result is
    /// the G¹ curve nearest the product system's solution of degree N.
    #[must_use]
    pub const fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Bounds δ at both ends, where they are G¹.
    #[must_use]
    pub const fn with_tangent_scale(self, scale: TangentScale) -> Self {
        self.with_start_scale(scale).with_end_scale(scale)
    }

    /// Bounds δ₀.
    #[must_use]
    pub const fn with_start_scale(self, start_scale: TangentScale) -> Self {
        Self {
            start_scale,
            ..self
        }
    }

    /// Bounds δ₁.
    #[must_use]
    pub const fn with_end_scale(self, end_scale: TangentScale) -> Self {
        Self { end_scale, ..self }
    }

    /// The method for rational sources.
    pub const fn method(&self) -> Method {
        self.method
    }

    /// The bounds on δ₀.
    pub const fn start_scale(&self) -> TangentScale {
        self.start_scale
    }

    /// The bounds on δ₁.
    pub const fn end_scale(&self) -> TangentScale {
        self.end_scale
    }

    pub(crate) fn validate(&self) -> Result<Ends, QpError> {
        self.method.within_limit()?;
        Ok(any_ends(self.start, self.end, self.degree)?)
    }

    /// The same request with each G¹ end loosened to C⁰.
    pub(crate) fn relaxed(&self) -> rational_approx::Options {
        let relax = |at| {
            if at == Continuity::G1 {
                Continuity::C(0)
            } else {
                at
            }
        };
        rational_approx::Options::new(self.degree)
            .with_start(relax(self.start))
            .with_end(relax(self.end))
            .with_norm(self.norm)
            .with_method(self.method)
    }
}

bernstein_core::shared_options!(method: Method, start_scale: TangentScale, end_scale: TangentScale);
