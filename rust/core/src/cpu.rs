//! Run-time choice between the portable and the AVX2 build of each kernel.
//!
//! A kernel is written once and compiled twice, so both builds give the same bits.
//! `KERDOCK_PORTABLE=1` forces the portable one.

use once_cell::race::OnceBool;

#[cold]
fn detect() -> bool {
    let forced = std::env::var_os("KERDOCK_PORTABLE").is_some_and(|v| !v.is_empty() && v != "0");
    !forced && supported()
}

#[cfg(target_arch = "x86_64")]
fn supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq")
        && is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[cfg(not(target_arch = "x86_64"))]
fn supported() -> bool {
    false
}

/// Whether AVX2 and carry-less multiplication are in use.
#[inline(always)]
pub fn accelerated() -> bool {
    static ACCELERATED: OnceBool = OnceBool::new();
    ACCELERATED.get_or_init(detect)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,pclmulqdq,popcnt,bmi1,bmi2,lzcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[inline(always)]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if accelerated() {
        // SAFETY: SIMD; `accelerated` has detected every feature that `with_avx2` enables.
        return unsafe { with_avx2(kernel) };
    }
    kernel()
}

/// Evaluates an expression in the best build. What it calls must be `#[inline(always)]` to gain.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::cpu::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}

/// Like `vectorized!`, with `$width` a constant: the least power of two that holds `$words`.
macro_rules! with_width {
    ($words:expr, $width:ident => $body:expr) => {
        with_width!(@arms $words, $width, $body, 1 2 4 8 16 32)
    };
    (@arms $words:expr, $width:ident, $body:expr, $($size:literal)*) => {
        match usize::next_power_of_two($words) {
            $($size => {
                const $width: usize = $size;
                $crate::cpu::vectorized!($body)
            })*
            _ => {
                const $width: usize = $crate::MAX_QUBITS / 64;
                $crate::cpu::vectorized!($body)
            }
        }
    };
}

/// How many values of 32 bits make a vector.
pub(crate) const LANES: usize = 8;

/// An array with the value of an expression at each lane, which the compiler makes one vector.
macro_rules! lanes {
    ($lane:ident => $value:expr) => {{
        let mut out = [Default::default(); $crate::cpu::LANES];
        for ($lane, slot) in out.iter_mut().enumerate() {
            *slot = $value;
        }
        out
    }};
}

pub(crate) use {lanes, vectorized, with_width};

/// For each of four words, its 32 bits from `shift` on in each of eight rows.
#[inline(always)]
pub(crate) fn transposed(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    #[cfg(target_arch = "x86_64")]
    if accelerated() {
        // SAFETY: SIMD; `accelerated` has detected AVX2.
        return unsafe { transposed_avx2(rows, shift) };
    }
    transposed_portable(rows, shift)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn transposed_avx2(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    use std::arch::x86_64::{
        __m256, _mm256_castsi256_ps, _mm256_permute2f128_ps as halves, _mm256_setr_epi64x,
        _mm256_shuffle_ps as shuffle,
    };
    const EVEN: i32 = 0b10_00_10_00;
    const ODD: i32 = 0b11_01_11_01;
    let row = |i: usize| {
        let word = |j: usize| (rows[i][j] >> shift) as i64;
        _mm256_castsi256_ps(_mm256_setr_epi64x(word(0), word(1), word(2), word(3)))
    };
    let pair = |i: usize| shuffle::<EVEN>(row(i), row(i + 1));
    let [a, b, c, d] = [pair(0), pair(2), pair(4), pair(6)];
    let (even, odd) = (
        [shuffle::<EVEN>(a, b), shuffle::<EVEN>(c, d)],
        [shuffle::<ODD>(a, b), shuffle::<ODD>(c, d)],
    );
    let words = [
        halves::<0x20>(even[0], even[1]),
        halves::<0x20>(odd[0], odd[1]),
        halves::<0x31>(even[0], even[1]),
        halves::<0x31>(odd[0], odd[1]),
    ];
    // SAFETY: SIMD; a vector is eight lanes of 32 bits, and any bits are a `u32`.
    unsafe { std::mem::transmute::<[__m256; 4], [[u32; LANES]; 4]>(words) }
}

#[inline(always)]
fn transposed_portable(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    std::array::from_fn(|word| lanes!(i => (rows[i][word] >> shift) as u32))
}

/// Asks for the cache line that lies `offset` bytes from `place`. It changes no result.
#[inline(always)]
pub(crate) fn prefetch<T>(place: &T, offset: isize) {
    let address = std::ptr::from_ref(place).cast::<i8>().wrapping_offset(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SIMD; every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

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
    fn both_long_multipliers_agree() {
        let words: Vec<u64> = (1..10u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
        for len in 1..8 {
            let (mut fast, mut plain) = (words[..len + 2].to_vec(), words[..len + 2].to_vec());
            add_multiple(&mut fast, &words[..len], [words[7], words[8]]);
            add_multiple_by_words(&mut plain, &words[..len], [words[7], words[8]]);
            assert_eq!(fast, plain);
        }
    }

    #[test]
    fn both_transpositions_agree() {
        let word = |at: usize| (at as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let rows: [[u64; 4]; LANES] = lanes!(i => std::array::from_fn(|j| word(4 * i + j)));
        for shift in [0, 32] {
            let columns = transposed(rows.each_ref(), shift);
            assert_eq!(columns, transposed_portable(rows.each_ref(), shift));
            assert_eq!(columns[2][5], (rows[5][2] >> shift) as u32);
        }
    }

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
}
