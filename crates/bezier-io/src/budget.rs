//! Limits on what reading a file may make, counted in bytes of memory before it is made.

use std::cell::Cell;

use bernstein_core::Curve;
use bernstein_core::internal::Spans;

use crate::{IoError, MAX_COPIES};

/// What one of [`MAX_COPIES`] stands for. A copy that makes nothing costs this too, for its time.
pub(crate) const COPY: usize = 512;
/// A record without its id and its segments.
pub(crate) const RECORD: usize = 384;
/// A segment without its numbers.
pub(crate) const SEGMENT: usize = 96;

/// What is left for one file.
pub(crate) struct Budget {
    /// For the file's own content. It grows with the stored size, so only a file that unpacks or
    /// expands far beyond that runs out.
    own: Cell<usize>,
    copies: Cell<usize>,
}

impl Budget {
    pub(crate) fn new(stored_bytes: usize) -> Self {
        Self {
            own: Cell::new(stored_bytes.saturating_mul(128).saturating_add(128 << 20)),
            copies: Cell::new(MAX_COPIES * COPY),
        }
    }

    pub(crate) fn left(&self) -> usize {
        self.own.get()
    }

    /// Fails unless `bytes` could be spent on `what`.
    pub(crate) fn check(&self, bytes: usize, what: &str) -> Result<(), IoError> {
        if bytes <= self.own.get() {
            return Ok(());
        }
        Err(IoError::Limit(format!(
            "{what} would pass the limit of 128 MiB of memory plus 128 times the file's size; split the file, or unpack it if it is compressed"
        )))
    }

    pub(crate) fn spend(&self, bytes: usize, what: &str) -> Result<(), IoError> {
        self.check(bytes, what)?;
        self.own.set(self.own.get() - bytes);
        Ok(())
    }

    /// Spends all of `bytes` or nothing. `makers` names what calls for the copies.
    pub(crate) fn spend_on_copies(&self, bytes: usize, makers: &str) -> Result<(), IoError> {
        let left = self.copies.get().checked_sub(bytes).ok_or_else(|| {
            IoError::Limit(format!(
                "{makers} pass the limit of {MAX_COPIES} copies, in which a curve counts by its segments; split the drawing"
            ))
        })?;
        self.copies.set(left);
        Ok(())
    }
}

/// A record that holds this curve, or the message of its error.
pub(crate) fn cost(curve: &Result<Curve, IoError>) -> usize {
    curve.as_ref().map_or(2 * COPY, of_curve)
}

/// A record that holds this curve, as the Bézier segments that it becomes.
pub(crate) fn of_curve(curve: &Curve) -> usize {
    let spans = curve
        .raw_spans()
        .map(|span| SEGMENT + size_of_val(span.coordinates) + span.weights.map_or(0, size_of_val));
    RECORD + spans.sum::<usize>()
}
