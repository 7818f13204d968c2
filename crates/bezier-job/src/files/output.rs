//! Outputs that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use bezier_io::Format;
use flate2::write::GzEncoder;

use super::input::is_standard;
use crate::error::{Context, Result, WRITING, refuse};

/// A file is written beside its place, and renamed into it by [`commit`](Self::commit). Until then it has
/// no name, so a process that ends in any way leaves nothing behind, and an existing file untouched.
pub(super) enum Output {
    Stream(Box<dyn Write>),
    File { temporary: File, target: PathBuf },
    Gzip(Box<GzEncoder<Self>>),
}

impl Output {
    /// `-` is standard output.
    pub(super) fn create(path: &Path) -> Result<Self> {
        match is_standard(path) {
            true => Ok(Self::Stream(Box::new(io::stdout().lock()))),
            false => Self::open(path).context(format_args!("cannot write {}", path.display())),
        }
    }

    /// As [`create`](Self::create), and compresses if the extension says so, as `.svgz` does.
    pub(super) fn for_format(path: &Path, format: Format) -> Result<Self> {
        let output = Self::create(path)?;
        let extension = path.extension().and_then(|name| name.to_str());
        Ok(
            match extension.is_some_and(|name| format.is_compressed_by(name)) {
                true => Self::Gzip(GzEncoder::new(output, flate2::Compression::default()).into()),
                false => output,
            },
        )
    }

    fn open(path: &Path) -> io::Result<Self> {
        if is_stream(path) {
            return Ok(Self::Stream(Box::new(
                File::options().append(true).open(path)?,
            )));
        }
        let target = resolve(path);
        let folder = target
            .parent()
            .filter(|folder| folder.is_dir())
            .ok_or_else(|| io::Error::other("its folder does not exist; create it first"))?;
        if path
            .metadata()
            .is_ok_and(|metadata| metadata.permissions().readonly())
        {
            return Err(io::Error::other(
                "it is read-only; choose another name, or allow writing",
            ));
        }
        let temporary = tempfile::tempfile_in(folder)?;
        Ok(Self::File { temporary, target })
    }

    pub(super) fn commit(mut self) -> Result<()> {
        if let Self::Gzip(encoder) = self {
            return encoder.finish().context(WRITING)?.commit();
        }
        self.flush().context(WRITING)?;
        if let Self::File { temporary, target } = self {
            replace(&target, temporary)
                .context(format_args!("cannot write {}", target.display()))?;
        }
        Ok(())
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(stream) => stream,
            Self::File { temporary, .. } => temporary,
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
pub(super) fn resolve(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(
            fs::canonicalize(absolute.parent()?)
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    fs::canonicalize(path)
        .or_else(|error| in_real_folder().ok_or(error))
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.to_owned())
}

/// Whether what is written there arrives at once, and not in one step at the end.
pub(super) fn is_stream(path: &Path) -> bool {
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd"];
    is_standard(path)
        || descriptors.iter().any(|start| path.starts_with(start))
        || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

fn replace(target: &Path, mut temporary: File) -> io::Result<()> {
    let named = tempfile::Builder::new()
        .prefix(".bezred-")
        .make_in(target.parent().unwrap_or(target), |path| {
            name(&mut temporary, path)
        })?;
    if let Ok(metadata) = target.metadata() {
        named.as_file().set_permissions(metadata.permissions())?;
    }
    named
        .persist(target)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// Gives a temporary file a name: at once where the system can, and else by a copy.
fn name(temporary: &mut File, path: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        use std::os::fd::AsRawFd;

        let descriptor = format!("/proc/self/fd/{}", temporary.as_raw_fd());
        if linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return temporary.try_clone();
        }
    }
    // Opened like any new file, so that it gets the usual permissions.
    let mut copy = File::create_new(path)?;
    let copied = temporary
        .rewind()
        .and_then(|()| io::copy(temporary, &mut copy));
    copied
        .inspect_err(|_| drop(fs::remove_file(path)))
        .map(|_| copy)
}

pub(super) fn format(path: &Path) -> Result<Format> {
    match Format::from_path(path) {
        Some(format) => Ok(format),
        None if path.extension().is_none() => Ok(Format::JsonLines),
        None => refuse!(
            "the extension of {} names no format that we write", path.display();
            "; use, or give with [to], json, jsonl, dxf, svg, step, iges or gcode"
        ),
    }
}
