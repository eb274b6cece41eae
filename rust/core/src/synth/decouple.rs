//! Gathers chosen rows of a tableau onto single qubits, one after another. It always ends.
//!
//! It serves Cliffords too large for the search, a search that stalls, and stabilizer codes,
//! where only some rows are constrained.

use std::collections::VecDeque;

use super::block::{Block, ENTANGLERS};
use super::sketch::{Sketch, inverse_permutation};
use crate::clifford::{Axis, Frame, Tableau};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, bits};
use crate::{Job, Result};

/// What must become of the two rows of one input qubit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// They end as X and Z on one qubit, up to stabilizers.
    Pair,
    /// The Z row ends as Z on one qubit, up to the stabilizers gathered before it.
    Stabilizer,
}

#[derive(Clone, Copy)]
pub struct Effort {
    /// Among how many qubits a gate is chosen for what it does to the other rows; 0 for no choice.
    pub lookahead: usize,
    /// Among how many inputs the lightest is taken next.
    pub candidates: usize,
    /// Different values break ties differently.
    pub variant: usize,
}

impl Effort {
    /// What a whole Clifford can have in interactive time.
    pub fn interactive(qubits: usize) -> Self {
        let lookahead = match qubits {
            ..=72 => 24,
            73..=112 => 12,
            113..=192 => 6,
            _ => 0,
        };
        let candidates = if qubits <= 512 { 8192 / qubits } else { 2 };
        Self { lookahead, candidates, variant: 0 }
    }
}

/// By output qubit and by 64 items: x bits of the X rows and of the Z rows, then their z bits.
struct Planes {
    words: usize,
    data: Vec<[u64; 4]>,
}

/// For two blocks, a bit for each entangler that makes them lighter.
static LIGHTENING: [[u16; 16]; 16] = {
    let (mut table, mut case) = ([[0; 16]; 16], 0);
    while case < 256 * 9 {
        let (a, b, entangler) = (case % 16, case / 16 % 16, case / 256);
        let before = [Block(a as u8), Block(b as u8)];
        let after = Block::entangle(before, ENTANGLERS[entangler]);
        if after[0].weight() + after[1].weight() < before[0].weight() + before[1].weight() {
            table[a][b] |= 1 << entangler;
        }
        case += 1;
    }
    table
};

/// Entangles two qubits on 64 rows, given as (x, z) words.
#[inline(always)]
fn entangle_words(a: [u64; 2], b: [u64; 2], [p, q]: [Axis; 2]) -> [[u64; 2]; 2] {
    let masks = |axis: Axis| [bits::mask(axis.0.into()), bits::mask((axis.0 >> 1).into())];
    let (p, q) = (masks(p), masks(q));
    let (from_a, from_b) = (a[0] & p[1] ^ a[1] & p[0], b[0] & q[1] ^ b[1] & q[0]);
    [[a[0] ^ from_b & p[0], a[1] ^ from_b & p[1]], [b[0] ^ from_a & q[0], b[1] ^ from_a & q[1]]]
}

/// The total weight of 64 blocks, given the (x, z) words of their X rows and of their Z rows.
#[inline(always)]
fn weight(x_rows: [u64; 2], z_rows: [u64; 2]) -> i32 {
    let non_zero = x_rows[0] | x_rows[1] | z_rows[0] | z_rows[1];
    let invertible = x_rows[0] & z_rows[1] ^ x_rows[1] & z_rows[0];
    (3 * non_zero.count_ones() + invertible.count_ones()) as i32
}

impl Planes {
    fn new(tableau: &Tableau, inputs: &[(usize, Role)]) -> Self {
        let (m, half) = (tableau.qubits(), tableau.words());
        let planes = [(0, 0), (m, 0), (0, half), (m, half)].map(|(top, left)| {
            let rows = BitMatrix::from_rows(inputs.len(), m, |item, row| {
                let (input, role) = inputs[item];
                if top == m || role == Role::Pair {
                    row.copy_from_slice(&tableau.row(top + input)[left..][..half]);
                }
            });
            rows.transpose()
        });
        let words = bits::words_for(inputs.len());
        let cell = |at: usize| planes.each_ref().map(|plane| plane.row(at / words)[at % words]);
        Self { words, data: (0..m * words).map(cell).collect() }
    }

    #[inline(always)]
    fn column(&self, qubit: usize) -> &[[u64; 4]] {
        &self.data[self.words * qubit..][..self.words]
    }

    #[inline(always)]
    fn block(&self, item: usize, qubit: usize) -> Block {
        let cell = &self.data[self.words * qubit + item / 64];
        let bit = |plane: usize| (cell[plane] >> (item % 64) & 1) as u8;
        Block(bit(0) | bit(2) << 1 | bit(1) << 2 | bit(3) << 3)
    }

