use bernstein_core::Continuity;

use crate::ReduceError;
use crate::internal::Ends;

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

/// The degree, end conditions and norm of a reduction.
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
}

impl Options {
    /// A result of this degree that keeps both end points and is best in L2.
    pub const fn new(degree: usize) -> Self {
        Self {
            degree,
            start: Continuity::C(0),
            end: Continuity::C(0),
            norm: Norm::L2,
        }
    }

    crate::shared_options!();

    pub(crate) fn ends(&self) -> Result<Ends, ReduceError> {
        Ends::linear(self.start, self.end, self.degree)
    }
}

/// The setters and getters of the fields that the `Options` of all method crates have.
#[doc(hidden)]
#[macro_export]
macro_rules! shared_options {
    () => {
        /// Sets what both ends keep of the source.
        #[must_use]
        pub const fn with_continuity(self, continuity: Continuity) -> Self {
            self.with_start(continuity).with_end(continuity)
        }

        /// Sets what the result keeps of the source at t = 0.
        #[must_use]
        pub const fn with_start(self, start: Continuity) -> Self {
            Self { start, ..self }
        }

        /// Sets what the result keeps of the source at t = 1.
        #[must_use]
        pub const fn with_end(self, end: Continuity) -> Self {
            Self { end, ..self }
        }

        /// Sets what is minimised.
        #[must_use]
        pub const fn with_norm(self, norm: Norm) -> Self {
            Self { norm, ..self }
        }

        /// The degree of the result.
        pub const fn degree(&self) -> usize {
            self.degree
        }

        /// What the result keeps at t = 0.
        pub const fn start(&self) -> Continuity {
            self.start
        }

        /// What the result keeps at t = 1.
        pub const fn end(&self) -> Continuity {
            self.end
        }

        /// What is minimised.
        pub const fn norm(&self) -> Norm {
            self.norm
        }
    };
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields, rename = "Options")]
struct Unchecked {
    degree: usize,
    #[serde(default = "crate::internal::kept_point")]
    start: Continuity,
    #[serde(default = "crate::internal::kept_point")]
    end: Continuity,
    #[serde(default)]
    norm: Norm,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Options {
    type Error = ReduceError;

    fn try_from(fields: Unchecked) -> Result<Self, ReduceError> {
        let options = Self::new(fields.degree)
            .with_start(fields.start)
            .with_end(fields.end)
            .with_norm(fields.norm);
        options.ends().map(|_| options)
    }
}
