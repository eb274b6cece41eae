//! A grid with the weight of each row and column, kept up to date move by move.

use crate::clifford::{Axis, Tableau};
use crate::gf2::bits;
use crate::synth::grid::{Grid, Move, Side};
use crate::synth::planes::Cell;

/// The weight of a line with one block, which has rank 2.
pub const FINISHED: u16 = 4;

#[derive(Clone, Copy)]
pub struct Line {
    /// The sum of its blocks' weights, and `extra`.
    pub weight: u16,
    /// With paid swaps, what the lack of rank in its home block adds.
    pub extra: u16,
    /// The crossing line on which it should end, so that no swap is left.
    pub home: u16,
}

impl Line {
    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.weight - self.extra != FINISHED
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
    /// The lines of each side, one side after the other.
    lines: Vec<Line>,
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

#[inline(always)]
fn key(side: Side, line: usize) -> u64 {
    bits::mix(2 * line as u64 + side as u64) | 1
}

/// The sum of the keys of the crossing lines that a word marks.
#[inline(always)]
fn keys(side: Side, word: usize, marks: u64) -> u64 {
    bits::word_ones(marks).fold(0, |sum: u64, bit| sum.wrapping_add(key(side, 64 * word + bit)))
}

impl Position {
    /// With all `extras` 0, it does not matter where a row ends.
    #[inline(always)]
    pub fn new(tableau: &Tableau, extras: [u16; 3]) -> Self {
        let (grid, size) = (Grid::new(tableau), tableau.qubits());
        let (mut lines, mut pattern) = (Vec::with_capacity(2 * size), 0u64);
        for side in Side::BOTH {
            for line in 0..size {
                let weight = grid.planes(side).weight(line) as u16;
                lines.push(Line { weight, extra: 0, home: line as u16 });
            }
        }
        for line in 0..size {
            for (word, cell) in grid.planes(Side::After).line(line).iter().enumerate() {
                for marks in [cell.non_zero(), cell.invertible()] {
                    let sum = keys(Side::Before, word, marks);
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
        &self.lines[side as usize * self.grid.size()..][..self.grid.size()]
    }

    #[inline(always)]
    fn line_mut(&mut self, side: Side, line: usize) -> &mut Line {
        &mut self.lines[side as usize * self.grid.size() + line]
    }

    #[inline(always)]
    fn effect(&self, step: Move, word: usize) -> Effect {
        let ([a, b], planes) = (step.lines(), self.grid.planes(step.side()));
        Effect::new([planes.line(a)[word], planes.line(b)[word]], step.axes())
    }

    #[inline(always)]
    pub fn pattern_after(&self, step: Move) -> u64 {
        let (mut pattern, crossing) = (self.pattern, step.side().other());
        for word in 0..self.grid.planes(step.side()).words {
            let Effect { filled, invertible } = self.effect(step, word);
            for (i, line) in step.lines().into_iter().enumerate() {
                // A move changes a block's rank by at most one.
                let rising = filled[1][i] & !filled[0][i] | invertible[1][i] & !invertible[0][i];
                let falling = filled[0][i] & !filled[1][i] | invertible[0][i] & !invertible[1][i];
                let change =
                    keys(crossing, word, rising).wrapping_sub(keys(crossing, word, falling));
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
            for (marks, change) in effect.crossings().into_iter().zip(CHANGES) {
                for bit in bits::word_ones(marks) {
                    let line = self.line_mut(step.side().other(), 64 * word + bit);
                    line.weight = line.weight.wrapping_add(change as u16);
                }
            }
        }
        self.grid.apply(step);
        for (index, weight) in step.lines().into_iter().zip(weights) {
            let line = self.line_mut(step.side(), index);
            line.weight = weight as u16 + line.extra;
        }
        for line in step.lines() {
            self.settle(step.side(), line);
        }
    }

    /// Takes note of what has become of a line that was open.
    #[inline(always)]
    fn settle(&mut self, side: Side, index: usize) {
        let line = self.lines(side)[index];
        self.set_home(side, index, line.home.into());
        if line.is_open() {
            return;
        }
        self.open -= 1;
        let landing = self.grid.planes(side).first_item(index);
        if landing != usize::from(line.home) && self.extras != [0; 3] {
            // The line that should have ended there does best to close the cycle.
            let displaced = self.lines(side.other())[landing].home;
            self.set_extra(side.other(), landing, self.extras[0]);
            self.set_home(side, displaced.into(), line.home.into());
            self.swaps += 1;
        }
    }

    #[inline(always)]
    fn set_home(&mut self, side: Side, index: usize, home: usize) {
        if self.extras != [0; 3] {
            let extra = self.extras[self.grid.planes(side).block(home, index).rank()];
            for (side, index, home) in [(side, index, home), (side.other(), home, index)] {
                self.set_extra(side, index, extra);
                self.line_mut(side, index).home = home as u16;
            }
        }
    }

    #[inline(always)]
    fn set_extra(&mut self, side: Side, index: usize, extra: u16) {
        let line = self.line_mut(side, index);
        (line.weight, line.extra) = (line.weight - line.extra + extra, extra);
    }
}
