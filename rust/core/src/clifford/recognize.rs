//! Recognises a Clifford from its dense matrix U, by whether each U X_j U† and U Z_j U† is a Pauli.
//!
//! The Pauli X^x Z^z has (-1)^(z·c) in row c + x of column c. So column 0 of an image shows its x,
//! and the columns 2^j show its z.

use super::Tableau;
use crate::gf2::bits;
use crate::{Job, Result};

/// An angle written with six decimals passes, and a rotation that matters to a benchmark does not.
const TOLERANCE: f64 = 2e-6;

/// The real and the imaginary part.
type Complex = [f64; 2];

fn sign(z: usize, column: usize) -> f64 {
    if (z & column).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// a times the conjugate of b.
fn times_conjugate([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c + b * d, b * c - a * d]
}

/// The x and z of the Hermitian Pauli with these entries and whether it is negative, if it is one.
fn pauli_of(m: usize, entry: impl Fn(usize, usize) -> Complex) -> Option<(usize, usize, bool)> {
    let x = (0..1 << m).find(|&row| times_conjugate(entry(row, 0), entry(row, 0))[0] > 0.5)?;
    let flips = |&j: &usize| times_conjugate(entry(x ^ 1 << j, 1 << j), entry(x, 0))[0] < 0.0;
    let z = (0..m).filter(flips).fold(0, |z, j| z | 1 << j);
    // Each Y has an i in itself.
    let phase =
        [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]][(x & z).count_ones() as usize % 4];
    let factor = times_conjugate(entry(x, 0), phase)[0].signum();
    let is_near = |(row, column): (usize, usize)| {
        let wanted = if row == column ^ x { factor * sign(z, column) } else { 0.0 };
        let [re, im] = entry(row, column);
        (re - wanted * phase[0]).hypot(im - wanted * phase[1]) < TOLERANCE
    };
    (0..1 << (2 * m)).map(|at| (at >> m, at % (1 << m))).all(is_near).then_some((
        x,
        z,
        factor < 0.0,
    ))
}

impl Tableau {
    /// For a little-endian matrix on at least one qubit, by rows; `None` if it is not a Clifford.
    pub fn of_unitary(matrix: &[Complex], job: &Job) -> Result<Option<Self>> {
        let m = matrix.len().ilog2() as usize / 2;
        let mut tableau = Self::blank(m);
        for generator in 0..2 * m {
            job.check()?;
            let (x, z) =
                if generator < m { (1 << generator, 0) } else { (0, 1 << (generator - m)) };
            let entry = |row: usize, column: usize| {
                (0..1 << m).fold([0.0; 2], |[re, im], k| {
                    let term = times_conjugate(matrix[row << m | k ^ x], matrix[column << m | k]);
                    [re + sign(z, k) * term[0], im + sign(z, k) * term[1]]
                })
            };
            let Some((x, z, is_negative)) = pauli_of(m, entry) else { return Ok(None) };
            tableau.row_mut(generator).copy_from_slice(&[x as u64, z as u64]);
            bits::flip_if(&mut tableau.row_mut(2 * m)[generator / m..], generator % m, is_negative);
        }
        // A matrix that is not unitary could give Paulis that do not commute as they must.
        Ok(Self::from_bytes(m, &tableau.to_bytes()).ok())
    }
}
