//! A grid with the weight of each strip, kept up to date move by move.
//!
//! When swaps must be paid for, each strip has a *home*: the crossing strip on which its last block
//! should stand, so that no swap is left. A strip weighs more, by a *penalty*, while its home block
//! has less than full rank.

use super::keys::{key, keys};
use crate::clifford::{Axis, Tableau};
use crate::cpu::{LANES, lanes};
use crate::synth::matrix::grid::{Grid, Move, Side};
use crate::synth::matrix::planes::Cell;

/// The weight of a strip with one block, which has rank 2.
const FINISHED: u32 = 4;

/// One word, so that eight strips are a vector: `weight`, `penalty` and `home` at 16, 4 and 12
/// bits.
#[derive(Clone, Copy, Default)]
pub struct Strip(u32);

impl Strip {
    #[inline(always)]
    fn new(weight: u32, penalty: u32, home: usize) -> Self {
        Self(weight | penalty << 16 | (home as u32) << 20)
    }

    /// The sum of its blocks' weights, and `penalty`.
    #[inline(always)]
    pub fn weight(self) -> u32 {
        self.0 & 0xffff
    }

    /// What it weighs more because its home block lacks rank.
    #[inline(always)]
    pub fn penalty(self) -> u32 {
        self.0 >> 16 & 15
    }

    /// The crossing strip on which it should end, so that no swap is left.
    #[inline(always)]
    pub fn home(self) -> usize {
        (self.0 >> 20) as usize
    }

    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.weight() - self.penalty() != FINISHED
    }

    #[inline(always)]
    fn redirect(&mut self, penalty: u16, home: usize) {
        *self =
            Self::new(self.weight() - self.penalty() + u32::from(penalty), penalty.into(), home);
    }
}

/// What a move does to the ranks of 64 blocks in each of its two strips.
#[derive(Clone, Copy)]
pub struct Effect {
    /// Which blocks are not zero, before and after.
    pub filled: [[u64; 2]; 2],
    /// Which have rank 2, before and after.
    pub invertible: [[u64; 2]; 2],
}

/// What a crossing strip's weight can gain from one move, in the order of `Effect::crossings`.
pub const CHANGES: [i32; 4] = [3, -3, 2, -2];

impl Effect {
    #[inline(always)]
    pub fn new([a, b]: [Cell; 2], axes: [Axis; 2]) -> Self {
        let [new_a, new_b] = Cell::entangle([a, b], axes);
        let (before, flips) =
            ([a.invertible(), b.invertible()], a.invertible() ^ new_a.invertible());
        Self {
            filled: [[a.non_zero(), b.non_zero()], [new_a.non_zero(), new_b.non_zero()]],
            // A crossing strip keeps an odd number of blocks of rank 2, so both flip or neither.
            invertible: [before, [before[0] ^ flips, before[1] ^ flips]],
        }
    }

    /// The crossing strips whose weight changes by each of `CHANGES`.
    #[inline(always)]
    pub fn crossings(self) -> [u64; 4] {
        let ([old, new], [was, is]) = (self.filled, self.invertible);
        [
            new[0] & !old[0] | new[1] & !old[1],
            old[0] & !new[0] | old[1] & !new[1],
            is[0] & is[1] & !was[0],
            was[0] & was[1] & !is[0],
        ]
    }

    /// The weight of these blocks of one strip, after the move.
    #[inline(always)]
    pub fn weight(self, strip: usize) -> u32 {
        3 * self.filled[1][strip].count_ones() + self.invertible[1][strip].count_ones()
    }
}

pub struct Position {
    pub grid: Grid,
    /// The strips of each side, one side after the other. Finished ones fill the last vectors.
    strips: Vec<[Strip; LANES]>,
    /// A strip's penalty, where its home block has rank 0, 1 or 2.
    pub penalties: [u16; 3],
    /// A hash of the blocks' ranks, which one-qubit gates do not change.
    pub pattern: u64,
    /// The number of unfinished rows.
    pub open: usize,
    /// The swaps that the finished rows will need.
    pub swaps: usize,
    /// Its last move in the search's history.
    pub last: Option<u32>,
}

impl Clone for Position {
    fn clone(&self) -> Self {
        Self { grid: self.grid.clone(), strips: self.strips.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.grid.clone_from(&source.grid);
        self.strips.clone_from(&source.strips);
        (self.penalties, self.pattern, self.last) = (source.penalties, source.pattern, source.last);
        (self.open, self.swaps) = (source.open, source.swaps);
    }
}

impl Position {
    /// With all `penalties` 0, it does not matter where a row ends.
    #[inline(always)]
    pub fn new(tableau: &Tableau, penalties: [u16; 3]) -> Self {
        let (grid, size) = (Grid::new(tableau), tableau.qubits());
        let (mut strips, mut pattern) = (Vec::with_capacity(2 * size.div_ceil(LANES)), 0u64);
        for side in Side::BOTH {
            let weight = |strip| {
                if strip < size { grid.planes(side).weight(strip) as u32 } else { FINISHED }
            };
            for first in (0..size).step_by(LANES) {
                strips.push(lanes!(i => Strip::new(weight(first + i), 0, first + i)));
            }
        }
        for strip in 0..size {
            for (word, cell) in grid.planes(Side::After).strip(strip).iter().enumerate() {
                for marks in [cell.non_zero(), cell.invertible()] {
                    let sum = keys(Side::Before, word, marks, 8);
                    pattern = pattern.wrapping_add(sum.wrapping_mul(key(Side::After, strip)));
                }
            }
        }
        let mut position =
            Self { grid, strips, penalties, pattern, open: size, swaps: 0, last: None };
        for strip in 0..size {
            position.settle(Side::After, strip);
        }
        position
    }

