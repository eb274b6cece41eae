//! Cancellation, progress and parallel loops for one call.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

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
        let checked = |item| self.check().and_then(|()| work(item));
        if rayon::current_thread_index().is_some() {
            let items: Vec<I> = items.into_iter().collect();
            items.into_par_iter().with_max_len(1).map(checked).collect()
        } else {
            items.into_iter().map(checked).collect()
        }
    }
}

/// Cuts `0..len` into runs of `size`.
pub fn runs(len: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(size).map(move |start| start..len.min(start + size))
}

/// Cuts `0..len` into enough runs to keep every thread busy to the end.
pub fn shares(len: usize) -> impl Iterator<Item = Range<usize>> {
    let threads = rayon::current_thread_index().map_or(0, |_| rayon::current_num_threads());
    runs(len, len.div_ceil((32 * threads).max(1)).max(1))
}
