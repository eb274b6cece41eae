//! Dense matrices over GF(2), packed by rows.
//!
//! Vectors are rows, so v M is the sum of the rows of M that the ones of v select. With the rows 0b01
//! and 0b11, the vector 0b11 goes to 0b10.

use super::bits::{self, Words};
use crate::cpu::vectorized;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitMatrix {
    rows: usize,
    cols: usize,
    stride: usize,
    data: Vec<u64>,
}

impl BitMatrix {
    pub fn zeros(rows: usize, cols: usize) -> Self {
        let stride = bits::words_for(cols);
        Self { rows, cols, stride, data: vec![0; rows * stride] }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_rows(size, size, |i, row| bits::flip(row, i))
    }

    /// `fill` receives each row as zeros, in ascending order.
    pub fn from_rows(rows: usize, cols: usize, mut fill: impl FnMut(usize, &mut [u64])) -> Self {
        let mut matrix = Self::zeros(rows, cols);
        for i in 0..rows {
            fill(i, matrix.row_mut(i));
        }
        matrix
    }

    /// Reads rows of `ceil(cols / 8)` bytes each, in little bit order.
    pub fn from_bytes(rows: usize, cols: usize, bytes: &[u8]) -> Self {
        let width = cols.div_ceil(8);
        Self::from_rows(rows, cols, |i, row| {
            bits::read_bytes(row, &bytes[i * width..][..width]);
            if let Some(last) = row.last_mut() {
                *last &= bits::tail_mask(cols);
            }
        })
    }

    /// Reads one byte, 0 or 1, for each entry.
    pub fn from_bools(rows: usize, cols: usize, bools: &[u8]) -> Self {
        Self::from_rows(rows, cols, |i, row| bits::read_bools(row, &bools[i * cols..][..cols]))
    }

