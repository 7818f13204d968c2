//! The `bezred` command line: files in, through `bezier-fit` or `bezier-metrics`, and files out.

mod cli;
mod distance;
mod edit;
mod fitter;
mod input;
mod job;
mod outcome;
mod output;
mod progress;
mod slices;
mod summary;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use bezier_io::IoError;
use clap::{CommandFactory, Parser};

use cli::{Cli, Command};
use fitter::Fitter;

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::from(1),
        // Whoever closed the pipe, such as `head`, has all that they want.
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            summary::say(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

/// Returns how many curves failed.
fn run(cli: Cli) -> Result<usize> {
    // The calling thread is one of the pool's, so `--threads 1` starts no other.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .use_current_thread();
    pool.build_global()
        .context("cannot start the threads; ask for fewer with --threads")?;
    match &cli.command {
        Command::Reduce(reduce) => job::run(
            &reduce.files,
            Some(Fitter::new(&reduce.fitting)?),
            reduce.report.as_deref(),
            cli.quiet,
        ),
        Command::Convert(files) => job::run(files, None, None, cli.quiet),
        Command::Distance(pair) => distance::run(pair, cli.quiet),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "bezred", &mut script);
            io::stdout().write_all(&script)?;
            Ok(0)
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let system = match error.downcast_ref() {
        Some(IoError::System(error)) => Some(&**error),
        _ => error.downcast_ref::<io::Error>(),
    };
    system.is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}
