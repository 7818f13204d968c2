use bernstein_core::Continuity;
use bernstein_core::internal::Ends;
use degree_reduce::Norm;
use degree_reduce::internal::any_ends;
use rational_approx::Method;

use crate::{QpError, TangentScale};

bernstein_core::shared_options! {
    /// The degree, end conditions, norm and tangent scales of a reduction.
    struct Options;
    /// A result of this degree with G¹ ends and δ ≥ 1e-4 that is best in L2.
    fn new(continuity = Continuity::G1);
    /// How a rational source is compared with the result. Under `Product(N)`, the result is the G¹
    /// curve nearest the product system's solution of degree N.
    method, with_method: Method = Method::Projection;
    /// The bounds on δ₀.
    start_scale, with_start_scale: TangentScale = TangentScale::DEFAULT;
    /// The bounds on δ₁.
    end_scale, with_end_scale: TangentScale = TangentScale::DEFAULT;
}

impl Options {
    /// Bounds δ at both ends, where they are G¹.
    #[must_use]
    pub const fn with_tangent_scale(self, scale: TangentScale) -> Self {
        self.with_start_scale(scale).with_end_scale(scale)
    }

    pub(crate) fn validate(&self) -> Result<Ends, QpError> {
        self.method.within_limit()?;
        if [self.start, self.end].contains(&Continuity::G2) {
            return Err(QpError::KeepsNoCurvature);
        }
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
