//! The best few moves of one level of the beam.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::synth::grid::Move;

pub struct Candidate {
    score: f64,
    /// When it was offered, so that no two tie.
    time: usize,
    pub parent: usize,
    pub step: Move,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.score.total_cmp(&other.score).then(self.time.cmp(&other.time))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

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
        let candidate = Candidate { score, time: self.offers, parent, step };
        if self.candidates.len() < self.capacity {
            self.candidates.push(candidate);
        } else if let Some(mut worst) = self.candidates.peek_mut().filter(|w| candidate < **w) {
            *worst = candidate;
        }
        if let Some(worst) = self.candidates.peek()
            && self.candidates.len() == self.capacity
        {
            self.bar = worst.score;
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
