//! Logical operators for a stabilizer group that comes without any.

use crate::gf2::{BitMatrix, bits};

/// Rows X and Z of each logical qubit in turn, from rows `[x | z]` that commute.
///
/// It starts from X_j and Z_j, and gives up one pair to each row of the echelon form. Those rows of
/// a CSS group are each all X or all Z, and then so are the results.
pub fn find_logicals(mut stabilizers: BitMatrix) -> BitMatrix {
    let n = stabilizers.num_cols() / 2;
    let rank = stabilizers.reduce(2 * n).len();
    let crossed = stabilizers.block(0, n, rank, n).beside(&stabilizers.block(0, 0, rank, n));
    let mut basis = BitMatrix::from_rows(2 * n, 2 * n, |i, row| bits::flip(row, i / 2 + i % 2 * n));
    let mut left: Vec<usize> = (0..2 * n).collect();
    for stabilizer in (0..rank).map(|i| crossed.row(i)) {
        let clashing: Vec<usize> =
            left.iter().copied().filter(|&i| bits::dot(basis.row(i), stabilizer)).collect();
        if let Some((&first, others)) = clashing.split_first() {
            others.iter().for_each(|&other| basis.add_row(other, first));
            left.retain(|i| i / 2 != first / 2);
        }
    }
    BitMatrix::from_rows(left.len(), 2 * n, |i, row| row.copy_from_slice(basis.row(left[i])))
}
