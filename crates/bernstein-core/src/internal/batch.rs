use crate::MAX_DIMENSION;

/// Why a batch cannot be reduced. degree-reduce has the messages.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "they mirror `ReduceError`")]
pub enum BatchError {
    Dimension {
        dimension: usize,
    },
    BufferLength {
        buffer: &'static str,
        expected: usize,
        found: usize,
    },
    NotFinite {
        index: usize,
    },
}

/// The checked shape of a flat batch of curves.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    /// The number of curves.
    pub count: usize,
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
    ) -> Result<Self, BatchError> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(BatchError::Dimension { dimension });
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
    ) -> Result<(), BatchError> {
        let expected = self.count.saturating_mul(stride);
        if found != expected {
            return Err(BatchError::BufferLength {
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

    /// Names the first result that is not finite.
    #[cold]
    pub fn check_finite(&self, results: &[f64]) -> Result<(), BatchError> {
        match results.iter().position(|x| !x.is_finite()) {
            Some(at) => Err(BatchError::NotFinite {
                index: at / self.result_stride,
            }),
            None => Ok(()),
        }
    }
}
