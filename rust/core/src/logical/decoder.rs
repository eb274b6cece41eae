//! A table of the lightest error for each syndrome of a small code.

use crate::gf2::{BitMatrix, bits};
use crate::{Job, Result};

/// Row s is an error `[x | z]` of least weight whose syndrome is the number s.
///
/// An error times `checks` is its syndrome, and every syndrome must occur. It is a breadth-first
/// search from the syndrome 0, in which a step is an X, Z or Y on one qubit.
pub fn least_weight_errors(checks: &BitMatrix, job: &Job) -> Result<BitMatrix> {
    let (n, count) = (checks.num_rows() / 2, 1 << checks.num_cols());
    let syndrome = |bit: usize| checks.row(bit)[0] as usize;
    let steps: Vec<Vec<usize>> =
        (0..2 * n).map(|bit| vec![bit]).chain((0..n).map(|qubit| vec![qubit, n + qubit])).collect();
    let changes: Vec<usize> =
        steps.iter().map(|step| step.iter().fold(0, |sum, &bit| sum ^ syndrome(bit))).collect();
    let (mut errors, mut is_known) = (BitMatrix::zeros(count, 2 * n), vec![false; count]);
    let (mut frontier, mut left) = (vec![0], count - 1);
    is_known[0] = true;
    while left > 0 && !frontier.is_empty() {
        frontier.sort_unstable();
        for from in std::mem::take(&mut frontier) {
            job.check()?;
            for (step, change) in steps.iter().zip(&changes) {
                if !std::mem::replace(&mut is_known[from ^ change], true) {
                    errors.add_row(from ^ change, from);
                    step.iter().for_each(|&bit| bits::flip(errors.row_mut(from ^ change), bit));
                    frontier.push(from ^ change);
                }
            }
        }
        left -= frontier.len();
    }
    Ok(errors)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_repetition_code_is_decoded_by_majority() {
        // An X on qubit q trips the checks q - 1 and q, and a Z trips none.
        let checks =
            BitMatrix::from_rows(10, 4, |q, row| row[0] = if q < 5 { 3 << q >> 1 & 15 } else { 0 });
        let errors = least_weight_errors(&checks, &Job::default()).unwrap();
        for syndrome in 0..16 {
            assert_eq!(checks.apply(errors.row(syndrome))[0], syndrome as u64);
            assert!(errors.row(syndrome)[0].count_ones() <= 2);
        }
    }
}
