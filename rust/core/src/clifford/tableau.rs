//! A Clifford as the signed images of X_j and Z_j.

use super::compose;
use crate::gf2::{BitMatrix, Words, bits};
use crate::{MAX_QUBITS, Result, ensure};

/// Row j is the image of X_j and row m + j that of Z_j.
///
/// A row is `[x | z]`, each half padded to whole words, with x = z = 1 for Y. One more row of
/// that shape holds the signs: those of the X images, then those of the Z images.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tableau {
    qubits: usize,
    pub(super) data: Vec<u64>,
}

/// The quadrants of a symplectic matrix, in the order of Stim's arrays.
#[derive(Clone, Copy)]
pub enum Quadrant {
    XToX,
    XToZ,
    ZToX,
    ZToZ,
}

impl Quadrant {
    pub const ALL: [Self; 4] = [Self::XToX, Self::XToZ, Self::ZToX, Self::ZToZ];
}

/// The symplectic product of two rows.
#[inline(always)]
pub fn anticommute(a: &[u64], b: &[u64]) -> bool {
    let half = a.len() / 2;
    bits::dot(&a[..half], &b[half..]) ^ bits::dot(&a[half..], &b[..half])
}

impl Tableau {
    /// No Clifford yet: the caller fills in the rows.
    pub(crate) fn blank(qubits: usize) -> Self {
        Self { qubits, data: vec![0; (2 * qubits + 1) * 2 * bits::words_for(qubits)] }
    }

    pub fn identity(qubits: usize) -> Self {
        let mut tableau = Self::blank(qubits);
        for j in 0..qubits {
            bits::flip(tableau.part_mut(Quadrant::XToX, j), j);
            bits::flip(tableau.part_mut(Quadrant::ZToZ, j), j);
        }
        tableau
    }

    /// The quadrants must make a symplectic matrix. All signs are positive.
    pub(crate) fn from_quadrants(blocks: [&BitMatrix; 4]) -> Self {
        let mut tableau = Self::blank(blocks[0].num_rows());
        for (quadrant, block) in Quadrant::ALL.into_iter().zip(blocks) {
            for j in 0..tableau.qubits {
                tableau.part_mut(quadrant, j).copy_from_slice(block.row(j));
            }
        }
        tableau
    }

    /// Reads what `to_bytes` wrote, and checks that it is a Clifford.
    pub fn from_bytes(qubits: usize, bytes: &[u8]) -> Result<Self> {
        ensure!(
            (1..=MAX_QUBITS).contains(&qubits),
            "a Clifford has 1 to {MAX_QUBITS} qubits, got {qubits}"
        );
        let width = qubits.div_ceil(8);
        ensure!(bytes.len() == (4 * qubits + 2) * width, "the tableau has the wrong size");
        let part = |index: usize, rows| {
            BitMatrix::from_bytes(rows, qubits, &bytes[index * qubits * width..])
        };
        let mut tableau = Self::from_quadrants([0, 1, 2, 3].map(|i| part(i, qubits)).each_ref());
        let signs = part(4, 2);
        tableau.flip_signs(&[signs.row(0), signs.row(1)].concat());
        tableau.check_symplectic()?;
        Ok(tableau)
    }

    /// Stim's six bit-packed arrays, end to end.
    pub fn to_bytes(&self) -> Vec<u8> {
        let width = self.qubits.div_ceil(8);
        let mut bytes = vec![0; (4 * self.qubits + 2) * width];
        for quadrant in Quadrant::ALL {
            self.write_quadrant(quadrant, &mut bytes[quadrant as usize * self.qubits * width..]);
        }
        let signs = bytes[4 * self.qubits * width..].chunks_exact_mut(width);
        for (target, half) in signs.zip(self.signs().chunks(self.words())) {
            bits::write_bytes(target, half);
        }
        bytes
    }

