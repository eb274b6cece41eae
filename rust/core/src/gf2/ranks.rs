//! Ranks of many small matrices, each of whose rows is one word.
//!
//! Elimination counts the rows that stay. The rows 0b011, 0b110 and 0b101 add up to zero, so their rank
//! is 2.

use std::iter::Sum;

use super::bits;

/// The rank of a matrix with at most 64 columns, which is left in echelon form.
#[inline(always)]
pub fn narrow_rank(mut rows: &mut [u64]) -> usize {
    let mut rank = 0;
    while let Some((&mut pivot, rest)) = rows.split_first_mut() {
        let column = pivot & pivot.wrapping_neg();
        for row in rest.iter_mut() {
            *row ^= pivot & bits::mask((*row & column != 0).into());
        }
        rank += usize::from(pivot != 0);
        rows = rest;
    }
    rank
}

/// How often each rank or dimension occurs.
#[derive(Default)]
pub struct Histogram(pub Vec<u64>);

impl Histogram {
    #[inline(always)]
    pub fn add(&mut self, value: usize, count: u64) {
        if value >= self.0.len() {
            self.0.resize(value + 1, 0);
        }
        self.0[value] += count;
    }
}

impl Sum for Histogram {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        for part in parts {
            part.0.into_iter().enumerate().for_each(|(value, count)| total.add(value, count));
        }
        total
    }
}
