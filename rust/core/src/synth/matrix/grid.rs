//! A symplectic matrix as an m × m grid of blocks, on which entanglers act from either side.
//!
//! A gate before F is a gate after its inverse, so the grid keeps the planes of both.

use super::planes::{Cell, Planes};
use crate::clifford::{Axis, Tableau};
use crate::gf2::bits;
use crate::synth::sketch::{Op, Sketch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The gate follows the matrix, and mixes two columns of the grid.
    After,
    /// The gate precedes it, and mixes two rows.
    Before,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::After, Self::Before];

    #[inline(always)]
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// An entangler on one side. It is one word, so that eight moves are a vector: the qubits at 12
/// bits each, their axes at 2 bits each, and the side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Move(u32);

impl Move {
    #[inline(always)]
    pub const fn new(side: Side, [a, b]: [u16; 2], [p, q]: [Axis; 2]) -> Self {
        Self(a as u32 | (b as u32) << 12 | (side as u32) << 28).with_axes((p.0 | q.0 << 2) as u32)
    }

    /// For a move without axes. The first qubit's is in the lowest two bits of `axes`.
    #[inline(always)]
    pub const fn with_axes(self, axes: u32) -> Self {
        Self(self.0 | (axes & 15) << 24)
    }

    #[inline(always)]
    pub fn side(self) -> Side {
        if self.0 >> 28 == 0 { Side::After } else { Side::Before }
    }

    #[inline(always)]
    pub fn qubits(self) -> [u16; 2] {
        [self.0 as u16 & 0xfff, (self.0 >> 12) as u16 & 0xfff]
    }

    #[inline(always)]
    pub fn strips(self) -> [usize; 2] {
        [self.0 as usize & 0xfff, self.0 as usize >> 12 & 0xfff]
    }

    #[inline(always)]
    pub fn axes(self) -> [Axis; 2] {
        [Axis(self.axis_bits(0) as u8), Axis(self.axis_bits(1) as u8)]
    }

    #[inline(always)]
    pub fn axis_bits(self, end: usize) -> u32 {
        self.0 >> (24 + 2 * end) & 3
    }

    /// A different number for each move.
    pub fn code(self) -> u32 {
        self.0
    }
}

/// By side, the strips that a gate on that side mixes.
pub struct Grid([Planes; 2]);

impl Clone for Grid {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from_slice(&source.0);
    }
}

impl Grid {
    pub fn new(tableau: &Tableau) -> Self {
        Self([Planes::of(tableau), Planes::of_inverse(tableau)])
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.0[0].strips
    }

    #[inline(always)]
    pub fn planes(&self, side: Side) -> &Planes {
        &self.0[side as usize]
    }

    /// Applying a move twice undoes it.
    #[inline(always)]
    pub fn apply(&mut self, step: Move) {
        let [after, before] = &mut self.0;
        let (near, other) =
            if step.side() == Side::After { (after, before) } else { (before, after) };
        let ([a, b], words) = (step.strips(), near.words);
        for word in 0..words {
            let old = [near.cells[a * words + word], near.cells[b * words + word]];
            let new = Cell::entangle(old, step.axes());
            [near.cells[a * words + word], near.cells[b * words + word]] = new;
            // The inverse holds the adjugate of each block, which exchanges two planes.
            let flips = |i: usize| {
                let (old, new) = (old[i].0, new[i].0);
                [old[3] ^ new[3], old[1] ^ new[1], old[2] ^ new[2], old[0] ^ new[0]]
            };
            let (in_a, in_b) = (flips(0), flips(1));
            for bit in bits::word_ones(Cell(in_a).non_zero() | Cell(in_b).non_zero()) {
                for (flips, strip) in [(in_a, a), (in_b, b)] {
                    let cell = &mut other.cells[(64 * word + bit) * words + strip / 64];
                    for (plane, flips) in cell.0.iter_mut().zip(flips) {
                        *plane ^= (flips >> bit & 1) << (strip % 64);
                    }
                }
            }
        }
    }
}

/// The moves of all states of a search, each with the one before it.
#[derive(Default)]
pub struct History(Vec<(Move, Option<u32>)>);

impl History {
    pub fn push(&mut self, step: Move, previous: Option<u32>) -> Option<u32> {
        self.0.push((step, previous));
        Some(self.0.len() as u32 - 1)
    }

    pub fn moves(&self, last: Option<u32>) -> Vec<Move> {
        let steps = std::iter::successors(last, |&at| self.0[at as usize].1);
        let mut moves: Vec<Move> = steps.map(|at| self.0[at as usize].0).collect();
        moves.reverse();
        moves
    }
}

/// The circuit for a matrix that `moves` turned into the one that `rest` makes.
pub fn unwind(moves: &[Move], rest: &Sketch) -> Sketch {
    let on = |side| moves.iter().filter(move |step| step.side() == side);
    let op = |step: &Move| Op::Entangle(step.qubits(), step.axes());
    let mut sketch = Sketch::new(rest.qubits);
    sketch.ops.extend(on(Side::Before).map(op));
    sketch.append(rest);
    sketch.ops.extend(on(Side::After).rev().map(op));
    sketch
}
