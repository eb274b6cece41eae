//! A symplectic matrix as an m × m grid of blocks, on which entanglers act from either side.

use super::block::Block;
use super::sketch::{Op, Sketch};
use crate::clifford::{Axis, Quadrant, Tableau};
use crate::gf2::bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The gate follows the matrix, and mixes two columns of the grid.
    After,
    /// The gate precedes it, and mixes two rows.
    Before,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub side: Side,
    pub qubits: [u16; 2],
    pub axes: [Axis; 2],
}

#[derive(Clone)]
pub struct Grid {
    size: usize,
    blocks: Vec<Block>,
    /// A hash of the blocks' ranks, which one-qubit gates do not change.
    pattern: u64,
}

/// A fixed pseudo-random word for each cell (the finaliser of SplitMix64).
#[inline(always)]
fn cell_key(cell: usize) -> u64 {
    let mut key = (cell as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    key ^ key >> 27
}

impl Grid {
    pub fn new(tableau: &Tableau) -> Self {
        let size = tableau.qubits();
        let mut grid = Self { size, blocks: vec![Block(0); size * size], pattern: 0 };
        for i in 0..size {
            let parts = Quadrant::ALL.map(|quadrant| tableau.part(quadrant, i));
            for j in 0..size {
                let code = (0..4).map(|bit| u8::from(bits::get(parts[bit], j)) << bit).sum();
                grid.set(i * size + j, Block(code));
            }
        }
        grid
    }

    pub fn to_tableau(&self) -> Tableau {
        let mut tableau = Tableau::blank(self.size);
        for (cell, block) in self.blocks.iter().enumerate() {
            for (bit, quadrant) in Quadrant::ALL.into_iter().enumerate() {
                let row = tableau.part_mut(quadrant, cell / self.size);
                bits::flip_if(row, cell % self.size, block.0 >> bit & 1 == 1);
            }
        }
        tableau
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn row(&self, input: usize) -> &[Block] {
        &self.blocks[input * self.size..][..self.size]
    }

    pub fn pattern(&self) -> u64 {
        self.pattern
    }

    #[inline(always)]
    fn set(&mut self, cell: usize, block: Block) {
        let change = (block.rank() as u64).wrapping_sub(self.blocks[cell].rank() as u64);
        self.pattern = self.pattern.wrapping_add(change.wrapping_mul(cell_key(cell)));
        self.blocks[cell] = block;
    }

    /// Applying a move twice undoes it.
    pub fn apply(&mut self, step: Move) {
        let [a, b] = step.qubits.map(usize::from);
        for other in 0..self.size {
            let (cells, blocks);
            if step.side == Side::After {
                cells = [other * self.size + a, other * self.size + b];
                blocks = Block::entangle(cells.map(|cell| self.blocks[cell]), step.axes);
            } else {
                // A gate before F is a gate after its inverse.
                cells = [a * self.size + other, b * self.size + other];
                let inverse = cells.map(|cell| self.blocks[cell].adjugate());
                blocks = Block::entangle(inverse, step.axes).map(Block::adjugate);
            }
            self.set(cells[0], blocks[0]);
            self.set(cells[1], blocks[1]);
        }
    }

    /// The one-qubit gates and the permutation that a grid with one block a row is.
    pub fn finished_sketch(&self) -> Sketch {
        let mut sketch = Sketch::new(self.size);
        let destinations: Vec<u16> = (0..self.size)
            .map(|input| {
                let output = self.row(input).iter().position(|block| block.0 != 0);
                let output = output.expect("an invertible matrix");
                sketch.local(input, self.row(input)[output].frame());
                output as u16
            })
            .collect();
        sketch.permute(&destinations);
        sketch
    }
}

/// The circuit for a matrix that `moves` turned into the one that `rest` makes.
pub fn unwind(moves: &[Move], rest: &Sketch) -> Sketch {
    let on = |side| moves.iter().filter(move |step| step.side == side);
    let op = |step: &Move| Op::Entangle(step.qubits, step.axes);
    let mut sketch = Sketch::new(rest.qubits);
    sketch.ops.extend(on(Side::Before).map(op));
    sketch.append(rest);
    sketch.ops.extend(on(Side::After).rev().map(op));
    sketch
}
