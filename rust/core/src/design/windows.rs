//! Runs of rows that are windows onto one sequence of bits, which makes each row a plain copy.

use super::layout::Layout;
use super::series::Sequence;
use crate::cpu::{prefetch, vectorized};
use crate::gf2::bits;

/// Rows are mostly written to fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 2048;

/// The most sequences that one call takes.
pub(super) const RUN: usize = 8;

/// Short lanes make the compiler choose vector code, though small edits can turn it from that. The
/// scan in benches/bench_sizes.py shows whether it still does.
type Vector = [u16; 16];

/// The lanes of a row's vector with this `index`, if the row has ones below `bound` alone.
#[inline(always)]
fn ones_below(bound: usize, index: usize) -> Vector {
    /// By the ones in the byte where they end: full bytes, that byte, and empty ones.
    static EDGES: [[u8; 65]; 8] = {
        let (mut table, mut case) = ([[0; 65]; 8], 0);
        while case < 8 * 33 {
            table[case / 33][case % 33] = if case % 33 < 32 { 255 } else { (1 << (case / 33)) - 1 };
            case += 1;
        }
        table
    };
    let ones = bound.saturating_sub(256 * index).min(256);
    load(&EDGES[ones % 8][32 - ones / 8..], 16)
}

/// The first `lanes` lanes of a vector.
#[inline(always)]
fn load(bytes: &[u8], lanes: usize) -> Vector {
    let (pairs, mut vector) = (&bytes.as_chunks().0[..lanes], [0; 16]);
    for i in 0..lanes {
        vector[i] = u16::from_le_bytes(pairs[i]);
    }
    vector
}

/// The window at a `shift` below 8 from the first of two that lie a byte apart.
#[inline(always)]
fn between([low, high]: &[Vector; 2], shift: usize) -> Vector {
    let mut window = [0; 16];
    for i in 0..16 {
        window[i] = low[i] >> shift | high[i] << (8 - shift);
    }
    window
}

/// A padded copy of a sequence, in which every eighth window starts at a whole byte.
struct Aligned<const W: usize>([[[u8; 8]; W]; 4]);

impl<const W: usize> Aligned<W> {
    /// For those at `offset` and at multiples of 8 from it.
    #[inline(always)]
    fn new(sequence: &Sequence<W>, offset: usize) -> Self {
        let (words, mut copy, shift) = (sequence.as_flattened(), [[[0; 8]; W]; 4], offset % 8);
        for (i, bytes) in copy.as_flattened_mut()[..2 * W + 1].iter_mut().enumerate() {
            let low = if i == 0 { 0 } else { words[i - 1] };
            let high = if i == 2 * W { 0 } else { words[i] };
            *bytes = (low >> shift | high << 1 << (63 - shift)).to_le_bytes();
        }
        Self(copy)
    }

    /// The windows at `end - 8` and at `end`.
    #[inline(always)]
    fn pair_to(&self, end: usize, lanes: usize) -> [Vector; 2] {
        let bytes = &self.0.as_flattened().as_flattened()[end / 8 + 7..][..2 * lanes + 1];
        [load(bytes, lanes), load(&bytes[1..], lanes)]
    }
}

