//! Products and inverses of elements, signs included, in O(m²) time.
//!
//! Write T(x, ζ) for X^x Z^ζ, and σ for the element's inverse Frobenius map. An element takes
//! T(x, ζ) to i^f T(x', ζ'), with f = Q(σx bd) + Q(σζ ac) + 2 Tr(σx σζ b²c²) + 2 ℓ(x, ζ). Here Q
//! is that of `Field::quarter_traces`, and the linear ℓ follows from the element's signs.

use super::{Design, Element, Scratch};
use crate::cpu::vectorized;
use crate::gf2::{Words, bits};

/// Up to here, multiplying the tableaux is quicker.
const MAX_TABLEAU_QUBITS: usize = 192;

impl Design {
    /// The record with positive signs.
    fn unsigned_record(&self, matrix: [Words; 4], power: usize) -> Words {
        let mut record: Words = matrix.into_iter().flatten().collect();
        record.resize(self.record_len() - 1, 0);
        record.push((power % self.powers()) as u64);
        record
    }

    /// Undoes `power` square roots.
    pub(crate) fn unrooted(&self, value: &[u64], power: usize) -> Words {
        self.field.root(value, self.qubits() - power % self.qubits())
    }
}

impl Element<'_> {
    /// The record of this element, and after it `next` of the same design.
    pub fn then(self, next: Self) -> Words {
        let (design, field) = (self.design, self.design.field());
        let [a1, b1, c1, d1] = self.matrix().map(|z| field.root(z, next.power()));
        let [a2, b2, c2, d2] = next.matrix();
        let entry = |u: &Words, s, v: &Words, t| bits::sum(&field.mul(u, s), &field.mul(v, t));
        let matrix = [
            entry(&c1, b2, &a1, a2),
            entry(&d1, b2, &b1, a2),
            entry(&c1, d2, &a1, c2),
            entry(&d1, d2, &b1, c2),
        ];
        let mut record = design.unsigned_record(matrix, self.power() + next.power());
        let signs = if design.qubits() <= MAX_TABLEAU_QUBITS {
            self.tableau().then(&next.tableau()).signs().into()
        } else {
            self.signs_of_product(next, design.element(&record))
        };
        record[4 * field.words()..][..signs.len()].copy_from_slice(&signs);
        record
    }

    /// The record of the inverse.
    pub fn inverse(self) -> Words {
        let (design, words) = (self.design, self.design.field().words());
        let [a, b, c, d] = self.matrix().map(|z| design.unrooted(z, self.power()));
        let mut record = design.unsigned_record([d, b, c, a], design.powers() - self.power());
        let leftover = design.element(&record).then(self);
        record[4 * words..6 * words].copy_from_slice(design.element(&leftover).signs());
        record
    }

    /// For each row, its exponent f of i plus twice its product with `linear`.
    ///
    /// All three elements of a product share `scratch`, as fresh memory would take most of the
    /// time.
    pub(crate) fn phases(self, linear: &[u64], scratch: &mut Scratch) -> Vec<u8> {
        let (m, words) = (self.design.qubits(), self.design.field().words());
        let quadrants = self.design.scratch_words(self.record, scratch);
        let mut phases = Vec::with_capacity(2 * m);
        let (x_linear, z_linear) = linear.split_at(words);
        vectorized!(for (half, signs) in quadrants.chunks(2).zip(self.signs().chunks(words)) {
            for j in 0..m {
                let (xs, zs) = (&half[0][j * words..][..words], &half[1][j * words..][..words]);
                let (mut ys, mut crossed) = (0, 0);
                for i in 0..words {
                    let (x, z) = (u64::from_le_bytes(xs[i]), u64::from_le_bytes(zs[i]));
                    ys += (x & z).count_ones();
                    crossed ^= x & x_linear[i] ^ z & z_linear[i];
                }
                // A Y has an i in itself.
                let halves = crossed.count_ones() + u32::from(bits::get(signs, j));
                phases.push((ys + 2 * halves) as u8 & 3);
            }
        });
        phases
    }

    /// ℓ, as a row of the tableau's shape.
    fn linear_part(self, scratch: &mut Scratch) -> Words {
        let (design, field, [a, b, c, d]) = (self.design, self.design.field(), self.matrix());
        let (m, mut linear) = (design.qubits(), bits::zeros(2 * field.words()));
        let phases = self.phases(&linear, scratch);
        for (half, scale) in [field.mul(b, d), field.mul(a, c)].iter().enumerate() {
            let values = field.quarter_traces(&design.unrooted(scale, self.power()), half == 1);
            for (j, value) in values.into_iter().enumerate() {
                let is_set = phases[half * m + j].wrapping_sub(value) & 2 != 0;
                bits::flip_if(&mut linear[half * field.words()..], j, is_set);
            }
        }
        linear
    }

    /// `product` is right but for its signs, which are positive.
    fn signs_of_product(self, next: Self, product: Self) -> Words {
        let (design, field, m) = (self.design, self.design.field(), self.design.qubits());
        let (mut signs, scratch) = (bits::zeros(2 * field.words()), &mut Vec::new());
        let first = self.phases(&next.linear_part(scratch), scratch);
        let unsigned = product.phases(&signs, scratch);
        // Q and Tr ignore Frobenius maps, so these are moved off the basis and onto the factors.
        let [a1, b1, c1, d1] = self.matrix().map(|z| design.unrooted(z, self.power()));
        let [a2, b2, c2, d2] = next.matrix().map(|z| design.unrooted(z, product.power()));
        for (half, (x, z)) in [(d1, b1), (c1, a1)].into_iter().enumerate() {
            let is_dual = half == 1;
            let cross = field.mul(&field.mul(&x, &z), &field.mul(&b2, &c2));
            let (x, z) = (field.square(&x), field.square(&z));
            let of_x = field.quarter_traces(&field.mul(&x, &field.mul(&b2, &d2)), is_dual);
            let of_z = field.quarter_traces(&field.mul(&z, &field.mul(&a2, &c2)), is_dual);
            let cross = if is_dual { cross } else { field.to_dual(&cross) };
            for (j, row) in (half * m..).take(m).enumerate() {
                let total = first[row] + of_x[j] + of_z[j] + 2 * u8::from(bits::get(&cross, j));
                let is_negative = total.wrapping_sub(unsigned[row]) & 2 != 0;
                bits::flip_if(&mut signs[half * field.words()..], j, is_negative);
            }
        }
        signs
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::field::tests::{MODULI, field};

    #[test]
    fn products_in_the_field_are_those_of_the_tableaux() {
        for (exponents, frobenius) in MODULI.into_iter().flat_map(|e| [(e, false), (e, true)]) {
            let design = Design::new(Arc::new(field(exponents)), frobenius);
            let mut records = vec![0; 6 * design.record_len()];
            design.sample(&[5; 32], 0..6, &mut records);
            let elements: Vec<_> =
                records.chunks(design.record_len()).map(|r| design.element(r)).collect();
            for pair in elements.windows(2) {
                let (g, h) = (pair[0], pair[1]);
                let (expected, mut record) = (g.tableau().then(&h.tableau()), g.then(h));
                assert!(design.element(&record).tableau() == expected);
                assert!(design.element(&g.inverse()).tableau() == g.tableau().inverse());
                record[4 * design.field().words()..6 * design.field().words()].fill(0);
                assert_eq!(g.signs_of_product(h, design.element(&record))[..], *expected.signs());
            }
        }
    }
}
