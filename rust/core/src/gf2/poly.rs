//! Polynomials over GF(2), and arithmetic modulo one of them. Bit i is the coefficient of x^i.
//!
//! For example, 0b111 is x² + x + 1. Modulo that, x · x = x + 1, so `mul` takes 0b10 and 0b10 to 0b11.

use super::arithmetic::{Arithmetic, Fixed, with_arithmetic};
use super::bits::{self, Words};
use crate::cpu::vectorized;

/// `Residues::inverse` in registers, and without a branch that is hard to foretell.
#[inline(always)]
fn word_inverse(a: u64, modulus: u64) -> Option<u64> {
    let (mut larger, mut smaller) = ([modulus, 0], [a, 1]);
    while smaller[0] > 1 {
        let shift = smaller[0].leading_zeros() - larger[0].leading_zeros();
        let rest = [larger[0] ^ smaller[0] << shift, larger[1] ^ smaller[1] << shift];
        (larger, smaller) =
            std::hint::select_unpredictable(rest[0] < smaller[0], (smaller, rest), (rest, smaller));
    }
    (smaller[0] == 1).then_some(smaller[1])
}

/// The ring of polynomials modulo `x^degree + tail`, with Barrett reduction.
#[derive(Clone, Debug)]
pub struct Residues {
    degree: usize,
    modulus: Words,
    tail: Words,
    /// The length of the tail without any zero words on top.
    tail_words: usize,
    /// `x^(2 degree)` divided by the modulus, without its leading term and any zero words on top.
    reciprocal: Words,
}

impl Residues {
    /// `modulus` must have degree at least 1.
    pub fn new(modulus: &[u64]) -> Self {
        let degree = bits::highest(modulus).expect("a non-zero modulus");
        let modulus = bits::window(modulus, 0, degree + 1);
        let mut remainder = bits::unit(bits::words_for(2 * degree + 1), 2 * degree);
        let mut quotient = bits::zeros(modulus.len());
        while let Some(shift) = bits::highest(&remainder).and_then(|top| top.checked_sub(degree)) {
            bits::xor_shifted(&mut remainder, &modulus, shift);
            bits::flip(&mut quotient, shift);
        }
        let tail = bits::window(&modulus, 0, degree);
        bits::flip(&mut quotient, degree);
        quotient.truncate(bits::highest(&quotient).map_or(1, |top| top / 64 + 1));
        let tail_words = bits::highest(&tail).map_or(1, |top| top / 64 + 1);
        Self { degree, modulus, tail, tail_words, reciprocal: quotient }
    }

    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The length of a residue in words.
    #[inline(always)]
    pub fn words(&self) -> usize {
        bits::words_for(self.degree)
    }

    pub fn modulus(&self) -> &[u64] {
        &self.modulus
    }

    #[inline(always)]
    pub fn tail(&self) -> &[u64] {
        &self.tail
    }

    #[inline(always)]
    pub(crate) fn tail_words(&self) -> usize {
        self.tail_words
    }

    #[inline(always)]
    pub(super) fn reciprocal(&self) -> &[u64] {
        &self.reciprocal
    }

    pub fn one(&self) -> Words {
        bits::unit(self.words(), 0)
    }

    /// The residue of x.
    pub fn generator(&self) -> Words {
        if self.degree == 1 { self.tail.clone() } else { bits::unit(self.words(), 1) }
    }

    /// For a degree that takes exactly `N` words.
    #[inline(always)]
    pub(crate) fn fixed<const N: usize>(&self) -> Fixed<N> {
        Fixed::new(self.degree, &self.tail, &self.reciprocal)
    }