    /// Writes its packed rows end to end. Any bytes after them may change.
    pub(crate) fn write_quadrant(&self, quadrant: Quadrant, out: &mut [u8]) {
        let (m, width) = (self.qubits, self.qubits.div_ceil(8));
        if m <= 64 && out.len() >= m * width + 8 {
            // One store of a whole word is quicker than the pieces of a short row.
            for (j, row) in
                self.data[self.offset(quadrant, 0)..][..2 * m].as_chunks::<2>().0.iter().enumerate()
            {
                out[j * width..][..8].copy_from_slice(&row[0].to_le_bytes());
            }
        } else {
            (0..m).for_each(|j| {
                bits::write_bytes(&mut out[j * width..][..width], self.part(quadrant, j))
            });
        }
    }

    fn check_symplectic(&self) -> Result<()> {
        let m = self.qubits;
        let (product, identity) = (self.then(&self.adjugate()), Self::identity(m));
        let Some(i) = (0..2 * m).find(|&i| product.row(i) != identity.row(i)) else {
            return Ok(());
        };
        let partners = |j: usize| i.abs_diff(j) == m;
        let j = (0..2 * m)
            .find(|&j| anticommute(self.row(i), self.row(j)) != partners(j))
            .expect("a wrong row of F Ω F^T has a wrong entry");
        let wanted = if partners(j) { "anticommute" } else { "commute" };
        Err(crate::invalid!("the matrix is not symplectic: rows {i} and {j} must {wanted}"))
    }

    #[inline(always)]
    pub fn qubits(&self) -> usize {
        self.qubits
    }

