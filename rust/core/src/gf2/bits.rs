//! Bit vectors as slices of words. Bit i is bit i % 64 of word i / 64.
//!
//! For example, the words `[5, 1]` have ones at 0, 2 and 64, and their window of 3 bits at 62 is 0b100.

use smallvec::{SmallVec, smallvec};

use crate::cpu::{self, prefetch, vectorized};

/// An owned bit vector; short ones stay off the heap.
pub type Words = SmallVec<[u64; 8]>;

#[inline(always)]
pub const fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline(always)]
pub fn zeros(words: usize) -> Words {
    smallvec![0; words]
}

pub fn unit(words: usize, index: usize) -> Words {
    let mut vector = zeros(words);
    flip(&mut vector, index);
    vector
}

/// All ones if the lowest bit of `bit` is set, else zero.
#[inline(always)]
pub const fn mask(bit: u64) -> u64 {
    (bit & 1).wrapping_neg()
}

/// A fixed pseudo-random word for each word (the finaliser of SplitMix64).
#[inline(always)]
pub const fn mix(word: u64) -> u64 {
    let mut key = word.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    key ^ key >> 27
}

/// The bits of the last word that a vector of `bits` bits uses.
#[inline(always)]
pub fn tail_mask(bits: usize) -> u64 {
    u64::MAX >> (bits.wrapping_neg() % 64)
}

#[inline(always)]
pub fn get(vector: &[u64], index: usize) -> bool {
    vector[index / 64] >> (index % 64) & 1 == 1
}

#[inline(always)]
pub fn flip(vector: &mut [u64], index: usize) {
    flip_if(vector, index, true);
}

#[inline(always)]
pub fn flip_if(vector: &mut [u64], index: usize, condition: bool) {
    vector[index / 64] ^= u64::from(condition) << (index % 64);
}

#[inline(always)]
pub fn is_zero(vector: &[u64]) -> bool {
    vector.iter().all(|&word| word == 0)
}

#[inline(always)]
pub fn xor_into(target: &mut [u64], source: &[u64]) {
    for (t, s) in target.iter_mut().zip(source) {
        *t ^= s;
    }
}

pub fn sum(a: &[u64], b: &[u64]) -> Words {
    let mut sum = Words::from_slice(&a[..a.len().min(b.len())]);
    xor_into(&mut sum, b);
    sum
}

/// The number of positions at which both vectors have a 1.
#[inline(always)]
pub fn overlap(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

#[inline(always)]
pub fn dot(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(0, |sum, (a, b)| sum ^ a & b).count_ones() & 1 == 1
}

/// The positions of the 1s, ascending.
#[inline(always)]
pub fn word_ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            bit
        })
    })
}

/// The positions of the 1s in a whole vector, ascending.
#[inline(always)]
pub fn ones(vector: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let positions =
        |(index, &word): (usize, &u64)| word_ones(word).map(move |bit| 64 * index + bit);
    vector.iter().enumerate().flat_map(positions)
}

/// The position of the highest 1.
#[inline(always)]
pub fn highest(vector: &[u64]) -> Option<usize> {
    let index = vector.iter().rposition(|&word| word != 0)?;
    Some(index * 64 + vector[index].ilog2() as usize)
}

/// The 64 bits from `offset` on, with zeros past the end.
#[inline(always)]
pub fn word_at(vector: &[u64], offset: usize) -> u64 {
    let word = |index: usize| u128::from(vector.get(index).copied().unwrap_or(0));
    ((word(offset / 64 + 1) << 64 | word(offset / 64)) >> (offset % 64)) as u64
}

/// The `len` bits from `offset` on.
#[inline(always)]
pub fn window(vector: &[u64], offset: usize, len: usize) -> Words {
    let mut out = zeros(words_for(len));
    for (index, word) in out.iter_mut().enumerate() {
        *word = word_at(vector, offset + 64 * index);
    }
    if let Some(last) = out.last_mut() {
        *last &= tail_mask(len);
    }
    out
}

/// Adds as many words of `source >> offset` as `target` has.
#[inline(always)]
pub fn xor_window(target: &mut [u64], source: &[u64], offset: usize) {
    let (source, shift) = (&source[offset / 64..], offset % 64);
    for (t, s) in target.iter_mut().zip(source) {
        *t ^= s >> shift;
    }
    for (t, s) in target.iter_mut().zip(source.iter().skip(1)) {
        *t ^= s << 1 << (63 - shift);
    }
}

