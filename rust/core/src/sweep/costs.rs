//! Statistics of real circuits, which are counted and dropped.

use crate::batch::Batch;
use crate::synth::{Options, sketch};
use crate::{Job, Result};

/// Integers only, so that the parts of a sweep add up the same in any order.
#[derive(Clone, Copy)]
pub struct Tally {
    pub sum: u128,
    pub squares: u128,
    pub least: u64,
    pub most: u64,
}

impl Default for Tally {
    fn default() -> Self {
        Self { sum: 0, squares: 0, least: u64::MAX, most: 0 }
    }
}

impl Tally {
    fn of(value: u64) -> Self {
        Self { sum: value.into(), squares: u128::from(value).pow(2), least: value, most: value }
    }

    fn merge(&mut self, other: Self) {
        self.sum += other.sum;
        self.squares += other.squares;
        self.least = self.least.min(other.least);
        self.most = self.most.max(other.most);
    }
}

/// The tallies of entangling gates, of swaps, of depth, and of CX with three for a swap.
pub fn tally_costs(batch: &Batch, options: Options, job: &Job) -> Result<[Tally; 4]> {
    let merge = |total: &mut [Tally; 4], part: [Tally; 4]| {
        total.iter_mut().zip(part).for_each(|(total, part)| total.merge(part));
    };
    let parts = batch.fold(job, |total, _, operation| {
        let cost = sketch(operation, options, job)?.cost();
        merge(total, [cost.entangling, cost.swaps, cost.depth, cost.cx_count()].map(Tally::of));
        Ok(())
    })?;
    let mut total = Default::default();
    parts.into_iter().for_each(|part| merge(&mut total, part));
    Ok(total)
}
