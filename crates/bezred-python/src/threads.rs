//! Where work runs: without the GIL, on a pool that survives `fork`, and with an ear for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bernstein_core::Curve;
use bernstein_core::internal::Spans;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Result, bad_option};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// No kernel spreads a curve of so few coordinates over threads, whatever the degrees.
const FEW_COORDINATES: usize = 512;

struct Pool {
    process: u32,
    threads: Option<usize>,
    pool: Arc<ThreadPool>,
}

/// A forked child inherits a pool but none of its threads, so rayon's global one would hang there.
fn pool(_: Python<'_>, threads: Option<usize>) -> Result<Arc<ThreadPool>> {
    // It is locked only under the GIL, and so never during a fork.
    static LATEST: Mutex<Option<Pool>> = Mutex::new(None);
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    // Dropping the parent's pool would take locks that its lost threads may hold.
    std::mem::forget(latest.take_if(|latest| latest.process != process));
    if let Some(latest) = latest.as_ref().filter(|latest| latest.threads == threads) {
        return Ok(Arc::clone(&latest.pool));
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .build()
        .map(Arc::new)
        .map_err(|cause| bad_option(format!("cannot start the threads: {cause}; ask for fewer")))?;
    *latest = Some(Pool {
        process,
        threads,
        pool: Arc::clone(&pool),
    });
    Ok(pool)
}

/// Runs `work` on the pool. If a signal handler raises meanwhile, the flag is set, and once `work` has
/// returned the exception takes the place of its answer.
pub(crate) fn on_pool<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Arc<AtomicBool>) -> Result<T> + Send,
) -> Result<T> {
    let pool = pool(py, threads)?;
    let stop = Arc::new(AtomicBool::new(false));
    let mut answer = None;
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (at_work, done) = mpsc::channel::<()>();
            scope.spawn(|_| {
                let _at_work = at_work;
                answer = Some(work(&stop));
            });
            while done.recv_timeout(BETWEEN_SIGNAL_CHECKS) == Err(RecvTimeoutError::Timeout) {
                // There are no signals to check while the interpreter shuts down.
                Python::try_attach(|py| py.check_signals())
                    .transpose()
                    .inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            }
            PyResult::Ok(())
        })
    })?;
    answer.expect("the scope waits for the work")
}

/// Runs `work` on one curve. A small one stays on this thread, since handing it over would take longer.
pub(crate) fn for_curve<T: Send>(
    py: Python<'_>,
    curve: &Curve,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    match curve.control_coordinates().len() {
        ..=FEW_COORDINATES => py.detach(work),
        _ => on_pool(py, None, |_| work()),
    }
}
