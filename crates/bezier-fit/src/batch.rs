//! The entry points: every curve takes the same way from here, alone or in a batch.

use bernstein_core::Parametric;
use bernstein_core::internal::{Spans, View};

use crate::{Fit, FitError, Fitter, Options};

/// Curves that share buffers and kernel calls. Few enough to stay in cache.
const CHUNK: usize = 256;

/// Approximates a curve by polynomial segments, or by [lines and arcs](Options::arcs).
///
/// Joints are bit-identical, kept end points are the source's own, closed curves stay closed, and
/// corners and gaps stay, at joints. A polynomial curve within the degree passes through. Time is
/// linear in the number of spans and segments.
///
/// # Errors
///
/// When the options are [invalid](Options::validate), a segment cannot hold the end conditions,
/// or the tolerance is out of reach; the error then says what can be reached.
pub fn fit(curve: &impl Parametric, options: &Options) -> Result<Fit, FitError> {
    Fitter::new().fit(curve, options)
}

/// [`fit`] for many curves of any kinds, degrees and dimensions, with a result for each in order.
///
/// With the `rayon` feature the work is spread over the current thread pool. The results do not
/// depend on the number of threads, or on which other curves are in the batch.
pub fn fit_batch(curves: &[impl Parametric], options: &Options) -> Vec<Result<Fit, FitError>> {
    fit_views(
        &curves.iter().map(Spans::view).collect::<Vec<View<'_>>>(),
        options,
    )
}

fn fit_views(curves: &[View<'_>], options: &Options) -> Vec<Result<Fit, FitError>> {
    if let Err(error) = options.validate() {
        return vec![Err(error); curves.len()];
    }
    #[cfg(feature = "rayon")]
    if curves.len() > 1 && rayon::current_num_threads() > 1 {
        return fit_in_parallel(curves, options);
    }
    let mut fitter = Fitter::new();
    let mut results = Vec::with_capacity(curves.len());
    for chunk in curves.chunks(CHUNK) {
        fitter.fit_chunk(chunk, options, &mut results);
    }
    results
}

/// Curves differ widely in cost, so each thread keeps taking the next small chunk.
#[cfg(feature = "rayon")]
fn fit_in_parallel(curves: &[View<'_>], options: &Options) -> Vec<Result<Fit, FitError>> {
    use rayon::prelude::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let threads = rayon::current_num_threads();
    let taken = AtomicUsize::new(0);
    let size = curves.len().div_ceil(64 * threads).min(CHUNK);
    let work = |_| {
        let mut fitter = Fitter::new();
        let indices = std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed));
        let chunks = indices.map_while(|index| Some((index, curves.chunks(size).nth(index)?)));
        chunks
            .map(|(index, chunk)| {
                let mut results = Vec::with_capacity(chunk.len());
                fitter.fit_chunk(chunk, options, &mut results);
                (index, results)
            })
            .collect::<Vec<_>>()
    };
    let mut chunks: Vec<_> = (0..threads).into_par_iter().flat_map_iter(work).collect();
    chunks.sort_unstable_by_key(|(index, _)| *index);
    let mut results = Vec::with_capacity(curves.len());
    results.extend(chunks.into_iter().flat_map(|(_, chunk)| chunk));
    results
}
