//! Where the rows of a quadrant lie, and what is done to whole rows there.
//!
//! At m = 70 a packed row has 9 bytes, so row j starts at byte 9j. A row in scratch space has two whole
//! words, and starts at byte 16j.

use crate::cpu::vectorized;
use crate::gf2::bits;

/// Rows are copied and added in pieces of up to this many bytes.
pub(super) const PIECE: usize = 32;

/// The piece with this `index` of a row that has ones below `bound` alone.
#[inline(always)]
fn ones_below(bound: usize, index: usize) -> [u8; PIECE] {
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
    *EDGES[ones % 8][32 - ones / 8..].first_chunk().expect("an edge is long enough")
}

/// How a quadrant's m rows lie end to end, at `width` little-endian bytes each, which is at least
/// 8.
///
/// Rows are written in groups and by whole vectors, in ascending order, so each overwrites the
/// excess of the one before it. Any bytes after the last row may therefore change.
#[derive(Clone, Copy)]
pub(super) struct RowLayout {
    pub qubits: usize,
    pub width: usize,
}

impl RowLayout {
    /// Writes row j and no other byte. The row has just enough `words`.
    #[inline(always)]
    pub fn put(self, rows: &mut [u8], j: usize, words: &[u64]) {
        let (width, last) =
            (self.width.clamp(8 * words.len() - 7, 8 * words.len()).max(8), words.len() - 1);
        let row = &mut rows[j * width..][..width];
        // The last word is stored whole, and the others then overwrite the zeros below it.
        row[width - 8..]
            .copy_from_slice(&(words[last] << 8 * (width.wrapping_neg() % 8)).to_le_bytes());
        bits::write_bytes(&mut row[..8 * last], words);
    }

    /// Turns rows that fall by powers of some y into the steps of Horner's rule on the modulus.
    ///
    /// Its term x^e adds y^(e - j - 1) to each row j below e, and that is a row from the far end.
    /// The `exponents` are those between 0 and m, highest first. The `rows` hold this many
    /// `quadrants`, end to end.
    pub fn add_horner_terms(self, exponents: &[usize], quadrants: usize, rows: &mut [u8]) {
        vectorized!({
            let (size, width, rows) = (self.qubits * self.width, self.width, &mut *rows);
            let reach = exponents.first().map_or(0, |top| top * width);
            // Whole pieces need room after the rows, and terms that are not changed themselves.
            let middle = reach.next_multiple_of(PIECE);
            let quick = match middle + reach <= size {
                true => quadrants - usize::from(rows.len() < quadrants * size + PIECE),
                false => 0,
            };
            for len in exponents.iter().map(|exponent| exponent * width) {
                let last = (len - 1) / PIECE;
                let mask = ones_below(8 * len, last);
                for index in 0..quick {
                    let (low, high) = rows[index * size..][..size + PIECE].split_at_mut(middle);
                    let (low, terms) = (
                        &mut low.as_chunks_mut().0[..=last],
                        &high[size - middle - len..].as_chunks().0[..=last],
                    );
                    for piece in 0..last {
                        add_masked(&mut low[piece], &terms[piece], &[255; PIECE]);
                    }
                    add_masked(&mut low[last], &terms[last], &mask);
                }
            }
            for index in quick..quadrants {
                let rows = &mut rows[index * size..][..size];
                let terms = rows[size - reach..].to_vec();
                for exponent in exponents {
                    rows.iter_mut()
                        .zip(&terms[reach - exponent * width..])
                        .for_each(|(byte, term)| *byte ^= term);
                }
            }
        });
    }
}

#[inline(always)]
fn add_masked(target: &mut [u8; PIECE], term: &[u8; PIECE], mask: &[u8; PIECE]) {
    let mut sum = *target;
    for i in 0..PIECE {
        sum[i] ^= term[i] & mask[i];
    }
    *target = sum;
}