    pub fn write_bools(&self, bools: &mut [u8]) {
        for (i, row) in bools.chunks_exact_mut(self.cols).enumerate() {
            bits::write_bools(row, self.row(i).iter().flat_map(|word| word.to_le_bytes()));
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let width = self.cols.div_ceil(8);
        let mut bytes = vec![0; self.rows * width];
        for i in 0..self.rows {
            bits::write_bytes(&mut bytes[i * width..][..width], self.row(i));
        }
        bytes
    }

    #[inline(always)]
    pub fn num_rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn num_cols(&self) -> usize {
        self.cols
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[u64] {
        &self.data[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [u64] {
        &mut self.data[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> bool {
        self.data[i * self.stride + j / 64] >> (j % 64) & 1 == 1
    }

    /// The entries of a column in up to 64 rows from `top` on, as the bits of a word.
    #[inline(always)]
    pub fn column_word(&self, col: usize, top: usize) -> u64 {
        let words = self.data[top * self.stride..].chunks_exact(self.stride).take(64);
        words.enumerate().fold(0, |all, (i, row)| all | (row[col / 64] >> (col % 64) & 1) << i)
    }

    pub fn is_zero(&self) -> bool {
        bits::is_zero(&self.data)
    }

    #[inline(always)]
    fn two_rows(&mut self, i: usize, j: usize) -> [&mut [u64]; 2] {
        let span = |row: usize| row * self.stride..(row + 1) * self.stride;
        self.data.get_disjoint_mut([span(i), span(j)]).expect("two different rows")
    }

    /// Adds row `source` to another row, `target`.
    #[inline(always)]
    pub fn add_row(&mut self, target: usize, source: usize) {
        if self.stride == 1 {
            self.data[target] ^= self.data[source];
        } else {
            let [target, source] = self.two_rows(target, source);
            bits::xor_into(target, source);
        }
    }

    #[inline(always)]
    pub fn swap_rows(&mut self, i: usize, j: usize) {
        if i != j {
            let [first, second] = self.two_rows(i, j);
            first.swap_with_slice(second);
        }
    }

    /// The `rows` by `cols` part whose top left entry is `(top, left)`.
    pub fn block(&self, top: usize, left: usize, rows: usize, cols: usize) -> Self {
        Self::from_rows(rows, cols, |i, row| {
            if let Some(last) = row.len().checked_sub(1) {
                bits::xor_window(row, self.row(top + i), left);
                row[last] &= bits::tail_mask(cols);
            }
        })
    }

    /// `[self | right]`.
    pub fn beside(&self, right: &Self) -> Self {
        Self::from_rows(self.rows, self.cols + right.cols, |i, row| {
            bits::xor_into(row, self.row(i));
            bits::xor_shifted(row, right.row(i), self.cols);
        })
    }

    pub fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        bits::xor_into(&mut sum.data, &other.data);
        sum
    }

    /// The row vector times this matrix.
    pub fn apply(&self, vector: &[u64]) -> Words {
        let mut image = bits::zeros(self.stride);
        self.add_image(vector, &mut image);
        image
    }

    fn add_image(&self, vector: &[u64], image: &mut [u64]) {
        if self.stride == 1 {
            image[0] ^= bits::ones(vector).fold(0, |sum, i| sum ^ self.data[i]);
        } else {
            vectorized!(for i in bits::ones(vector) {
                bits::xor_into(image, self.row(i));
            });
        }
    }

    pub fn mul(&self, right: &Self) -> Self {
        assert_eq!(self.cols, right.rows);
        if self.stride == 1 && right.stride == 1 {
            let mut product = Self::zeros(self.rows, right.cols);
            vectorized!(for (k, term) in right.data.iter().enumerate() {
                for (sum, row) in product.data.iter_mut().zip(&self.data) {
                    *sum ^= term & bits::mask(row >> k);
                }
            });
            return product;
        }
        Self::from_rows(self.rows, right.cols, |i, row| right.add_image(self.row(i), row))
    }

    pub fn transpose(&self) -> Self {
        let mut out = Self::zeros(self.cols, self.rows);
        let size = self.rows.max(self.cols).next_power_of_two().min(64);
        for top in (0..self.rows).step_by(64) {
            for word in 0..self.stride {
                let mut tile = [0; 64];
                for (i, row) in (top..self.rows).zip(&mut tile) {
                    *row = self.data[i * self.stride + word];
                }
                transpose_tile(&mut tile[..size]);
                for (j, row) in (64 * word..self.cols).zip(tile) {
                    out.data[j * out.stride + top / 64] = row;
                }
            }
        }
        out
    }

    /// Brings the first `cols` columns to reduced row echelon form and returns the pivots.
    pub fn reduce(&mut self, cols: usize) -> Vec<usize> {
        let mut pivots = Vec::with_capacity(self.rows.min(cols));
        vectorized!(for col in 0..cols {
            let top = pivots.len();
            let Some(found) = (top..self.rows).find(|&i| self.get(i, col)) else { continue };
            self.swap_rows(top, found);
            if self.stride == 1 {
                let pivot = self.data[top];
                for row in &mut self.data {
                    *row ^= pivot & bits::mask(*row >> col);
                }
                self.data[top] = pivot;
            } else {
                for i in 0..self.rows {
                    if i != top && self.get(i, col) {
                        self.add_row(i, top);
                    }
                }
            }
            pivots.push(col);
        });
        pivots
    }

    pub fn rank(&self) -> usize {
        self.clone().reduce(self.cols).len()
    }

    /// Some `X` with `self · X = right`, if there is one.
    pub fn solve(&self, right: &Self) -> Option<Self> {
        let mut system = self.beside(right);
        let pivots = system.reduce(self.cols);
        if (pivots.len()..self.rows).any(|i| !bits::is_zero(system.row(i))) {
            return None;
        }
        let mut solution = Self::zeros(self.cols, right.cols);
        for (i, &pivot) in pivots.iter().enumerate() {
            bits::xor_window(solution.row_mut(pivot), system.row(i), self.cols);
        }
        Some(solution)
    }

    pub fn inverse(&self) -> Option<Self> {
        (self.rows == self.cols).then(|| self.solve(&Self::identity(self.rows)))?
    }
}

/// Transposes a square of bits whose side is a power of two, by exchanging ever smaller corners.
fn transpose_tile(tile: &mut [u64]) {
    let mut half = tile.len() / 2;
    while half > 0 {
        let low = u64::MAX / ((1 << half) + 1);
        for square in tile.chunks_exact_mut(2 * half) {
            let (upper, lower) = square.split_at_mut(half);
            for (a, b) in upper.iter_mut().zip(lower) {
                let difference = (*a >> half ^ *b) & low;
                *a ^= difference << half;
                *b ^= difference;
            }
        }
        half /= 2;
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    const SIZES: [usize; 8] = [1, 2, 7, 32, 63, 64, 65, 129];

    fn random(rows: usize, cols: usize, seed: u64) -> BitMatrix {
        let mut bytes = vec![0; rows * cols.div_ceil(8)];
        ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
        BitMatrix::from_bytes(rows, cols, &bytes)
    }

    #[test]
    fn product_and_transpose_match_their_definitions() {
        for (rows, cols) in SIZES.into_iter().zip(SIZES.into_iter().cycle().skip(3)) {
            let (a, b) = (random(rows, cols, 1), random(cols, rows, 2));
            let (product, transposed) = (a.mul(&b), a.transpose());
            for i in 0..rows {
                assert!((0..cols).all(|j| transposed.get(j, i) == a.get(i, j)));
                for j in 0..rows {
                    let terms = (0..cols).filter(|&k| a.get(i, k) && b.get(k, j));
                    assert_eq!(product.get(i, j), terms.count() % 2 == 1);
                }
            }
        }
    }

    #[test]
    fn exactly_the_full_rank_matrices_have_inverses() {
        for (size, seed) in SIZES.into_iter().flat_map(|size| (0..8).map(move |s| (size, s))) {
            let a = random(size, size, seed);
            assert_eq!(a.rank(), a.transpose().rank());
            match a.inverse() {
                Some(inverse) => assert_eq!(a.mul(&inverse), BitMatrix::identity(size)),
                None => assert!(a.rank() < size),
            }
        }
    }

    #[test]
    fn solve_tells_consistent_systems_from_others() {
        let a = random(90, 20, 3).mul(&random(20, 70, 4));
        let right = a.mul(&random(70, 5, 5));
        assert_eq!(a.rank(), 20);
        assert_eq!(a.mul(&a.solve(&right).unwrap()), right);
        assert_eq!(a.solve(&random(90, 5, 6)), None);
    }
}