    /// The words before `first_word` hold finished rows, which no open qubit touches.
    #[inline(always)]
    fn entangle(&mut self, [a, b]: [usize; 2], axes: [Axis; 2], first_word: usize) {
        let spans = [a, b].map(|qubit| self.words * qubit + first_word..self.words * (qubit + 1));
        let [a, b] = self.data.get_disjoint_mut(spans).expect("two different qubits");
        for (a, b) in a.iter_mut().zip(b) {
            for rows in 0..2 {
                [[a[rows], a[2 + rows]], [b[rows], b[2 + rows]]] =
                    entangle_words([a[rows], a[2 + rows]], [b[rows], b[2 + rows]], axes);
            }
        }
    }

    /// How much an entangler would add to the weight of all rows.
    #[inline(always)]
    fn growth(&self, [a, b]: [usize; 2], axes: [Axis; 2]) -> i32 {
        let mut growth = 0;
        for (a, b) in self.column(a).iter().zip(self.column(b)) {
            let (x_rows, z_rows) = ([[a[0], a[2]], [b[0], b[2]]], [[a[1], a[3]], [b[1], b[3]]]);
            let new_x = entangle_words(x_rows[0], x_rows[1], axes);
            let new_z = entangle_words(z_rows[0], z_rows[1], axes);
            for side in 0..2 {
                growth += weight(new_x[side], new_z[side]) - weight(x_rows[side], z_rows[side]);
            }
        }
        growth
    }

    /// The positions in `support`, and the entangler, of a gate that lightens the item.
    ///
    /// Among any four non-zero blocks, two can be lightened.
    #[inline(always)]
    fn choose(
        &self,
        support: &VecDeque<(usize, Block)>,
        lookahead: usize,
    ) -> ([usize; 2], [Axis; 2]) {
        let mut best = None;
        for second in 1..support.len().min(lookahead.max(4)) {
            for first in 0..second {
                let ((a, block_a), (b, block_b)) = (support[first], support[second]);
                let options = [LIGHTENING[usize::from(block_a.0)][usize::from(block_b.0)].into()];
                for axes in bits::ones(&options).map(|entangler| ENTANGLERS[entangler]) {
                    if lookahead == 0 {
                        return ([first, second], axes);
                    }
                    let growth = self.growth([a, b], axes);
                    if best.is_none_or(|(least, _)| growth < least) {
                        best = Some((growth, ([first, second], axes)));
                    }
                }
            }
        }
        best.expect("a row on several qubits can be lightened").1
    }
}

/// Gates to follow `tableau`, and the qubit on which each of `inputs` then stands.
pub fn gather(
    tableau: &Tableau,
    inputs: &[(usize, Role)],
    effort: Effort,
    job: &Job,
) -> Result<(Sketch, Vec<u16>)> {
    let m = tableau.qubits();
    let (mut planes, mut sketch) = (Planes::new(tableau, inputs), Sketch::new(m));
    let mut landings = vec![0; inputs.len()];
    let (mut waiting, mut open): (Vec<usize>, Vec<usize>) =
        ((0..inputs.len()).collect(), (0..m).collect());
    open.rotate_left(effort.variant % m);
    waiting.rotate_left(effort.variant / 2 % inputs.len().max(1));
    while !waiting.is_empty() {
        job.check()?;
        let first_word = waiting.iter().min().map_or(0, |first| first / 64);
        let cost =
            |&item: &usize| open.iter().map(|&q| planes.block(item, q).weight()).sum::<i32>();
        let costs = waiting.iter().take(effort.candidates).map(cost).enumerate();
        let item = waiting.remove(costs.min_by_key(|&(_, cost)| cost).map_or(0, |(at, _)| at));
        let blocks = open.iter().map(|&qubit| (qubit, planes.block(item, qubit)));
        let mut support: VecDeque<_> = blocks.filter(|(_, block)| block.0 != 0).collect();
        vectorized!(while support.len() > 1 {
            let ([first, second], axes) = planes.choose(&support, effort.lookahead);
            let [(a, block_a), (b, block_b)] = [support[first], support[second]];
            // Survivors go to the back, so that the gates form a shallow tree.
            support.swap_remove_front(second);
            support.swap_remove_front(if first == 0 { second - 1 } else { first - 1 });
            let blocks = Block::entangle([block_a, block_b], axes);
            support.extend([a, b].into_iter().zip(blocks).filter(|(_, block)| block.0 != 0));
            planes.entangle([a, b], axes, first_word);
            sketch.entangle(a, b, axes);
        });
        let (qubit, block) = support[0];
        let frame = match inputs[item].1 {
            Role::Pair => block.frame().inverse(),
            Role::Stabilizer => Frame::taking(block.images().1, Axis::Z),
        };
        sketch.local(qubit, frame);
        landings[item] = qubit as u16;
        // Other rows hold at most this stabilizer there, which they may shed.
        open.retain(|&other| other != qubit);
    }
    Ok((sketch, landings))
}

/// A circuit for a whole Clifford, of about m² / 2 gates.
pub fn sketch(tableau: &Tableau, job: &Job) -> Result<Sketch> {
    let m = tableau.qubits();
    let inputs: Vec<_> = (0..m).map(|input| (input, Role::Pair)).collect();
    let (mut undoing, landings) = gather(tableau, &inputs, Effort::interactive(m), job)?;
    undoing.permute(&inverse_permutation(&landings));
    Ok(undoing.inverse())
}
