use bernstein_core::Continuity;
use bernstein_core::internal::Ends;

use crate::ReduceError;
use crate::internal::linear_ends;

/// What an approximation minimises. With free ends the two give the same curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum Norm {
    /// The L2 distance between the curves.
    #[default]
    L2,
    /// The l2 distance between the control points, at the higher of the two degrees.
    Control,
}

bernstein_core::shared_options! {
    /// The degree, end conditions and norm of a reduction.
    struct Options;
    /// A result of this degree that keeps both end points and is best in L2.
    fn new(continuity = Continuity::C(0));
}

impl Options {
    pub(crate) fn validate(&self) -> Result<Ends, ReduceError> {
        linear_ends(self.start, self.end, self.degree)
    }
}
