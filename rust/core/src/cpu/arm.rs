//! The kernels for 64-bit ARM with NEON and PMULL. `portable` has the twin of each.

use std::arch::aarch64::{
    uint32x4_t, vcombine_u32, vcombine_u64, vcreate_u64, vdupq_n_s64, vmovn_u64, vmull_p64,
    vshlq_u64, vuzp1q_u32, vuzp2q_u32,
};

use super::LANES;
pub use super::portable::{bools_of, prefetch, squeeze};

pub fn supported() -> bool {
    // PMULL comes with the AES instructions.
    std::arch::is_aarch64_feature_detected!("neon")
        && std::arch::is_aarch64_feature_detected!("aes")
}

#[target_feature(enable = "neon,aes")]
pub fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// The sum of the products of each word of `a` with the word of `b` as far from its end.
#[target_feature(enable = "neon,aes")]
#[inline]
pub fn crosswise(a: &[u64], b: &[u64]) -> u128 {
    let mut sum = 0;
    for i in 0..a.len() {
        sum ^= vmull_p64(a[i], b[b.len() - 1 - i]);
    }
    sum
}

#[target_feature(enable = "neon")]
#[inline]
pub fn transposed(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    let narrowed = |low: u64, high: u64| {
        let words = vcombine_u64(vcreate_u64(low), vcreate_u64(high));
        vmovn_u64(vshlq_u64(words, vdupq_n_s64(-i64::from(shift))))
    };
    let row =
        |i: usize| vcombine_u32(narrowed(rows[i][0], rows[i][1]), narrowed(rows[i][2], rows[i][3]));
    let unzip = |a, b| [vuzp1q_u32(a, b), vuzp2q_u32(a, b)];
    let square = |top: usize| {
        let (upper, lower) = (unzip(row(top), row(top + 1)), unzip(row(top + 2), row(top + 3)));
        let (even, odd) = (unzip(upper[0], lower[0]), unzip(upper[1], lower[1]));
        [even[0], odd[0], even[1], odd[1]]
    };
    let (first, second) = (square(0), square(4));
    let words = [0, 1, 2, 3].map(|word| [first[word], second[word]]);
    // SAFETY: SIMD; two vectors are eight lanes of 32 bits, and any bits are a `u32`.
    unsafe { std::mem::transmute::<[[uint32x4_t; 2]; 4], [[u32; LANES]; 4]>(words) }
}
