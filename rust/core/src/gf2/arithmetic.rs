//! Arithmetic modulo a polynomial, written once for values in registers and values of any length.
//!
//! Everything rests on one division, by Barrett's method: that of a x^m by the modulus p. Its
//! remainder reduces a product. Its quotient is the first m digits of a / p as a series in 1 / x.

use super::bits;
use crate::cpu::Multiplier;

pub trait Arithmetic: Copy {
    /// A polynomial of degree below m.
    type Value: Clone + AsRef<[u64]> + AsMut<[u64]>;

    /// The length of a value.
    fn words(self) -> usize;
    fn load(self, words: &[u64]) -> Self::Value;
    fn times(self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn squared(self, a: &Self::Value) -> Self::Value;
    /// `a x^m` divided by the modulus.
    fn quotient(self, a: &Self::Value) -> Self::Value;
    /// What that division leaves, from its quotient.
    fn remainder(self, quotient: &Self::Value) -> Self::Value;
    /// With its m coefficients in the opposite order.
    fn reversed(self, a: &Self::Value) -> Self::Value;
}

/// A modulus of a degree that takes exactly `N` words, with any tail.
#[derive(Clone, Copy)]
pub struct Fixed<const N: usize> {
    /// The unused bits of the last word.
    spare: usize,
    tail: [u64; N],
    reciprocal: [u64; N],
    /// Whether both fit in one word, as they do for most default moduli.
    is_short: bool,
    multiplier: Multiplier,
}

impl<const N: usize> Fixed<N> {
    #[inline(always)]
    pub(super) fn new(degree: usize, tail: &[u64], reciprocal: &[u64]) -> Self {
        let (tail, reciprocal): ([u64; N], [u64; N]) = (bits::load(tail), bits::load(reciprocal));
        let is_short = bits::is_zero(&tail[1..]) && bits::is_zero(&reciprocal[1..]);
        Self {
            spare: (64 * N - degree) % 64,
            tail,
            reciprocal,
            is_short,
            multiplier: Multiplier::best(),
        }
    }

    /// The top 64 bits of two words, after a shift up by the spare bits.
    #[inline(always)]
    fn raised(self, high: u64, low: u64) -> u64 {
        ((u128::from(high) << 64 | u128::from(low)) << (self.spare % 64) >> 64) as u64
    }

    /// A product divided by x^m.
    #[inline(always)]
    fn high(self, product: &[[u64; N]; 2]) -> [u64; N] {
        let (words, mut high) = (product.as_flattened(), [0; N]);
        for i in 0..N {
            high[i] = self.raised(words[N + i], words[N + i - 1]);
        }
        high
    }

    #[inline(always)]
    fn reduced(self, product: [[u64; N]; 2]) -> [u64; N] {
        let mut sum = self.remainder(&self.quotient(&self.high(&product)));
        bits::xor_into(&mut sum, &product[0]);
        sum[N - 1] &= u64::MAX >> self.spare;
        sum
    }
}

impl<const N: usize> Arithmetic for Fixed<N> {
    type Value = [u64; N];

    #[inline(always)]
    fn words(self) -> usize {
        N
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> [u64; N] {
        *words.first_chunk().expect("a value has as many words as the modulus needs")
    }

    #[inline(always)]
    fn times(self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        self.reduced(self.multiplier.long_product(a, b))
    }

    #[inline(always)]
    fn squared(self, a: &[u64; N]) -> [u64; N] {
        let mut halves = [[0; N]; 2];
        for (pair, &word) in halves.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(a) {
            let square = self.multiplier.product(word, word);
            *pair = [square as u64, (square >> 64) as u64];
        }
        self.reduced(halves)
    }

    #[inline(always)]
    fn quotient(self, a: &[u64; N]) -> [u64; N] {
        let mut quotient = *a;
        if N == 1 || self.is_short {
            let top = self.raised(a[N - 1], if N == 1 { 0 } else { a[N.saturating_sub(2)] });
            quotient[0] ^= (self.multiplier.product(top, self.reciprocal[0]) >> 64) as u64;
        } else {
            let product = self.multiplier.long_product(a, &self.reciprocal);
            bits::xor_into(&mut quotient, &self.high(&product));
        }
        quotient
    }

    #[inline(always)]
    fn remainder(self, quotient: &[u64; N]) -> [u64; N] {
        let [mut low, _] = if N == 1 || self.is_short {
            self.multiplier.long_product(quotient, &[self.tail[0]])
        } else {
            self.multiplier.long_product(quotient, &self.tail)
        };
        low[N - 1] &= u64::MAX >> self.spare;
        low
    }

    #[inline(always)]
    fn reversed(self, a: &[u64; N]) -> [u64; N] {
        let mut reversed = [0; N];
        bits::write_reversed(&mut reversed, a, 64 * N - self.spare);
        reversed
    }
}

/// Evaluates an expression with the quickest `Arithmetic` of a ring. Use it inside `vectorized!`.
///
/// `$width` is the least power of two that holds a value's words. If it is a constant, only the
/// cases that it allows are compiled.
macro_rules! with_arithmetic {
    ($ring:expr, $width:expr, $name:ident => $body:expr) => {{
        let ring: &$crate::gf2::poly::Residues = $ring;
        match $width {
            1 => {
                let $name = ring.fixed::<1>();
                $body
            }
            2 => {
                let $name = ring.fixed::<2>();
                $body
            }
            4 if ring.words() == 3 => {
                let $name = ring.fixed::<3>();
                $body
            }
            4 => {
                let $name = ring.fixed::<4>();
                $body
            }
            _ => {
                let $name = ring;
                $body
            }
        }
    }};
}

pub(crate) use with_arithmetic;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gf2::Words;
    use crate::gf2::poly::Residues;

    fn results(ring: impl Arithmetic, a: &[u64], b: &[u64]) -> [Words; 5] {
        let (a, b) = (ring.load(a), ring.load(b));
        [
            ring.times(&a, &b),
            ring.squared(&a),
            ring.quotient(&a),
            ring.remainder(&a),
            ring.reversed(&a),
        ]
        .map(|value| value.as_ref().into())
    }

    #[test]
    fn fixed_widths_agree_with_any_length_for_every_degree_and_tail() {
        let noise: Vec<u64> = (0..16).map(bits::mix).collect();
        for (degree, tail) in (1..=256).flat_map(|m| [5, 64, 65, 256].map(|tail| (m, m.min(tail))))
        {
            let mut modulus = bits::unit(degree / 64 + 1, degree);
            bits::xor_into(&mut modulus, &bits::window(&noise, degree, tail));
            let [a, b] = [1, 300].map(|offset| bits::window(&noise, offset + degree, degree));
            let ring = Residues::new(&modulus);
            let fixed = with_arithmetic!(&ring, ring.words().next_power_of_two(), own => results(own, &a, &b));
            assert_eq!(fixed, results(&ring, &a, &b), "{degree} {tail}");
        }
    }
}
