//! The best few moves of one level of a beam.

use crate::cpu::LANES;
use crate::synth::matrix::grid::Move;

/// Up to this capacity, finding each next best by a scan is quicker than sorting.
const MAX_SCANNED: usize = 16;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub score: f32,
    pub parent: u32,
    pub step: Move,
}

/// Of equal scores, the one that was offered first is the better.
pub struct Shortlist {
    capacity: usize,
    /// Whether only the first of several equal scores counts.
    distinct: bool,
    /// The scores as integers of the same order. From `len` on, these and `moves` are scratch.
    orders: Vec<i32>,
    moves: Vec<(u32, Move)>,
    len: usize,
    bar: i32,
    /// Each an order and then its index.
    ranks: Vec<i64>,
}

/// Maps the bits of floats to integers of the same order, and back.
#[inline(always)]
fn ordered(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

impl Shortlist {
    pub fn new(capacity: usize, distinct: bool) -> Self {
        let room = (3 * capacity).max(200) + LANES;
        let (orders, moves) = (vec![0; room], vec![Default::default(); room]);
        Self { capacity, distinct, orders, moves, len: 0, bar: i32::MAX, ranks: Vec::new() }
    }

    /// Offers up to `LANES` moves. Lower scores are better.
    #[inline(always)]
    pub fn offer(&mut self, scores: &[f32], parent: usize, steps: &[Move]) {
        let (orders, moves) = (&mut self.orders[self.len..], &mut self.moves[self.len..]);
        let (orders, moves, mut kept) = (&mut orders[..LANES], &mut moves[..LANES], 0);
        for (score, &step) in scores.iter().zip(steps) {
            // Whether a move passes is hard to foretell, so it takes no branch.
            let order = ordered(score.to_bits() as i32);
            (orders[kept % LANES], moves[kept % LANES]) = (order, (parent as u32, step));
            kept += usize::from(order < self.bar);
        }
        self.len += kept;
        if self.len + LANES > self.orders.len() {
            self.cut();
        }
    }

    /// Makes `ranks` those of the best, with the worst of them last.
    fn select(&mut self) {
        let rank = |(index, &order): (i64, &i32)| i64::from(order) << 32 | index;
        self.ranks.clear();
        self.ranks.extend((0..).zip(&self.orders[..self.len]).map(rank));
        if self.distinct {
            self.ranks.sort_unstable();
            self.ranks.dedup_by_key(|rank| *rank >> 32);
        } else if self.len >= self.capacity {
            self.ranks.select_nth_unstable(self.capacity - 1);
        }
        self.ranks.truncate(self.capacity);
    }

    #[inline(never)]
    fn cut(&mut self) {
        self.select();
        if let Some(worst) = self.ranks.get(self.capacity - 1) {
            self.bar = (worst >> 32) as i32;
        }
        self.ranks.sort_unstable_by_key(|&rank| rank as u32);
        for (to, &rank) in self.ranks.iter().enumerate() {
            let from = rank as u32 as usize;
            (self.orders[to], self.moves[to]) = (self.orders[from], self.moves[from]);
        }
        self.len = self.ranks.len();
    }

    /// Takes the index of the best that is left.
    #[inline(always)]
    fn scan(&mut self) -> Option<(i32, usize)> {
        let orders = &mut self.orders[..self.len];
        let least = orders.iter().copied().min().filter(|&least| least < i32::MAX)?;
        let place = |(index, &order): (u32, &i32)| if order == least { index } else { u32::MAX };
        let index = (0..).zip(&*orders).map(place).min()? as usize;
        orders[index] = i32::MAX;
        if self.distinct {
            orders
                .iter_mut()
                .for_each(|order| *order = if *order == least { i32::MAX } else { *order });
        }
        Some((least, index))
    }

    /// Empties the list, and makes `chosen` up to `count` of the best that `accept` takes.
    #[inline(always)]
    pub fn choose(
        &mut self,
        count: usize,
        chosen: &mut Vec<Candidate>,
        mut accept: impl FnMut(Candidate) -> bool,
    ) {
        let is_sorted = self.capacity > MAX_SCANNED;
        if is_sorted {
            self.select();
            self.ranks.sort_unstable();
        }
        chosen.clear();
        for place in 0..self.capacity {
            let next = if is_sorted {
                self.ranks.get(place).map(|&rank| ((rank >> 32) as i32, rank as u32 as usize))
            } else {
                self.scan()
            };
            let Some((order, index)) = next else { break };
            let ((parent, step), score) =
                (self.moves[index], f32::from_bits(ordered(order) as u32));
            let candidate = Candidate { score, parent, step };
            if accept(candidate) {
                chosen.push(candidate);
                if chosen.len() == count {
                    break;
                }
            }
        }
        (self.len, self.bar) = (0, i32::MAX);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gf2::bits;

    #[test]
    fn it_gives_what_a_stable_sort_gives() {
        let scores: Vec<f32> = (0..2000).map(|i| (bits::mix(i) % 600) as f32 - 40.5).collect();
        for (capacity, distinct) in [(5, false), (5, true), (90, false), (90, true), (700, true)] {
            let (mut list, mut chosen) = (Shortlist::new(capacity, distinct), Vec::new());
            for (parent, &score) in scores.iter().enumerate() {
                list.offer(&[score], parent, &[Move::default()]);
            }
            list.choose(capacity, &mut chosen, |_| true);
            let mut expected: Vec<(f32, u32)> = scores.iter().copied().zip(0..).collect();
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            expected.dedup_by(|a, b| distinct && a.0 == b.0);
            expected.truncate(capacity);
            assert_eq!(chosen.iter().map(|c| (c.score, c.parent)).collect::<Vec<_>>(), expected);
        }
    }
}