    /// `a b + c` in each lane, for a degree of at most 32, by shifts that make vector code.
    #[inline(always)]
    pub fn mul_add_lanes<const N: usize>(
        &self,
        a: &[u32; N],
        b: &[u32; N],
        c: &[u32; N],
    ) -> [u32; N] {
        // With the leading coefficient in the sign bit, one shift turns it into a mask.
        let shift = 32 - self.degree;
        let leading = |value: u32| (value as i32 >> 31) as u32;
        let (tail, mut sums) = ((self.tail[0] as u32) << shift, [0; N]);
        for step in shift..32 {
            for i in 0..N {
                sums[i] =
                    sums[i] << 1 ^ tail & leading(sums[i]) ^ a[i] << shift & leading(b[i] << step);
            }
        }
        for i in 0..N {
            sums[i] = sums[i] >> shift ^ c[i];
        }
        sums
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Words {
        with_arithmetic!(self, ring => Words::from_slice(&ring.times(&ring.load(a), &ring.load(b))))
    }

    pub fn square(&self, a: &[u64]) -> Words {
        self.squares(a, 1)
    }

    /// `a`, squared `count` times.
    pub fn squares(&self, a: &[u64], count: usize) -> Words {
        with_arithmetic!(self, ring => {
            let mut power = ring.load(a);
            for _ in 0..count {
                power = ring.squared(&power);
            }
            Words::from_slice(&power)
        })
    }

    /// The first m digits of a / p as a series in 1 / x, and the next m, each with the first digit
    /// highest. Here p is the modulus.
    pub fn digits(&self, a: &[u64]) -> [Words; 2] {
        with_arithmetic!(self, ring => {
            let first = ring.quotient(&ring.load(a));
            let second = ring.quotient(&ring.remainder(&first));
            [Words::from_slice(&first), Words::from_slice(&second)]
        })
    }

    /// The inverse by Euclid's algorithm, or `None` if `a` shares a factor with the modulus.
    pub fn inverse(&self, a: &[u64]) -> Option<Words> {
        if let [modulus] = self.modulus[..] {
            return vectorized!(word_inverse(a[0], modulus)).map(|word| Words::from_elem(word, 1));
        }
        let words = self.modulus.len();
        let (mut larger, mut smaller) = (self.modulus.clone(), bits::window(a, 0, 64 * words));
        let (mut larger_factor, mut smaller_factor) = (bits::zeros(words), bits::unit(words, 0));
        vectorized!(loop {
            let low = bits::highest(&smaller)?;
            if low == 0 {
                return Some(bits::window(&smaller_factor, 0, self.degree));
            }
            while let Some(shift) = bits::highest(&larger).and_then(|top| top.checked_sub(low)) {
                bits::xor_shifted(&mut larger, &smaller[..=low / 64], shift);
                bits::xor_shifted(&mut larger_factor, &smaller_factor, shift);
            }
            std::mem::swap(&mut larger, &mut smaller);
            std::mem::swap(&mut larger_factor, &mut smaller_factor);
        })
    }

    /// Rabin's test, after Ben-Or's for the small factors that most polynomials have.
    pub fn is_field(&self) -> bool {
        const SMALL_FACTOR_CHECKS: [usize; 3] = [8, 24, 96];
        let (degree, x) = (self.degree, self.generator());
        let (mut power, mut product) = (x.clone(), self.one());
        for i in 1..degree {
            // x^(2^i) + x is the product of the irreducibles whose degree divides i.
            power = self.square(&power);
            if i <= SMALL_FACTOR_CHECKS[2] || degree % i == 0 {
                product = self.mul(&product, &bits::sum(&power, &x));
            }
            if SMALL_FACTOR_CHECKS.contains(&i) && self.inverse(&product).is_none() {
                return false;
            }
        }
        self.square(&power) == x && self.inverse(&product).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn irreducibles_are_as_many_as_gauss_counts() {
        let count = |m: u32| (1 << m..2 << m).filter(|&p| Residues::new(&[p]).is_field()).count();
        let counts: Vec<usize> = (1..=12).map(count).collect();
        assert_eq!(counts, [2, 1, 2, 3, 6, 9, 18, 30, 56, 99, 186, 335]);
    }
}
