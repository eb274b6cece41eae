//! A view of one element's parameters.
//!
//! On up to 64 qubits, the identity has the record `[1, 0, 0, 1, 0, 0, 0]`.

use super::Design;
use crate::clifford::Quadrant;

/// Which of a, b, c and d gives a quadrant: they come from d, b, c and a.
#[inline(always)]
pub(super) fn parameter(quadrant: Quadrant) -> usize {
    0b00_10_01_11 >> (2 * quadrant as usize) & 3
}

/// The record is a, b, c, d, the X signs and the Z signs, each padded to whole words, and then
/// one word with the Frobenius power.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub design: &'a Design,
    pub record: &'a [u64],
}

impl<'a> Element<'a> {
    /// a, b, c and d.
    #[inline(always)]
    pub fn matrix(self) -> [&'a [u64]; 4] {
        let words = self.design.field().words();
        let (upper, lower) = self.record.split_at(2 * words);
        [&upper[..words], &upper[words..], &lower[..words], &lower[words..2 * words]]
    }

    /// Laid out as the signs of a `Tableau`.
    #[inline(always)]
    pub fn signs(self) -> &'a [u64] {
        let words = self.design.field().words();
        &self.record[4 * words..6 * words]
    }

    #[inline(always)]
    pub fn power(self) -> usize {
        self.record[self.record.len() - 1] as usize
    }
}
