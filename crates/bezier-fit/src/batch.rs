//! The entry points: every curve takes the same way from here, alone or in a batch.

use std::ops::Range;

use bernstein_core::Parametric;
use bernstein_core::internal::{Spans, View};

use crate::engine::Placement;
use crate::fitter::Valid;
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
    let curve = |index: usize| Ok((curves[index], Placement::NONE));
    fit_each(curves.len(), options, curve, |_, fit| fit)
}

/// For each index, in order, what `answer` makes of the fit of its `curve`, which is asked for when its
/// turn comes. The bounds include the placements' depths and shifts, and are in the curves' own units.
pub fn fit_each<C: Spans, E: From<FitError>, T: Send>(
    count: usize,
    options: &Options,
    curve: impl Fn(usize) -> Result<(C, Placement), E> + Sync,
    answer: impl Fn(usize, Result<Fit, E>) -> T + Sync,
) -> Vec<T> {
    let valid = match Valid::new(options) {
        Ok(valid) => valid,
        Err(error) => {
            return (0..count)
                .map(|index| answer(index, Err(error.clone().into())))
                .collect();
        }
    };
    in_chunks(count, |fitter, chunk, answers| {
        if options.has_tolerance() {
            return answers.extend(chunk.map(|index| {
                let fit = |(curve, placement): (C, _)| {
                    Ok(fitter.fit_placed(curve.view(), &valid, &placement)?)
                };
                answer(index, curve(index).and_then(fit))
            }));
        }
        // Spans of one shape share the calls of a kernel.
        let curves: Vec<_> = chunk.clone().map(&curve).collect();
        let views: Vec<_> = curves
            .iter()
            .flatten()
            .map(|(curve, _)| curve.view())
            .collect();
        let mut fits = fitter.fit_spanwise(&views, options).into_iter();
        answers.extend(chunk.zip(curves).map(|(index, curve)| {
            let fit = |(_, placement)| {
                Ok(fits
                    .next()
                    .expect("each curve has a result")?
                    .placed(placement))
            };
            answer(index, curve.and_then(fit))
        }));
    })
}

fn in_chunks<T: Send>(
    count: usize,
    work: impl Fn(&mut Fitter, Range<usize>, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let mut answers = Vec::with_capacity(count);
    // Curves differ widely in cost, so each thread keeps taking the next small chunk.
    #[cfg(feature = "rayon")]
    if count > 1
        && let threads @ 2.. = rayon::current_num_threads()
    {
        use rayon::prelude::*;
        use std::sync::atomic::{AtomicUsize, Ordering};

        let size = count.div_ceil(64 * threads).min(CHUNK);
        let taken = AtomicUsize::new(0);
        let share = |_| {
            let mut fitter = Fitter::new();
            let starts = std::iter::repeat_with(|| taken.fetch_add(size, Ordering::Relaxed));
            let chunks = starts.take_while(|&start| start < count).map(|start| {
                let mut chunk = Vec::with_capacity(size);
                work(&mut fitter, start..count.min(start + size), &mut chunk);
                (start, chunk)
            });
            chunks.collect::<Vec<_>>()
        };
        let mut chunks: Vec<_> = (0..threads).into_par_iter().flat_map_iter(share).collect();
        chunks.sort_unstable_by_key(|(start, _)| *start);
        answers.extend(chunks.into_iter().flat_map(|(_, chunk)| chunk));
        return answers;
    }
    let mut fitter = Fitter::new();
    for start in (0..count).step_by(CHUNK) {
        work(&mut fitter, start..count.min(start + CHUNK), &mut answers);
    }
    answers
}
