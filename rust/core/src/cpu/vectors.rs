//! Arrays of eight lanes, which the compiler makes vectors.

#[cfg(target_arch = "x86_64")]
use super::accelerated;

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

pub(crate) use lanes;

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

#[cfg(test)]
mod tests {
    use super::*;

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
}