/// Out of line, or the compiler merges it with the copies of a fixed size.
#[cold]
#[inline(never)]
fn copy_start(target: &mut [u8], source: &[u8]) {
    target.copy_from_slice(&source[..target.len()]);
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

impl Layout {
    /// Row j becomes the window of m bits at j, or with `FALLING`, that at m - 1 - j. For each of
    /// the `exponents`, that many of its highest bits are added to its lowest.
    ///
    /// Where rows have several words and there are several exponents, none may exceed 32.
    #[inline(never)]
    pub fn write_windows<const W: usize, const T: usize, const FALLING: bool>(
        self,
        sequences: &[Sequence<W>],
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        vectorized!({
            let (layout, exponents, rows) = (self, exponents, &mut *rows);
            for (index, sequence) in sequences.iter().enumerate() {
                let rows = &mut rows[index * layout.qubits * layout.width..];
                if W > 1 {
                    layout.write_long_windows::<W, T, FALLING>(sequence, exponents, rows);
                } else {
                    layout.write_words::<T, FALLING>(
                        [sequence[0][0], sequence[1][0]],
                        exponents,
                        rows,
                    );
                }
            }
        });
    }

    #[inline(always)]
    fn write_words<const T: usize, const FALLING: bool>(
        self,
        [low, high]: [u64; 2],
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        let m = self.qubits.min(64);
        let (high, mask) = (high << 1, bits::tail_mask(m));
        (0..8).for_each(|line| prefetch(&rows[0], AHEAD + 64 * line));
        for (j, row) in rows.as_chunks_mut().0[..m].iter_mut().enumerate() {
            let offset = if FALLING { m - 1 - j } else { j };
            let window = (low >> offset | high << (63 - offset)) & mask;
            *row = exponents
                .iter()
                .fold(window, |sum, e| sum ^ window >> ((m - e) % 64))
                .to_le_bytes();
        }
    }

    /// Eight rows at a time, as their windows start in the same byte.
    #[inline(always)]
    fn write_long_windows<const W: usize, const T: usize, const FALLING: bool>(
        self,
        sequence: &Sequence<W>,
        exponents: [usize; T],
        rows: &mut [u8],
    ) {
        let (m, width, lanes) = (self.qubits.min(64 * W), self.width.min(8 * W), 4 * W.min(4));
        // By offset, from the lowest of any group on, with room for a vector at the last.
        let mut low_terms = [[[0; 4]; 68]; W];
        let low_terms = low_terms.as_flattened_mut();
        if T > 1 {
            for (chunk, sums) in
                low_terms.as_chunks_mut::<32>().0.iter_mut().enumerate().take(m.div_ceil(32))
            {
                let first =
                    32 * chunk + if FALLING { 2 * m - m.next_multiple_of(8) } else { m } - 32;
                sum_low_terms(bits::word_at(sequence.as_flattened(), first), exponents, sums);
            }
        }
        // A single term is a second window, this much further on.
        let top = exponents.first().map_or(m, |&top| top);
        let (start, further) = (if FALLING { m } else { 0 }, m - top);
        let copies = (Aligned::new(sequence, start), Aligned::new(sequence, start + further));
        // With nothing to add to a window, the compiler takes its lanes apart.
        let nothing = if T == 0 { std::hint::black_box([0; 16]) } else { [0; 16] };
        let (vectors, mut masks) =
            (if W <= 4 { 1 } else { width.div_ceil(32).min(W / 4) }, [[[0; 16]; 2]; W]);
        for (index, masks) in masks[..vectors].iter_mut().enumerate() {
            *masks = [ones_below(m, index), ones_below(top, index)];
        }
        let mut spare = [[[0; 8]; W]; 8];
        let spare = spare.as_flattened_mut().as_flattened_mut();
        for first in (0..m.div_ceil(8)).map(|group| 8 * group) {
            let end = if FALLING { m - first } else { first + 8 };
            let (low_terms, rest) =
                (&low_terms.as_flattened()[(end - 1) / 8 * 32..][..60], &mut rows[first * width..]);
            let fits = rest.len() >= spare.len();
            let target = if fits { &mut rest[..spare.len()] } else { &mut *spare };
            // The last vector of a row reaches into the next row, so it comes first.
            for step in 0..vectors {
                let index = step.checked_sub(1).unwrap_or(vectors - 1);
                for line in 0..W.min(4) {
                    prefetch(&target[0], AHEAD + (64 * W + 256 * step + 64 * line) as isize);
                }
                let (end, [mask, term_mask]) = (256 * index + end, masks[index]);
                for j in 0..8 {
                    let shift = if FALLING { 7 - j } else { j };
                    let window = between(&copies.0.pair_to(end, lanes), shift);
                    let term = match T {
                        0 => nothing,
                        1 => between(&copies.1.pair_to(end + further, lanes), shift),
                        _ => load(&low_terms[4 * shift..], lanes),
                    };
                    let row = target[j * width + 32 * index..][..2 * lanes].as_chunks_mut().0;
                    for i in 0..lanes {
                        row[i] = (window[i] & mask[i] ^ term[i] & term_mask[i]).to_le_bytes();
                    }
                }
            }
            if !fits {
                copy_start(rest, spare);
            }
        }
    }
}
