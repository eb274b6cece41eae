//! Runs of rows that are windows onto one sequence of bits, which makes each row a plain copy.

use super::layout::{Layout, PIECE, ones_below};
use super::series::Sequence;
use crate::cpu::{prefetch, vectorized};
use crate::gf2::bits;

/// Rows are mostly written to fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 2048;

/// The most sequences that one call takes.
pub(super) const RUN: usize = 8;

/// A sequence from each of eight bits in a row on, so that every window starts at a whole byte.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Shifted<const W: usize>([[[[u8; 8]; W]; 2]; 8]);

impl<const W: usize> Shifted<W> {
    /// With the bits from `start` on, which is not 0.
    #[inline(always)]
    fn fill(&mut self, bytes: &[u8], start: usize) {
        let (words, first) =
            (bytes[(start - 1) / 8..][..16 * W + 8].as_chunks().0, (start - 1) % 8 + 1);
        let (mut low, mut high) = ([[0; W]; 2], [[0; W]; 2]);
        let (low, high) = (low.as_flattened_mut(), high.as_flattened_mut());
        for i in 0..2 * W {
            (low[i], high[i]) = (u64::from_le_bytes(words[i]), u64::from_le_bytes(words[i + 1]));
        }
        for (shift, copy) in (first..).zip(&mut self.0) {
            for i in 0..2 * W {
                copy.as_flattened_mut()[i] =
                    (low[i] >> shift | high[i] << (64 - shift)).to_le_bytes();
            }
        }
    }

    /// The bytes from bit `8 * byte + shift` on.
    #[inline(always)]
    fn window(&self, byte: usize, shift: usize) -> &[u8] {
        &self.0[shift].as_flattened().as_flattened()[byte..]
    }
}

/// What terms with `exponents` up to 32 take from 32 windows in a row, the first of which ends in
/// the middle of `top`. They reach so few bits that the rows are made side by side.
#[inline(always)]
fn sum_low_terms<const T: usize>(top: u64, exponents: [usize; T], sums: &mut [[u8; 4]; 32]) {
    let (low, high) = (top as u32, (top >> 31) as u32 & !1);
    for (offset, sum) in (0..32).zip(sums) {
        let window = low >> offset | high << (31 - offset);
        *sum = exponents.iter().fold(0, |sum, e| sum ^ window >> ((32 - e) % 32)).to_le_bytes();
    }
}

/// Out of line, or the compiler merges it with the copies of a fixed size.
#[cold]
#[inline(never)]
fn copy_start(target: &mut [u8], source: &[u8]) {
    target.copy_from_slice(&source[..target.len()]);
}

impl Layout {
    /// For each sequence in turn, row j becomes the window of m bits at j, or with `FALLING`, that
    /// at m - 1 - j. For each of the `exponents`, that many of its highest bits are added to its
    /// lowest.
    ///
    /// Where rows have several words and there are several exponents, none may exceed 32.
    #[inline(never)]
    pub fn write_windows<const W: usize, const T: usize, const FALLING: bool>(
        self,
        sequences: &[Sequence<W>],
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        vectorized!(match W {
            1 => self.write_words::<W, T, FALLING>(sequences, exponents, rows),
            _ => self.write_long_windows::<W, T, FALLING>(sequences, exponents, rows),
        });
    }

    #[inline(always)]
    fn write_words<const W: usize, const T: usize, const FALLING: bool>(
        self,
        sequences: &[Sequence<W>],
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        let (m, mask) = (self.qubits.min(64), bits::tail_mask(self.qubits));
        for (sequence, rows) in sequences.iter().zip(rows.as_chunks_mut().0.chunks_mut(m)) {
            let (low, high) = (sequence[0][0], sequence[1][0] << 1);
            (0..8).for_each(|line| prefetch(&rows[0], AHEAD + 64 * line));
            for (j, row) in rows[..m].iter_mut().enumerate() {
                let offset = if FALLING { m - 1 - j } else { j };
                let window = (low >> offset | high << (63 - offset)) & mask;
                *row = exponents
                    .iter()
                    .fold(window, |sum, e| sum ^ window >> ((m - e) % 64))
                    .to_le_bytes();
            }
        }
    }

