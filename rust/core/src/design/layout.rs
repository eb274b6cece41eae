//! Where the rows of a quadrant lie, and what is done to whole rows there.

use crate::gf2::bits;

/// How a quadrant's m rows lie end to end, at `width` little-endian bytes each, which is at least
/// 8.
///
/// Rows are written in groups and by whole vectors, in ascending order, so each overwrites the
/// excess of the one before it. Any bytes after the last row may therefore change.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub qubits: usize,
    pub width: usize,
}

impl Layout {
    /// Writes row j and no other byte. It has just enough `words`, and at most `W`.
    #[inline(always)]
    pub fn put<const W: usize>(self, rows: &mut [u8], j: usize, words: &[u64]) {
        let (width, last) =
            (self.width.clamp(8 * words.len() - 7, 8 * words.len()).max(8), words.len() - 1);
        let row = &mut rows[j * width..][..width];
        if W > 4 {
            return bits::write_bytes(row, words);
        }
        row[width - 8..]
            .copy_from_slice(&(words[last] << 8 * (width.wrapping_neg() % 8)).to_le_bytes());
        for i in 0..W {
            if i < last {
                row[8 * i..][..8].copy_from_slice(&words[i].to_le_bytes());
            }
        }
    }

    /// Turns rows that fall by powers of some y into the steps of Horner's rule on the modulus.
    ///
    /// Its term x^e adds y^(e - j - 1) to each row j below e, and that is a row from the far end.
    /// The `exponents` are those between 0 and m, highest first.
    #[inline(always)]
    pub fn add_horner_terms(self, exponents: &[usize], quadrants: [&mut [u8]; 2]) {
        let top = exponents.first().map_or(0, |top| top * self.width);
        for rows in quadrants {
            let (rows, copy) = (&mut rows[..self.qubits * self.width], &mut Vec::new());
            let (low, high) = if 2 * top <= rows.len() {
                rows.split_at_mut(top)
            } else {
                copy.extend_from_slice(rows);
                (rows, &mut copy[..])
            };
            for exponent in exponents {
                let far_end = &high[high.len() - exponent * self.width..];
                low.iter_mut().zip(far_end).for_each(|(byte, added)| *byte ^= added);
            }
        }
    }
}
