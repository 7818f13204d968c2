use std::fs::File;
use std::io;
use std::path::Path;

use crate::Input;
use crate::error::{Context, Result, refuse};

/// Whether the path stands for standard input or output.
pub(super) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Finds missing inputs before anything is written.
pub(super) fn all<'a>(paths: &[&'a Path]) -> Result<Vec<Input<'a>>> {
    if paths.iter().filter(|path| is_standard(path)).count() > 1 {
        refuse!("standard input can be read only once; give - at most once");
    }
    paths.iter().map(|path| of(path)).collect()
}

pub(super) fn of(path: &Path) -> Result<Input<'_>> {
    if is_standard(path) {
        return Ok(Input::streamed("standard input", None, || {
            Ok(Box::new(io::stdin().lock()))
        }));
    }
    let name = path.display().to_string();
    let metadata = path
        .metadata()
        .context(format_args!("cannot read {name}"))?;
    if metadata.is_dir() {
        refuse!("{name} is a folder; name the files in it");
    }
    let size = metadata.is_file().then_some(metadata.len());
    Ok(Input::streamed(name, size, move || {
        Ok(Box::new(File::open(path)?))
    }))
}
