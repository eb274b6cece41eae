//! Cancellation, progress and parallel loops for one call.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::{Error, Result};

/// Shared between a running call and whoever watches it.
#[derive(Default)]
pub struct Job {
    cancelled: AtomicBool,
    done: AtomicU64,
}

impl Job {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn advance(&self, units: usize) {
        self.done.fetch_add(units as u64, Relaxed);
    }

    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }

    /// Maps `work` over `items`, keeping their order.
    ///
    /// It is parallel only inside a pool. Rayon's global pool is never started, because its
    /// threads would be missing in a forked child.
    pub fn map<I: Send, T: Send>(
        &self,
        items: impl IntoIterator<Item = I>,
        work: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
        self.for_each_index(slots.len(), &|index| {
            let (item, result) = &mut *slots[index].lock().expect("one thread has each index");
            *result = Some(work(item.take().expect("each index comes once"))?);
            Ok(())
        })?;
        let mut results = Vec::with_capacity(slots.len());
        for slot in slots {
            results.extend(slot.into_inner().expect("no work has panicked").1);
        }
        Ok(results)
    }

    /// Calls `work` for each index below `len`, and returns the error of the lowest that fails.
    ///
    /// The closure's type is erased, so that the threads' code is compiled only once.
    fn for_each_index(
        &self,
        len: usize,
        work: &(dyn Fn(usize) -> Result<()> + Sync),
    ) -> Result<()> {
        let (next, failures) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
        let worker = || {
            while let Some(index) = Some(next.fetch_add(1, Relaxed)).filter(|&index| index < len) {
                if let Err(error) = self.check().and_then(|()| work(index)) {
                    next.store(len, Relaxed);
                    failures.lock().expect("a push does not panic").push((index, error));
                }
            }
        };
        match threads().min(len) {
            0 | 1 => worker(),
            threads => rayon_core::in_place_scope(|scope| {
                (1..threads).for_each(|_| scope.spawn(|_| worker()));
                worker();
            }),
        }
        let failures = failures.into_inner().expect("a push does not panic");
        failures.into_iter().min_by_key(|(index, _)| *index).map_or(Ok(()), |(_, error)| Err(error))
    }
}

/// The size of the pool in which this call runs, or 0 outside a pool.
pub fn threads() -> usize {
    rayon_core::current_thread_index().map_or(0, |_| rayon_core::current_num_threads())
}

/// Cuts `0..len` into runs of `size`.
pub fn runs(len: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(size).map(move |start| start..len.min(start + size))
}

/// Cuts `0..len` into enough runs to keep every thread busy to the end.
pub fn shares(len: usize) -> impl Iterator<Item = Range<usize>> {
    runs(len, len.div_ceil((32 * threads()).max(1)).max(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::invalid;

    #[test]
    fn a_pool_keeps_the_order_and_reports_the_first_failure() {
        let (job, pool) = (Job::default(), rayon_core::ThreadPoolBuilder::new().num_threads(3));
        pool.build().unwrap().install(|| {
            assert_eq!(job.map(0..500, |i| Ok(2 * i)), Ok((0..1000).step_by(2).collect()));
            let failing = |i| if i < 70 { Ok(()) } else { Err(invalid!("item {i}")) };
            assert_eq!(job.map(0..500, failing), Err(invalid!("item 70")));
        });
    }
}
