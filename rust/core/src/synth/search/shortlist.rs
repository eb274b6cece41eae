//! The best few moves of one level of the beam.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::synth::grid::Move;

pub struct Candidate {
    /// The score's bits in an order that sorts, and then the time of the offer, so no two tie.
    rank: (i64, usize),
    pub parent: usize,
    pub step: Move,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.rank == other.rank
    }
}

impl Eq for Candidate {}

/// Between the bits of a float and an integer in the same order; it is its own inverse.
fn sortable(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

pub struct Shortlist {
    capacity: usize,
    /// The worst is on top.
    candidates: BinaryHeap<Candidate>,
    offers: usize,
    bar: f64,
}

impl Shortlist {
    pub fn new(capacity: usize) -> Self {
        let candidates = BinaryHeap::with_capacity(capacity);
        Self { capacity, candidates, offers: 0, bar: f64::INFINITY }
    }

    /// Only a lower score can still get on the list.
    #[inline(always)]
    pub fn bar(&self) -> f64 {
        self.bar
    }

    pub fn offer(&mut self, score: f64, parent: usize, step: Move) {
        self.offers += 1;
        let rank = (sortable(score.to_bits() as i64), self.offers);
        let candidate = Candidate { rank, parent, step };
        if self.candidates.len() < self.capacity {
            self.candidates.push(candidate);
        } else if let Some(mut worst) = self.candidates.peek_mut().filter(|w| rank < w.rank) {
            *worst = candidate;
        }
        if let Some(worst) = self.candidates.peek()
            && self.candidates.len() == self.capacity
        {
            self.bar = f64::from_bits(sortable(worst.rank.0) as u64);
        }
    }

    /// Empties the list, best first.
    pub fn drain(&mut self) -> Vec<Candidate> {
        self.bar = f64::INFINITY;
        let mut best: Vec<Candidate> = self.candidates.drain().collect();
        best.sort_unstable();
        best
    }
}
