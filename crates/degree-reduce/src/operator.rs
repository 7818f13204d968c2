//! The map from a source to its reduction, by the quickest route that is accurate.

use bernstein_core::Bezier;
use bernstein_core::internal::{Ends, computed_curve};
use bezier_metrics::internal::precise::elevation_entry;
use qd::Quad;

use crate::kernel::Kernel;
use crate::shares::Shares;
use crate::{ReduceError, least_squares};

/// Beyond this sum of a row's magnitudes, f64 products would lose more than three digits.
const MAX_PLAIN_GAIN: f64 = 2048.0;

#[derive(Debug)]
pub(crate) struct Operator {
    pub(crate) source_degree: usize,
    pub(crate) degree: usize,
    route: Route,
}

#[derive(Debug)]
enum Route {
    Copy,
    Simd(Kernel),
    Precise(Shares),
}

impl Operator {
    /// The best approximation under one weight per source control point; exact unless the degree falls.
    pub(crate) fn new(degree: usize, ends: Ends, weights: &[Quad]) -> Result<Self, ReduceError> {
        let source_degree = weights.len() - 1;
        let route = if source_degree == degree {
            Route::Copy
        } else if source_degree < degree {
            let column =
                |j| (0..=degree).map(move |i| elevation_entry(source_degree, degree, i, j));
            let columns: Vec<_> = (0..=source_degree).map(|j| column(j).collect()).collect();
            Route::of(Shares::new(&columns, Ends { start: 1, end: 1 }))
        } else {
            let columns = least_squares::reduction_columns(degree, ends, weights)?;
            Route::of(Shares::new(&columns, ends))
        };
        Ok(Self {
            source_degree,
            degree,
            route,
        })
    }

    pub(crate) fn map_curve(&self, curve: &Bezier) -> Result<Bezier, ReduceError> {
        let mut result = vec![0.0; (self.degree + 1) * curve.dimension()];
        self.apply(curve.dimension(), curve.coordinates(), &mut result, false);
        Ok(computed_curve(curve.dimension(), result)?)
    }

    /// Maps whole curves; returns false if a result may not be finite. `streaming` says that the
    /// buffers are part of a batch too large for the cache.
    #[inline]
    pub(crate) fn apply(
        &self,
        dimension: usize,
        sources: &[f64],
        results: &mut [f64],
        streaming: bool,
    ) -> bool {
        match &self.route {
            Route::Simd(kernel) => return kernel.apply(dimension, sources, results, streaming),
            Route::Copy => results.copy_from_slice(sources),
            Route::Precise(shares) => {
                let sources = sources.chunks_exact((self.source_degree + 1) * dimension);
                let results = results.chunks_exact_mut((self.degree + 1) * dimension);
                for (source, result) in sources.zip(results) {
                    shares.apply(dimension, source, result);
                }
            }
        }
        results.iter().all(|x| x.is_finite())
    }
}

impl Route {
    fn of(shares: Shares) -> Self {
        let gain = |row: &Vec<Quad>| row.iter().map(|share| share.0.abs()).sum::<f64>();
        if shares.rows.iter().all(|row| gain(row) <= MAX_PLAIN_GAIN) {
            Self::Simd(Kernel::new(&shares))
        } else {
            Self::Precise(shares)
        }
    }
}
