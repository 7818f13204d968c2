//! `distance`: a line for each pair of curves.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use bezier_io::{Bezier, Curve, Document, Parametric, Record};
use bezier_metrics::{
    Bracket, DistanceError, Gap, control_distance, hausdorff_distance, l2_distance, max_distance,
};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::cli::Pair;
use crate::input;
use crate::output::Output;
use crate::progress::Progress;
use crate::summary::{Summary, counted};

const GAP: Gap = Gap::relative(0.01);

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Box<RawValue>>,
    #[serde(flatten)]
    distances: Option<&'a Distances>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed: Option<String>,
}

#[derive(Serialize)]
struct Distances {
    l2: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    control: Option<f64>,
    max: [f64; 2],
    hausdorff: [f64; 2],
}

/// Returns how many pairs failed.
pub(crate) fn run(pair: &Pair, quiet: bool) -> Result<usize> {
    input::survey([&*pair.a, &*pair.b])?;
    let mut output = Output::create(pair.output.as_deref())?;
    let read = |path: &Path| -> Result<Document> {
        input::open(path, pair.from)?
            .into_document()
            .with_context(|| input::name(path))
    };
    let documents = [read(&pair.a)?, read(&pair.b)?];
    let ([a, b], names) = (
        documents.each_ref().map(Document::records),
        [input::name(&pair.a), input::name(&pair.b)],
    );
    ensure!(
        a.len() == b.len(),
        "{} has {} but {} has {}; give files whose curves pair up in order",
        names[0],
        counted(a.len(), "curve"),
        names[1],
        b.len()
    );

    let mut summary = Summary::default();
    let mut progress = Progress::new(quiet, pair.output.as_deref());
    let slice = 64 * rayon::current_num_threads();
    for (a_slice, b_slice) in a.chunks(slice).zip(b.chunks(slice)) {
        let results: Vec<_> = a_slice
            .par_iter()
            .zip(b_slice)
            .map(|(a, b)| measure([a, b], &names))
            .collect();
        let mut lines = Vec::new();
        for ((a, b), result) in a_slice.iter().zip(b_slice).zip(&results) {
            let id = a
                .id_as_json()
                .or_else(|| b.id_as_json())
                .map(RawValue::from_string)
                .transpose()?;
            let failed = result.as_ref().err().map(|error| format!("{error:#}"));
            if let Some(cause) = &failed {
                progress.clear();
                summary.fail(&names[0], a, cause);
            }
            serde_json::to_writer(
                &mut lines,
                &Line {
                    id,
                    distances: result.as_ref().ok(),
                    failed,
                },
            )?;
            lines.push(b'\n');
        }
        output
            .write_all(&lines)
            .context("cannot write the output")?;
        summary.curves += results.len();
        progress.update(summary.curves, Some(summary.curves as f64 / a.len() as f64));
    }
    drop(progress);
    output.commit()?;
    if !quiet {
        documents
            .iter()
            .for_each(|document| summary.add_counts(document));
        summary.print(false);
    }
    Ok(summary.failed)
}

fn measure(records: [&Record; 2], names: &[String; 2]) -> Result<Distances> {
    let [a, b] = [0, 1].map(|side| {
        records[side]
            .curve()
            .with_context(|| format!("in {}", names[side]))
    });
    let a = a?;
    let b = b?;
    let max = reached(max_distance(a, b, GAP))?;
    let hausdorff = reached(hausdorff_distance(a, b, GAP))?;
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

/// A bracket is true even where rounding keeps it wider than the gap.
fn reached(outcome: Result<Bracket, DistanceError>) -> Result<Bracket, DistanceError> {
    match outcome {
        Err(DistanceError::GapNotReached { best, .. }) => Ok(best),
        other => other,
    }
}

/// The curve as one polynomial Bézier, however it was written.
fn as_bezier(curve: &Curve) -> Option<Bezier> {
    let path = curve
        .to_path()
        .ok()
        .filter(|path| path.segments().len() == 1)?;
    path.segment(0)?.to_bezier()
}
