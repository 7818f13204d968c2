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
    /// One for each that holds a curve, unless they are converted.
    pub(crate) fits: Option<Vec<Fitted>>,
}

impl Batch {
    /// It has at least one record. Which ones share a batch has no effect on their results.
    pub(crate) fn first_of(
        records: &[Record],
        fitter: Option<&Fitter>,
        format: Format,
        arc_limits: &(dyn Fn(&Record) -> ArcLimits + Sync),
    ) -> Self {
        let fit = fitter.map(|fitter| (fitter.form(), fitter.options()));
        let demand = |record: &Record| Demand::of(record, fit, format);
        let Some(fitter) = fitter else {
            return Self::of_known_size(records, demand, |_| None);
        };
        let fit = |own: &mut bezier_fit::Fitter, record: &Record, room: usize| {
            fitter.fit(
                own,
                record,
                fitter.placement(record, arc_limits(record), room),
            )
        };
        if !fitter.has_tolerance() {
            return Self::of_known_size(records, demand, |records| {
                Some(span_by_span(records, fitter))
            });
        }
        let most_segments = |curve: &Curve| fitter.options().segment_limit(spans(curve));
        let at_worst =
            |record: &Record| demand(record).with(record.curve().map_or(0, most_segments));
        let fit_in = |own: &mut bezier_fit::Fitter, record: &Record, memory: usize| {
            fit(own, record, demand(record).room_in(memory)?)
        };
        // Half is for the threads' work, and half for the results that wait.
        let threads = rayon::current_num_threads().min(records.len());
        let worst = records.iter().map(at_worst).max().unwrap_or(0);
        let waiting = worst.saturating_mul(records.len()).min(MOST_HELD);
        let wanted = worst.saturating_mul(threads).max(waiting);
        let half = available_memory(wanted.saturating_mul(2)) / 2;
        let count = AtomicUsize::new(records.len());
        let held = AtomicUsize::new(0);
        let fit_unless_full = |own: &mut bezier_fit::Fitter, (index, record): (usize, &Record)| {
            if index >= count.load(Ordering::Relaxed) || record.curve().is_err() {
                return None;
            }
            let is_full = index > 0 && held.load(Ordering::Relaxed) > half.min(MOST_HELD);
            let fitted = (!is_full)
                .then(|| fit_in(own, record, half / threads))
                .flatten();
            match &fitted {
                None => drop(count.fetch_min(index, Ordering::Relaxed)),
                Some(Ok(Some(fit))) => {
                    let bytes = fit.path().segments().len() * demand(record).writing;
                    held.fetch_add(bytes, Ordering::Relaxed);
                }
                Some(_) => {}
            }
            fitted
        };
        let mut fits: Vec<_> = records
            .par_iter()
            .enumerate()
            .map_init(bezier_fit::Fitter::new, fit_unless_full)
            .collect();
        fits.truncate(count.into_inner());
        if fits.is_empty() {
            let first = &records[0];
            let alone = fit_in(
                &mut bezier_fit::Fitter::new(),
                first,
                available_memory(at_worst(first)),
            );
            fits.push(alone.or_else(|| Some(too_large())));
        }
        Self {
            count: fits.len(),
            fits: Some(fits.into_iter().flatten().collect()),
        }
    }

    fn of_known_size(
        records: &[Record],
        demand: impl Fn(&Record) -> Demand,
        fit: impl FnOnce(&[Record]) -> Option<Vec<Fitted>>,
    ) -> Self {
        let mut left = available_memory(records.iter().map(|record| demand(record).fixed).sum());
        let has_room = |record: &&Record| {
            let rest = left.checked_sub(demand(record).fixed);
            rest.inspect(|&rest| left = rest).is_some()
        };
        match records.iter().take_while(has_room).count() {
            0 => Self {
                count: 1,
                fits: Some(vec![too_large()]),
            },
            count => Self {
                count,
                fits: fit(&records[..count]),
            },
        }
    }
}

fn too_large() -> Fitted {
    Err(out_of_memory("its segments").to_string())
}

/// Without a tolerance, curves that have not been moved share the calls of a kernel.
fn span_by_span(records: &[Record], fitter: &Fitter) -> Vec<Fitted> {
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
            .map(|fit| fit.map(Some).map_err(|error| message(error, 0.0)))
            .collect();
    }
    let fit =
        |own: &mut bezier_fit::Fitter, record: &Record| fitter.fit(own, record, placement(record));
    records
        .par_iter()
        .map_init(bezier_fit::Fitter::new, fit)
        .flatten()
        .collect()
}
