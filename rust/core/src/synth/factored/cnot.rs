//! CNOT circuits for L_Q, which takes the basis state v to vQ.
//!
//! Adding one row of Q to another is a CNOT, so Gaussian elimination gives a circuit. Rows that
//! agree on a few columns are added first, which clears all those columns with one gate.

use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, bits};
use crate::synth::sketch::{Op, Sketch};

#[derive(Clone, Copy)]
pub struct Elimination {
    /// Rows that agree on a section of this many columns are added first (Patel, Markov and
    /// Hayes). With 1 this is the LU factorisation of the paper.
    section: usize,
    /// Whether a missing pivot is fetched by a swap or by one CNOT.
    swaps: bool,
}

/// Adding row s to row t multiplies by CX(t, s) on the left.
#[inline(always)]
fn add<const TRANSPOSED: bool>(matrix: &mut BitMatrix, sketch: &mut Sketch, [t, s]: [usize; 2]) {
    matrix.add_row(t, s);
    if TRANSPOSED { sketch.cx(s, t) } else { sketch.cx(t, s) }
}

impl Elimination {
    pub const LU: Self = Self { section: 1, swaps: true };

    pub fn shortest(qubits: usize, swaps: bool) -> Self {
        Self { section: (qubits.ilog2() as usize * 3 / 4).max(1), swaps }
    }

    /// Appends the gates of L_Q for an invertible `matrix`.
    pub fn append(self, sketch: &mut Sketch, mut matrix: BitMatrix) {
        self.clear_below::<false>(&mut matrix, sketch);
        let start = sketch.ops.len();
        self.clear_below::<true>(&mut matrix.transpose(), sketch);
        sketch.ops[start..].reverse();
    }

    /// Makes the matrix upper triangular.
    fn clear_below<const TRANSPOSED: bool>(self, matrix: &mut BitMatrix, sketch: &mut Sketch) {
        let m = matrix.num_rows();
        let mut holders = vec![None; 1 << self.section];
        vectorized!(for first in (0..m).step_by(self.section) {
            let end = m.min(first + self.section);
            holders.fill(None);
            for row in (first..m).filter(|_| self.section > 1) {
                let pattern = bits::word_at(matrix.row(row), first) & bits::tail_mask(end - first);
                if pattern.count_ones() > 1 {
                    match holders[pattern as usize] {
                        Some(holder) => add::<TRANSPOSED>(matrix, sketch, [row, holder]),
                        None => holders[pattern as usize] = Some(row),
                    }
                }
            }
            for col in first..end {
                let pivot =
                    (col..m).find(|&row| matrix.get(row, col)).expect("an invertible matrix");
                if pivot != col && self.swaps {
                    matrix.swap_rows(col, pivot);
                    sketch.ops.push(Op::Swap(col as u16, pivot as u16));
                } else if pivot != col {
                    add::<TRANSPOSED>(matrix, sketch, [col, pivot]);
                }
                for top in (col + 1..m).step_by(64) {
                    for row in bits::word_ones(matrix.column_word(col, top)) {
                        add::<TRANSPOSED>(matrix, sketch, [top + row, col]);
                    }
                }
            }
        });
    }
}
