//! Runs of rows that are windows onto one sequence of bits, which makes each row a plain copy.

use super::Row;
use crate::cpu::prefetch;

/// Rows are mostly written to fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 1024;

/// A sequence of up to 2m bits.
pub(super) type Sequence<const W: usize> = [[u64; W]; 2];

/// The sequence at each shift below 8, so that any window starts at a whole byte of one of them.
pub(super) struct Shifts<const W: usize>([[Row<W>; 2]; 8]);

impl<const W: usize> Shifts<W> {
    #[inline(always)]
    pub fn new(sequence: &Sequence<W>) -> Self {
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
    fn copy(&self, byte: usize, shift: usize, mask: &[u64; W], row: &mut Row<W>) {
        let bytes = self.0[shift].as_flattened().as_flattened();
        let window = bytes[byte.min(8 * W)..][..8 * W].as_chunks::<8>().0;
        for i in 0..W {
            row[i] = (u64::from_le_bytes(window[i]) & mask[i]).to_le_bytes();
        }
    }

    /// Row j becomes the window at j, or with `FALLING`, that at `rows.len() - 1 - j`.
    ///
    /// The highest offset comes first. `finish` then gets the row, and the offset as byte and bit.
    #[inline(always)]
    pub fn write<const FALLING: bool>(
        &self,
        mask: &[u64; W],
        rows: &mut [Row<W>],
        mut finish: impl FnMut(&mut Row<W>, usize, usize),
    ) {
        let (len, mask) = (rows.len(), *mask);
        for shift in (0..len % 8).rev() {
            let offset = len / 8 * 8 + shift;
            let row = &mut rows[if FALLING { len - 1 - offset } else { offset }];
            self.copy(len / 8, shift, &mask, row);
            finish(row, len / 8, shift);
        }
        for byte in (0..len / 8).rev() {
            let eight = &mut rows[if FALLING { len - 8 - 8 * byte } else { 8 * byte }..][..8];
            for line in (0..64 * W as isize).step_by(64) {
                prefetch(&eight[0], if FALLING { line + AHEAD } else { line - AHEAD });
            }
            for shift in (0..8).rev() {
                let row = &mut eight[if FALLING { 7 - shift } else { shift }];
                self.copy(byte, shift, &mask, row);
                finish(row, byte, shift);
            }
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
        Shifts::new(sequence).write::<FALLING>(mask, rows, |_, _, _| ());
    }
}
