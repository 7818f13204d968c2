use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::error::Result;
use crate::overwrite::Overwrite;
use crate::{Event, JobError};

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
    pub(crate) overwrite: Option<Overwrite<'a>>,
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
