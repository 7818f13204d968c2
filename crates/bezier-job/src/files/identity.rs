//! Which of a job's names stand for one file.

use std::path::Path;

use same_file::Handle;

use super::input::{self, is_standard};
use super::output::{is_stream, resolve};
use crate::error::{Result, message, refuse};
use crate::overwrite::Overwrite;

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
fn position(output: &Path, inputs: &[&Path]) -> Option<usize> {
    let output = identity(output, Handle::stdout)?;
    let is_output =
        |input: &&Path| identity(input, Handle::stdin).is_some_and(|input| input == output);
    inputs.iter().position(is_output)
}

/// Refuses a file for another purpose than curves if it is an input, or one of the other `outputs`.
pub(super) fn ensure_distinct<'a>(
    file: &Path,
    remedy: &'static str,
    inputs: &[&Path],
    outputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let is_same = |other: &Path| {
        !is_stream(file)
            && (resolve(other) == resolve(file)
                || identity(file, Handle::stdout)
                    .is_some_and(|file| Some(file) == identity(other, Handle::stdout)))
    };
    if position(file, inputs).is_some() || outputs.into_iter().any(is_same) {
        return Err(message!("{} is named for two purposes", file.display())
            .then(remedy)
            .into());
    }
    Ok(())
}

/// The input that the output names too, if any.
pub(super) fn replaced_input<'a>(
    output: &'a Path,
    inputs: &[&Path],
) -> Result<Option<Overwrite<'a>>> {
    let Some(index) = position(output, inputs) else {
        return Ok(None);
    };
    if is_stream(output) {
        let name = input::of(inputs[index])?.name;
        refuse!("{name} would be written to while it is read"; "; name the output with [output]");
    }
    let file = input::of(output)?;
    Ok(Some(Overwrite { file, index }))
}