    /// Eight rows at a time, as their windows start in the same byte.
    #[inline(always)]
    fn write_long_windows<const W: usize, const T: usize, const FALLING: bool>(
        self,
        sequences: &[Sequence<W>],
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        let (m, width, len) = (self.qubits.min(64 * W), self.width.min(8 * W), PIECE.min(8 * W));
        // Offsets count from the lowest of any group, which falling rows have before the sequence.
        let (groups, early) = (m.div_ceil(8), if FALLING { m.wrapping_neg() % 8 } else { 0 });
        let top = exponents.first().map_or(m, |&top| top);
        let (pieces, mut masks) =
            (if W <= 4 { 1 } else { width.div_ceil(PIECE).min(W / 4) }, [[[0; PIECE]; 2]; W]);
        for (index, masks) in masks[..pieces].iter_mut().enumerate() {
            *masks = [ones_below(m, index), ones_below(top, index)];
        }
        let (mut padded, mut spare) = ([[[[0; 8]; W]; 2]; RUN + 2], [[[0; 8]; W]; 8]);
        let words = padded[1..].as_flattened_mut().as_flattened_mut().iter_mut();
        words
            .zip(sequences.as_flattened().as_flattened())
            .for_each(|(bytes, word)| *bytes = word.to_le_bytes());
        let (padded, spare) = (
            padded.as_flattened().as_flattened().as_flattened(),
            spare.as_flattened_mut().as_flattened_mut(),
        );
        // The next sequence is prepared before this one's rows, so that no load waits for a store.
        let blank = Shifted::<W>([[[[0; 8]; W]; 2]; 8]);
        let (mut windows, mut terms, mut low_terms) =
            ([blank; 2], [blank; 2], [[[[0; 4]; 68]; W]; 2]);
        for next in 0..sequences.len() + 1 {
            if let Some(sequence) = sequences.get(next) {
                let start = 128 * W * (next + 1) - early;
                windows[next % 2].fill(padded, start);
                if T == 1 {
                    // A single term is a second window.
                    terms[next % 2].fill(padded, start + m - top);
                }
                let chunks = low_terms[next % 2].as_flattened_mut().as_chunks_mut().0;
                for (chunk, sums) in
                    chunks.iter_mut().enumerate().take(if T > 1 { m.div_ceil(32) } else { 0 })
                {
                    sum_low_terms(
                        bits::word_at(sequence.as_flattened(), 32 * chunk + m - early - 32),
                        exponents,
                        sums,
                    );
                }
            }
            let Some(index) = next.checked_sub(1) else { continue };
            for group in 0..groups {
                let byte = if FALLING { groups - 1 - group } else { group } % (8 * W);
                let low_terms = &low_terms[index % 2].as_flattened().as_flattened()[32 * byte..];
                let rest = &mut rows[(index * m + 8 * group) * width..];
                let fits = rest.len() >= spare.len();
                let target = if fits { &mut rest[..spare.len()] } else { &mut *spare };
                // The last piece of a row reaches into the next row, so it comes first.
                for step in 0..pieces {
                    let piece = step.checked_sub(1).unwrap_or(pieces - 1);
                    for line in 0..W.min(4) {
                        prefetch(&target[0], AHEAD + (64 * W + 256 * step + 64 * line) as isize);
                    }
                    let (byte, [mask, term_mask]) = (byte + PIECE * piece, masks[piece]);
                    for j in 0..8 {
                        let (shift, mut sum) = (if FALLING { 7 - j } else { j }, [0; PIECE]);
                        let window = &windows[index % 2].window(byte, shift)[..len];
                        let term = match T {
                            0 => &[0; PIECE][..len],
                            1 => &terms[index % 2].window(byte, shift)[..len],
                            _ => &low_terms[4 * shift..][..len],
                        };
                        for i in 0..len {
                            sum[i] = window[i] & mask[i] ^ term[i] & term_mask[i];
                        }
                        target[j * width + PIECE * piece..][..len].copy_from_slice(&sum[..len]);
                    }
                }
                if !fits {
                    copy_start(rest, spare);
                }
            }
        }
    }
}