    #[inline(always)]
    pub fn strips(&self, side: Side) -> &[Strip] {
        &self.vectors(side).as_flattened()[..self.grid.size()]
    }

    /// The strips of a side, with some finished strips after them.
    #[inline(always)]
    pub fn vectors(&self, side: Side) -> &[[Strip; LANES]] {
        let count = self.strips.len() / 2;
        &self.strips[side as usize * count..][..count]
    }

    #[inline(always)]
    fn vectors_mut(&mut self, side: Side) -> &mut [[Strip; LANES]] {
        let count = self.strips.len() / 2;
        &mut self.strips[side as usize * count..][..count]
    }

    #[inline(always)]
    fn strip_mut(&mut self, side: Side, strip: usize) -> &mut Strip {
        &mut self.vectors_mut(side).as_flattened_mut()[strip]
    }

    #[inline(always)]
    fn effect(&self, step: Move, word: usize) -> Effect {
        let ([a, b], planes) = (step.strips(), self.grid.planes(step.side()));
        Effect::new([planes.strip(a)[word], planes.strip(b)[word]], step.axes())
    }

    #[inline(always)]
    pub fn pattern_after(&self, step: Move) -> u64 {
        let (mut pattern, crossing) = (self.pattern, step.side().other());
        let bytes = self.grid.size().div_ceil(8);
        for word in 0..self.grid.planes(step.side()).words {
            let Effect { filled, invertible } = self.effect(step, word);
            if filled[0][0] | filled[0][1] == 0 {
                continue;
            }
            for (i, strip) in step.strips().into_iter().enumerate() {
                // A move changes a block's rank by at most one.
                let rising = filled[1][i] & !filled[0][i] | invertible[1][i] & !invertible[0][i];
                let falling = filled[0][i] & !filled[1][i] | invertible[0][i] & !invertible[1][i];
                let change = keys(crossing, word, rising, bytes)
                    .wrapping_sub(keys(crossing, word, falling, bytes));
                pattern = pattern.wrapping_add(change.wrapping_mul(key(step.side(), strip)));
            }
        }
        pattern
    }

    /// Makes a move on two open strips. The caller sets `pattern`, if it needs that.
    #[inline(always)]
    pub fn apply(&mut self, step: Move) {
        let mut weights = [0; 2];
        for word in 0..self.grid.planes(step.side()).words {
            let effect = self.effect(step, word);
            weights = [weights[0] + effect.weight(0), weights[1] + effect.weight(1)];
            let crossings = effect.crossings();
            if crossings[0] | crossings[1] | crossings[2] | crossings[3] == 0 {
                continue;
            }
            let vectors = &mut self.vectors_mut(step.side().other())[64 / LANES * word..];
            for (vector, first) in vectors.iter_mut().zip((0..64).step_by(LANES)) {
                for (marks, change) in crossings.into_iter().zip(CHANGES) {
                    let marks = (marks >> first) as u32;
                    *vector = lanes!(i => {
                        let change = if marks & 1 << i == 0 { 0 } else { change };
                        Strip(vector[i].0.wrapping_add_signed(change))
                    });
                }
            }
        }
        self.grid.apply(step);
        for (index, weight) in step.strips().into_iter().zip(weights) {
            let strip = self.strip_mut(step.side(), index);
            *strip = Strip::new(weight + strip.penalty(), strip.penalty(), strip.home());
        }
        for strip in step.strips() {
            self.settle(step.side(), strip);
        }
    }

    /// Takes note of what has become of a strip that was open.
    #[inline(always)]
    fn settle(&mut self, side: Side, index: usize) {
        let strip = self.strips(side)[index];
        self.set_home(side, index, strip.home());
        if strip.is_open() {
            return;
        }
        self.open -= 1;
        let landing = self.grid.planes(side).first_item(index);
        if landing != strip.home() && self.penalties != [0; 3] {
            // The strip that should have ended there does best to close the cycle.
            let displaced = self.strips(side.other())[landing].home();
            let no_rank = self.penalties[0];
            self.strip_mut(side.other(), landing).redirect(no_rank, displaced);
            self.set_home(side, displaced, strip.home());
            self.swaps += 1;
        }
    }

    #[inline(always)]
    fn set_home(&mut self, side: Side, index: usize, home: usize) {
        if self.penalties != [0; 3] {
            let penalty = self.penalties[self.grid.planes(side).block(home, index).rank()];
            for (side, index, home) in [(side, index, home), (side.other(), home, index)] {
                self.strip_mut(side, index).redirect(penalty, home);
            }
        }
    }
}
