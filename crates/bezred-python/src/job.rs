//! The file-to-file job, and the command.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use bezier_job::{Event, Job, Request};
use pyo3::prelude::*;

use crate::errors::Result;
use crate::options::{Keywords, fill, spell};
use crate::pickle::to_json;
use crate::threads;

#[derive(Default, IntoPyObject)]
pub(crate) struct Outcome {
    /// The summary as JSON.
    stats: String,
    lines: Vec<String>,
    /// Pairs of a place and a cause.
    failures: Vec<(String, String)>,
    /// What each input without curves holds instead.
    empty_inputs: Vec<String>,
}

/// Does what `bezred reduce`, or else `bezred convert`, does with these files and keywords.
#[pyfunction]
pub(crate) fn run_job(
    py: Python<'_>,
    inputs: Vec<PathBuf>,
    outputs: (PathBuf, Option<PathBuf>, Option<PathBuf>),
    keywords: Keywords,
    reduces: bool,
    threads: Option<usize>,
) -> Result<Outcome> {
    let (output, report, stats) = outputs;
    let request = if reduces {
        Request::reduce()
    } else {
        Request::default()
    };
    let job = Job::new(inputs)
        .with_output(output)
        .with_request(fill(request, &keywords)?);
    let job = report.into_iter().fold(job, Job::with_report);
    let job = stats.into_iter().fold(job, Job::with_stats);
    threads::on_pool(py, threads, |stop| {
        let mut outcome = Outcome::default();
        let summary = job
            .with_stop_flag(Arc::clone(stop))
            .run(|event| match event {
                Event::Failure { place, cause, .. } => {
                    outcome.failures.push((place.into(), cause.into()))
                }
                Event::NoCurves { message, .. } => outcome.empty_inputs.push(message.into()),
                _ => {}
            })?;
        Ok(Outcome {
            stats: to_json(&summary)?,
            lines: summary
                .messages()
                .iter()
                .map(|line| line.worded(spell))
                .collect(),
            ..outcome
        })
    })
}

/// Runs the command, at most once in a process, and returns its exit status.
#[pyfunction]
pub(crate) fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| bezred::main(arguments))
}
