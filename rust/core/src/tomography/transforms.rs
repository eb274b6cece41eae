//! Between a matrix and its Pauli coefficients, in O(m 4^m) steps.
//!
//! A *table* has the value for the Pauli `[x | z]` at x 2^m + z. The Paulis with one x share the
//! entries (c + x, c) of a matrix, and differ there by the signs of a Walsh-Hadamard transform.

use crate::dense::Complex;
use crate::hadamard::transform;
use crate::{Job, Result};

/// Times i for each Y of the Pauli, as Y = iXZ.
fn turned([re, im]: Complex, x: usize, z: usize) -> Complex {
    [[re, im], [-im, re], [-re, -im], [im, -re]][(x & z).count_ones() as usize % 4]
}

/// Writes the matrix whose trace with each Pauli is in `table`.
pub fn matrix_of_table(table: &[f64], matrix: &mut [Complex], job: &Job) -> Result<()> {
    let size = table.len().isqrt();
    job.map(table.chunks(size).zip(matrix.chunks_mut(size)).enumerate(), |(x, (table, row))| {
        for (z, (entry, value)) in row.iter_mut().zip(table).enumerate() {
            *entry = turned([value / size as f64, 0.0], x, z);
        }
        transform(row.as_flattened_mut(), !1);
        Ok(())
    })?;
    // Row x now holds the entries (c + x, c). Strips of columns keep these swaps in the cache.
    for left in (0..size).step_by(8) {
        job.check()?;
        for (x, c) in (0..size).flat_map(|x| (left..size.min(left + 8)).map(move |c| (x, c))) {
            if x < x ^ c {
                matrix.swap(x * size + c, (x ^ c) * size + c);
            }
        }
    }
    Ok(())
}

/// Writes the coefficient of each Pauli in the Hermitian matrix with these entries.
pub fn table_of_matrix(
    entry: impl Fn(usize, usize) -> Complex + Sync,
    table: &mut [f64],
    job: &Job,
) -> Result<()> {
    let size = table.len().isqrt();
    job.map(table.chunks_mut(size).enumerate(), |(x, table)| {
        let mut row: Vec<Complex> = (0..size).map(|c| entry(c, c ^ x)).collect();
        transform(row.as_flattened_mut(), !1);
        for (z, (value, entry)) in table.iter_mut().zip(row).enumerate() {
            *value = turned(entry, x, z)[0] / size as f64;
        }
        Ok(())
    })?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn y_has_its_matrix_and_the_transforms_undo_each_other() {
        let (job, mut y) = (Job::default(), [[0.0; 2]; 4]);
        matrix_of_table(&[0.0, 0.0, 0.0, 2.0], &mut y, &job).unwrap();
        assert_eq!(y, [[0.0, 0.0], [0.0, -1.0], [0.0, 1.0], [0.0, 0.0]]);
        let table: Vec<f64> = (0..1024).map(|i| f64::from(i * i % 97)).collect();
        let (mut matrix, mut back) = (vec![[0.0; 2]; 1024], vec![0.0; 1024]);
        matrix_of_table(&table, &mut matrix, &job).unwrap();
        table_of_matrix(|row, column| matrix[32 * row + column], &mut back, &job).unwrap();
        assert!(table.iter().zip(back).all(|(given, back)| (given - 32.0 * back).abs() < 1e-9));
    }
}
