//! Products of polynomials over GF(2), by the processor's instruction or by shifts.

use super::accelerated;

/// Multiplies polynomials of degree below 64. It holds the choice of the build, which saves a run
/// of products from looking that up for each.
#[derive(Clone, Copy)]
pub struct Multiplier {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    is_accelerated: bool,
}

impl Multiplier {
    #[inline(always)]
    pub fn best() -> Self {
        Self { is_accelerated: accelerated() }
    }

    #[inline(always)]
    pub fn product(self, a: u64, b: u64) -> u128 {
        #[cfg(target_arch = "x86_64")]
        if self.is_accelerated {
            // SAFETY: SIMD; `accelerated` has detected pclmulqdq.
            return unsafe { clmul_hardware(a, b) };
        }
        clmul_portable(a, b)
    }
}

/// The product of two polynomials of degree below 64.
#[inline(always)]
pub fn clmul(a: u64, b: u64) -> u128 {
    Multiplier::best().product(a, b)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
#[inline]
fn clmul_hardware(a: u64, b: u64) -> u128 {
    use std::arch::x86_64::{
        _mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_unpackhi_epi64,
    };
    let product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64), 0);
    let low = _mm_cvtsi128_si64(product) as u64;
    let high = _mm_cvtsi128_si64(_mm_unpackhi_epi64(product, product)) as u64;
    u128::from(high) << 64 | u128::from(low)
}

/// Adds a polynomial times a factor of two words, to a sum with room for the product.
#[inline(always)]
pub fn add_multiple(sum: &mut [u64], polynomial: &[u64], factor: [u64; 2]) {
    #[cfg(target_arch = "x86_64")]
    if accelerated() {
        // SAFETY: SIMD; `accelerated` has detected pclmulqdq.
        let done = unsafe { add_multiple_hardware(sum, polynomial, factor) };
        return add_multiple_by_words(&mut sum[done..], &polynomial[done..], factor);
    }
    add_multiple_by_words(sum, polynomial, factor);
}

/// Takes the polynomial's words in pairs, and returns how many it has taken.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
#[inline]
fn add_multiple_hardware(sum: &mut [u64], polynomial: &[u64], factor: [u64; 2]) -> usize {
    use std::arch::x86_64::{
        _mm_clmulepi64_si128 as times, _mm_cvtsi128_si64, _mm_set_epi64x, _mm_slli_si128,
        _mm_srli_si128, _mm_xor_si128 as xor,
    };
    let vector = |[low, high]: [u64; 2]| _mm_set_epi64x(high as i64, low as i64);
    let words = |v| [_mm_cvtsi128_si64(v) as u64, _mm_cvtsi128_si64(_mm_srli_si128::<8>(v)) as u64];
    let (pairs, factor, mut carry) = (polynomial.as_chunks().0, vector(factor), vector([0; 2]));
    for (target, &pair) in sum.as_chunks_mut().0.iter_mut().zip(pairs) {
        let pair = vector(pair);
        let middle = xor(times::<0x01>(pair, factor), times::<0x10>(pair, factor));
        let low = xor(times::<0x00>(pair, factor), _mm_slli_si128::<8>(middle));
        *target = words(xor(xor(vector(*target), low), carry));
        carry = xor(times::<0x11>(pair, factor), _mm_srli_si128::<8>(middle));
    }
    sum[2 * pairs.len()..].iter_mut().zip(words(carry)).for_each(|(word, carry)| *word ^= carry);
    2 * pairs.len()
}

#[inline(always)]
fn add_multiple_by_words(sum: &mut [u64], polynomial: &[u64], factor: [u64; 2]) {
    for (shift, factor) in factor.into_iter().enumerate().filter(|&(_, factor)| factor != 0) {
        for (index, &word) in (shift..).zip(polynomial) {
            let term = clmul(word, factor);
            sum[index] ^= term as u64;
            sum[index + 1] ^= (term >> 64) as u64;
        }
    }
}

#[cfg_attr(target_arch = "x86_64", cold)]
fn clmul_portable(a: u64, b: u64) -> u128 {
    let (wide, mut narrow) = (u128::from(a.max(b)), a.min(b));
    let multiples = [0, wide, wide << 1, wide << 1 ^ wide];
    let (mut product, mut shift) = (0, 0);
    while narrow != 0 {
        product ^= multiples[(narrow & 3) as usize] << shift;
        narrow >>= 2;
        shift += 2;
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_multipliers_match_shift_and_add() {
        let mut a = 1u64;
        for _ in 0..1000 {
            let b = a.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(17);
            let expected =
                (0..64).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ u128::from(a) << i);
            assert_eq!(clmul(a, b), expected);
            assert_eq!(clmul_portable(a, b), expected);
            a = b;
        }
    }

    #[test]
    fn both_long_multipliers_agree() {
        let words: Vec<u64> = (1..10u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        for len in 1..8 {
            let (mut fast, mut plain) = (words[..len + 2].to_vec(), words[..len + 2].to_vec());
            add_multiple(&mut fast, &words[..len], [words[7], words[8]]);
            add_multiple_by_words(&mut plain, &words[..len], [words[7], words[8]]);
            assert_eq!(fast, plain);
        }
    }
}
