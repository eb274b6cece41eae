//! Arithmetic modulo a polynomial p of degree m, for values in registers and values of any length.
//!
//! Everything rests on one division, that of a x^m by p, for which Barrett's method needs only
//! products. With p = x^m + *tail* and x^2m / p = x^m + *reciprocal*, dropping all fractions,
//!
//! ```text
//! quotient = a + a · reciprocal / x^m,    remainder = quotient · tail mod x^m.
//! ```
//!
//! The remainder reduces the high half of a product. The quotient is the first m digits of a / p as a
//! series in 1 / x, from which `design` makes its rows.

use super::bits::{self, Words};
use super::poly::Residues;
use crate::cpu::{Multiplier, vectorized};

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
            multiplier: Multiplier::accelerated(),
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
}

/// Like `vectorized!`, with `$name` the quickest `Arithmetic` of a ring.
///
/// Up to four words, values in registers are about twice as quick as those of any length. Each use
/// compiles its body six times, so most code calls the methods of `Residues` instead.
macro_rules! with_arithmetic {
    ($ring:expr, $name:ident => $body:expr) => {
        with_arithmetic!(@sizes $ring, $name, $body, 1 2 3 4)
    };
    (@sizes $ring:expr, $name:ident, $body:expr, $($size:literal)*) => {{
        let ring: &$crate::gf2::poly::Residues = $ring;
        match ring.words() {
            $($size if $crate::cpu::accelerated() => $crate::cpu::dispatch_accelerated(
                #[inline(always)]
                || {
                    let $name = ring.fixed::<$size>();
                    $body
                },
            ),)*
            _ => {
                let $name = $crate::gf2::arithmetic::AnyLength(ring);
                $body
            }
        }
    }};
}

pub(crate) use with_arithmetic;

/// A modulus of any degree.
#[derive(Clone, Copy)]
pub struct AnyLength<'a>(pub &'a Residues);

/// Adds the product of two polynomials. Zero words of `sparse` cost nothing.
#[inline(always)]
fn add_product(sum: &mut [u64], dense: &[u64], sparse: &[u64], multiplier: Multiplier) {
    for (index, &factor) in sparse.iter().enumerate().filter(|(_, factor)| **factor != 0) {
        let (sum, mut carry) = (&mut sum[index..=index + dense.len()], 0);
        for i in 0..dense.len() {
            let term = multiplier.product(dense[i], factor);
            (sum[i], carry) = (sum[i] ^ term as u64 ^ carry, (term >> 64) as u64);
        }
        sum[dense.len()] ^= carry;
    }
}

/// The first `len` words. A short value is copied whole, which saves a call of memcpy.
#[inline(always)]
fn value_of(words: &[u64], len: usize) -> Words {
    match words.first_chunk() {
        Some(&whole) if len <= 8 => Words::from_buf_and_len(whole, len),
        _ => Words::from_slice(&words[..len]),
    }
}

/// Adds as many words of `source >> shift` as `target` has. The shift is not 0.
///
/// It goes word by word, as vector loads would wait for the words that were just stored.
#[inline(always)]
fn add_high_words(target: &mut [u64], source: &[u64], shift: usize) {
    let (source, spare) = (&source[(shift - 1) / 64..], shift.wrapping_neg() % 64);
    let mut below = source[0];
    for (word, &above) in target.iter_mut().zip(&source[1..]) {
        *word ^= ((u128::from(above) << 64 | u128::from(below)) << spare >> 64) as u64;
        below = above;
    }
}

impl AnyLength<'_> {
    /// Replaces `a` by `a x^m` divided by the modulus. The `room` for a product is zero.
    #[inline(always)]
    fn divide(self, a: &mut [u64], room: &mut [u64], multiplier: Multiplier) {
        // The lower words of `a` give only terms below x^m.
        let (reciprocal, m) = (self.0.reciprocal(), self.0.degree());
        let skipped = a.len().saturating_sub(reciprocal.len() + 1);
        add_product(room, &a[skipped..], reciprocal, multiplier);
        add_high_words(&mut a[..reciprocal.len()], room, m - 64 * skipped);
    }

    /// The low m bits of `sum + quotient · tail`.
    #[inline(always)]
    fn plus_remainder(self, sum: &mut [u64], quotient: &[u64], multiplier: Multiplier) -> Words {
        add_product(sum, quotient, &self.0.tail()[..self.0.tail_words()], multiplier);
        sum[quotient.len() - 1] &= bits::tail_mask(self.0.degree());
        value_of(sum, quotient.len())
    }

    /// Reduces the product in which `column` gives the terms that start in each word.
    #[inline(always)]
    fn reduced(self, column: impl Fn(usize, Multiplier) -> u128) -> Words {
        let (words, m, multiplier) = (self.words(), self.0.degree(), Multiplier::best());
        // Clearing room for the longest values would take as long as a short product.
        let (mut short, mut long) = ([0; 32], Vec::new());
        let len = 3 * words + 2 * self.0.reciprocal().len() + 1;
        let room = short.get_mut(..len).unwrap_or_else(|| {
            long.resize(len, 0);
            &mut long
        });
        let (product, room) = room.split_at_mut(2 * words);
        let ((high, room), mut carry) = (room.split_at_mut(words), 0);
        for (k, word) in product.iter_mut().enumerate() {
            let sum = column(k, multiplier);
            (*word, carry) = (sum as u64 ^ carry, (sum >> 64) as u64);
        }
        add_high_words(high, product, m);
        self.divide(high, room, multiplier);
        self.plus_remainder(product, high, multiplier)
    }
}

impl Arithmetic for AnyLength<'_> {
    type Value = Words;

    fn words(self) -> usize {
        self.0.words()
    }

    fn load(self, words: &[u64]) -> Words {
        value_of(words, self.words())
    }

    #[inline(never)]
    fn times(self, a: &Words, b: &Words) -> Words {
        let (a, b) = (&a[..], &b[..]);
        vectorized!(self.reduced(
            #[inline(always)]
            |k, multiplier| {
                let span = (k + 1).saturating_sub(a.len())..a.len().min(k + 1);
                multiplier.crosswise(&a[span.clone()], &b[span])
            }
        ))
    }

    #[inline(never)]
    fn squared(self, a: &Words) -> Words {
        vectorized!(self.reduced(
            #[inline(always)]
            |k, multiplier| if k % 2 == 0 { multiplier.product(a[k / 2], a[k / 2]) } else { 0 }
        ))
    }

    fn quotient(self, a: &Words) -> Words {
        let (mut quotient, mut room) = (Words::from_slice(a), bits::zeros(2 * a.len()));
        vectorized!(self.divide(&mut quotient, &mut room, Multiplier::best()));
        quotient
    }

    fn remainder(self, quotient: &Words) -> Words {
        let mut sum = bits::zeros(2 * quotient.len());
        vectorized!(self.plus_remainder(&mut sum, quotient, Multiplier::best()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn results(ring: impl Arithmetic, a: &[u64], b: &[u64]) -> [Words; 4] {
        let (a, b) = (ring.load(a), ring.load(b));
        [ring.times(&a, &b), ring.squared(&a), ring.quotient(&a), ring.remainder(&a)]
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
            let fixed = with_arithmetic!(&ring, quickest => results(quickest, &a, &b));
            assert_eq!(fixed, results(AnyLength(&ring), &a, &b), "{degree} {tail}");
        }
    }
}
