//! What a job gets from its caller: bytes, a clock, and an ear for its events.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bezier_io::{Format, IoError, Reader};

use crate::error::{Context, Result, refuse};
use crate::{Event, JobError};

type Bytes<'a> = Box<dyn Read + 'a>;
pub(crate) type Curves<'a> = Reader<Bytes<'a>>;

/// The bytes of a file. Its name serves in messages, and its extension tells the format.
pub struct Input<'a> {
    pub(crate) name: String,
    pub(crate) size: Option<u64>,
    bytes: Box<dyn Fn() -> io::Result<Bytes<'a>> + 'a>,
}

impl<'a> Input<'a> {
    /// A file that is in memory.
    pub fn new(name: impl Into<String>, bytes: &'a [u8]) -> Self {
        Self::streamed(name, Some(bytes.len() as u64), move || Ok(Box::new(bytes)))
    }

    /// One that is opened when its turn comes. Its `size` lets the job tell its progress.
    pub fn streamed(
        name: impl Into<String>,
        size: Option<u64>,
        open: impl Fn() -> io::Result<Box<dyn Read + 'a>> + 'a,
    ) -> Self {
        Self {
            name: name.into(),
            size,
            bytes: Box::new(open),
        }
    }

    pub(crate) fn open(&self, format: Option<Format>) -> Result<Curves<'a>> {
        let name = &self.name;
        let bytes = (self.bytes)().context(format_args!("cannot read {name}"))?;
        let named = Format::from_path(name).filter(|format| format.is_readable());
        match Reader::new(bytes, format.or(named)) {
            Err(IoError::UnknownFormat) => refuse!(
                "{name}: neither its name nor its content shows a format that we read";
                "; give [from] json, jsonl, dxf, svg, step or iges"
            ),
            reader => reader.context(name),
        }
    }
}

/// All that a job takes from its surroundings besides inputs and an output. By default it tells nobody,
/// and its times are 0. Its threads are those of the current rayon pool.
#[derive(Default)]
#[non_exhaustive]
pub struct Host<'a> {
    /// Is told what happens while the job runs.
    pub observer: Option<&'a mut dyn FnMut(Event<'_>)>,
    /// The time since any fixed moment.
    pub clock: Option<&'a dyn Fn() -> Duration>,
    /// Once this is set, the job ends with [`JobError::Stopped`] after the batch that is under way.
    pub stop: Option<&'a AtomicBool>,
    /// Gets an HTML page with pictures and errors.
    pub report: Option<&'a mut dyn Write>,
    /// The file that the output is to replace, and its place among the inputs.
    pub(crate) replaces: Option<(usize, Input<'a>)>,
}

impl Host<'_> {
    pub(crate) fn tell(&mut self, event: Event<'_>) {
        self.observer
            .iter_mut()
            .for_each(|observer| observer(event));
    }

    /// Adds the time that `work` takes to `seconds`.
    pub(crate) fn timed<T>(&self, seconds: &mut f64, work: impl FnOnce() -> T) -> T {
        let now = || self.clock.map_or(Duration::ZERO, |clock| clock());
        let start = now();
        let result = work();
        *seconds += now().saturating_sub(start).as_secs_f64();
        result
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        match self.stop.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            true => Err(JobError::Stopped),
            false => Ok(()),
        }
    }
}
