//! The `bezred` command line: options in, a call of `bezier-job`, and its messages out.

mod cli;
mod request;
mod terminal;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use bezier_job::JobError;
use clap::{CommandFactory, Parser};

use cli::{Cli, Command};
use terminal::{Terminal, say};

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::from(1),
        // Whoever closed the pipe, such as `head`, has all that they want.
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            say(&format!("error: {error:#}"));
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
