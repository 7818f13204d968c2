//! The `bezred` command line: options in, a call of `bezier-job`, and its messages out.
//!
//! This library lets the Python package carry the same command and options. It is no public API.

#![doc(hidden)]

mod cli;
mod flags;
mod request;
mod terminal;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
use bezier_job::JobError;
use clap::{CommandFactory, Parser};

use cli::{Cli, Command};
pub use flags::{convert_job, fit_options, reduce_job};
use terminal::{Terminal, say};

/// Runs the command with these arguments, of which the first is its name, and returns its exit status.
/// It sets up rayon's global pool, so a process can call it once.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let status = match Cli::try_parse_from(arguments).map(run) {
        Ok(Ok(failed)) => u8::from(failed > 0),
        // Whoever closed the pipe, such as `head`, has all that they want.
        Ok(Err(error)) if is_closed_pipe(&error) => 0,
        Ok(Err(error)) => {
            say(&format!("error: {error:#}"));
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
fn run(cli: Cli) -> Result<usize> {
    // The calling thread is one of the pool's, so `--threads 1` starts no other.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .use_current_thread();
    pool.build_global()
        .context("cannot start the threads; ask for fewer with --threads")?;
    let summary = match &cli.command {
        Command::Reduce(reduce) => reduce.job()?.run(Terminal::observer(
            cli.quiet,
            reduce.files.output.as_deref(),
        ))?,
        Command::Convert(files) => files
            .job()
            .run(Terminal::observer(cli.quiet, files.output.as_deref()))?,
        Command::Distance(pair) => {
            let output = pair.output.as_deref();
            bezier_job::distances(
                [&pair.a, &pair.b],
                pair.from,
                output,
                Terminal::observer(cli.quiet, output),
            )?
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "bezred", &mut script);
            io::stdout().write_all(&script)?;
            return Ok(0);
        }
    };
    if !cli.quiet {
        summary.lines().iter().for_each(|line| say(line));
    }
    Ok(summary.failed())
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(JobError::is_closed_pipe)
        || error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
