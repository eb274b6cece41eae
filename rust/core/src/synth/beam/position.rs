//! A grid with the weight of each row and column, kept up to date move by move.

use super::keys::{key, keys};
use crate::clifford::{Axis, Tableau};
use crate::cpu::{LANES, lanes};
use crate::synth::matrix::grid::{Grid, Move, Side};
use crate::synth::matrix::planes::Cell;

/// The weight of a line with one block, which has rank 2.
const FINISHED: u32 = 4;

/// One word, so that eight lines are a vector: `weight`, `extra` and `home` at 16, 4 and 12 bits.
#[derive(Clone, Copy, Default)]
pub struct Line(u32);

impl Line {
    #[inline(always)]
    fn new(weight: u32, extra: u32, home: usize) -> Self {
        Self(weight | extra << 16 | (home as u32) << 20)
    }

    /// The sum of its blocks' weights, and `extra`.
    #[inline(always)]
    pub fn weight(self) -> u32 {
        self.0 & 0xffff
    }

    /// With paid swaps, what the lack of rank in its home block adds.
    #[inline(always)]
    pub fn extra(self) -> u32 {
        self.0 >> 16 & 15
    }

    /// The crossing line on which it should end, so that no swap is left.
    #[inline(always)]
    pub fn home(self) -> usize {
        (self.0 >> 20) as usize
    }

    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.weight() - self.extra() != FINISHED
    }

    #[inline(always)]
    fn redirect(&mut self, extra: u16, home: usize) {
        *self = Self::new(self.weight() - self.extra() + u32::from(extra), extra.into(), home);
    }
}

/// What a move does to the ranks of 64 blocks in each of its two lines.
#[derive(Clone, Copy)]
pub struct Effect {
    /// Which blocks are not zero, before and after.
    pub filled: [[u64; 2]; 2],
    /// Which have rank 2, before and after.
    pub invertible: [[u64; 2]; 2],
}

/// What a crossing line's weight can gain from one move, in the order of `Effect::crossings`.
pub const CHANGES: [i32; 4] = [3, -3, 2, -2];

impl Effect {
    #[inline(always)]
    pub fn new([a, b]: [Cell; 2], axes: [Axis; 2]) -> Self {
        let [new_a, new_b] = Cell::entangle([a, b], axes);
        let (before, flips) =
            ([a.invertible(), b.invertible()], a.invertible() ^ new_a.invertible());
        Self {
            filled: [[a.non_zero(), b.non_zero()], [new_a.non_zero(), new_b.non_zero()]],
            // A crossing line keeps an odd number of blocks of rank 2, so both flip or neither.
            invertible: [before, [before[0] ^ flips, before[1] ^ flips]],
        }
    }

    /// The crossing lines whose weight changes by each of `CHANGES`.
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

    /// The weight of these blocks of one line, after the move.
    #[inline(always)]
    pub fn weight(self, line: usize) -> u32 {
        3 * self.filled[1][line].count_ones() + self.invertible[1][line].count_ones()
    }
}

pub struct Position {
    pub grid: Grid,
    /// The lines of each side, one side after the other. Finished ones fill the last vectors.
    lines: Vec<[Line; LANES]>,
    /// What a home block adds, by rank.
    pub extras: [u16; 3],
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
        Self { grid: self.grid.clone(), lines: self.lines.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.grid.clone_from(&source.grid);
        self.lines.clone_from(&source.lines);
        (self.extras, self.pattern, self.last) = (source.extras, source.pattern, source.last);
        (self.open, self.swaps) = (source.open, source.swaps);
    }
}

