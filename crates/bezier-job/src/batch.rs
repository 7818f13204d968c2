//! Fits as many records at a time as there is memory for. Which share a batch has no effect on their results.

use std::sync::atomic::{AtomicUsize, Ordering};

use bernstein_core::internal::ArcLimits;
use bezier_fit::internal::fit_each;
use bezier_fit::{Fit, FitError};
use bezier_io::internal::{available_memory, out_of_memory};
use bezier_io::{Format, Record};

use crate::fitter::{Fitted, Fitter};
use crate::memory::{Demand, expected_segments, spans};

/// Records for each thread between two reports of progress.
const MOST_RECORDS: usize = 2048;
/// A batch is planned for results of so many bytes, and cut short if they come to three times that.
const PLANNED: usize = 350 << 20;
const MOST_HELD: usize = 3 * PLANNED;

pub(crate) struct Batcher<'a> {
    pub(crate) fitter: Option<&'a Fitter>,
    pub(crate) format: Format,
    pub(crate) arc_limits: &'a (dyn Fn(&Record) -> ArcLimits + Sync),
}

impl Batcher<'_> {
    /// The fits of the first few records, and at least of one.
    pub(crate) fn first(&self, records: &[Record]) -> Vec<Fitted> {
        let demands = self.plan(records);
        let mut fits = match self.fitter {
            Some(fitter) if fitter.options.has_tolerance() => {
                self.until_full(records, &demands, fitter)
            }
            fitter => {
                let needs = demands.iter().map(|demand| demand.fixed);
                let mut left = available_memory(needs.clone().sum());
                let count = needs
                    .map_while(|need| left.checked_sub(need).map(|rest| left = rest))
                    .count();
                match fitter {
                    Some(fitter) => {
                        self.fit(&records[..count], fitter, &|_| Some(usize::MAX), &|_, _| {})
                    }
                    None => vec![Ok(None); count],
                }
            }
        };
        if fits.is_empty() {
            fits.push(Err(out_of_memory("its segments").to_string().into()));
        }
        fits
    }

    /// The demand of each record that the batch should have. Large ones are enough for up to four threads.
    fn plan(&self, records: &[Record]) -> Vec<Demand> {
        let threads = rayon::current_num_threads();
        let mut demands = Vec::with_capacity(records.len().min(MOST_RECORDS * threads));
        let mut planned: usize = 0;
        for record in records.iter().take(MOST_RECORDS * threads) {
            if planned >= PLANNED && demands.len() >= threads.min(4) {
                break;
            }
            let demand = Demand::of(record, self.fitter, self.format);
            let segments = self
                .fitter
                .and_then(|fitter| expected_segments(record, fitter))
                .unwrap_or(0);
            planned = planned.saturating_add(demand.written(segments).max(demand.fixed));
            demands.push(demand);
        }
        demands
    }

    /// With a tolerance a result's size is not known beforehand. Half of the memory is shared among the
    /// threads, and half is for the results that wait. A curve that outgrows its share ends the batch, and
    /// then gets all of it.
    fn until_full(&self, records: &[Record], demands: &[Demand], fitter: &Fitter) -> Vec<Fitted> {
        let records = &records[..demands.len()];
        let at_worst = |index: usize| {
            let spans = records[index].curve().map_or(0, spans);
            demands[index].with(fitter.options.segment_limit(spans))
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
        let held = AtomicUsize::new(most_held / 4);
        let room = |index: usize| {
            let is_full = index > 0 && held.load(Ordering::Relaxed) > most_held;
            demands[index].room_in(share).filter(|_| !is_full)
        };
        let fits = self.fit(records, fitter, &room, &|index, fit| {
            let bytes = demands[index].written(fit.path().segments().len());
            if bytes > small {
                held.fetch_add(bytes, Ordering::Relaxed);
            }
        });
        if !fits.is_empty() {
            return fits;
        }
        let room = demands[0].room_in(available_memory(at_worst(0)));
        self.fit(&records[..1], fitter, &|_| room, &|_, _| {})
    }

    /// Fits the records before the first that has too little `room`, which counts segments.
    fn fit(
        &self,
        records: &[Record],
        fitter: &Fitter,
        room: &(dyn Fn(usize) -> Option<usize> + Sync),
        hold: &(dyn Fn(usize, &Fit) + Sync),
    ) -> Vec<Fitted> {
        let count = AtomicUsize::new(records.len());
        let curve = |index: usize| {
            let record = &records[index];
            let curve = record.curve().map_err(|_| None)?;
            let room = room(index).filter(|_| index < count.load(Ordering::Relaxed));
            let room = room.ok_or(FitError::NoRoom { limit: 0 })?;
            Ok((
                curve,
                fitter.placement(record, (self.arc_limits)(record), room),
            ))
        };
        let mut fits = fit_each(
            records.len(),
            &fitter.options,
            curve,
            |index, fit| match fit {
                Ok(fit) => {
                    fitter.check_drawn(&records[index], &fit)?;
                    hold(index, &fit);
                    Ok(Some(fit))
                }
                Err(None | Some(FitError::NoSaving)) => Ok(None),
                Err(Some(FitError::NoRoom { .. })) => {
                    count.fetch_min(index, Ordering::Relaxed);
                    Ok(None)
                }
                Err(Some(error)) => Err(fitter.explain(&records[index], error)),
            },
        );
        fits.truncate(count.into_inner());
        fits
    }
}
