//! From random bits, or from a position in the group, to elements.
//!
//! docs/sampling.md specifies the stream. It is a promise to users: never change it.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Design;
use crate::bigint;
use crate::cpu::vectorized;
use crate::gf2::{Words, bits};

impl Design {
    /// Writes the records of the stream's elements at `indices`.
    pub fn sample(&self, key: &[u8; 32], indices: Range<u64>, records: &mut [u64]) {
        let draws = 5 * self.qubits().div_ceil(32) + usize::from(self.frobenius);
        let seek = |index: u64, attempt: u64| {
            let mut rng = ChaCha8Rng::from_seed(*key);
            rng.set_stream(attempt << 32 | index >> 32);
            rng.set_word_pos(u128::from(index as u32) * draws as u128);
            rng
        };
        let mut rng = seek(indices.start, 0);
        vectorized!(
            for (index, record) in indices.zip(records.chunks_exact_mut(self.record_len())) {
                if index as u32 == 0 {
                    rng = seek(index, 0);
                }
                let mut accepted = self.attempt(&mut rng, record);
                let mut attempt = 0;
                while !accepted {
                    attempt += 1;
                    accepted = self.attempt(&mut seek(index, attempt), record);
                }
            }
        );
    }

    /// Always takes the same number of draws, so that any element's can be sought.
    #[inline(always)]
    fn attempt(&self, rng: &mut ChaCha8Rng, record: &mut [u64]) -> bool {
        let (m, words) = (self.qubits(), self.field.words());
        for slot in [0, 1, 2, 4, 5] {
            if m <= 32 {
                record[slot] = u64::from(rng.next_u32()) & bits::tail_mask(m);
                continue;
            }
            let value = &mut record[slot * words..][..words];
            for (i, word) in value.iter_mut().enumerate() {
                *word = rng.next_u32().into();
                if 64 * i + 32 < m {
                    *word |= u64::from(rng.next_u32()) << 32;
                }
            }
            value[words - 1] &= bits::tail_mask(m);
        }
        record[6 * words] = 0;
        if self.frobenius {
            let (draw, m) = (u64::from(rng.next_u32()), m as u64);
            if draw >= (1 << 32) / m * m {
                return false;
            }
            record[6 * words] = draw % m;
        }
        self.complete(record)
    }

    /// Turns (x, y, c) in the first three slots into (a, b, c, d); false if x = c = 0.
    ///
    /// This is a bijection onto SL(2, 2^m) that needs an inverse only where c = 0. Elsewhere the
    /// matrix is `[[1, x], [0, 1]] [[1, 0], [c, 1]] [[1, y], [0, 1]]`.
    #[inline(always)]
    fn complete(&self, record: &mut [u64]) -> bool {
        let (field, words) = (self.field(), self.field.words());
        if let (1, [x, y, c, d, ..]) = (words, &mut *record)
            && *c != 0
        {
            let a = 1 ^ field.mul_word(*x, *c);
            (*x, *y, *d) = (a, *x ^ field.mul_word(a, *y), 1 ^ field.mul_word(*c, *y));
            return true;
        }
        let [x, y, c, _] = self.element(record).matrix();
        let [a, b, d]: [Words; 3] = if bits::is_zero(c) {
            let Some(inverse) = field.inverse(x) else { return false };
            [x.into(), y.into(), inverse]
        } else {
            let [a, d] = [x, y].map(|z| bits::sum(&field.one(), &field.mul(c, z)));
            let b = bits::sum(x, &field.mul(&a, y));
            [a, b, d]
        };
        for (slot, value) in [(0, a), (1, b), (3, d)] {
            record[slot * words..][..words].copy_from_slice(&value);
        }
        true
    }

    /// Writes the record at a position of the whole group, which starts with the identity.
    ///
    /// The digits of `index`, lowest first, are the power, the signs (if `paulis`), y, x and c.
    pub fn enumerate(&self, index: &[u64], paulis: bool, record: &mut [u64]) {
        let (m, words) = (self.qubits(), self.field.words());
        let mut index = Words::from(index);
        record.fill(0);
        if self.frobenius {
            record[6 * words] = bigint::divide(&mut index, m as u64);
        }
        let slots: &[usize] = if paulis { &[4, 5, 1, 0, 2] } else { &[1, 0, 2] };
        // Skip the positions with x = c = 0.
        let skipped = bits::unit(index.len(), (slots.len() - 2) * m);
        bigint::add_multiple(&mut index, &skipped, 1);
        for (digit, slot) in slots.iter().enumerate() {
            record[slot * words..][..words].copy_from_slice(&bits::window(&index, digit * m, m));
        }
        self.complete(record);
    }
}
