//! Runs core calls off the GIL, on pools that survive `fork`, while watching for Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use kerdock_core::{Error, Job};
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// Work that is done sooner than a pool thread wakes and reports back, in rough nanoseconds.
const INLINE_WORK: usize = 200_000;
const POLL: Duration = Duration::from_millis(50);

/// For work that may take any time.
pub const LONG: usize = usize::MAX;

/// Called now and then with the number of units done.
pub type Progress<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The most pools that wait for another call.
const MOST_IDLE: usize = 8;

/// Each running call has a pool to itself, so that it never waits behind another thread's work.
struct Pools {
    /// 0 for one on each core.
    threads: usize,
    /// The process in which the threads of `idle` run.
    process: u32,
    /// Each with the number of threads that was asked for.
    idle: Vec<(usize, ThreadPool)>,
}

/// Only ever locked under the GIL, so no thread holds it across a fork.
static POOLS: Mutex<Pools> = Mutex::new(Pools { threads: 0, process: 0, idle: Vec::new() });

fn pools(_py: Python<'_>) -> MutexGuard<'static, Pools> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if std::mem::replace(&mut pools.process, std::process::id()) != pools.process {
        // Dropping a parent's pool would signal threads that this process does not have.
        std::mem::forget(std::mem::take(&mut pools.idle));
    }
    pools
}

fn with_pool<T>(
    py: Python<'_>,
    parallel: bool,
    work: impl FnOnce(&ThreadPool) -> PyResult<T>,
) -> PyResult<T> {
    let (threads, idle) = {
        let mut pools = pools(py);
        let threads = if parallel { pools.threads } else { 1 };
        let found = pools.idle.iter().rposition(|(size, _)| *size == threads);
        (threads, found.map(|index| pools.idle.remove(index).1))
    };
    let pool = idle
        .map_or_else(|| ThreadPoolBuilder::new().num_threads(threads).build(), Ok)
        .map_err(|error| {
            PyRuntimeError::new_err(format!(
                "cannot start threads ({error}); try set_num_threads(1)"
            ))
        })?;
    let result = work(&pool);
    let mut pools = pools(py);
    if pools.idle.len() == MOST_IDLE {
        pools.idle.remove(0);
    }
    pools.idle.push((threads, pool));
    result
}

#[pyfunction]
pub fn set_num_threads(py: Python<'_>, threads: usize) {
    let mut pools = pools(py);
    pools.threads = threads;
    pools.idle.clear();
}

#[pyfunction]
pub fn get_num_threads(py: Python<'_>) -> PyResult<usize> {
    with_pool(py, true, |pool| Ok(pool.current_num_threads()))
}

pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Invalid(cause) | Error::Unroutable(cause) => PyValueError::new_err(cause),
        Error::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
    }
}

/// Runs `task`, whose cost is about `work` nanoseconds.
pub fn run<T: Send>(
    py: Python<'_>,
    work: usize,
    progress: Progress<'_, '_>,
    task: impl FnOnce(&Job) -> kerdock_core::Result<T> + Send,
) -> PyResult<T> {
    run_on(py, true, work, progress, task)
}

/// Runs `task` as `run` does, but on one thread unless it is `parallel`.
pub fn run_on<T: Send>(
    py: Python<'_>,
    parallel: bool,
    work: usize,
    progress: Progress<'_, '_>,
    task: impl FnOnce(&Job) -> kerdock_core::Result<T> + Send,
) -> PyResult<T> {
    let (mut task, mut result) = (Some(task), None);
    watch(py, parallel, work, progress, &mut |job| {
        result = Some(task.take().expect("a task runs once")(job)?);
        Ok(())
    })?;
    Ok(result.expect("the task has succeeded"))
}

/// Runs a task whose type is erased, so that the pool and the channel are compiled only once.
fn watch(
    py: Python<'_>,
    parallel: bool,
    work: usize,
    progress: Progress<'_, '_>,
    task: &mut (dyn FnMut(&Job) -> kerdock_core::Result<()> + Send),
) -> PyResult<()> {
    let job = &Job::default();
    if work < INLINE_WORK && progress.is_none() {
        return task(job).map_err(raise);
    }
    let report = || progress.map_or(Ok(()), |callback| callback.call1((job.done(),)).map(drop));
    let (sender, mut receiver) = channel();
    with_pool(py, parallel, |pool| {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(task(job))));
            loop {
                let waiting = &mut receiver;
                match py.detach(move || waiting.recv_timeout(POLL)) {
                    Ok(result) => return report().and(result.map_err(raise)),
                    // The task panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => return Err(raise(Error::Cancelled)),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if let Err(error) = py.check_signals().and_then(|()| report()) {
                    job.cancel();
                    py.detach(move || drop(receiver.recv()));
                    return Err(error);
                }
            }
        })
    })
}

/// Refuses work whose buffers would not fit, as a failed allocation would abort the process.
pub fn require_memory(py: Python<'_>, bytes: usize, what: &str, qubits: usize) -> PyResult<()> {
    // The guard would pass this much without looking.
    if bytes > 1 << 22 {
        let guard = py.import("kerdock._support.memory")?;
        guard.call_method1("require_memory", (bytes, format!("{what} on {qubits} qubits")))?;
    }
    Ok(())
}

/// For work on a few tableaux and their transposes.
pub fn require_tableaux(py: Python<'_>, qubits: usize) -> PyResult<()> {
    require_memory(py, 4 * qubits * qubits, "tableaux", qubits)
}

/// Runs a short step on tableaux that cannot be cancelled. On many qubits it lets other threads
/// run.
pub fn compute<T: Send>(
    py: Python<'_>,
    qubits: usize,
    step: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    if qubits <= 256 {
        return Ok(step());
    }
    require_tableaux(py, qubits)?;
    Ok(py.detach(step))
}
