//! Rows that are windows onto one sequence of bits.
//!
//! With m = 3 and the sequence s₀ s₁ s₂ s₃ s₄, the window at j is (s_j, s_j+1, s_j+2). The rows of
//! a Z part are plain windows. A row of an X part is a window w times p / x^m, for the modulus p,
//! and so each middle term x^e of p adds the highest e bits of w to its lowest:
//!
//! ```text
//! row = w + Σ w >> (m - e)
//! ```

use zerocopy::IntoBytes;

use super::layout::{PIECE, RowLayout};
use crate::cpu::{Vector, prefetch, vectorized, with_vector};
use crate::gf2::bits;

/// Rows are mostly written to fresh memory, which is fetched this many bytes ahead.
const AHEAD: isize = 2048;

/// Each middle term costs another window, so a modulus with more of them takes `recurrence`.
pub(super) const MAX_TERMS: usize = 3;

/// Windows that are masked away may start this many words before the sequences, or end as many
/// after them.
pub(super) const MARGIN: usize = 8;

/// Terms up to this exponent need only the top of a window, of which one word holds eight.
const LOW: usize = 56;

/// A masked window, which starts `offset` bits after the row's.
struct Summand {
    offset: usize,
    mask: [u64; 4],
}

/// One vector's worth of a row, from this byte on.
struct Piece {
    byte: usize,
    window: Summand,
    terms: Vec<Summand>,
    /// For several `LOW` terms, `LOW` - e for each. Summing those in words is twice as quick.
    low_shifts: Option<[usize; MAX_TERMS]>,
}

/// How the rows of an X part, or those of a Z part, follow from their windows.
pub(super) struct Windows {
    /// For rows of one word, m - e for each middle term x^e. The shift m stands for no term.
    shifts: Option<[usize; MAX_TERMS]>,
    /// For longer rows. The last piece reaches into the next row, so it is listed first.
    pieces: Vec<Piece>,
    qubits: usize,
}

impl Summand {
    /// Adds it to eight rows, whose windows start at the bits `lowest` to `lowest + 7` of `bytes`.
    #[inline(always)]
    fn add_to<V: Vector>(&self, sums: &mut [V; 8], bytes: &[u8], lowest: usize) {
        let (start, mask) = (lowest + self.offset, V::load(&self.mask));
        let (bytes, shift) = (&bytes[start / 8..start / 8 + PIECE + 2], start % 8);
        // The words of `low` and `high` overlap, and agree where they do.
        let (low, high) =
            (V::load_bytes(bytes).down(shift), V::load_bytes(&bytes[2..]).up(8 - shift));
        for (j, sum) in sums.iter_mut().enumerate() {
            *sum = *sum ^ (low.down(j) | high.up(8 - j)) & mask;
        }
    }
}

impl Windows {
    /// With the `exponents` of the middle terms for an X part, and with none for a Z part.
    pub fn new(m: usize, exponents: &[usize]) -> Self {
        let summand = |byte: usize, len: usize| {
            let word = |i: usize| match len.saturating_sub(8 * byte + 64 * i) {
                0 => 0,
                ones => bits::tail_mask(ones.min(64)),
            };
            Summand { offset: 8 * byte + m - len, mask: std::array::from_fn(word) }
        };
        let shifts = |len| std::array::from_fn(|term| len - exponents.get(term).unwrap_or(&0));
        let piece = |byte: usize| {
            let are_low = byte == 0 && exponents.len() > 1 && exponents[0] <= LOW;
            let terms = exponents.iter().filter(|&&e| e > 8 * byte && !are_low);
            let terms = terms.map(|&e| summand(byte, e)).collect();
            Piece {
                byte,
                window: summand(byte, m),
                terms,
                low_shifts: are_low.then(|| shifts(LOW)),
            }
        };
        let mut pieces: Vec<_> = (0..m.div_ceil(8)).step_by(PIECE).map(piece).collect();
        pieces.rotate_right(1);
        Self { shifts: (!exponents.is_empty()).then(|| shifts(m)), pieces, qubits: m }
    }

