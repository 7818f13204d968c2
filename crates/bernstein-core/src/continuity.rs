use std::fmt;
use std::str::FromStr;

/// What an approximation keeps of its source at an end or a joint.
///
/// It is written and parsed as `none`, `c0`, `g1`, `c1`, `g2`, `c2` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Continuity {
    /// Nothing: even the point may move.
    None,
    /// The point and its first k derivatives; `C(0)` is the point alone.
    C(usize),
    /// The point and the tangent's direction, but not its length.
    G1,
    /// The point, the tangent's direction and the curvature vector.
    G2,
}

impl Continuity {
    /// How many control points the condition ties down: Zheng and Wang's k or l.
    pub const fn conditions(self) -> usize {
        match self {
            Self::None => 0,
            Self::C(order) => order.saturating_add(1),
            Self::G1 => 2,
            Self::G2 => 3,
        }
    }
}

impl fmt::Display for Continuity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::C(order) => write!(f, "c{order}"),
            Self::G1 => f.write_str("g1"),
            Self::G2 => f.write_str("g2"),
        }
    }
}

/// Text that names no [`Continuity`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a continuity that we support; use none, c0, g1, c1, g2, c2, …")]
pub struct ParseContinuityError(String);

impl FromStr for Continuity {
    type Err = ParseContinuityError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_ascii_lowercase().as_str() {
            "none" => Some(Self::None),
            "g0" => Some(Self::C(0)),
            "g1" => Some(Self::G1),
            "g2" => Some(Self::G2),
            other => other
                .strip_prefix('c')
                .and_then(|order| order.parse().ok())
                .map(Self::C),
        }
        .ok_or_else(|| ParseContinuityError(text.to_owned()))
    }
}
