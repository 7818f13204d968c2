//! The entry points: every curve takes the same way from here, alone or in a batch.

use bernstein_core::Parametric;
use bernstein_core::internal::{Spans, View};
use bezier_metrics::internal::Comparison;
use bezier_metrics::with_lanes;

use crate::spanwise::{Gathered, Ticket};
use crate::tolerance::Worker;
use crate::{Fit, FitError, Options};

/// Curves that share buffers and kernel calls. Few enough to stay in cache.
const CHUNK: usize = 256;

/// Approximates a curve by polynomial segments.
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
    options.validate()?;
    fit_chunk(&[curve.view()], options).swap_remove(0)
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
    let mut results = Vec::with_capacity(curves.len());
    #[cfg(feature = "rayon")]
    if curves.len() > 1 && rayon::current_num_threads() > 1 {
        use rayon::prelude::*;
        // Curves differ widely in cost, so each thread needs many chunks to even out.
        let size = curves
            .len()
            .div_ceil(32 * rayon::current_num_threads())
            .min(CHUNK);
        let chunks: Vec<_> = curves
            .par_chunks(size)
            .with_max_len(1)
            .map(|chunk| fit_chunk(chunk, options))
            .collect();
        results.extend(chunks.into_iter().flatten());
        return results;
    }
    results.extend(
        curves
            .chunks(CHUNK)
            .flat_map(|chunk| fit_chunk(chunk, options)),
    );
    results
}

/// Buffers are kept for up to three dimensions; larger points are rare, and their work dwarfs
/// the cost of allocating.
fn fit_chunk(curves: &[View<'_>], options: &Options) -> Vec<Result<Fit, FitError>> {
    if options.has_tolerance() {
        let mut worker = Worker::<4>::default();
        let fit_one = |&curve: &View<'_>| match curve.dimension() {
            ..4 => worker.fit(curve, options),
            dimension => {
                with_lanes!(dimension, N => Box::<Worker<N>>::default().fit(curve, options))
            }
        };
        return curves.iter().map(fit_one).collect();
    }
    let (mut gathered, mut comparison) = (Gathered::new(options), Comparison::<4>::default());
    let tickets: Vec<_> = curves.iter().map(|&curve| gathered.add(curve)).collect();
    gathered.reduce();
    let take_one = |(&curve, ticket): (&View<'_>, Result<Ticket, FitError>)| match curve.dimension()
    {
        ..4 => gathered.take(curve, &ticket?, &mut comparison),
        dimension => {
            with_lanes!(dimension, N => gathered.take(curve, &ticket?, &mut Comparison::<N>::default()))
        }
    };
    curves.iter().zip(tickets).map(take_one).collect()
}
