//! Random keys for strips. A pattern's hash sums, over the blocks, the rank times both strips'
//! keys.

use crate::gf2::bits;
use crate::synth::matrix::grid::Side;

/// By side, by byte of a word and by that byte's value, the sum of a random key for each bit.
static KEYS: [[[u64; 256]; 8]; 2] = {
    let (mut keys, mut case) = ([[[0u64; 256]; 8]; 2], 0usize);
    while case < 16 * 255 {
        let (side, byte, value) = (case / 255 % 2, case / 510, case % 255 + 1);
        let lowest = bits::mix((16 * byte + side) as u64 + 2 * value.trailing_zeros() as u64) | 1;
        keys[side][byte][value] = keys[side][byte][value & (value - 1)].wrapping_add(lowest);
        case += 1;
    }
    keys
};

#[inline(always)]
fn word_key(side: Side, word: usize) -> u64 {
    bits::mix(128 + 2 * word as u64 + side as u64) | 1
}

/// The sum of the keys of the strips that a word marks, all in its first `bytes`.
#[inline(always)]
pub fn keys(side: Side, word: usize, marks: u64, bytes: usize) -> u64 {
    let tables = KEYS[side as usize].iter().zip(marks.to_le_bytes()).take(bytes);
    let sum = tables.fold(0, |sum: u64, (table, byte)| sum.wrapping_add(table[usize::from(byte)]));
    sum.wrapping_mul(word_key(side, word))
}

#[inline(always)]
pub fn key(side: Side, strip: usize) -> u64 {
    let key_of_strip = KEYS[side as usize][strip / 8 % 8][1 << (strip % 8)];
    key_of_strip.wrapping_mul(word_key(side, strip / 64))
}
