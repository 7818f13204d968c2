//! How many records are fitted and written at a time.

use bezier_io::{Curve, Parametric, Record};

use crate::fitter::Fitter;

/// Records per thread between two updates of the progress bar.
const MOST_RECORDS: usize = 2048;
/// What a slice's results are expected to hold, so that memory stays bounded whatever they make.
const MOST_COORDINATES: f64 = 8e6;

/// Where each slice of `records` ends. None but the last has fewer than there are threads, up to four.
pub(crate) fn ends(records: &[Record], fitter: Option<&Fitter>) -> Vec<usize> {
    let threads = rayon::current_num_threads();
    let mut ends = Vec::new();
    let mut start = 0;
    let mut coordinates = 0.0;
    for (end, record) in (1..).zip(records) {
        coordinates += expected_coordinates(record, fitter);
        let is_heavy = coordinates >= MOST_COORDINATES && end - start >= threads.min(4);
        if is_heavy || end - start == MOST_RECORDS * threads || end == records.len() {
            ends.push(end);
            start = end;
            coordinates = 0.0;
        }
    }
    ends
}

fn expected_coordinates(record: &Record, fitter: Option<&Fitter>) -> f64 {
    let Ok(curve) = record.curve() else {
        return 0.0;
    };
    let (degree, per_span) = match fitter {
        Some(fitter) => (
            fitter.options().degree(),
            fitter.segments_per_span(record, curve),
        ),
        None => (curve.degree(), 1.0),
    };
    // A segment's range and bookkeeping weigh about as much as eight coordinates.
    (spans(curve) * ((degree + 1) * curve.dimension() + 8)) as f64 * per_span
}

/// At least the number of a curve's spans.
pub(crate) fn spans(curve: &Curve) -> usize {
    match curve {
        Curve::Nurbs(spline) => spline.points().len() - spline.degree(),
        Curve::Path(path) => path.segments().len(),
        _ => 1,
    }
}
