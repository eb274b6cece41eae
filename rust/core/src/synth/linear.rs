//! CNOT circuits for L_Q, which takes the basis state v to vQ.

use super::sketch::{Op, Sketch};
use crate::cpu::vectorized;
use crate::gf2::{BitMatrix, bits};

#[derive(Clone, Copy)]
pub struct Elimination {
    /// Rows that agree on a section of this many columns are added first (Patel, Markov and
    /// Hayes). With 1 this is the LU factorisation of the paper.
    section: usize,
    /// Whether a missing pivot is fetched by a swap or by one CNOT.
    swaps: bool,
}

impl Elimination {
    pub const LU: Self = Self { section: 1, swaps: true };

    pub fn shortest(qubits: usize, swaps: bool) -> Self {
        Self { section: (qubits.ilog2() as usize * 3 / 4).max(1), swaps }
    }

    /// Appends the gates of L_Q for an invertible `matrix`.
    pub fn append(self, sketch: &mut Sketch, mut matrix: BitMatrix) {
        // Adding row s to row t multiplies by CX(t, s) on the left.
        self.clear_below(&mut matrix, sketch, [0, 1]);
        let start = sketch.ops.len();
        self.clear_below(&mut matrix.transpose(), sketch, [1, 0]);
        sketch.ops[start..].reverse();
    }

    /// Makes the matrix upper triangular. `roles` picks control and target from (row, source).
    fn clear_below(self, matrix: &mut BitMatrix, sketch: &mut Sketch, roles: [usize; 2]) {
        let m = matrix.num_rows();
        let mut holders = vec![None; 1 << self.section];
        let add = |matrix: &mut BitMatrix, sketch: &mut Sketch, rows: [usize; 2]| {
            matrix.add_row(rows[0], rows[1]);
            sketch.cx(rows[roles[0]], rows[roles[1]]);
        };
        vectorized!(for first in (0..m).step_by(self.section) {
            let end = m.min(first + self.section);
            holders.fill(None);
            for row in (first..m).filter(|_| self.section > 1) {
                let pattern = bits::word_at(matrix.row(row), first) & bits::tail_mask(end - first);
                if pattern.count_ones() > 1 {
                    match holders[pattern as usize] {
                        Some(holder) => add(matrix, sketch, [row, holder]),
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
                    add(matrix, sketch, [col, pivot]);
                }
                for row in col + 1..m {
                    if matrix.get(row, col) {
                        add(matrix, sketch, [row, col]);
                    }
                }
            }
        });
    }
}
