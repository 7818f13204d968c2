//! No file of a job takes the place of another that held more.

use std::path::{Path, PathBuf};

use bernstein_core::internal::Spans;
use bezier_io::{Document, Format, Plane, Record};
use same_file::Handle;

use crate::error::{Context, Result, refuse};
use crate::input::{self, is_standard};
use crate::output::{is_stream, resolve};

/// The plain file that a path names in any way, if there is one. `standard` is what `-` stands for.
fn identity(path: &Path, standard: fn() -> std::io::Result<Handle>) -> Option<Handle> {
    let handle = match is_standard(path) {
        true => standard(),
        // Opening a pipe would wait for its other end.
        false => Handle::from_path(Some(path).filter(|path| path.is_file())?),
    };
    handle.ok().filter(|handle| {
        handle
            .as_file()
            .metadata()
            .is_ok_and(|metadata| metadata.is_file())
    })
}

/// The place among the inputs of the file that `output` names.
fn position<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Option<usize> {
    let output = identity(output, Handle::stdout)?;
    let is_output = |input| identity(input, Handle::stdin).is_some_and(|input| input == output);
    inputs.into_iter().position(is_output)
}

/// Refuses a file for another `purpose` than curves if it is an input, or one of the other `outputs`.
pub(crate) fn ensure_distinct<'a>(
    file: &Path,
    purpose: &str,
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let is_same = |other: &Path| {
        !is_stream(file)
            && (resolve(other) == resolve(file)
                || identity(file, Handle::stdout)
                    .is_some_and(|file| Some(file) == identity(other, Handle::stdout)))
    };
    if position(file, inputs).is_some() || outputs.into_iter().any(is_same) {
        refuse!(
            "{} is named for two purposes; give {purpose}",
            file.display()
        );
    }
    Ok(())
}

/// An output that is also an input. An edit in place keeps all that it does not replace, but a new file
/// may take its place only if nothing is lost.
#[derive(Clone, Copy)]
pub(crate) struct Overwrite<'a> {
    path: &'a Path,
    /// Its place among the inputs.
    pub(crate) input: usize,
}

impl<'a> Overwrite<'a> {
    pub(crate) fn of(output: Option<&'a Path>, inputs: &[PathBuf]) -> Result<Option<Self>> {
        let path = output.unwrap_or(Path::new("-"));
        let Some(input) = position(path, inputs.iter().map(PathBuf::as_path)) else {
            return Ok(None);
        };
        if is_stream(path) {
            refuse!(
                "{} would be written to while it is read; name the output with -o",
                input::name(&inputs[input])
            );
        }
        Ok(Some(Self { path, input }))
    }

    /// For what the reader passes over without counting it.
    pub(crate) fn check_file(&self, old: Format, new: Format) -> Result<()> {
        if old != new && (old.is_drawing() || new.is_drawing()) {
            return self.lose(format_args!("all that {old} holds and {new} does not"));
        }
        // Records keep the user's own members.
        if !old.is_drawing() {
            return Ok(());
        }
        let extra = input::open(self.path, Some(old))?.into_extra();
        match extra.context(self.path.display())? {
            Some(extra) => self.lose(format_args!("its {extra}")),
            None => Ok(()),
        }
    }

    /// For a batch of its curves, once they have been selected.
    pub(crate) fn check_batch(&self, batch: &Document, projection: Option<Plane>) -> Result<()> {
        if !batch.skipped().is_empty() {
            return self.lose(format_args!("what is skipped: {}", batch.skipped()));
        }
        let is_cut_down = |record: &Record| projection.is_some_and(|plane| !lies_in(record, plane));
        if batch.records().iter().any(is_cut_down) {
            return self.lose("the coordinates that projecting drops");
        }
        Ok(())
    }

    /// For a record that has no result.
    pub(crate) fn check_failure(&self, record: &Record) -> Result<()> {
        match record.failed_earlier() {
            true => Ok(()),
            false => self.lose("the curve that failed"),
        }
    }

    fn lose(&self, what: impl std::fmt::Display) -> Result<()> {
        refuse!(
            "{} is an input too, and a new file in its place would lose {what}; name another output",
            self.path.display()
        )
    }
}

fn lies_in(record: &Record, plane: Plane) -> bool {
    let mut projected = record.clone();
    projected.project(plane);
    let nonzero = |record: &Record| {
        let coordinates = record.curve().map_or(&[][..], Spans::control_coordinates);
        coordinates.iter().filter(|&&x| x != 0.0).count()
    };
    nonzero(&projected) == nonzero(record)
}
