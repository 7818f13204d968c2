//! The checks that the three method crates share. Not part of the public API: anything here may
//! change in any release.

use bernstein_core::internal::Ends;
use bernstein_core::{Continuity, MAX_DEGREE, MAX_DIMENSION};

use crate::{Norm, ReduceError};

pub(crate) fn check_degree(degree: usize) -> Result<(), ReduceError> {
    if degree > MAX_DEGREE {
        return Err(ReduceError::DegreeTooHigh { degree });
    }
    Ok(())
}

/// Checks that a curve of `degree` exists and can meet the conditions.
pub fn any_ends(start: Continuity, end: Continuity, degree: usize) -> Result<Ends, ReduceError> {
    check_degree(degree)?;
    if start.conditions().saturating_add(end.conditions()) > degree + 1 {
        return Err(ReduceError::TooManyConditions { start, end, degree });
    }
    let [start, end] = [start, end].map(Continuity::conditions);
    Ok(Ends { start, end })
}

/// As [`any_ends`], for conditions that fix their control points outright.
pub fn linear_ends(start: Continuity, end: Continuity, degree: usize) -> Result<Ends, ReduceError> {
    let is_linear = |at: &Continuity| matches!(at, Continuity::None | Continuity::C(_));
    match [start, end].into_iter().find(|at| !is_linear(at)) {
        Some(continuity) => Err(ReduceError::NotLinear { continuity }),
        None => any_ends(start, end, degree),
    }
}

/// `degree` if the norm compares control points, and `None` if it is L2. Other crates cannot match
/// on [`Norm`] exhaustively, so they ask here. They take either answer for an inner product.
pub fn control_degree(norm: Norm, degree: usize) -> Option<usize> {
    match norm {
        Norm::L2 => None,
        Norm::Control => Some(degree),
    }
}

/// The checked shape of a flat batch of curves.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    count: usize,
    /// Numbers per source curve.
    pub source_stride: usize,
    /// Numbers per resulting curve.
    pub result_stride: usize,
}

impl Batch {
    /// Checks that both buffers hold the same whole number of curves of their degrees.
    #[inline]
    pub fn new(
        dimension: usize,
        [source_degree, degree]: [usize; 2],
        sources: &[f64],
        results: &[f64],
    ) -> Result<Self, ReduceError> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(ReduceError::Dimension { dimension });
        }
        let source_stride = (source_degree + 1) * dimension;
        let batch = Self {
            count: sources.len().div_ceil(source_stride),
            source_stride,
            result_stride: (degree + 1) * dimension,
        };
        batch.check_length("source", batch.source_stride, sources.len())?;
        batch.check_length("result", batch.result_stride, results.len())?;
        Ok(batch)
    }

    /// Checks that a buffer has `stride` entries per curve.
    #[inline]
    pub fn check_length(
        &self,
        buffer: &'static str,
        stride: usize,
        found: usize,
    ) -> Result<(), ReduceError> {
        let expected = self.count.saturating_mul(stride);
        if found != expected {
            return Err(ReduceError::BufferLength {
                buffer,
                expected,
                found,
            });
        }
        Ok(())
    }

    /// Curves per task, if the batch is large enough to repay waking other threads.
    #[inline]
    pub fn curves_per_task(&self) -> Option<usize> {
        const NUMBERS_PER_TASK: usize = 1 << 17;
        let curves = NUMBERS_PER_TASK.div_ceil(self.source_stride + self.result_stride);
        (self.count >= 2 * curves).then_some(curves)
    }

    /// Names the first result that is not finite, unless all are `known` to be.
    #[inline]
    pub fn check_finite(&self, known: bool, results: &[f64]) -> Result<(), ReduceError> {
        if !known && let Some(at) = results.iter().position(|x| !x.is_finite()) {
            let index = at / self.result_stride;
            return Err(ReduceError::NotFinite { index });
        }
        Ok(())
    }
}
