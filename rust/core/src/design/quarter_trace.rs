//! The trace modulo 4: Q(y) is the trace of the square of any lift of y to Z4[x] / (modulus).
//!
//! It obeys Q(y + y') = Q(y) + Q(y') + 2 Tr(y y') and Q(y²) = Q(y).

use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::{Words, bits};

impl Field {
    /// Q(w e), from 0 to 3, for each e of the polynomial basis or of its dual.
    pub(crate) fn quarter_traces(&self, w: &[u64], is_dual: bool) -> Vec<u8> {
        if is_dual { self.on_dual_basis(w) } else { self.on_powers(w) }
    }

    /// Q(α^k) for k below 2m: every other power sum of the roots, by Newton's identities.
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
        sums.into_iter().step_by(2).collect()
    }

    fn on_powers(&self, w: &[u64]) -> Vec<u8> {
        let (m, of_powers) = (self.degree(), self.quarter_traces.get_or_init(|| self.of_powers()));
        let (mut values, mut pairs) = (vec![0_u8; m], PairSum::new(m));
        vectorized!(for i in bits::ones(w) {
            values.iter_mut().zip(&of_powers[i..]).for_each(|(v, q)| *v = v.wrapping_add(*q));
            pairs.add(i);
        });
        let [low, high] = [0, m].map(|offset| bits::window(&pairs.sum, offset, m));
        let reduced = bits::sum(&low, &self.mul(&high, &bits::window(self.tail(), 0, m)));
        let traces = self.trace_sequence(&reduced, 2 * m);
        let with_pairs =
            |(k, v): (usize, u8)| v.wrapping_add(2 * u8::from(bits::get(&traces, 2 * k))) & 3;
        values.into_iter().enumerate().map(with_pairs).collect()
    }

    /// The dual basis is `last_dual` times the modulus, shifted down by j + 1.
    fn on_dual_basis(&self, w: &[u64]) -> Vec<u8> {
        let (m, scaled) = (self.degree(), self.mul(w, self.last_dual()));
        let on_powers = self.on_powers(&scaled);
        let traces = self.trace_sequence(&self.square(&scaled), 2 * m);
        let (mut values, mut pairs, mut exponents) = (vec![0; m], PairSum::new(m), Vec::new());
        vectorized!(for j in (0..m).rev() {
            if bits::get(self.modulus(), j + 1) {
                exponents.push(j + 1);
                pairs.add(j + 1);
            }
            let words =
                traces[..bits::words_for(2 * (m - j))].iter().zip((2 * j + 2..).step_by(64));
            let common =
                words.fold(0, |sum, (word, at)| sum ^ word & bits::word_at(&pairs.sum, at));
            let singles = exponents.iter().map(|exponent| on_powers[exponent - j - 1]);
            values[j] = singles.fold(2 * common.count_ones() as u8, u8::wrapping_add) & 3;
        });
        values
    }
}

/// The sum of x^(i + j) over the pairs i < j of a growing set of exponents up to m.
struct PairSum {
    members: Words,
    sum: Words,
}

impl PairSum {
    fn new(m: usize) -> Self {
        let words = bits::words_for(m + 1);
        Self { members: bits::zeros(words), sum: bits::zeros(4 * words + 2) }
    }

    #[inline(always)]
    fn add(&mut self, exponent: usize) {
        bits::xor_shifted(&mut self.sum, &self.members, exponent);
        bits::flip(&mut self.members, exponent);
    }
}
