//! Limits on what reading a file may make, counted in bytes of memory before it is made.

use std::cell::Cell;

use bernstein_core::Curve;
use bernstein_core::internal::Spans;

use crate::memory::{check_memory, out_of_memory};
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
    /// The memory that reading has taken, and how far that may grow before the system is asked again.
    held: Cell<usize>,
    granted: Cell<usize>,
    has_run_out: Cell<bool>,
}

impl Budget {
    pub(crate) fn new(stored_bytes: usize) -> Self {
        Self {
            own: Cell::new(stored_bytes.saturating_mul(128).saturating_add(128 << 20)),
            copies: Cell::new(MAX_COPIES * COPY),
            held: Cell::new(0),
            granted: Cell::new(0),
            has_run_out: Cell::new(false),
        }
    }

    /// Fails unless the system has `bytes` for a while, and then for the whole file.
    pub(crate) fn borrow(&self, bytes: usize) -> Result<(), IoError> {
        let held = self.held.get();
        let total = held.saturating_add(bytes);
        if total > self.granted.get() && !self.has_run_out.get() {
            // A list that doubles takes about half as much again as all that is held.
            let needed = (bytes / 2).saturating_mul(3).saturating_add(held);
            self.has_run_out.set(check_memory(needed, "").is_err());
            self.granted.set(total.saturating_add(held / 4));
        }
        self.check_memory()
    }

    /// The same for memory that stays taken.
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), IoError> {
        self.borrow(bytes)?;
        self.held.set(self.held.get().saturating_add(bytes));
        Ok(())
    }

    /// Fails if the memory has ever run out.
    pub(crate) fn check_memory(&self) -> Result<(), IoError> {
        match self.has_run_out.get() {
            true => Err(out_of_memory("reading it")),
            false => Ok(()),
        }
    }

    pub(crate) fn left(&self) -> usize {
        self.own.get()
    }

    /// Fails unless `bytes` could be spent on `what`.
    pub(crate) fn check(&self, bytes: usize, what: &str) -> Result<(), IoError> {
        if bytes <= self.own.get() {
            return self.borrow(bytes);
        }
        Err(IoError::Limit(format!(
            "{what} would pass the limit of 128 MiB of memory plus 128 times the file's size; split the file, or unpack it if it is compressed"
        )))
    }

    pub(crate) fn spend(&self, bytes: usize, what: &str) -> Result<(), IoError> {
        self.check(bytes, what)?;
        self.own.set(self.own.get() - bytes);
        self.hold(bytes)
    }

    /// Spends all of `bytes` or nothing. `makers` names what calls for the copies.
    pub(crate) fn spend_on_copies(&self, bytes: usize, makers: &str) -> Result<(), IoError> {
        let left = self.copies.get().checked_sub(bytes).ok_or_else(|| {
            IoError::Limit(format!(
                "{makers} pass the limit of {MAX_COPIES} copies, in which a curve counts by its segments; split the drawing"
            ))
        })?;
        self.copies.set(left);
        self.hold(bytes)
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
