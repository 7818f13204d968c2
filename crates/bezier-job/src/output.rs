//! Outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bezier_io::Format;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::error::{Context, Result, WRITING, refuse};
use crate::input::is_standard;

/// A file is written beside its place, and renamed into it by [`commit`](Self::commit). Dropping
/// the output before that leaves an existing file untouched.
pub(crate) enum Output {
    Stream(Box<dyn Write>),
    File {
        temporary: NamedTempFile,
        target: PathBuf,
    },
    Gzip(Box<GzEncoder<Self>>),
}

impl Output {
    /// No path, or `-`, is standard output.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self> {
        match path.filter(|path| !is_standard(path)) {
            None => Ok(Self::Stream(Box::new(io::stdout().lock()))),
            Some(path) => Self::open(path).context(format_args!("cannot write {}", path.display())),
        }
    }

    /// As [`create`](Self::create), and compresses if the extension says so, as `.svgz` does.
    pub(crate) fn for_format(path: Option<&Path>, format: Format) -> Result<Self> {
        let output = Self::create(path)?;
        let extension = path.and_then(|path| path.extension()?.to_str());
        Ok(
            match extension.filter(|name| format.is_compressed_by(name)) {
                Some(_) => {
                    Self::Gzip(GzEncoder::new(output, flate2::Compression::default()).into())
                }
                None => output,
            },
        )
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = path.metadata().ok();
        let names_a_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
            .iter()
            .any(|start| path.starts_with(start));
        if names_a_descriptor
            || existing
                .as_ref()
                .is_some_and(|metadata| !metadata.is_file())
        {
            return Ok(Self::Stream(Box::new(
                File::options().append(true).open(path)?,
            )));
        }
        let target = resolve(path);
        let folder = target
            .parent()
            .filter(|folder| folder.is_dir())
            .ok_or_else(|| io::Error::other("its folder does not exist; create it first"))?;
        // Opened like any new file, so that it gets the usual permissions.
        let temporary = tempfile::Builder::new()
            .prefix(".bezred-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(metadata) = existing {
            if metadata.permissions().readonly() {
                return Err(io::Error::other(
                    "it is read-only; choose another name, or allow writing",
                ));
            }
            temporary
                .as_file()
                .set_permissions(metadata.permissions())?;
        }
        Ok(Self::File { temporary, target })
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        if let Self::Gzip(encoder) = self {
            return encoder.finish().context(WRITING)?.commit();
        }
        self.flush().context(WRITING)?;
        if let Self::File { temporary, target } = self {
            temporary
                .persist(&target)
                .map_err(|failure| failure.error)
                .context(format_args!("cannot write {}", target.display()))?;
        }
        Ok(())
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File { temporary, .. } => temporary.as_file_mut(),
            Self::Gzip(encoder) => encoder,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// The file that a path names, through any links.
fn resolve(path: &Path) -> PathBuf {
    fs::canonicalize(path)
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.to_owned())
}

/// Refuses a report or statistics file that would replace another file of the same run.
pub(crate) fn ensure_distinct<'a>(
    side_file: &Path,
    others: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let is_file = !is_standard(side_file)
        && side_file
            .metadata()
            .map_or(true, |metadata| metadata.is_file());
    let clash = is_file
        && others
            .into_iter()
            .any(|other| resolve(other) == resolve(side_file));
    if clash {
        refuse!(
            "{} is named for two purposes; give --report and --stats files of their own",
            side_file.display()
        );
    }
    Ok(())
}

pub(crate) fn format(path: Option<&Path>, given: Option<Format>) -> Result<Format> {
    match (given, path.filter(|path| path.extension().is_some())) {
        (Some(format), _) => Ok(format),
        (None, None) => Ok(Format::JsonLines),
        (None, Some(path)) if let Some(format) = Format::from_path(path) => Ok(format),
        (None, Some(path)) => refuse!(
            "the extension of {} names no format that we write; use, or give with --to, json, jsonl, dxf, svg, step, iges or gcode",
            path.display()
        ),
    }
}
