//! Fits as many records at a time as there is memory for.

use std::sync::atomic::{AtomicUsize, Ordering};

use bernstein_core::internal::ArcLimits;
use bezier_fit::{Placement, fit_batch};
use bezier_io::internal::{available_memory, out_of_memory};
use bezier_io::{Curve, Format, Record};
use rayon::prelude::*;

use crate::fitter::{Fitted, Fitter, message};
use crate::memory::Demand;
use crate::slices::spans;

/// Results of this many bytes are written before more are made.
const MOST_HELD: usize = 1 << 30;

/// The first so many records of a slice, ready to be written.
pub(crate) struct Batch {
    pub(crate) count: usize,
    /// In order, a fit for each that holds a curve. There are none if the curves are converted.
    pub(crate) fits: Vec<Option<Fitted>>,
}

/// Which records share a batch has no effect on their results.
pub(crate) struct Batcher<'a> {
    pub(crate) fitter: Option<&'a Fitter>,
    pub(crate) format: Format,
    pub(crate) arc_limits: &'a (dyn Fn(&Record) -> ArcLimits + Sync),
}

impl Batcher<'_> {
    /// It has at least one of the records.
    pub(crate) fn first(&self, records: &[Record]) -> Batch {
        match self.fitter {
            Some(fitter) if fitter.has_tolerance() => self.until_full(records, fitter),
            _ => self.of_known_size(records),
        }
    }

    fn demand(&self, record: &Record) -> Demand {
        Demand::of(record, self.fitter, self.format)
    }

    fn of_known_size(&self, records: &[Record]) -> Batch {
        let needs = records.iter().map(|record| self.demand(record).fixed);
        let mut left = available_memory(needs.clone().sum());
        let count = needs
            .map_while(|need| left.checked_sub(need).map(|rest| left = rest))
            .count();
        let fits = match self.fitter {
            _ if count == 0 => vec![Some(too_large())],
            Some(fitter) => span_by_span(&records[..count], fitter),
            None => Vec::new(),
        };
        Batch {
            count: count.max(1),
            fits,
        }
    }

    /// With a tolerance a result's size is not known beforehand. Half of the memory is shared among the
    /// threads, and half is for the results that wait. A curve that outgrows its share ends the batch, and
    /// then gets all of it.
    fn until_full(&self, records: &[Record], fitter: &Fitter) -> Batch {
        let demands: Vec<Demand> = records.iter().map(|record| self.demand(record)).collect();
        let at_worst = |index: usize| {
            let spans = records[index].curve().map_or(0, spans);
            demands[index].with(fitter.options().segment_limit(spans))
        };
        let fit = |own: &mut bezier_fit::Fitter, index: usize, memory: usize| {
            let record = &records[index];
            let room = demands[index].room_in(memory)?;
            fitter.fit(
                own,
                record,
                fitter.placement(record, (self.arc_limits)(record), room),
            )
        };
        let threads = rayon::current_num_threads().min(records.len());
        let worst = (0..records.len()).map(at_worst).max().unwrap_or(0);
        let waiting = worst.saturating_mul(records.len()).min(MOST_HELD);
        let half =
            available_memory(worst.saturating_mul(threads).max(waiting).saturating_mul(2)) / 2;
        let share = half / threads;
        // Small results take a quarter of that at most, and counting them would slow the threads.
        let most_held = half.min(MOST_HELD);
        let small = most_held / 4 / records.len();

        let count = AtomicUsize::new(records.len());
        let held = AtomicUsize::new(most_held / 4);
        let fit_unless_full = |own: &mut bezier_fit::Fitter, index: usize| {
            if index >= count.load(Ordering::Relaxed) || records[index].curve().is_err() {
                return None;
            }
            let is_full = index > 0 && held.load(Ordering::Relaxed) > most_held;
            let fitted = if is_full {
                None
            } else {
                fit(own, index, share)
            };
            if let Some(Ok(Some(fit))) = &fitted
                && let bytes = demands[index].written(fit.path().segments().len())
                && bytes > small
            {
                held.fetch_add(bytes, Ordering::Relaxed);
            } else if fitted.is_none() {
                count.fetch_min(index, Ordering::Relaxed);
            }
            fitted
        };
        // Curves differ widely in cost, so the threads take small parts.
        let mut fits: Vec<_> = (0..records.len())
            .into_par_iter()
            .with_max_len(if threads == 1 {
                records.len()
            } else {
                records.len().div_ceil(16 * threads)
            })
            .map_init(bezier_fit::Fitter::new, fit_unless_full)
            .collect();
        fits.truncate(count.into_inner());
        if fits.is_empty() {
            let alone = fit(
                &mut bezier_fit::Fitter::new(),
                0,
                available_memory(at_worst(0)),
            );
            fits.push(Some(alone.unwrap_or_else(too_large)));
        }
        Batch {
            count: fits.len(),
            fits,
        }
    }
}

fn too_large() -> Fitted {
    Err(out_of_memory("its segments").to_string())
}

/// Without a tolerance, curves that have not been moved share the calls of a kernel.
fn span_by_span(records: &[Record], fitter: &Fitter) -> Vec<Option<Fitted>> {
    let placement = |record: &Record| fitter.placement(record, ArcLimits::NONE, usize::MAX);
    if records
        .iter()
        .all(|record| placement(record) == Placement::NONE)
    {
        let curves: Vec<&Curve> = records
            .iter()
            .filter_map(|record| record.curve().ok())
            .collect();
        let fits = fit_batch(&curves, fitter.options()).into_iter();
        return fits
            .map(|fit| Some(fit.map(Some).map_err(|error| message(error, 0.0))))
            .collect();
    }
    let fit =
        |own: &mut bezier_fit::Fitter, record: &Record| fitter.fit(own, record, placement(record));
    records
        .par_iter()
        .map_init(bezier_fit::Fitter::new, fit)
        .collect()
}
