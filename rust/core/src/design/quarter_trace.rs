//! The trace modulo 4: Q(y) is the trace of the square of any lift of y to Z4[x] / (modulus).
//!
//! It obeys Q(y + y') = Q(y) + Q(y') + 2 Tr(y y') and Q(y²) = Q(y).

use smallvec::SmallVec;

use crate::cpu::{Multiplier, vectorized};
use crate::field::Field;
use crate::gf2::{Words, bits};

/// This many values of Q are summed side by side.
const RUN: usize = 64;

impl Field {
    /// Q(w e), from 0 to 3, for each e of the polynomial basis or of its dual.
    pub(crate) fn quarter_traces(&self, w: &[u64], is_dual: bool) -> Vec<u8> {
        self.quarter_traces_with(w, &bits::zeros(w.len()), is_dual)
    }

    /// Q(w e) + 2 Tr(v e²), from 0 to 3, for each e of the polynomial basis or of its dual.
    pub(crate) fn quarter_traces_with(&self, w: &[u64], v: &[u64], is_dual: bool) -> Vec<u8> {
        if is_dual { self.on_dual_basis(w, v) } else { self.on_powers(w, v) }
    }

    /// Q(α^k) for k below 2m, and a run of padding: every other power sum of the roots, by Newton's
    /// identities.
    fn of_powers(&self) -> Vec<u8> {
        let m = self.degree();
        let lags: Vec<usize> = bits::ones(self.tail()).map(|exponent| m - exponent).collect();
        let mut sums = vec![m as u8];
        for k in 1..4 * m {
            let term = |&lag: &usize| match k.checked_sub(lag) {
                Some(0) => k as u8,
                Some(earlier) => sums[earlier],
                None => 0,
            };
            sums.push(lags.iter().map(term).fold(0, u8::wrapping_sub));
        }
        sums.into_iter().step_by(2).chain([0; RUN]).collect()
    }

    fn on_powers(&self, w: &[u64], v: &[u64]) -> Vec<u8> {
        let (m, of_powers) = (self.degree(), self.quarter_traces.get_or_init(|| self.of_powers()));
        let (mut values, mut traces) =
            (Vec::with_capacity(m.next_multiple_of(RUN)), bits::zeros(2 * self.words()));
        vectorized!({
            let (pairs, mut high) = (pair_sum(w), bits::zeros(self.words()));
            bits::xor_window(&mut high, &pairs, m);
            // The tail is x^m, so this product reduces the high half.
            let mut sum = self.mul(&high, self.tail());
            bits::xor_into(&mut sum, &pairs);
            bits::xor_into(&mut sum, v);
            sum[self.words() - 1] &= bits::tail_mask(m);
            self.write_traces(&sum, &mut traces);
            for (run, traces) in traces.as_chunks::<2>().0.iter().enumerate() {
                // A byte of the traces serves four values, with every other bit.
                let (mut sums, bytes) = ([0; RUN], traces.map(u64::to_le_bytes));
                for (four, &byte) in sums.as_chunks_mut().0.iter_mut().zip(bytes.as_flattened()) {
                    *four = (u32::from(byte & 0x55).wrapping_mul(0x0008_2082) & 0x0202_0202)
                        .to_le_bytes();
                }
                for (index, &word) in w.iter().enumerate() {
                    let terms = &of_powers[RUN * run + 64 * index..];
                    for bit in bits::word_ones(word) {
                        let term = &terms[bit..][..RUN];
                        for k in 0..RUN {
                            sums[k] = sums[k].wrapping_add(term[k]);
                        }
                    }
                }
                values.extend(sums.map(|sum| sum & 3));
            }
        });
        values.truncate(m);
        values
    }

    /// The dual basis is `last_dual` times the modulus, shifted dbyte by j + 1.
    fn on_dual_basis(&self, w: &[u64], v: &[u64]) -> Vec<u8> {
        let (m, scaled) = (self.degree(), self.mul(w, self.last_dual()));
        let on_powers = self.on_powers(&scaled, &self.mul(v, &self.square(self.last_dual())));
        let traces = self.trace_sequence(&self.square(&scaled), 2 * m);
        // Above the tail, only the leading term is left.
        let mut values: Vec<u8> = on_powers.iter().rev().copied().collect();
        let (mut exponents, mut terms) =
            (SmallVec::<[usize; 8]>::from_elem(m, 1), bits::unit(self.modulus().len(), m));
        let mut pairs = bits::zeros(2 * terms.len());
        vectorized!(for j in (0..bits::highest(self.tail()).unwrap_or(0)).rev() {
            if bits::get(self.modulus(), j + 1) {
                exponents.push(j + 1);
                bits::xor_shifted(&mut pairs, &terms, j + 1);
                bits::flip(&mut terms, j + 1);
            }
            let words =
                traces[..bits::words_for(2 * (m - j))].iter().zip((2 * j + 2..).step_by(64));
            let common = words.fold(0, |sum, (word, at)| sum ^ word & bits::word_at(&pairs, at));
            let singles = exponents.iter().map(|exponent| on_powers[exponent - j - 1]);
            values[j] = singles.fold(2 * common.count_ones() as u8, u8::wrapping_add) & 3;
        });
        values
    }
}

/// The sum of x^(i + j) over the pairs i < j of a polynomial's exponents.
#[inline(always)]
fn pair_sum(polynomial: &[u64]) -> Words {
    static OF_BYTES: [u16; 256] = {
        let (mut table, mut byte) = ([0; 256], 1_usize);
        while byte < 256 {
            let rest = byte ^ 1 << byte.ilog2();
            table[byte] = table[rest] ^ (rest as u16) << byte.ilog2();
            byte += 1;
        }
        table
    };
    let (mut sum, multiplier) = (bits::zeros(2 * polynomial.len()), Multiplier::best());
    let mut add = |place: usize, term: u128| {
        sum[place] ^= term as u64;
        sum[place + 1] ^= (term >> 64) as u64;
    };
    for (i, &word) in polynomial.iter().enumerate() {
        let mut within = 0;
        for shift in (0..8).map(|byte| 8 * byte).take_while(|shift| word >> shift != 0) {
            let byte = word & 255 << shift;
            within ^= u128::from(OF_BYTES[(byte >> shift) as usize]) << (2 * shift);
            within ^= multiplier.product(word & ((1 << shift) - 1), byte);
        }
        add(2 * i, within);
        for (j, &lower) in polynomial[..i].iter().enumerate() {
            add(i + j, multiplier.product(word, lower));
        }
    }
    sum
}
