use std::fmt;
use std::str::FromStr;

use bernstein_core::MAX_DEGREE;

use crate::ApproximationError;

/// Keeps each cached matrix near 10 MB.
const MAX_ELEVATION: usize = 10_000;

/// How a rational curve becomes a polynomial one.
///
/// It is written and parsed as `projection`, `elevation:R` or `product:N`. Use the projection
/// unless you need to reproduce the published algorithms: neither can beat it in L2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Deserialize),
    serde(try_from = "String")
)]
#[non_exhaustive]
pub enum Method {
    /// The polynomial nearest in L2, by adaptive quadrature.
    #[default]
    Projection,
    /// Lee and Park's section 2: elevate the curve by r, at most 10,000, then fit its control
    /// polygon by least squares. It nears the projection only as 1/r.
    Elevation(usize),
    /// Lee and Park's section 3: solve `denominator × result ≈ numerator` by least squares at
    /// degree N, at most 128, then reduce to the degree wanted.
    Product(usize),
}

impl Method {
    /// The degree of the control polygon that the method fits, at which the control norm compares.
    /// The projection has none, and gives `degree`, the result's.
    pub fn polygon_degree(self, source_degree: usize, degree: usize) -> usize {
        match self {
            Self::Projection => degree,
            Self::Elevation(r) => source_degree.saturating_add(r),
            Self::Product(n) => n,
        }
    }

    /// The method itself, once its number is checked.
    ///
    /// # Errors
    ///
    /// [`ApproximationError::MethodTooLarge`].
    pub fn within_limit(self) -> Result<Self, ApproximationError> {
        let (number, limit) = match self {
            Self::Projection => return Ok(self),
            Self::Elevation(r) => (r, MAX_ELEVATION),
            Self::Product(n) => (n, MAX_DEGREE),
        };
        if number > limit {
            return Err(ApproximationError::MethodTooLarge {
                method: self,
                limit,
            });
        }
        Ok(self)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Projection => f.write_str("projection"),
            Self::Elevation(r) => write!(f, "elevation:{r}"),
            Self::Product(n) => write!(f, "product:{n}"),
        }
    }
}

impl FromStr for Method {
    type Err = ApproximationError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let method = match text.split_once(':') {
            None if text == "projection" => Some(Self::Projection),
            Some(("elevation", r)) => r.parse().ok().map(Self::Elevation),
            Some(("product", n)) => n.parse().ok().map(Self::Product),
            _ => None,
        };
        let unknown = || ApproximationError::UnknownMethod {
            text: text.to_owned(),
        };
        method.ok_or_else(unknown)?.within_limit()
    }
}

#[cfg(feature = "serde")]
impl TryFrom<String> for Method {
    type Error = ApproximationError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Method {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