impl Position {
    /// With all `extras` 0, it does not matter where a row ends.
    #[inline(always)]
    pub fn new(tableau: &Tableau, extras: [u16; 3]) -> Self {
        let (grid, size) = (Grid::new(tableau), tableau.qubits());
        let (mut lines, mut pattern) = (Vec::with_capacity(2 * size.div_ceil(LANES)), 0u64);
        for side in Side::BOTH {
            let weight =
                |line| if line < size { grid.planes(side).weight(line) as u32 } else { FINISHED };
            for first in (0..size).step_by(LANES) {
                lines.push(lanes!(i => Line::new(weight(first + i), 0, first + i)));
            }
        }
        for line in 0..size {
            for (word, cell) in grid.planes(Side::After).line(line).iter().enumerate() {
                for marks in [cell.non_zero(), cell.invertible()] {
                    let sum = keys(Side::Before, word, marks, 8);
                    pattern = pattern.wrapping_add(sum.wrapping_mul(key(Side::After, line)));
                }
            }
        }
        let mut position = Self { grid, lines, extras, pattern, open: size, swaps: 0, last: None };
        for line in 0..size {
            position.settle(Side::After, line);
        }
        position
    }

    #[inline(always)]
    pub fn lines(&self, side: Side) -> &[Line] {
        &self.vectors(side).as_flattened()[..self.grid.size()]
    }

    /// The same with some finished lines after them.
    #[inline(always)]
    pub fn vectors(&self, side: Side) -> &[[Line; LANES]] {
        let count = self.lines.len() / 2;
        &self.lines[side as usize * count..][..count]
    }

    #[inline(always)]
    fn vectors_mut(&mut self, side: Side) -> &mut [[Line; LANES]] {
        let count = self.lines.len() / 2;
        &mut self.lines[side as usize * count..][..count]
    }

    #[inline(always)]
    fn line_mut(&mut self, side: Side, line: usize) -> &mut Line {
        &mut self.vectors_mut(side).as_flattened_mut()[line]
    }

    #[inline(always)]
    fn effect(&self, step: Move, word: usize) -> Effect {
        let ([a, b], planes) = (step.lines(), self.grid.planes(step.side()));
        Effect::new([planes.line(a)[word], planes.line(b)[word]], step.axes())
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
            for (i, line) in step.lines().into_iter().enumerate() {
                // A move changes a block's rank by at most one.
                let rising = filled[1][i] & !filled[0][i] | invertible[1][i] & !invertible[0][i];
                let falling = filled[0][i] & !filled[1][i] | invertible[0][i] & !invertible[1][i];
                let change = keys(crossing, word, rising, bytes)
                    .wrapping_sub(keys(crossing, word, falling, bytes));
                pattern = pattern.wrapping_add(change.wrapping_mul(key(step.side(), line)));
            }
        }
        pattern
    }

    /// Makes a move on two open lines. The caller sets `pattern`, if it needs that.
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
                        Line(vector[i].0.wrapping_add_signed(change))
                    });
                }
            }
        }
        self.grid.apply(step);
        for (index, weight) in step.lines().into_iter().zip(weights) {
            let line = self.line_mut(step.side(), index);
            *line = Line::new(weight + line.extra(), line.extra(), line.home());
        }
        for line in step.lines() {
            self.settle(step.side(), line);
        }
    }

    /// Takes note of what has become of a line that was open.
    #[inline(always)]
    fn settle(&mut self, side: Side, index: usize) {
        let line = self.lines(side)[index];
        self.set_home(side, index, line.home());
        if line.is_open() {
            return;
        }
        self.open -= 1;
        let landing = self.grid.planes(side).first_item(index);
        if landing != line.home() && self.extras != [0; 3] {
            // The line that should have ended there does best to close the cycle.
            let displaced = self.lines(side.other())[landing].home();
            let no_rank = self.extras[0];
            self.line_mut(side.other(), landing).redirect(no_rank, displaced);
            self.set_home(side, displaced, line.home());
            self.swaps += 1;
        }
    }

    #[inline(always)]
    fn set_home(&mut self, side: Side, index: usize, home: usize) {
        if self.extras != [0; 3] {
            let extra = self.extras[self.grid.planes(side).block(home, index).rank()];
            for (side, index, home) in [(side, index, home), (side.other(), home, index)] {
                self.line_mut(side, index).redirect(extra, home);
            }
        }
    }
}
