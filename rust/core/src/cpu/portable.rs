//! The kernels in plain Rust, for any processor.

use super::{LANES, lanes};

/// The sum of the products of each word of `a` with the word of `b` as far from its end.
#[inline(always)]
pub fn crosswise(a: &[u64], b: &[u64]) -> u128 {
    a.iter().zip(b.iter().rev()).fold(0, |sum, (&a, &b)| sum ^ product(a, b))
}

/// The product of two polynomials of degree below 64. It is quickest where `b` has few terms.
#[inline(never)]
fn product(a: u64, mut b: u64) -> u128 {
    if a == b {
        return u128::from(spread(a >> 32)) << 64 | u128::from(spread(a & 0xffff_ffff));
    }
    let mut sum = 0;
    if (0..4).fold(b, |rest, _| rest & rest.wrapping_sub(1)) == 0 {
        while b != 0 {
            sum ^= u128::from(a) * u128::from(b & b.wrapping_neg());
            b &= b - 1;
        }
        return sum;
    }
    // An integer product of every fourth bit has room for the carries of up to 15 terms, so the
    // lowest four bits of `a` are multiplied apart.
    const FOURTHS: u128 = u128::MAX / 15;
    let part = |word: u64, i: usize| u128::from(word & (FOURTHS as u64) << (i % 4));
    for k in 0..4 {
        let terms = (0..4).fold(0, |terms, i| terms ^ (part(a & !15, i) * part(b, 4 + k - i)));
        sum ^= terms & FOURTHS << k ^ (u128::from(a & 15) * part(b, k));
    }
    sum
}

/// Puts a zero after each of 32 bits, which squares a polynomial.
fn spread(half: u64) -> u64 {
    [16, 8, 4, 2, 1]
        .iter()
        .fold(half, |bits, step| (bits | bits << step) & (u64::MAX / ((1 << step) + 1)))
}

#[inline(always)]
pub fn transposed(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    std::array::from_fn(|word| lanes!(i => (rows[i][word] >> shift) as u32))
}

#[inline(always)]
pub fn squeeze(words: &[[u8; 8]], width: usize, out: &mut [u8]) -> usize {
    for (j, word) in words.iter().enumerate() {
        match out[j * width..].first_chunk_mut() {
            Some(whole) => *whole = *word,
            None => out[j * width..][..width].copy_from_slice(&word[..width]),
        }
    }
    words.len()
}

/// Bit i becomes byte i.
#[inline(always)]
pub fn bools_of_byte(byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::MAX / 255;
    // Byte i keeps bit i alone, and the sum carries that bit to the byte's top.
    let selected = (u64::from(byte) * LOW_BITS) & 0x8040_2010_0804_0201;
    (selected + 127 * LOW_BITS) >> 7 & LOW_BITS
}

#[inline(always)]
pub fn bools_of(packed: [u8; 4]) -> [u8; 32] {
    zerocopy::transmute!(packed.map(|byte| bools_of_byte(byte).to_le_bytes()))
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn prefetch(_address: *const i8) {}
