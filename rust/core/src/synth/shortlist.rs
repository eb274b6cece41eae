//! The best few moves of one level of a beam.

use super::grid::Move;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// The score as an integer of the same order, then when it was offered, so that no two tie.
    rank: u64,
    pub parent: u32,
    pub step: Move,
}

impl Candidate {
    pub fn score(self) -> f32 {
        let order = (self.rank >> 32) as u32;
        f32::from_bits(if order >> 31 == 1 { order ^ 1 << 31 } else { !order })
    }
}

pub struct Shortlist {
    capacity: usize,
    /// Whether only the first of several equal scores counts.
    distinct: bool,
    candidates: Vec<Candidate>,
    offers: u32,
    bar: f32,
}

/// Maps the bits of floats to integers of the same order.
#[inline(always)]
fn ordered(bits: u32) -> u32 {
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}

impl Shortlist {
    pub fn new(capacity: usize, distinct: bool) -> Self {
        let candidates = Vec::with_capacity(2 * capacity);
        Self { capacity, distinct, candidates, offers: 0, bar: f32::INFINITY }
    }

    /// Lower scores are better.
    #[inline(always)]
    pub fn offer(&mut self, score: f32, parent: usize, step: Move) {
        if score < self.bar {
            let order = ordered(score.to_bits());
            if self.distinct
                && self.candidates.iter().any(|entry| (entry.rank >> 32) as u32 == order)
            {
                return;
            }
            self.offers += 1;
            let rank = u64::from(order) << 32 | u64::from(self.offers);
            self.candidates.push(Candidate { rank, parent: parent as u32, step });
            if self.candidates.len() == 2 * self.capacity {
                self.cut();
            }
        }
    }

    fn cut(&mut self) {
        let (_, worst, _) =
            self.candidates.select_nth_unstable_by_key(self.capacity - 1, |entry| entry.rank);
        self.bar = worst.score();
        self.candidates.truncate(self.capacity);
    }

    /// Empties the list, best first.
    pub fn drain(&mut self) -> impl Iterator<Item = Candidate> {
        (self.bar, self.offers) = (f32::INFINITY, 0);
        self.candidates.sort_unstable_by_key(|entry| entry.rank);
        self.candidates.drain(..)
    }
}

/// Makes each level of a beam from the one before, reusing its memory.
pub struct Beam<S> {
    pub states: Vec<S>,
    spare: Vec<S>,
}

impl<S: Clone> Beam<S> {
    pub fn new(states: Vec<S>) -> Self {
        Self { states, spare: Vec::new() }
    }

    /// Replaces the states by the parent of each of `chosen`, for the caller to move on.
    pub fn branch(&mut self, chosen: &[Candidate]) {
        if let [only] = chosen {
            // A large state is costly to copy.
            self.states.swap(0, only.parent as usize);
            return self.states.truncate(1);
        }
        self.spare.truncate(chosen.len());
        for (index, child) in chosen.iter().enumerate() {
            let parent = &self.states[child.parent as usize];
            match self.spare.get_mut(index) {
                Some(state) => state.clone_from(parent),
                None => self.spare.push(parent.clone()),
            }
        }
        std::mem::swap(&mut self.states, &mut self.spare);
    }
}
