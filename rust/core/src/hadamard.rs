//! The Walsh-Hadamard transform, without its scale.
//!
//! It acts along those bits of the index that a mask names, so a complex number is a pair whose bit
//! 0 is left out. The bits are always taken from the lowest up, and so the result has the same
//! rounding in every build and on any number of threads.

use std::ops::{Add, Mul, Neg};

use zerocopy::{FromBytes, IntoBytes, transmute};

use crate::cpu::{Vector, with_vector};
use crate::{Job, Result};

/// So many values fit the first cache, and so many the second, as powers of 2.
const NEAR_BITS: u32 = 11;
pub const CHUNK_BITS: u32 = 14;
/// The most bits that one pass over memory takes. More would make its runs too short.
const STRIP_BITS: u32 = 7;

pub trait Float:
    Copy
    + Send
    + Sync
    + FromBytes
    + IntoBytes
    + Add<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    fn of(value: f64) -> Self;
}

impl Float for f64 {
    fn of(value: f64) -> Self {
        value
    }
}

impl Float for f32 {
    fn of(value: f64) -> Self {
        value as f32
    }
}

/// The bytes of one vector, which need not be aligned.
type Slot = [u8; 32];

/// Along the bits inside one vector. These and `mask` count bytes, of which a float has `size`.
#[inline(always)]
fn across_lanes<V: Vector>(slots: &mut [Slot], mask: usize, size: usize) {
    const SIGN: u64 = 1 << 63;
    let sign = if size == 8 { SIGN } else { SIGN | SIGN >> 32 };
    let levels = [(4, [SIGN; 4]), (8, [0, sign, 0, sign]), (16, [0, 0, sign, sign])];
    for slot in slots {
        let mut lanes = V::load_bytes(slot);
        for (bytes, signs) in levels {
            if mask & bytes != 0 && bytes >= size {
                lanes = lanes.exchanged(bytes).butterfly(lanes ^ V::load(&signs), size)[0];
            }
        }
        *slot = transmute!(lanes.words());
    }
}

/// Along the neighbouring bits that tell `R` rows of `stride` vectors apart.
#[inline(always)]
fn across_rows<V: Vector, const R: usize>(slots: &mut [Slot], stride: usize, size: usize) {
    for block in slots.chunks_exact_mut(R * stride) {
        for column in 0..stride {
            let (mut rows, block) = ([V::zero(); R], &mut block[column..][..(R - 1) * stride + 1]);
            for row in 0..R {
                rows[row] = V::load_bytes(&block[row * stride]);
            }
            for level in 0..R.ilog2() {
                for pair in 0..R / 2 {
                    let low = pair + (pair >> level << level);
                    let high = low + (1 << level);
                    [rows[low], rows[high]] = rows[low].butterfly(rows[high], size);
                }
            }
            for row in 0..R {
                block[row * stride] = transmute!(rows[row].words());
            }
        }
    }
}

#[inline(never)]
fn in_vectors<T: Float>(values: &mut [T], mask: usize) {
    let (slots, size) = (values.as_mut_bytes().as_chunks_mut().0, size_of::<T>());
    with_vector!(V => {
        if mask * size & 31 != 0 {
            across_lanes::<V>(slots, mask * size, size_of::<T>());
        }
        let mut rest = mask * size / 32;
        while rest != 0 {
            let bit = rest.trailing_zeros();
            let count = (rest >> bit).trailing_ones().min(3);
            match count {
                1 => across_rows::<V, 2>(slots, 1 << bit, size_of::<T>()),
                2 => across_rows::<V, 4>(slots, 1 << bit, size_of::<T>()),
                _ => across_rows::<V, 8>(slots, 1 << bit, size_of::<T>()),
            }
            rest &= usize::MAX << bit + count;
        }
    });
}

/// On a power of 2 of values, on this thread. Bits of the mask past their number are ignored.
pub fn transform<T: Float>(values: &mut [T], mask: usize) {
    let (len, mask) = (values.len(), mask & values.len() - 1);
    if len < 8 {
        let mut padded = [T::of(0.0); 8];
        padded[..len].copy_from_slice(values);
        in_vectors(&mut padded, mask);
        return values.copy_from_slice(&padded[..len]);
    }
    let near = mask % (1 << NEAR_BITS);
    values.chunks_mut(1 << NEAR_BITS).for_each(|block| in_vectors(block, near));
    in_vectors(values, mask ^ near);
}

/// Along the bits from [`CHUNK_BITS`] up, in parallel. Each strip of columns is copied to the cache.
pub fn transform_across_chunks<T: Float>(values: &mut [T], mask: usize, job: &Job) -> Result<()> {
    let mut rest = mask & values.len() - 1 & usize::MAX << CHUNK_BITS;
    while rest != 0 {
        let bit = rest.trailing_zeros();
        let span = rest.ilog2() + 1 - bit;
        let count = span.div_ceil(span.div_ceil(STRIP_BITS));
        let (width, taken) = (1 << (NEAR_BITS + 1 - count).max(7), (rest >> bit) % (1 << count));
        let strips = values.chunks_mut(1 << bit + count).flat_map(|block| {
            let mut rows: Vec<_> =
                block.chunks_mut(1 << bit).map(|r| r.chunks_mut(width)).collect();
            std::iter::from_fn(move || rows.iter_mut().map(Iterator::next).collect())
        });
        job.map(strips, |mut strip: Vec<&mut [T]>| {
            let mut buffer = strip.concat();
            in_vectors(&mut buffer, taken * width);
            strip
                .iter_mut()
                .zip(buffer.chunks(width))
                .for_each(|(to, from)| to.copy_from_slice(from));
            Ok(())
        })?;
        rest ^= taken << bit;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mask_gives_the_signs_of_its_bits() {
        let small = (0..7).flat_map(|bits| (0..1 << bits).map(move |mask| (bits, mask)));
        for (bits, mask) in small.chain([(16, 0xffff), (16, 0xa5f6), (17, 0x1_0000)]) {
            let (at, mut values) = (0x1_b6d5 % (1 << bits), vec![0.0_f32; 1 << bits]);
            values[at] = 1.0;
            values.chunks_mut(1 << CHUNK_BITS).for_each(|chunk| transform(chunk, mask));
            transform_across_chunks(&mut values, mask, &Job::default()).unwrap();
            for (i, &value) in values.iter().enumerate() {
                let sign = if (i & at & mask).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
                assert_eq!(value, if (i ^ at) & !mask == 0 { sign } else { 0.0 });
            }
        }
    }
}
