//! The kernels for x86-64 with AVX2 and PCLMULQDQ. `portable` has the twin of each.

use std::arch::x86_64 as arch;

use zerocopy::transmute;

use super::{LANES, Vector};

pub fn supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq")
        && is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[target_feature(enable = "avx2,pclmulqdq,popcnt,bmi1,bmi2,lzcnt")]
pub fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// The sum of the products of each word of `a` with the word of `b` as far from its end.
///
/// # Safety
///
/// The processor must be `supported`.
#[inline(always)]
pub unsafe fn crosswise(a: &[u64], b: &[u64]) -> u128 {
    use std::arch::x86_64::{
        __m128i, _mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_setzero_si128, _mm_xor_si128,
    };
    // SAFETY: SIMD; the caller has detected pclmulqdq, and any 128 bits are a `u128`.
    unsafe {
        let mut sum = _mm_setzero_si128();
        for i in 0..a.len() {
            let (a, b) =
                (_mm_cvtsi64_si128(a[i] as i64), _mm_cvtsi64_si128(b[b.len() - 1 - i] as i64));
            sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<0>(a, b));
        }
        std::mem::transmute::<__m128i, u128>(sum)
    }
}

/// Four words in a register. Its methods need a processor that is `supported`.
#[derive(Clone, Copy)]
pub struct Avx2(arch::__m256i);

macro_rules! operator {
    ($name:ident, $method:ident, $intrinsic:ident) => {
        impl std::ops::$name for Avx2 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
                Self(unsafe { arch::$intrinsic(self.0, other.0) })
            }
        }
    };
}

operator!(BitAnd, bitand, _mm256_and_si256);
operator!(BitOr, bitor, _mm256_or_si256);
operator!(BitXor, bitxor, _mm256_xor_si256);

impl Vector for Avx2 {
    const WORDS: usize = 4;

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        match words.first_chunk::<4>() {
            Some(&whole) => Self(transmute!(whole)),
            None => {
                let word = |i: usize| words.get(i).map_or(0, |&word| word as i64);
                // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
                Self(unsafe { arch::_mm256_setr_epi64x(word(0), word(1), word(2), 0) })
            }
        }
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8]) -> Self {
        Self(transmute!(*bytes.first_chunk::<32>().expect("a whole vector")))
    }

    #[inline(always)]
    fn words(self) -> [u64; 4] {
        transmute!(self.0)
    }

    #[inline(always)]
    fn up(self, shift: usize) -> Self {
        // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
        Self(unsafe { arch::_mm256_sll_epi64(self.0, arch::_mm_cvtsi64_si128(shift as i64)) })
    }

    #[inline(always)]
    fn down(self, shift: usize) -> Self {
        // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
        Self(unsafe { arch::_mm256_srl_epi64(self.0, arch::_mm_cvtsi64_si128(shift as i64)) })
    }

    #[inline(always)]
    fn butterfly(self, other: Self, bytes: usize) -> [Self; 2] {
        // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
        unsafe {
            if bytes == 8 {
                let [a, b] =
                    [arch::_mm256_castsi256_pd(self.0), arch::_mm256_castsi256_pd(other.0)];
                let (sum, difference) = (arch::_mm256_add_pd(a, b), arch::_mm256_sub_pd(a, b));
                [Self(arch::_mm256_castpd_si256(sum)), Self(arch::_mm256_castpd_si256(difference))]
            } else {
                let [a, b] =
                    [arch::_mm256_castsi256_ps(self.0), arch::_mm256_castsi256_ps(other.0)];
                let (sum, difference) = (arch::_mm256_add_ps(a, b), arch::_mm256_sub_ps(a, b));
                [Self(arch::_mm256_castps_si256(sum)), Self(arch::_mm256_castps_si256(difference))]
            }
        }
    }

    #[inline(always)]
    fn exchanged(self, bytes: usize) -> Self {
        // SAFETY: SIMD; `with_vector!` names this type only where it has detected AVX2.
        Self(unsafe {
            match bytes {
                4 => arch::_mm256_shuffle_epi32::<0b10_11_00_01>(self.0),
                8 => arch::_mm256_shuffle_epi32::<0b01_00_11_10>(self.0),
                _ => arch::_mm256_permute2x128_si256::<1>(self.0, self.0),
            }
        })
    }
}

#[target_feature(enable = "avx2")]
#[inline]
pub fn transposed(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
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

/// Takes the words in eights while there is room for whole vectors, and returns how many it took.
#[target_feature(enable = "avx2")]
#[inline]
pub fn squeeze(words: &[[u8; 8]], width: usize, out: &mut [u8]) -> usize {
    use std::arch::x86_64::{_mm256_loadu_si256, _mm256_shuffle_epi8, _mm256_storeu2_m128i};
    /// By width, where each byte comes from. A set top bit gives zero.
    static SOURCES: [[u8; 32]; 9] = {
        let (mut table, mut case) = ([[128; 32]; 9], 0);
        while case < 9 * 32 {
            let (width, i) = (case / 32, case % 16);
            if i < width + 8 {
                table[width][case % 32] = if i < width { i } else { i + 8 - width } as u8;
            }
            case += 1;
        }
        table
    };
    let (sources, eights) = (SOURCES[width], words.as_chunks::<8>().0);
    let count = eights.len().min(out.len().saturating_sub(64) / (8 * width));
    for (index, eight) in eights[..count].iter().enumerate() {
        // SAFETY: SIMD; `count` leaves 64 bytes at each target, and `width` is at most 8.
        unsafe {
            let (sources, target) = (
                _mm256_loadu_si256(sources.as_ptr().cast()),
                out.as_mut_ptr().add(8 * index * width),
            );
            prefetch(target.wrapping_add(2048).cast());
            for first in [0, 4] {
                let (four, target) =
                    (_mm256_loadu_si256(eight[first..].as_ptr().cast()), target.add(first * width));
                _mm256_storeu2_m128i(
                    target.add(2 * width).cast(),
                    target.cast(),
                    _mm256_shuffle_epi8(four, sources),
                );
            }
        }
    }
    8 * count
}

#[target_feature(enable = "avx2")]
#[inline]
pub fn bools_of(packed: [u8; 4]) -> [u8; 32] {
    use std::arch::x86_64::{
        __m256i, _mm256_and_si256, _mm256_min_epu8, _mm256_set1_epi8, _mm256_set1_epi32,
        _mm256_set1_epi64x, _mm256_setr_epi64x, _mm256_shuffle_epi8,
    };
    const EACH: i64 = 0x0101_0101_0101_0101;
    let sources = _mm256_setr_epi64x(0, EACH, 2 * EACH, 3 * EACH);
    let copies = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(packed)), sources);
    let selected = _mm256_and_si256(copies, _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64));
    // SAFETY: SIMD; a vector is 32 bytes, and any bits are a `u8`.
    unsafe { std::mem::transmute::<__m256i, _>(_mm256_min_epu8(selected, _mm256_set1_epi8(1))) }
}

#[inline(always)]
pub fn prefetch(address: *const i8) {
    // SAFETY: SIMD; every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe { std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address) }
}
