//! The `bezred` command line: options in, a call of `bezier-job`, and its messages out.
//!
//! This library lets the Python package carry the same command. It is no public API.

#![doc(hidden)]

mod cli;
mod flags;
mod terminal;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use bezier_job::{IoError, Job, JobError, Request};
use clap::ArgMatches;

use terminal::{Terminal, say};

/// Runs the command with these arguments, of which the first is its name, and returns its exit status.
/// It sets up rayon's global pool, so a process can call it once.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let status = match cli::command()
        .try_get_matches_from(arguments)
        .map(|matches| run(&matches))
    {
        Ok(Ok(failed)) => u8::from(failed > 0),
        // Whoever closed the pipe, such as `head`, has all that they want.
        Ok(Err(error)) if is_closed_pipe(&error) => 0,
        Ok(Err(error)) => {
            let cause = error.downcast_ref().map_or_else(
                || format!("{error:#}"),
                |error: &JobError| error.message().worded(flags::spell),
            );
            say(&format!("error: {cause}"));
            2
        }
        // The help and the version come this way too.
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { 2 } else { 0 }
        }
    };
    // Only a Rust program does this at its exit.
    let _ = io::stdout().flush();
    status
}

/// Returns how many curves failed.
fn run(matches: &ArgMatches) -> Result<usize> {
    let (command, matches) = matches
        .subcommand()
        .context("there is no command; give one")?;
    // The calling thread is one of the pool's, so `--threads 1` starts no other.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(
            matches
                .get_one::<u16>("threads")
                .map_or(0, |&count| count.into()),
        )
        .use_current_thread();
    pool.build_global()
        .context("cannot start the threads; ask for fewer with --threads")?;
    if let Ok(Some(&shell)) = matches.try_get_one::<clap_complete::Shell>("SHELL") {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut cli::command(), "bezred", &mut script);
        io::stdout().write_all(&script)?;
        return Ok(0);
    }
    let path = |id| {
        matches
            .try_get_one::<PathBuf>(id)
            .ok()
            .flatten()
            .map(PathBuf::as_path)
    };
    let output = path("output").unwrap_or(Path::new("-"));
    let quiet = matches.get_flag("quiet");
    let mut observer = Terminal::observer(quiet, output);
    let summary = if let Some(pair) = path("A").zip(path("B")) {
        let format = matches.get_one("from").copied();
        bezier_job::distances(pair.into(), format, output, &mut observer)?
    } else {
        let request = if command == "reduce" {
            Request::reduce()
        } else {
            Request::default()
        };
        let inputs = matches.get_many::<PathBuf>("inputs").into_iter().flatten();
        let job = Job::new(inputs)
            .with_output(output)
            .with_request(flags::fill(request, matches)?);
        let job = path("report").into_iter().fold(job, Job::with_report);
        path("stats")
            .into_iter()
            .fold(job, Job::with_stats)
            .run(&mut observer)?
    };
    // That takes the bar away.
    drop(observer);
    for line in summary.messages().iter().filter(|_| !quiet) {
        say(&line.worded(flags::spell));
    }
    Ok(summary.failed())
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(JobError::File {
            cause: IoError::System(cause),
            ..
        }) => Some(&**cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