    /// For each sequence in turn, makes row j from the window at j, or if the rows are `falling`,
    /// from that at m - 1 - j. The `sequences` have `len` words each, and a `MARGIN` at both ends.
    #[inline(never)]
    pub fn write(
        &self,
        (sequences, len): (&mut [u64], usize),
        falling: bool,
        layout: RowLayout,
        rows: &mut [u8],
    ) {
        let (m, starts) = (layout.qubits, (MARGIN..sequences.len() - MARGIN).step_by(len));
        if m <= 64 {
            return vectorized!(
                for (start, rows) in starts.zip(rows.as_chunks_mut().0.chunks_mut(m)) {
                    self.write_words(
                        [sequences[start], sequences[start + 1]],
                        falling,
                        &mut rows[..m],
                    );
                }
            );
        }
        sequences.iter_mut().for_each(|word| *word = word.to_le());
        let (bytes, width) = (sequences.as_bytes(), layout.width);
        let (reach, mut spare) = (7 * width + PIECE * self.pieces.len(), Vec::new());
        with_vector!(V => for (index, start) in starts.enumerate() {
            for j in (0..m).step_by(8) {
                let lowest = if falling { 64 * start + m - 8 - j } else { 64 * start + j };
                let rest = &mut rows[(index * m + j) * width..];
                let fits = rest.len() >= reach;
                if !fits {
                    spare.resize(reach, 0);
                }
                let target = if fits { &mut rest[..reach] } else { &mut spare[..] };
                self.write_eight::<V>(bytes, lowest, falling, width, target);
                if !fits {
                    rest.copy_from_slice(&spare[..rest.len()]);
                }
            }
        });
    }

    #[inline(always)]
    fn write_words(&self, [low, high]: [u64; 2], falling: bool, rows: &mut [[u8; 8]]) {
        let (m, mask) = (rows.len(), bits::tail_mask(rows.len()));
        (0..8).for_each(|line| prefetch(&rows[0], AHEAD + 64 * line));
        let (first, step) = if falling { (m - 1, usize::MAX) } else { (0, 1) };
        let window = |j: usize| {
            let offset = first.wrapping_add(j.wrapping_mul(step)) % 64;
            (low >> offset | high << 1 << (63 - offset)) & mask
        };
        let Some(shifts) = self.shifts else {
            return rows.iter_mut().enumerate().for_each(|(j, row)| *row = window(j).to_le_bytes());
        };
        for (j, row) in rows.iter_mut().enumerate() {
            let add = |sum: u64, shift: &usize| sum ^ window(j) >> 1 >> ((shift - 1) % 64);
            *row = shifts.iter().fold(window(j), add).to_le_bytes();
        }
    }

    /// Writes the rows whose windows start at the bits `lowest` to `lowest + 7`.
    #[inline(always)]
    fn write_eight<V: Vector>(
        &self,
        bytes: &[u8],
        lowest: usize,
        falling: bool,
        width: usize,
        out: &mut [u8],
    ) {
        for (step, piece) in (0..).zip(&self.pieces) {
            for line in 0..4 {
                prefetch(&out[0], AHEAD + 256 * step + 64 * line);
            }
            let mut sums = [V::zero(); 8];
            piece.window.add_to(&mut sums, bytes, lowest);
            for term in &piece.terms {
                term.add_to(&mut sums, bytes, lowest);
            }
            if let Some(shifts) = piece.low_shifts {
                let start = lowest + self.qubits - LOW;
                let pair =
                    u128::from_le_bytes(*bytes[start / 8..].first_chunk().expect("a margin"));
                let (top, mask) = ((pair >> (start % 8)) as u64, bits::tail_mask(LOW));
                for (half, sums) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    let top = top >> (4 * half);
                    let tops = V::load(&[top, top >> 1, top >> 2, top >> 3]) & V::load(&[mask; 4]);
                    let terms = tops.down(shifts[0]) ^ tops.down(shifts[1]) ^ tops.down(shifts[2]);
                    for (sum, term) in sums.iter_mut().zip(terms.words()) {
                        *sum = *sum ^ V::load(&[term]);
                    }
                }
            }
            if falling {
                sums = [sums[7], sums[6], sums[5], sums[4], sums[3], sums[2], sums[1], sums[0]];
            }
            // A row has at most 512 bytes, and saying so spares the checks for overflow.
            let (out, width) = (&mut out[piece.byte..], width % 1024);
            for (j, sum) in sums.iter().enumerate() {
                bits::write_bytes(&mut out[j * width..j * width + PIECE], &sum.words());
            }
        }
    }
}
