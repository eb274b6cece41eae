//! GF(2^m) with the trace form, in the paper's polynomial basis.

use std::ops::Deref;

use crate::cpu::{clmul, vectorized};
use crate::gf2::poly::{self, Residues};
use crate::gf2::{BitMatrix, Words, bits};
use crate::once::Once;
use crate::{MAX_QUBITS, Result, ensure};

#[derive(Debug)]
pub struct Field {
    ring: Residues,
    /// Bit k is Tr(α^k), for k below 3m.
    traces: Words,
    /// p'(α), for the modulus p.
    derivative: Words,
    /// 1 / p'(α), the last element of the dual basis.
    last_dual: Words,
    dual_basis: Once<BitMatrix>,
}

impl Deref for Field {
    type Target = Residues;

    #[inline(always)]
    fn deref(&self) -> &Residues {
        &self.ring
    }
}

impl Field {
    pub fn new(modulus: &[u64]) -> Result<Self> {
        let m = bits::highest(modulus).unwrap_or(0);
        ensure!((1..=MAX_QUBITS).contains(&m), "a modulus has degree 1 to {MAX_QUBITS}, got {m}");
        let ring = Residues::new(modulus);
        ensure!(ring.is_field(), "the modulus is reducible over GF(2), so it gives no field");
        let derivative: Words =
            bits::window(modulus, 1, m).iter().map(|word| word & (u64::MAX / 3)).collect();
        let last_dual = ring.inverse(&derivative).expect("an irreducible has simple roots");
        Ok(Self { traces: power_sums(&ring), ring, derivative, last_dual, dual_basis: Once::new() })
    }

    /// `a / b`, or `None` if `b` is zero.
    pub fn div(&self, a: &[u64], b: &[u64]) -> Option<Words> {
        Some(self.mul(a, &self.inverse(b)?))
    }

    pub fn pow(&self, a: &[u64], exponent: &[u64]) -> Words {
        let length = bits::highest(exponent).map_or(0, |top| top + 1);
        (0..length).rev().fold(self.one(), |power, bit| {
            let square = self.square(&power);
            if bits::get(exponent, bit) { self.mul(&square, a) } else { square }
        })
    }

    /// `a^(2^-count)`: the square root, taken `count` times.
    pub fn root(&self, a: &[u64], count: usize) -> Words {
        let m = self.degree();
        let squarings = 0..(m - count % m) % m;
        if let [mut power] = *a {
            vectorized!(for _ in squarings {
                power = self.mul_word(power, power);
            });
            return Words::from_elem(power, 1);
        }
        squarings.fold(a.into(), |power: Words, _| self.square(&power))
    }

    pub fn trace(&self, a: &[u64]) -> bool {
        bits::dot(a, &self.traces)
    }

    /// Tr(a α^k) for k below `len`, which is at most 2m: the entries of the Hankel matrix A_a W.
    pub fn trace_sequence(&self, a: &[u64], len: usize) -> Words {
        if let [word] = a {
            let sequence = vectorized!(self.trace_sequence_word(*word));
            return bits::window(&[sequence as u64, (sequence >> 64) as u64], 0, len);
        }
        // They are the coefficients of a p' / p as a series in 1 / x. A sparse p makes that quick.
        let (m, mut sequence) = (self.degree(), bits::zeros(bits::words_for(len)));
        let first = self.quotient(self.mul(a, &self.derivative));
        let second =
            (len > m).then(|| self.quotient(bits::window(&poly::mul(&first, self.tail()), 0, m)));
        for (start, mut digits) in [0, m].into_iter().zip([first].into_iter().chain(second)) {
            digits.reverse();
            digits.iter_mut().for_each(|word| *word = word.reverse_bits());
            let digits = bits::window(&digits, 64 * digits.len() - m, m.min(len - start));
            bits::xor_shifted(&mut sequence, &digits, start);
        }
        sequence
    }

    /// The same for a degree of at most 64. The bits from 2m on mean nothing.
    #[inline(always)]
    pub fn trace_sequence_word(&self, a: u64) -> u128 {
        // Correlating with the traces is multiplying by the reversed polynomial.
        let (reversed, traces) = (a.reverse_bits(), &self.traces[..3]);
        let [low, middle, high] =
            [clmul(traces[0], reversed), clmul(traces[1], reversed), clmul(traces[2], reversed)];
        low >> 63 ^ middle << 1 ^ high << 65
    }

    /// `a W`: the coordinates of `a` in the dual basis.
    pub fn to_dual(&self, a: &[u64]) -> Words {
        self.trace_sequence(a, self.degree())
    }

