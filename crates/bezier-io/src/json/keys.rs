//! Which keys of a record are ours.

use bernstein_core::internal::schema::{Member, normalized_key};

use super::cursor::unquote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Shape(Member),
    Id,
    Failed,
    Curves,
    Layer,
    Colour,
    /// Describes an earlier result, and would be wrong on a new one.
    Stale,
    Other,
}

impl Key {
    /// The meaning of a key in its quotes, whatever its case and padding.
    #[inline]
    pub(super) fn of(quoted: &[u8], in_segment: bool) -> Self {
        match Self::exact(&quoted[1..quoted.len() - 1], in_segment) {
            Self::Other => unquote(quoted).map_or(Self::Other, |name| {
                Self::exact(normalized_key(&name).as_bytes(), in_segment)
            }),
            known => known,
        }
    }

    #[inline]
    fn exact(name: &[u8], in_segment: bool) -> Self {
        match name {
            _ if let Some(member) = Member::named(name, in_segment) => Self::Shape(member),
            b"id" => Self::Id,
            b"failed" => Self::Failed,
            b"curves" => Self::Curves,
            b"layer" => Self::Layer,
            b"colour" | b"color" => Self::Colour,
            b"error_bound" | b"angle_bound" | b"derivative_bounds" | b"l2_error" => Self::Stale,
            _ => Self::Other,
        }
    }
}
