//! The SIMD kernel.
//!
//! A vector holds the same point of several consecutive curves. So each leg is subtracted once and
//! serves several resulting points, and a share is one number for all lanes. A point in space takes
//! four lanes, and what the spare one computes is dropped.
//!
//! Every coordinate is the same chain of fused multiply-adds whatever the vector width or the
//! curve's place in the batch. A general matrix product does not promise that, so none is called.

mod cursor;
mod passes;
mod sweep;

use std::ops::Range;

use pulp::Arch;

use self::passes::{Job, MaxPoints};
use crate::shares::Shares;

#[derive(Debug)]
pub(crate) struct Kernel {
    arch: Arch,
    legs: usize,
    points: usize,
    /// The first point that is anchored at the source's end.
    middle: usize,
    /// In the order of their points.
    passes: Vec<Pass>,
}

/// Resulting points that are computed together.
#[derive(Debug)]
struct Pass {
    points: Range<usize>,
    /// For each leg, its negated share in each point.
    shares: Vec<f64>,
    /// Whether the point before these is a kept end, which the pass copies.
    copies_start: bool,
    /// The same for the point after them.
    copies_end: bool,
}

impl Kernel {
    pub(crate) fn new(shares: &Shares) -> Self {
        Self::for_arch(Arch::new(), shares)
    }

    fn for_arch(arch: Arch, shares: &Shares) -> Self {
        let points = shares.rows.len();
        let legs = shares.rows[0].len();
        let moving = moving_points(shares);
        let pass_count = moving.len().div_ceil(arch.dispatch(MaxPoints));
        let boundary = |pass: usize| moving.start + moving.len() * pass / pass_count;
        let pass = |index: usize| {
            let range = boundary(index)..boundary(index + 1);
            let rows = &shares.rows[range.clone()];
            Pass {
                shares: (0..legs)
                    .flat_map(|leg| rows.iter().map(move |row| -row[leg].0))
                    .collect(),
                copies_start: range.start == moving.start && moving.start > 0,
                copies_end: range.end == moving.end && moving.end < points,
                points: range,
            }
        };
        Self {
            arch,
            legs,
            points,
            middle: shares.middle,
            passes: (0..pass_count).map(pass).collect(),
        }
    }

    /// Returns false if a result may not be finite.
    #[inline]
    pub(crate) fn apply(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        streaming: bool,
    ) -> bool {
        self.arch.dispatch(Job {
            kernel: self,
            dimension,
            sources,
            results,
            streaming,
        })
    }
}

/// The points that are computed, of which there is at least one. The others are kept ends.
fn moving_points(shares: &Shares) -> Range<usize> {
    let points = shares.rows.len();
    let ends = shares.ends;
    let inner = ends.start.min(1)..points - ends.end.min(1);
    if inner.is_empty() { 0..points } else { inner }
}

#[cfg(test)]
mod tests;
