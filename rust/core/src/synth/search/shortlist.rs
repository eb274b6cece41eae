//! The best few moves of one level of the beam.

use crate::synth::grid::Move;

pub struct Candidate {
    score: f64,
    pub parent: usize,
    pub step: Move,
}

pub struct Shortlist {
    capacity: usize,
    candidates: Vec<Candidate>,
    bar: f64,
}

impl Shortlist {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, candidates: Vec::with_capacity(2 * capacity), bar: f64::INFINITY }
    }

    /// Only a lower score can still get on the list.
    #[inline(always)]
    pub fn bar(&self) -> f64 {
        self.bar
    }

    pub fn offer(&mut self, score: f64, parent: usize, step: Move) {
        self.candidates.push(Candidate { score, parent, step });
        if self.candidates.len() == 2 * self.capacity {
            self.prune();
            self.bar = self.candidates[self.capacity - 1].score;
        }
    }

    /// A stable sort, so that ties fall the same way with any version of the standard library.
    fn prune(&mut self) {
        self.candidates.sort_by(|a, b| a.score.total_cmp(&b.score));
        self.candidates.truncate(self.capacity);
    }

    /// Empties the list, best first.
    pub fn drain(&mut self) -> impl Iterator<Item = Candidate> {
        self.prune();
        self.bar = f64::INFINITY;
        self.candidates.drain(..)
    }
}
