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
        let (len, top) =
            (self.qubits * self.width, exponents.first().map_or(0, |top| top * self.width));
        for rows in quadrants {
            let (rows, copy, reach) = (&mut rows[..len], &mut Vec::new(), top.next_multiple_of(8));
            let (low, high) = if reach + top <= len {
                rows.split_at_mut(reach)
            } else {
                copy.extend_from_slice(rows);
                (rows, &mut copy[..])
            };
            let (low, last) = (
                low.as_chunks_mut::<8>().0,
                u64::from_le_bytes(*high.last_chunk().unwrap_or(&[0; 8])),
            );
            let add = |word: &mut [u8; 8], term: u64| {
                *word = (u64::from_le_bytes(*word) ^ term).to_le_bytes()
            };
            for exponent in exponents {
                let (words, rest) = high[high.len() - exponent * self.width..].as_chunks();
                for (word, &term) in low.iter_mut().zip(words) {
                    add(word, u64::from_le_bytes(term));
                }
                add(
                    &mut low[words.len() - usize::from(rest.is_empty())],
                    last >> 1 >> (63 - 8 * rest.len()),
                );
            }
        }
    }
}
