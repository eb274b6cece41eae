//! Runs of rows that are windows onto one sequence of bits, which makes each row a plain copy.

use super::Row;
use crate::cpu::{clmul, prefetch};
use crate::field::Field;
use crate::gf2::bits;

/// Rows are mostly written to fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 1024;

/// A sequence of up to 2m bits.
pub(super) type Sequence<const W: usize> = [[u64; W]; 2];

/// The sequence at each shift below 8, so that any window starts at a whole byte of one of them.
struct Shifts<const W: usize>([[Row<W>; 2]; 8]);

impl<const W: usize> Shifts<W> {
    #[inline(always)]
    fn new(sequence: &Sequence<W>) -> Self {
        let (words, mut shifts) = (sequence.as_flattened(), [[[[0; 8]; W]; 2]; 8]);
        for (shift, copy) in shifts.iter_mut().enumerate() {
            let copy = copy.as_flattened_mut();
            for i in 0..2 * W - 1 {
                copy[i] = (words[i] >> shift | words[i + 1] << 1 << (63 - shift)).to_le_bytes();
            }
            copy[2 * W - 1] = (words[2 * W - 1] >> shift).to_le_bytes();
        }
        Self(shifts)
    }

    #[inline(always)]
    fn copy(&self, offset: usize, mask: &[u64; W], row: &mut Row<W>) {
        let bytes = self.0[offset % 8].as_flattened().as_flattened();
        let window = bytes[(offset / 8).min(8 * W)..][..8 * W].as_chunks::<8>().0;
        for i in 0..W {
            row[i] = (u64::from_le_bytes(window[i]) & mask[i]).to_le_bytes();
        }
    }
}

/// Row j becomes the window at j, or with `FALLING`, that at `rows.len() - 1 - j`.
#[inline(always)]
pub(super) fn write_windows<const W: usize, const FALLING: bool>(
    sequence: &Sequence<W>,
    mask: &[u64; W],
    rows: &mut [Row<W>],
) {
    let last = rows.len().wrapping_sub(1);
    let offset = |j: usize| if FALLING { last - j } else { j };
    if W == 1 {
        let (low, high) = (sequence[0][0], sequence[1][0] << 1);
        for (j, row) in rows.iter_mut().enumerate() {
            row[0] = ((low >> offset(j) | high << (63 - offset(j))) & mask[0]).to_le_bytes();
        }
    } else {
        let shifts = Shifts::new(sequence);
        for (j, row) in rows.iter_mut().enumerate() {
            prefetch(row, AHEAD);
            shifts.copy(offset(j), mask, row);
        }
    }
}

/// A modulus x^m + tail whose tail has few terms, all of them low, as the default ones mostly do.
#[derive(Clone, Copy)]
pub(super) struct LowTail {
    degree: usize,
    tail: u64,
    /// Those above 0. Two that are equal cancel.
    exponents: [u32; 3],
}

impl LowTail {
    pub fn of(field: &Field) -> Option<Self> {
        let (degree, top) = (field.degree(), bits::highest(field.tail())?);
        let tail = field.tail()[0];
        if top >= 64 || 2 * top > degree || tail & 1 == 0 || !matches!(tail.count_ones(), 2 | 4) {
            return None;
        }
        let mut exponents = [0; 3];
        exponents.iter_mut().zip(bits::word_ones(tail ^ 1)).for_each(|(e, bit)| *e = bit as u32);
        Some(Self { degree, tail, exponents })
    }

    /// The residue of a product, for a degree of exactly 64 W.
    #[inline(always)]
    pub fn reduce<const W: usize>(self, [mut low, high]: Sequence<W>) -> [u64; W] {
        let mut carry = 0;
        for i in 0..W {
            let product = clmul(high[i], self.tail);
            low[i] ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
        let product = clmul(carry, self.tail);
        low[0] ^= product as u64;
        low[W.min(2) - 1] ^= (product >> 64) as u64;
        low
    }

    /// Row j becomes `first` α^j, or with `FALLING`, the rows come in reverse.
    ///
    /// With q the quotient of `first` x^m by the modulus, that product is `first` x^j plus the
    /// top j bits of q times the tail. But for its lowest word it is a window onto q times the
    /// modulus.
    #[inline(always)]
    pub fn write_powers<const W: usize, const FALLING: bool>(
        self,
        first: &[u64; W],
        mask: &[u64; W],
        rows: &mut [Row<W>],
    ) {
        let (m, last) = (self.degree, rows.len().wrapping_sub(1));
        let top = if W == 1 { first[0] << (64 - m) } else { bits::word_at(first, m - 64) };
        let mut quotient = *first;
        quotient[0] ^= (clmul(top, self.tail) >> 64) as u64;
        if W == 1 {
            let (half, [e, f, g]) = (quotient[0] >> 1, self.exponents);
            for (j, row) in rows.iter_mut().enumerate() {
                let j = if FALLING { last - j } else { j };
                let q = half >> (m - 1 - j);
                row[0] = ((first[0] << j ^ q ^ q << e ^ q << f ^ q << g) & mask[0]).to_le_bytes();
            }
            return;
        }
        let mut sequence = [[0; W]; 2];
        let words = sequence.as_flattened_mut();
        for i in 0..W {
            let product = clmul(quotient[i], self.tail);
            words[i] ^= product as u64;
            words[i + 1] ^= (product >> 64) as u64;
        }
        bits::xor_shifted(words, first, m);
        let (shifts, mut low, mut carries) = (Shifts::new(&sequence), first[0], 0);
        for j in 0..rows.len() {
            if j % 64 == 0 {
                let left = m - j;
                carries = bits::word_at(&quotient, left.saturating_sub(64)) << (64 - left.min(64));
            }
            let row = &mut rows[if FALLING { last - j } else { j }];
            prefetch(row, if FALLING { -AHEAD } else { AHEAD });
            shifts.copy(m - j, mask, row);
            row[0] = low.to_le_bytes();
            (low, carries) = (low << 1 ^ self.tail & bits::mask(carries >> 63), carries << 1);
        }
    }
}
