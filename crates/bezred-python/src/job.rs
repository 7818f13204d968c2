//! The file-to-file job, and the command.

use std::ffi::OsString;
use std::sync::Arc;

use bezier_job::Event;
use pyo3::prelude::*;

use crate::errors::Result;
use crate::pickle::to_json;
use crate::threads;

#[derive(Default, IntoPyObject)]
pub(crate) struct Outcome {
    /// What `--stats` writes.
    stats: String,
    lines: Vec<String>,
    /// Pairs of a place and a cause.
    failures: Vec<(String, String)>,
    /// What each input without curves holds instead.
    empty_inputs: Vec<String>,
}

/// Does what `bezred reduce`, or else `bezred convert`, does with these arguments.
#[pyfunction]
pub(crate) fn run_job(
    py: Python<'_>,
    arguments: Vec<OsString>,
    reduces: bool,
    threads: Option<usize>,
) -> Result<Outcome> {
    let job = match reduces {
        true => bezred::reduce_job(&arguments)?,
        false => bezred::convert_job(&arguments)?,
    };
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
            lines: summary.lines(),
            ..outcome
        })
    })
}

/// Runs the command, at most once in a process, and returns its exit status.
#[pyfunction]
pub(crate) fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| bezred::main(arguments))
}