/// Adds `source << shift`, dropping what does not fit.
#[inline(always)]
pub fn xor_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let (target, shift) = (&mut target[shift / 64..], shift % 64);
    for (t, s) in target.iter_mut().zip(source) {
        *t ^= s << shift;
    }
    for (t, s) in target.iter_mut().skip(1).zip(source) {
        *t ^= s >> 1 >> (63 - shift);
    }
}

/// Fills `target` with the `len` bits of `source` in the opposite order. Both have just enough
/// words.
#[inline(always)]
pub fn write_reversed(target: &mut [u64], source: &[u64], len: usize) {
    let (spare, mut below) = (len.wrapping_neg() % 64, 0);
    for (reversed, &word) in target.iter_mut().rev().zip(source) {
        (*reversed, below) = ((word << spare | below >> 1 >> (63 - spare)).reverse_bits(), word);
    }
}

/// Copies at most `W` words into a zero-padded array, which the compiler keeps in registers.
#[inline(always)]
pub fn load<const W: usize>(source: &[u64]) -> [u64; W] {
    source
        .try_into()
        .unwrap_or_else(|_| std::array::from_fn(|i| source.get(i).map_or(0, |&word| word)))
}

/// Fills `target` from little-endian bytes, which may be fewer than it holds.
pub fn read_bytes(target: &mut [u64], bytes: &[u8]) {
    target.fill(0);
    for (word, chunk) in target.iter_mut().zip(bytes.chunks(8)) {
        *word = chunk.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte));
    }
}

pub fn from_bytes(bytes: &[u8], words: usize) -> Words {
    let mut vector = zeros(words);
    read_bytes(&mut vector, bytes);
    vector
}

/// Fills `bytes` with the low bytes of `source`.
#[inline(always)]
pub fn write_bytes(bytes: &mut [u8], source: &[u64]) {
    let (whole, rest) = bytes.as_chunks_mut::<8>();
    for (chunk, word) in whole.iter_mut().zip(source) {
        *chunk = word.to_le_bytes();
    }
    if !rest.is_empty() {
        // Pieces of fixed size compile to single stores, where a loop would call memcpy.
        let (mut word, mut at) = (source[whole.len()], 0);
        for piece in [4, 2, 1] {
            if rest.len() & piece != 0 {
                rest[at..at + piece].copy_from_slice(&word.to_le_bytes()[..piece]);
                word >>= 8 * piece;
                at += piece;
            }
        }
    }
}

pub fn to_bytes(vector: &[u64]) -> Vec<u8> {
    vector.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Adds to `target` one bit for each byte, which is 0 or 1.
#[inline(always)]
pub fn read_bools(target: &mut [u64], bools: &[u8]) {
    let (eights, rest) = bools.as_chunks::<8>();
    for (index, &eight) in eights.iter().enumerate() {
        // The product gathers the lowest bit of every byte in the highest byte.
        let byte = u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        target[index / 8] ^= byte << (8 * (index % 8));
    }
    (8 * eights.len()..).zip(rest).for_each(|(index, &bit)| flip_if(target, index, bit != 0));
}

/// Fills `bools` with one byte, 0 or 1, for each of the bits of `packed`.
#[inline(always)]
pub fn write_bools(bools: &mut [u8], packed: impl Iterator<Item = u8>) {
    for (eight, byte) in bools.chunks_mut(8).zip(packed) {
        write_bytes(eight, &[cpu::bools_of_byte(byte)]);
    }
}

/// `unpack_rows` may read this many bytes after the last row.
pub const BOOLS_MARGIN: usize = 4;

/// Fills `bools` with rows of `len` bytes, each 0 or 1, from rows of ⌈len/8⌉ packed bytes.
pub fn unpack_rows(packed: &[u8], len: usize, bools: &mut [u8]) {
    let (width, reach) = (len.div_ceil(8), len.next_multiple_of(32));
    vectorized!(for row in 0..bools.len() / len {
        let (source, rest) = (&packed[row * width..], &mut bools[row * len..]);
        // Whole vectors reach into the next row, which is written later.
        let Some(target) = rest.get_mut(..reach) else {
            write_bools(&mut rest[..len], source.iter().copied());
            continue;
        };
        for (vector, four) in target.as_chunks_mut::<32>().0.iter_mut().zip(source.as_chunks().0) {
            prefetch(vector, 2048);
            *vector = cpu::bools_of(*four);
        }
    });
}
