//! From random bits, or from a position in the group, to elements.
//!
//! Three field elements x, y and c, with x or c not zero, name each matrix of SL(2, 2^m) once:
//!
//! ```text
//! c ≠ 0:  a = 1 + xc,  b = x + ay,  d = 1 + cy
//! c = 0:  a = x,       b = y,       d = 1 / x
//! ```
//!
//! docs/sampling.md specifies the stream. It is a promise to users: never change it.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Design;
use crate::bigint;
use crate::cpu::vectorized;
use crate::gf2::arithmetic::{Arithmetic, with_arithmetic};
use crate::gf2::{Words, bits};

/// On up to 32 qubits this many elements are made side by side, which is 1.5 to 2 times as quick.
const LANES: usize = 64;
/// Drawing through this many elements is quicker than another seek in the generator.
const NEAR: usize = 20;

/// By their place in an attempt, and by element.
type Draws = [[u32; LANES]; 6];

impl Design {
    /// The generator at the draws of one attempt at one element.
    fn seek(&self, key: &[u8; 32], index: u64, attempt: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::from_seed(*key);
        rng.set_stream(attempt << 32 | index >> 32);
        rng.set_word_pos(u128::from(index as u32) * self.draws() as u128);
        rng
    }

    /// Every attempt takes this many, so that any element's can be sought.
    #[inline(always)]
    fn draws(&self) -> usize {
        5 * self.qubits().div_ceil(32) + usize::from(self.frobenius)
    }

    /// Writes the records of the stream's elements at `indices`.
    pub fn sample(&self, key: &[u8; 32], indices: Range<u64>, mut records: &mut [u64]) {
        let mut first = indices.start;
        while first < indices.end {
            // Each 2^32 elements have a stream of the generator to themselves.
            let count = (indices.end - first).min((1 << 32) - u64::from(first as u32));
            let part = records.split_off_mut(..count as usize * self.record_len());
            let (part, rng) =
                (part.expect("a record for each index"), &mut self.seek(key, first, 0));
            if self.qubits() <= 32 && count > 1 {
                for (run, first) in part.chunks_mut(7 * LANES).zip((first..).step_by(LANES)) {
                    vectorized!(self.sample_lanes(key, first, rng, run));
                }
            } else {
                self.sample_each(key, first, 0, rng, part);
            }
            first += count;
        }
    }

    /// One element after another, each from this attempt on, at which `rng` stands for the `first`.
    fn sample_each(
        &self,
        key: &[u8; 32],
        first: u64,
        attempt: u64,
        rng: &mut ChaCha8Rng,
        records: &mut [u64],
    ) {
        with_arithmetic!(self.field(), ring => {
            for (offset, record) in records.chunks_exact_mut(6 * ring.words() + 1).enumerate() {
                if !self.attempt(ring, rng, record) {
                    self.sample_again(key, first + offset as u64, attempt + 1, record);
                }
            }
        });
    }

    #[cold]
    fn sample_again(&self, key: &[u8; 32], index: u64, attempt: u64, record: &mut [u64]) {
        self.sample_each(key, index, attempt, &mut self.seek(key, index, attempt), record);
    }

    /// Draws above this are rejected, so that the Frobenius power is uniform.
    #[inline(always)]
    fn last_power_draw(&self) -> u32 {
        u32::MAX - (self.qubits() as u32).wrapping_neg() % self.qubits() as u32
    }

    #[inline(always)]
    fn attempt(&self, ring: impl Arithmetic, rng: &mut ChaCha8Rng, record: &mut [u64]) -> bool {
        let (m, words) = (self.qubits(), ring.words());
        for slot in [0, 1, 2, 4, 5] {
            let value = &mut record[slot * words..][..words];
            for (i, word) in value.iter_mut().enumerate() {
                // A draw of 64 bits is the next two of 32, the lower first.
                *word = if i + 1 < words || 64 * i + 32 < m {
                    rng.next_u64()
                } else {
                    rng.next_u32().into()
                };
            }
            value[words - 1] &= bits::tail_mask(m);
        }
        let draw = if self.frobenius { rng.next_u32() } else { 0 };
        record[6 * words] = if self.frobenius { (draw % m as u32).into() } else { 0 };
        (!self.frobenius || draw <= self.last_power_draw()) && self.complete(ring, record)
    }

    /// The draws of each element's first attempt that is not rejected, for up to `LANES` elements
    /// on up to 32 qubits. `rng` stands at the `first`.
    #[inline(always)]
    fn accept(
        &self,
        key: &[u8; 32],
        first: u64,
        count: usize,
        rng: &mut ChaCha8Rng,
        draws: &mut Draws,
    ) {
        // There are never more than six, and saying so spares the checks of bounds.
        let (len, mask) = (self.draws().min(6), bits::tail_mask(self.qubits()) as u32);
        let mut bytes = [[0; 4]; 6 * LANES];
        let keep = |draws: &mut Draws, lane: usize, bytes: &[[u8; 4]]| {
            for slot in 0..5 {
                draws[slot][lane] = u32::from_le_bytes(bytes[slot]) & mask;
            }
            draws[5][lane] = u32::from_le_bytes(bytes[5]);
        };
        let last_power = if self.frobenius { self.last_power_draw() } else { u32::MAX };
        let is_rejected = |draws: &Draws, lane: usize| {
            (draws[0][lane] | draws[2][lane] == 0) | (draws[5][lane] > last_power)
        };
        rng.fill_bytes(bytes[..count * len].as_flattened_mut());
        let (mut rejected, mut attempt) = (0, 0);
        for lane in 0..LANES {
            keep(draws, lane, &bytes[lane * len..]);
        }
        for lane in 0..LANES {
            rejected |= u64::from(is_rejected(draws, lane)) << lane;
        }
        rejected &= bits::tail_mask(count);
        while rejected != 0 {
            attempt += 1;
            // One seek serves all that are near enough to the one before.
            let mut left = rejected;
            while left != 0 {
                let start = left.trailing_zeros() as usize;
                let mut end = start;
                while left >> end >> 1 & bits::tail_mask(NEAR) != 0 {
                    end += (left >> end & bits::tail_mask(NEAR + 1)).ilog2() as usize;
                }
                self.seek(key, first + start as u64, attempt)
                    .fill_bytes(bytes[start * len..(end + 1) * len].as_flattened_mut());
                left &= !bits::tail_mask(end + 1);
            }
            for lane in bits::word_ones(rejected) {
                keep(draws, lane, &bytes[lane * len..]);
                rejected ^= u64::from(!is_rejected(draws, lane)) << lane;
            }
        }
    }

