use bernstein_core::Continuity;
use bernstein_core::internal::Ends;
use degree_reduce::Norm;
use degree_reduce::internal::linear_ends;

use crate::{ApproximationError, Method};

bernstein_core::shared_options! {
    /// The degree, end conditions, norm and method of an approximation.
    struct Options;
    /// A result of this degree that keeps both end points and is best in L2.
    fn new(continuity = Continuity::C(0));
    /// The method.
    method, with_method: Method = Method::Projection;
}

impl Options {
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
