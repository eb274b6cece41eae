//! A symplectic matrix stored by output qubit, so that a gate after it touches only two strips.
//!
//! The matrix is a grid of 2 × 2 blocks, and a strip is one row or column of that grid. Each of a
//! block's four entries has a bit plane of its own, so one word operation serves 64 blocks.

use super::block::Block;
use crate::clifford::{Axis, Quadrant, Tableau};
use crate::gf2::{BitMatrix, bits};
use crate::synth::sketch::Sketch;

/// 64 blocks of one strip: the x bits of the X images and of the Z images, then their z bits.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Cell(pub [u64; 4]);

impl Cell {
    #[inline(always)]
    pub fn non_zero(self) -> u64 {
        self.0[0] | self.0[1] | self.0[2] | self.0[3]
    }

    #[inline(always)]
    pub fn invertible(self) -> u64 {
        self.0[0] & self.0[3] ^ self.0[1] & self.0[2]
    }

    /// The sum of the blocks' `WEIGHTS`.
    #[inline(always)]
    pub fn weight(self) -> i32 {
        (3 * self.non_zero().count_ones() + self.invertible().count_ones()) as i32
    }

    #[inline(always)]
    pub fn block(self, index: usize) -> Block {
        let bit = |plane: usize| (self.0[plane] >> (index % 64) & 1) as u8;
        Block(bit(0) | bit(2) << 1 | bit(1) << 2 | bit(3) << 3)
    }

    /// Which X images, and which Z images, anticommute with `axis` on this qubit.
    #[inline(always)]
    pub fn probe(self, axis: Axis) -> [u64; 2] {
        let (x, z) = (bits::mask(axis.0.into()), bits::mask((axis.0 >> 1).into()));
        [self.0[0] & z ^ self.0[2] & x, self.0[1] & z ^ self.0[3] & x]
    }

    /// Multiplies the chosen images by `axis` on this qubit.
    #[inline(always)]
    fn times(self, axis: Axis, chosen: [u64; 2]) -> Self {
        let (x, z) = (bits::mask(axis.0.into()), bits::mask((axis.0 >> 1).into()));
        let [a, b, c, d] = self.0;
        Self([a ^ chosen[0] & x, b ^ chosen[1] & x, c ^ chosen[0] & z, d ^ chosen[1] & z])
    }

    #[inline(always)]
    pub fn entangle([a, b]: [Self; 2], [p, q]: [Axis; 2]) -> [Self; 2] {
        [a.times(p, b.probe(q)), b.times(q, a.probe(p))]
    }
}

/// A *strip* is an output qubit, and holds a block for each *item*, which is an input qubit.
pub struct Planes {
    pub strips: usize,
    pub words: usize,
    pub cells: Vec<Cell>,
}

impl Clone for Planes {
    fn clone(&self) -> Self {
        Self { cells: self.cells.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        (self.strips, self.words) = (source.strips, source.words);
        self.cells.clone_from(&source.cells);
    }
}

impl Planes {
    /// The planes of a tableau's inverse, whose strips are its own rows.
    pub fn of_inverse(tableau: &Tableau) -> Self {
        use Quadrant::{XToX, XToZ, ZToX, ZToZ};
        let (strips, words) = (tableau.qubits(), tableau.words());
        let mut cells = Vec::with_capacity(strips * words);
        for strip in 0..strips {
            let parts = [ZToZ, ZToX, XToZ, XToX].map(|quadrant| tableau.part(quadrant, strip));
            cells.extend((0..words).map(|word| Cell(parts.map(|part| part[word]))));
        }
        Self { strips, words, cells }
    }

    pub fn of(tableau: &Tableau) -> Self {
        let inputs: Vec<_> = (0..tableau.qubits()).map(|input| (input, true)).collect();
        Self::of_items(tableau, &inputs)
    }

    /// For these inputs in this order, each marked by whether its X image counts too.
    pub fn of_items(tableau: &Tableau, inputs: &[(usize, bool)]) -> Self {
        let (m, half) = (tableau.qubits(), tableau.words());
        let planes = [(0, 0), (m, 0), (0, half), (m, half)].map(|(top, left)| {
            let rows = BitMatrix::from_rows(inputs.len(), m, |item, row| {
                let (input, has_x) = inputs[item];
                if top == m || has_x {
                    row.copy_from_slice(&tableau.row(top + input)[left..][..half]);
                }
            });
            rows.transpose()
        });
        let words = bits::words_for(inputs.len());
        let cell =
            |at: usize| Cell(planes.each_ref().map(|plane| plane.row(at / words)[at % words]));
        Self { strips: m, words, cells: (0..m * words).map(cell).collect() }
    }

    #[inline(always)]
    pub fn strip(&self, strip: usize) -> &[Cell] {
        &self.cells[self.words * strip..][..self.words]
    }

    #[inline(always)]
    pub fn block(&self, item: usize, strip: usize) -> Block {
        self.cells[self.words * strip + item / 64].block(item)
    }

    #[inline(always)]
    pub fn weight(&self, strip: usize) -> i32 {
        self.strip(strip).iter().map(|cell| cell.weight()).sum()
    }

    /// The number of blocks that are not zero.
    pub fn blocks(&self) -> usize {
        self.cells.iter().map(|cell| cell.non_zero().count_ones() as usize).sum()
    }

    /// Whether the strip's only block is that of its own qubit.
    #[inline(always)]
    pub fn is_home(&self, strip: usize) -> bool {
        self.weight(strip) == 4 && self.block(strip, strip).0 != 0
    }

    /// The first item with a block on this strip.
    #[inline(always)]
    pub fn first_item(&self, strip: usize) -> usize {
        let word = self.strip(strip).iter().position(|cell| cell.non_zero() != 0);
        let word = word.expect("an invertible matrix");
        64 * word + self.strip(strip)[word].non_zero().trailing_zeros() as usize
    }

    /// The words before `first_word` must hold no block of either strip.
    #[inline(always)]
    pub fn entangle(&mut self, [a, b]: [usize; 2], axes: [Axis; 2], first_word: usize) {
        let spans = [a, b].map(|strip| self.words * strip + first_word..self.words * (strip + 1));
        let [a, b] = self.cells.get_disjoint_mut(spans).expect("two different qubits");
        for (a, b) in a.iter_mut().zip(b) {
            [*a, *b] = Cell::entangle([*a, *b], axes);
        }
    }

    /// The Clifford, up to signs, that links these items to these strips.
    pub fn restricted(&self, items: &[usize], strips: &[usize]) -> Tableau {
        let mut tableau = Tableau::blank(items.len());
        for (i, &item) in items.iter().enumerate() {
            for (j, &strip) in strips.iter().enumerate() {
                let block = self.block(item, strip);
                for (bit, quadrant) in Quadrant::ALL.into_iter().enumerate() {
                    bits::flip_if(tableau.part_mut(quadrant, i), j, block.0 >> bit & 1 == 1);
                }
            }
        }
        tableau
    }

    /// The one-qubit gates and the permutation that a matrix with one block a strip is.
    pub fn finished_sketch(&self) -> Sketch {
        let (mut sketch, mut destinations) = (Sketch::new(self.strips), vec![0; self.strips]);
        for strip in 0..self.strips {
            let item = self.first_item(strip);
            sketch.local(item, self.block(item, strip).frame());
            destinations[item] = strip as u16;
        }
        sketch.permute(&destinations);
        sketch
    }
}