    /// Fills a `run` of up to `LANES` records from the element `first` on, at which `rng` stands.
    /// Each element has one lane of the vectors, where `sample_each` takes them in turn.
    #[inline(always)]
    fn sample_lanes(&self, key: &[u8; 32], first: u64, rng: &mut ChaCha8Rng, run: &mut [u64]) {
        let (records, mut draws, mut singular) = (run.as_chunks_mut::<7>().0, [[0; LANES]; 6], 0);
        self.accept(key, first, records.len(), rng, &mut draws);
        let [x, y, c, x_signs, z_signs, powers] = &draws;
        let a = self.field.mul_add_lanes(x, c, &[1; LANES]);
        let (b, d) =
            (self.field.mul_add_lanes(&a, y, x), self.field.mul_add_lanes(c, y, &[1; LANES]));
        for (lane, record) in (0..LANES).zip(records.iter_mut()) {
            let power = if self.frobenius { powers[lane] % self.qubits() as u32 } else { 0 };
            let values = [a[lane], b[lane], c[lane], d[lane], x_signs[lane], z_signs[lane], power];
            for slot in 0..7 {
                record[slot] = values[slot].into();
            }
        }
        for (lane, &c) in c.iter().enumerate() {
            singular |= u64::from(c == 0) << lane;
        }
        for lane in bits::word_ones(singular & bits::tail_mask(records.len())) {
            let (record, x) = (&mut records[lane], u64::from(x[lane]));
            let inverse = self.inverses.get(x as usize).copied();
            record[3] =
                inverse.unwrap_or_else(|| self.field.inverse(&[x]).expect("x is not zero")[0]);
            (record[0], record[1]) = (x, y[lane].into());
        }
    }

    /// Turns (x, y, c) in the first three slots into (a, b, c, d); false if x = c = 0.
    ///
    /// This is a bijection onto SL(2, 2^m) that needs an inverse only where c = 0. Elsewhere the
    /// matrix is `[[1, x], [0, 1]] [[1, 0], [c, 1]] [[1, y], [0, 1]]`.
    #[inline(always)]
    fn complete(&self, ring: impl Arithmetic, record: &mut [u64]) -> bool {
        let (field, words) = (self.field(), ring.words());
        let (x, rest) = record.split_at_mut(words);
        let (y, rest) = rest.split_at_mut(words);
        let (c, d) = rest.split_at_mut(words);
        if bits::is_zero(c) {
            return field.inverse(x).map(|inverse| d[..words].copy_from_slice(&inverse)).is_some();
        }
        let (first, second, c) = (ring.load(x), ring.load(y), ring.load(c));
        let (mut a, mut corner) = (ring.times(&first, &c), ring.times(&second, &c));
        a.as_mut()[0] ^= 1;
        corner.as_mut()[0] ^= 1;
        bits::xor_into(x, ring.times(&a, &second).as_ref());
        y.copy_from_slice(x);
        x.copy_from_slice(a.as_ref());
        d[..words].copy_from_slice(corner.as_ref());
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
        with_arithmetic!(self.field(), ring => self.complete(ring, record));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::Job;
    use crate::clifford::{Tableau, random_clifford};
    use crate::field::tests::{MODULI, field};

    fn digest(tableaux: impl Iterator<Item = Tableau>) -> u64 {
        let bytes = tableaux.flat_map(|tableau| tableau.to_bytes());
        bytes.fold(0, |hash, byte| bits::mix(hash ^ u64::from(byte)))
    }

    /// `make test-arm` runs this too, so every architecture must give these bits.
    #[test]
    fn the_streams_have_fixed_hashes() {
        let wide: [&[usize]; 3] = [&[156, 9, 0], &[256, 10, 5, 2, 0], &[571, 10, 5, 2, 0]];
        let elements = [false, true].map(|frobenius| {
            digest(MODULI.into_iter().chain(wide).flat_map(|exponents| {
                let design = Design::new(Arc::new(field(exponents)), frobenius);
                let mut records = vec![0; 9 * design.record_len()];
                design.sample(&[7; 32], 0..9, &mut records);
                let elements = records.chunks(design.record_len());
                elements.map(|record| design.element(record).tableau()).collect::<Vec<_>>()
            }))
        });
        let draw = |m| random_clifford(m, &[7; 32], 3, &Job::default()).unwrap();
        let cliffords = digest([1, 2, 16, 33, 64, 65, 129, 300].into_iter().map(draw));
        assert_eq!(
            (elements, cliffords),
            ([0x3a87_6cfc_ba20_5fa5, 0x2f59_6ac8_dd88_8865], 0x5846_2e22_cc49_e3ef)
        );
    }
}
