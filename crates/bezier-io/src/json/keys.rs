//! Which keys of a record are ours.

use super::cursor::unquote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Id,
    Points,
    Weights,
    Knots,
    Degree,
    Segments,
    Range,
    Failed,
    Curves,
    Layer,
    /// Describes an earlier result, and would be wrong on a new one.
    Stale,
    Other,
}

impl Key {
    /// The meaning of a key in its quotes, whatever its case and padding.
    #[inline]
    pub(super) fn of(quoted: &[u8]) -> Self {
        match Self::exact(&quoted[1..quoted.len() - 1]) {
            Self::Other => unquote(quoted).map_or(Self::Other, |name| {
                Self::exact(name.trim().to_ascii_lowercase().as_bytes())
            }),
            known => known,
        }
    }

    #[inline]
    fn exact(name: &[u8]) -> Self {
        match name {
            b"id" => Self::Id,
            b"points" => Self::Points,
            b"weights" => Self::Weights,
            b"knots" => Self::Knots,
            b"degree" => Self::Degree,
            b"segments" => Self::Segments,
            b"range" => Self::Range,
            b"failed" => Self::Failed,
            b"curves" => Self::Curves,
            b"layer" => Self::Layer,
            b"error_bound" | b"l2_error" => Self::Stale,
            _ => Self::Other,
        }
    }
}

/// `weights` or `knots`, if the user's key looks like an attempt at it. Reading such a curve
/// without them would give a wrong shape and no warning.
pub(super) fn misspelling_of(quoted: &[u8]) -> Option<(Key, &'static str)> {
    let name: Vec<u8> = quoted
        .iter()
        .filter(|b| b.is_ascii_alphabetic())
        .take(32)
        .map(u8::to_ascii_lowercase)
        .collect();
    let near = |word: &str, edits: usize| {
        let (word, singular) = (word.as_bytes(), &word.as_bytes()[..word.len() - 1]);
        // The first letter must agree, or `heights` would count.
        name.starts_with(singular)
            || name == word[1..]
            || name.first() == word.first()
                && (within(&name, word, edits) || within(&name, singular, 1))
    };
    if near("weights", 2) {
        Some((Key::Weights, "weights"))
    } else {
        near("knots", 1).then_some((Key::Knots, "knots"))
    }
}

/// Whether at most `edits` insertions, deletions, changes or swaps turn `a` into `b`.
fn within(a: &[u8], b: &[u8], edits: usize) -> bool {
    let same = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[same..], &b[same..]);
    if a.is_empty() || b.is_empty() || edits == 0 {
        return a.len() + b.len() <= edits;
    }
    let swapped = a.len().min(b.len()) >= 2 && a[0] == b[1] && a[1] == b[0];
    let rest = |i: usize, j: usize| within(&a[i..], &b[j..], edits - 1);
    rest(1, 1) || rest(1, 0) || rest(0, 1) || swapped && rest(2, 2)
}
