//! The command's options for another front end, which so keeps their names, values and checks.

use std::ffi::OsString;

use bezier_job::{Form, Job, JobError, Options, check_fit};
use clap::{Args, Command};

use crate::cli::{Files, Fitting, Reduce};

/// The options of a fit, from those flags of `reduce` that are not about files.
pub fn fit_options(flags: &[OsString]) -> Result<Options, JobError> {
    let fitting: Fitting = parse(flags)?;
    let form = fitting.form(Form::Beziers);
    let options = fitting.options(form)?;
    check_fit(form, &options)?;
    Ok(options)
}

/// The job that `reduce` does with these arguments.
pub fn reduce_job(arguments: &[OsString]) -> Result<Job, JobError> {
    parse::<Reduce>(arguments)?.job()
}

/// The job that `convert` does with these arguments.
pub fn convert_job(arguments: &[OsString]) -> Result<Job, JobError> {
    Ok(parse::<Files>(arguments)?.job())
}

fn parse<T: Args>(arguments: &[OsString]) -> Result<T, JobError> {
    T::augment_args(Command::new("bezred").no_binary_name(true))
        .try_get_matches_from(arguments)
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|error| {
            // What follows the first paragraph is about using a shell.
            let text = error.to_string();
            let lines = text.trim_start_matches("error: ").lines().map(str::trim);
            let cause: Vec<&str> = lines.take_while(|line| !line.is_empty()).collect();
            JobError::refused(cause.join(" "))
        })
}
