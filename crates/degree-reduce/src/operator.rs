//! A linear map between control polygons, in a form that ignores where the curve lies.
//!
//! Resulting point i is `anchor + Σ share(i, j) (p[j + 1] − p[j])`, where the anchor is the nearer
//! end of the source. So position costs one rounding, a constant coordinate stays constant, and a
//! zero end derivative stays zero.

use qd::Quad;

use crate::internal::Ends;
use crate::kernel::Kernel;
use crate::precise::{elevation_entry, sum};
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

/// The factors of the source's legs in each resulting point.
#[derive(Debug)]
pub(crate) struct Shares {
    pub(crate) rows: Vec<Vec<Quad>>,
    /// The first row that is anchored at the source's last point.
    pub(crate) middle: usize,
    pub(crate) ends: Ends,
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
            Shares::new(&columns, Ends { start: 1, end: 1 }).into_route()
        } else {
            let columns = least_squares::reduction_columns(degree, ends, weights)?;
            Shares::new(&columns, ends).into_route()
        };
        Ok(Self {
            source_degree,
            degree,
            route,
        })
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

impl Shares {
    fn new(columns: &[Vec<Quad>], ends: Ends) -> Self {
        let degree = columns[0].len() - 1;
        let middle = ends.middle(degree);
        let share = |i: usize, leg: usize| {
            let (before, after) = columns.split_at(leg + 1);
            if i < middle {
                sum(after.iter().map(|column| column[i]))
            } else {
                -sum(before.iter().map(|column| column[i]))
            }
        };
        let row = |i| (0..columns.len() - 1).map(|leg| share(i, leg)).collect();
        Self {
            rows: (0..=degree).map(row).collect(),
            middle,
            ends,
        }
    }

    fn into_route(self) -> Route {
        let gain = |row: &Vec<Quad>| row.iter().map(|share| share.0.abs()).sum::<f64>();
        if self.rows.iter().all(|row| gain(row) <= MAX_PLAIN_GAIN) {
            Route::Simd(Kernel::new(&self))
        } else {
            Route::Precise(self)
        }
    }

    fn apply(&self, dimension: usize, source: &[f64], result: &mut [f64]) {
        for (at, x) in result.iter_mut().enumerate() {
            let (i, axis) = (at / dimension, at % dimension);
            let value = |j: usize| Quad::from(source[j * dimension + axis]);
            let row = &self.rows[i];
            let anchor = value(if i < self.middle { 0 } else { row.len() });
            let terms = (0..row.len()).map(|j| row[j] * value(j + 1).sub_accurate(value(j)));
            *x = sum(terms).add_accurate(anchor).0;
        }
        self.ends.restore(dimension, source, result);
    }
}
