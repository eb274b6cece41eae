//! GF(2^m) with the trace form, in the paper's polynomial basis.

use std::ops::Deref;

use crate::gf2::poly::Residues;
use crate::gf2::{BitMatrix, Words, bits};
use crate::once::Once;
use crate::{MAX_QUBITS, Result, ensure};

#[derive(Debug)]
pub struct Field {
    ring: Residues,
    /// Bit k is Tr(α^k), for k below m.
    traces: Words,
    /// p'(α), for the modulus p.
    derivative: Words,
    /// 1 / p'(α), the last element of the dual basis.
    last_dual: Words,
    dual_basis: Once<BitMatrix>,
    /// The traces modulo 4 of the powers of α, which the design fills in.
    pub(crate) quarter_traces: Once<Vec<u8>>,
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
        let (dual_basis, quarter_traces) = (Once::new(), Once::new());
        Ok(Self {
            traces: power_sums(&ring),
            ring,
            derivative,
            last_dual,
            dual_basis,
            quarter_traces,
        })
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
        self.squares(a, (m - count % m) % m)
    }

    pub fn trace(&self, a: &[u64]) -> bool {
        bits::dot(a, &self.traces)
    }

    /// Tr(a α^k) for k below `len`, which is at most 2m: the entries of the Hankel matrix A_a W.
    pub fn trace_sequence(&self, a: &[u64], len: usize) -> Words {
        let mut sequence = bits::zeros(2 * self.words());
        self.write_traces(a, &mut sequence);
        bits::window(&sequence, 0, len)
    }

    /// Adds Tr(a α^k) for k below 2m.
    pub(crate) fn write_traces(&self, a: &[u64], sequence: &mut [u64]) {
        self.write_series(&self.mul(a, &self.derivative), sequence);
    }

    /// Adds Tr(a α^k / p'(α)) for k below 2m. They are the digits of a / p as a series in 1 / x.
    pub(crate) fn write_series(&self, a: &[u64], sequence: &mut [u64]) {
        let (m, digits) = (self.degree(), self.digits(a));
        let reversed = &mut bits::zeros(self.words())[..];
        for (half, start) in digits.iter().zip([0, m]) {
            bits::write_reversed(reversed, half, m);
            bits::xor_shifted(sequence, reversed, start);
        }
    }

    /// p'(α), for the modulus p.
    pub fn derivative(&self) -> &[u64] {
        &self.derivative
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

    /// W^-1, whose rows are the dual basis: `last_dual` times each step of Horner's rule on p.
    pub fn dual_basis(&self) -> &BitMatrix {
        self.dual_basis.get_or_init(|| {
            let m = self.degree();
            BitMatrix::from_rows(m, m, |j, row| {
                row.copy_from_slice(
                    &self.mul(&self.last_dual, &bits::window(self.modulus(), j + 1, m)),
                );
            })
        })
    }

    /// Row j is `first · ratio^j`.
    pub fn geometric_matrix(&self, first: &[u64], ratio: &[u64]) -> BitMatrix {
        let mut term = Words::from(first);
        BitMatrix::from_rows(self.degree(), self.degree(), |_, row| {
            row.copy_from_slice(&term);
            term = self.mul(&term, ratio);
        })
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
    let mut sums = bits::zeros(ring.words());
    bits::flip_if(&mut sums, 0, m % 2 == 1);
    for k in 1..m {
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
