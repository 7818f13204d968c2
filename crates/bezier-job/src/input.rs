use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use bezier_io::{Format, IoError, Reader};

use crate::error::{Context, Result, refuse};

pub(crate) type Input = Reader<Box<dyn Read>>;

/// Whether the path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn name(path: &Path) -> String {
    if is_standard(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

pub(crate) fn names(paths: &[PathBuf]) -> String {
    paths
        .iter()
        .map(|path| name(path))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Finds missing inputs before anything is written. Returns their sizes, where they have one.
pub(crate) fn survey<'a>(
    paths: impl IntoIterator<Item = &'a Path> + Clone,
) -> Result<Vec<Option<u64>>> {
    if paths.clone().into_iter().next().is_none() {
        refuse!("there is no input; name a file");
    }
    if paths
        .clone()
        .into_iter()
        .filter(|path| is_standard(path))
        .count()
        > 1
    {
        refuse!("standard input can be read only once; give - at most once");
    }
    let size = |path: &Path| {
        if is_standard(path) {
            return Ok(None);
        }
        let metadata = path
            .metadata()
            .context(format_args!("cannot read {}", name(path)))?;
        if metadata.is_dir() {
            refuse!("{} is a folder; name the files in it", name(path));
        }
        Ok(metadata.is_file().then_some(metadata.len()))
    };
    paths.into_iter().map(size).collect()
}

pub(crate) fn open(path: &Path, format: Option<Format>) -> Result<Input> {
    let source: Box<dyn Read> = match is_standard(path) {
        true => Box::new(io::stdin().lock()),
        false => Box::new(File::open(path).context(format_args!("cannot read {}", name(path)))?),
    };
    let named = Format::from_path(path).filter(|format| format.is_readable());
    match Reader::new(source, format.or(named)) {
        Err(IoError::UnknownFormat) => refuse!(
            "{}: neither its name nor its content shows a format that we read; give --from json, jsonl, dxf, svg, step or iges",
            name(path)
        ),
        reader => reader.context(name(path)),
    }
}