    /// The length of half a row.
    #[inline(always)]
    pub fn words(&self) -> usize {
        bits::words_for(self.qubits)
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[u64] {
        &self.data[2 * self.words() * index..][..2 * self.words()]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, index: usize) -> &mut [u64] {
        let width = 2 * self.words();
        &mut self.data[width * index..][..width]
    }

    #[inline(always)]
    fn offset(&self, quadrant: Quadrant, j: usize) -> usize {
        let (lower, right) = (quadrant as usize / 2, quadrant as usize % 2);
        (2 * (lower * self.qubits + j) + right) * self.words()
    }

    /// Row `j` of a quadrant.
    #[inline(always)]
    pub fn part(&self, quadrant: Quadrant, j: usize) -> &[u64] {
        &self.data[self.offset(quadrant, j)..][..self.words()]
    }

    #[inline(always)]
    pub(crate) fn part_mut(&mut self, quadrant: Quadrant, j: usize) -> &mut [u64] {
        let (offset, words) = (self.offset(quadrant, j), self.words());
        &mut self.data[offset..][..words]
    }

    /// A row as the one word `x | z << m`, on at most 32 qubits.
    #[inline(always)]
    pub(crate) fn packed_row(&self, index: usize) -> u64 {
        self.data[2 * index] | self.data[2 * index + 1] << self.qubits
    }

    pub(crate) fn packed_rows(&self) -> Vec<u64> {
        (0..2 * self.qubits).map(|index| self.packed_row(index)).collect()
    }

    /// The rows must make a symplectic matrix. All signs are positive.
    pub(crate) fn from_packed_rows(rows: &[u64]) -> Self {
        let m = rows.len() / 2;
        let mut tableau = Self::blank(m);
        for (index, row) in rows.iter().enumerate() {
            tableau.row_mut(index).copy_from_slice(&[row & bits::tail_mask(m), row >> m]);
        }
        tableau
    }

    /// Adds one row to another, with no regard for signs.
    pub(crate) fn add_row(&mut self, target: usize, source: usize) {
        let source = Words::from(self.row(source));
        bits::xor_into(self.row_mut(target), &source);
    }

    /// With idle qubits added, or cut down to the first qubits if it acts on those apart.
    pub(crate) fn resized(&self, qubits: usize) -> Self {
        let (mut resized, shared) = (Self::identity(qubits), qubits.min(self.qubits));
        for j in 0..shared {
            for quadrant in Quadrant::ALL {
                let kept = bits::window(self.part(quadrant, j), 0, qubits);
                resized.part_mut(quadrant, j).copy_from_slice(&kept);
            }
            resized.flip_sign_if(j, self.is_negative(j));
            resized.flip_sign_if(qubits + j, self.is_negative(self.qubits + j));
        }
        resized
    }

    pub fn quadrants(&self) -> [BitMatrix; 4] {
        Quadrant::ALL.map(|quadrant| {
            BitMatrix::from_rows(self.qubits, self.qubits, |j, row| {
                bits::xor_into(row, self.part(quadrant, j));
            })
        })
    }

    #[inline(always)]
    pub fn signs(&self) -> &[u64] {
        self.row(2 * self.qubits)
    }

    /// Where in `signs` the sign of a row stands.
    #[inline(always)]
    pub fn sign_position(&self, row: usize) -> usize {
        if row < self.qubits { row } else { row - self.qubits + 64 * self.words() }
    }

    #[inline(always)]
    pub fn is_negative(&self, row: usize) -> bool {
        bits::get(self.signs(), self.sign_position(row))
    }

    #[inline(always)]
    pub(crate) fn flip_sign_if(&mut self, row: usize, condition: bool) {
        let position = self.sign_position(row);
        bits::flip_if(self.row_mut(2 * self.qubits), position, condition);
    }

    #[inline(always)]
    pub fn flip_signs(&mut self, flips: &[u64]) {
        bits::xor_into(self.row_mut(2 * self.qubits), flips);
    }

    /// This Clifford, and after it `next`, which has as many qubits.
    pub fn then(&self, next: &Self) -> Self {
        assert_eq!(self.qubits, next.qubits);
        let rows = 2 * self.qubits;
        let mut product = Self::blank(self.qubits);
        let end = self.data.len() - self.signs().len();
        let phases = compose::conjugate_rows(next, &self.data[..end], &mut product.data[..end]);
        for (row, phase) in (0..rows).zip(phases) {
            product.flip_sign_if(row, phase & 2 != 0);
        }
        product.flip_signs(self.signs());
        product
    }

    /// Ω F^T Ω, which inverts a symplectic F, with positive signs.
    pub(crate) fn adjugate(&self) -> Self {
        let [a, b, c, d] = self.quadrants().map(|block| block.transpose());
        Self::from_quadrants([&d, &b, &c, &a])
    }

    pub fn inverse(&self) -> Self {
        let mut inverse = self.adjugate();
        let leftover = inverse.then(self);
        inverse.flip_signs(leftover.signs());
        inverse
    }

    /// C P C† for the Hermitian Pauli with this row: its row, and whether it is negative.
    pub fn conjugate(&self, pauli: &[u64]) -> (Words, bool) {
        let words = self.words();
        let mut image = bits::zeros(2 * words);
        let mut phase = bits::overlap(&pauli[..words], &pauli[words..]);
        let z_rows = bits::ones(&pauli[words..]).map(|j| self.qubits + j);
        for row in bits::ones(&pauli[..words]).chain(z_rows) {
            let (x, z) = self.row(row).split_at(words);
            let negated = self.is_negative(row) ^ bits::dot(&image[words..], x);
            phase += bits::overlap(x, z) + 2 * u32::from(negated);
            bits::xor_into(&mut image, self.row(row));
        }
        let negative = phase.wrapping_sub(bits::overlap(&image[..words], &image[words..])) & 2 != 0;
        (image, negative)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Job;
    use crate::clifford::random_clifford;

    #[test]
    fn products_agree_with_conjugation_and_inverses_cancel() {
        for m in [1, 2, 5, 63, 64, 65, 129, 200] {
            let [a, b] = [0, 1].map(|i| random_clifford(m, &[7; 32], i, &Job::default()).unwrap());
            let product = a.then(&b);
            for row in 0..2 * m {
                let (image, negative) = b.conjugate(a.row(row));
                assert_eq!(product.row(row), &image[..]);
                assert_eq!(product.is_negative(row), negative ^ a.is_negative(row));
            }
            assert_eq!(a.then(&a.inverse()), Tableau::identity(m));
            assert_eq!(Tableau::from_bytes(m, &a.to_bytes()), Ok(a));
        }
    }
}
