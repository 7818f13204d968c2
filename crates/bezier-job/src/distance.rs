//! A line of JSON for each pair of curves.

use std::io::Write;

use bezier_io::internal::check_memory;
use bezier_io::{Bezier, Curve, Document, Format, Parametric, Record};
use bezier_metrics::internal::best_bracket;
use bezier_metrics::{
    DistanceError, Gap, control_distance, hausdorff_distance, l2_distance, max_distance,
};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::error::{Context, Result, WRITING, refuse};
use crate::summary::Summary;
use crate::wording::counted;
use crate::{Event, Input, memory};

const GAP: Gap = Gap::relative(0.01);

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Box<RawValue>>,
    #[serde(flatten)]
    distances: Option<&'a Distances>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed: Option<&'a str>,
}

/// The distances between two curves. It serialises as a line of `bezred distance`.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Distances {
    /// The L2 distance, at equal parameters.
    pub l2: f64,
    /// That of the control points, if both curves are single polynomial Béziers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub control: Option<f64>,
    /// Proven lower and upper bounds on the largest distance at equal parameters.
    pub max: [f64; 2],
    /// The same for the Hausdorff distance.
    pub hausdorff: [f64; 2],
}

pub(crate) fn write(
    inputs: [&Input<'_>; 2],
    format: Option<Format>,
    output: &mut dyn Write,
    observer: &mut dyn FnMut(Event<'_>),
) -> Result<Summary> {
    let read = |input: &Input<'_>| input.open(format)?.into_document().context(&input.name);
    let documents = [read(inputs[0])?, read(inputs[1])?];
    let [a, b] = documents.each_ref().map(Document::records);
    let names = inputs.map(|input| input.name.as_str());
    if a.len() != b.len() {
        refuse!(
            "{} has {} but {} has {}; give files whose curves pair up in order",
            names[0],
            counted(a.len(), "curve"),
            names[1],
            b.len()
        );
    }

    let mut summary = Summary::default();
    let slice = 64 * rayon::current_num_threads();
    for (a_slice, b_slice) in a.chunks(slice).zip(b.chunks(slice)) {
        check_memory(memory::to_compare(a_slice, b_slice), "measuring its curves")
            .context(names[0])?;
        let results: Vec<_> = a_slice
            .par_iter()
            .zip(b_slice)
            .map(|(a, b)| measure_records([a, b], names))
            .collect();
        let mut lines = Vec::new();
        for ((a, b), result) in a_slice.iter().zip(b_slice).zip(&results) {
            if let Err(cause) = result {
                summary.fail(names[0], a, &cause.as_str().into(), cause, observer);
            }
            write_line(&mut lines, [a, b], result)
                .map_err(std::io::Error::from)
                .context(WRITING)?;
        }
        output.write_all(&lines).context(WRITING)?;
        summary.curves += results.len();
        observer(Event::Progress {
            curves: summary.curves,
            share: Some(summary.curves as f64 / a.len() as f64),
        });
    }
    documents
        .iter()
        .for_each(|document| summary.add_counts(document));
    Ok(summary)
}

fn write_line(
    lines: &mut Vec<u8>,
    [a, b]: [&Record; 2],
    result: &Result<Distances, String>,
) -> serde_json::Result<()> {
    let line = Line {
        id: a
            .id_as_json()
            .or_else(|| b.id_as_json())
            .map(RawValue::from_string)
            .transpose()?,
        distances: result.as_ref().ok(),
        failed: result.as_ref().err().map(String::as_str),
    };
    serde_json::to_writer(&mut *lines, &line)?;
    lines.push(b'\n');
    Ok(())
}

fn measure_records(records: [&Record; 2], names: [&str; 2]) -> Result<Distances, String> {
    let [a, b] = [0, 1].map(|side| {
        records[side]
            .curve()
            .map_err(|error| format!("in {}: {error}", names[side]))
    });
    measure(a?, b?, GAP).map_err(|error| error.to_string())
}

/// Every distance between two curves. The brackets are as narrow as `gap`, where rounding allows.
///
/// # Errors
///
/// When the curves differ in dimension, or the gap is out of range.
pub fn measure(a: &Curve, b: &Curve, gap: Gap) -> Result<Distances, DistanceError> {
    let max = best_bracket(max_distance(a, b, gap))?;
    let hausdorff = best_bracket(hausdorff_distance(a, b, gap))?;
    Ok(Distances {
        l2: l2_distance(a, b)?,
        control: as_bezier(a)
            .zip(as_bezier(b))
            .map(|(a, b)| control_distance(&a, &b))
            .transpose()?,
        max: [max.lower(), max.upper()],
        hausdorff: [hausdorff.lower(), hausdorff.upper()],
    })
}

/// The curve as one polynomial Bézier, however it was written.
fn as_bezier(curve: &Curve) -> Option<Bezier> {
    let path = curve
        .to_path()
        .ok()
        .filter(|path| path.segments().len() == 1)?;
    path.segment(0)?.to_bezier()
}
