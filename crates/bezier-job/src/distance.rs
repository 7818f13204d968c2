//! A line of JSON for each pair of curves.

use std::io::Write;
use std::path::Path;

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
use crate::output::Output;
use crate::overwrite::ensure_distinct;
use crate::summary::Summary;
use crate::wording::counted;
use crate::{Event, input, memory};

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

/// It serialises as a line of `bezred distance`.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Distances {
    l2: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    control: Option<f64>,
    max: [f64; 2],
    hausdorff: [f64; 2],
}

/// Measures the distances between the curves of two files, which pair up in order, and writes a line of
/// JSON for each pair. Without an `output` that goes to standard output.
///
/// # Errors
///
/// When a whole file cannot be read or written, or the two have unequal numbers of curves.
pub fn distances(
    inputs: [&Path; 2],
    format: Option<Format>,
    output: Option<&Path>,
    mut observer: impl FnMut(Event<'_>),
) -> Result<Summary> {
    input::survey(inputs)?;
    ensure_distinct(
        output.unwrap_or(Path::new("-")),
        "the distances a file of their own",
        inputs,
        [],
    )?;
    let mut output = Output::create(output)?;
    let read = |path: &Path| {
        input::open(path, format)?
            .into_document()
            .context(input::name(path))
    };
    let documents = [read(inputs[0])?, read(inputs[1])?];
    let [a, b] = documents.each_ref().map(Document::records);
    let names = inputs.map(input::name);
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
            .context(&names[0])?;
        let results: Vec<_> = a_slice
            .par_iter()
            .zip(b_slice)
            .map(|(a, b)| measure_records([a, b], &names))
            .collect();
        let mut lines = Vec::new();
        for ((a, b), result) in a_slice.iter().zip(b_slice).zip(&results) {
            if let Err(cause) = result {
                summary.fail(&names[0], a, cause, &mut observer);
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
    output.commit()?;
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

fn measure_records(records: [&Record; 2], names: &[String; 2]) -> Result<Distances, String> {
    let [a, b] = [0, 1].map(|side| {
        records[side]
            .curve()
            .map_err(|error| format!("in {}: {error}", names[side]))
    });
    measure(a?, b?, GAP).map_err(|error| error.to_string())
}

/// Every distance between two curves.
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