    /// `coordinates W^-1`.
    pub fn undo_dual(&self, coordinates: &[u64]) -> Words {
        self.dual_basis().apply(coordinates)
    }

    /// The s for which the Pauli `[x | z]` lies in the span of `[I | A_s² W]`; `None` if x = 0.
    pub fn basis_index(&self, x: &[u64], z: &[u64]) -> Option<Words> {
        Some(self.root(&self.div(&self.undo_dual(z), x)?, 1))
    }

    pub fn last_dual(&self) -> &[u64] {
        &self.last_dual
    }

    /// W^-1, whose rows are the dual basis.
    pub fn dual_basis(&self) -> &BitMatrix {
        self.dual_basis.get_or_init(|| self.horner_matrix(&self.last_dual, &self.generator()))
    }

    /// Row j is `first · ratio^j`.
    pub fn geometric_matrix(&self, first: &[u64], ratio: &[u64]) -> BitMatrix {
        let mut term = Words::from(first);
        BitMatrix::from_rows(self.degree(), self.degree(), |_, row| {
            row.copy_from_slice(&term);
            term = self.mul(&term, ratio);
        })
    }

    /// Row j is `scale` times the coefficient of x^j in p(x) / (x + root).
    ///
    /// Divided by p'(root), these coefficients are the dual of the basis of powers of `root`.
    pub fn horner_matrix(&self, scale: &[u64], root: &[u64]) -> BitMatrix {
        let m = self.degree();
        let (mut matrix, mut term) = (BitMatrix::zeros(m, m), Words::from(scale));
        for j in (0..m).rev() {
            matrix.row_mut(j).copy_from_slice(&term);
            term = self.mul(&term, root);
            if bits::get(self.tail(), j) {
                bits::xor_into(&mut term, scale);
            }
        }
        matrix
    }

    /// A_z.
    pub fn mul_matrix(&self, z: &[u64]) -> BitMatrix {
        self.geometric_matrix(z, &self.generator())
    }

    /// A_z W.
    pub fn hankel_matrix(&self, z: &[u64]) -> BitMatrix {
        let m = self.degree();
        let sequence = self.trace_sequence(z, 2 * m - 1);
        BitMatrix::from_rows(m, m, |i, row| row.copy_from_slice(&bits::window(&sequence, i, m)))
    }

    /// R^-count.
    pub fn root_matrix(&self, count: usize) -> BitMatrix {
        self.geometric_matrix(&self.one(), &self.root(&self.generator(), count))
    }
}

/// Newton's identities give the power sums of the modulus's roots, which are the traces.
fn power_sums(ring: &Residues) -> Words {
    let m = ring.degree();
    let lags: Vec<usize> = bits::ones(ring.tail()).map(|exponent| m - exponent).collect();
    let mut sums = bits::zeros(3 * ring.words());
    bits::flip_if(&mut sums, 0, m % 2 == 1);
    for k in 1..3 * m {
        let term =
            |&lag: &usize| if lag < k { bits::get(&sums, k - lag) } else { lag == k && k % 2 == 1 };
        let sum = lags.iter().map(term).fold(false, |sum, term| sum ^ term);
        bits::flip_if(&mut sums, k, sum);
    }
    sums
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub fn field(exponents: &[usize]) -> Field {
        let mut modulus = bits::zeros(exponents[0] / 64 + 1);
        exponents.iter().for_each(|&e| bits::flip(&mut modulus, e));
        Field::new(&modulus).unwrap()
    }

    pub const MODULI: [&[usize]; 9] = [
        &[1],
        &[1, 0],
        &[4, 3, 2, 1, 0],
        &[16, 12, 3, 1, 0],
        &[63, 1, 0],
        &[64, 4, 3, 1, 0],
        &[65, 18, 0],
        &[128, 7, 2, 1, 0],
        &[129, 124, 0],
    ];

    #[test]
    fn traces_are_sums_of_conjugates_and_the_dual_basis_inverts_them() {
        for field in MODULI.map(field) {
            let m = field.degree();
            let a = field.pow(&field.generator(), &[12345]);
            let mut sum = bits::zeros(field.words());
            (0..m).for_each(|i| bits::xor_into(&mut sum, &field.root(&a, i)));
            assert_eq!(bits::highest(&sum), field.trace(&a).then_some(0));
            let w = field.hankel_matrix(&field.one());
            assert_eq!(w.mul(field.dual_basis()), BitMatrix::identity(m));
            assert_eq!(field.mul_matrix(&a).mul(&w), field.hankel_matrix(&a));
        }
    }
}
