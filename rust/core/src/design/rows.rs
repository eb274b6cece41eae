//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.

use super::{Design, Element};
use crate::clifford::Quadrant;
use crate::field::Field;
use crate::gf2::bits;

/// Multiplies by α with one shift, in either basis.
struct Shifter<const W: usize> {
    top: [u64; W],
    tail: [u64; W],
    /// The tail with the x^m bit, which clears the bit that a shift pushes out.
    modulus: [u64; W],
}

impl<const W: usize> Shifter<W> {
    #[inline(always)]
    fn new(field: &Field) -> Self {
        let mut top = [0; W];
        bits::flip(&mut top, field.degree() - 1);
        let modulus = &field.modulus()[..field.modulus().len().min(W)];
        Self { top, tail: bits::load(field.tail()), modulus: bits::load(modulus) }
    }

    #[inline(always)]
    fn primal(&self, value: &[u64; W]) -> [u64; W] {
        let overflow = (0..W).fold(0, |any, i| any | value[i] & self.top[i]);
        let wrap = bits::mask((overflow != 0).into());
        let mut next = [0; W];
        next[0] = value[0] << 1 ^ self.modulus[0] & wrap;
        for i in 1..W {
            next[i] = (value[i] << 1 | value[i - 1] >> 63) ^ self.modulus[i] & wrap;
        }
        next
    }

    #[inline(always)]
    fn dual(&self, value: &[u64; W]) -> [u64; W] {
        let feedback = bits::mask(bits::dot(value, &self.tail).into());
        let mut next = [0; W];
        for i in 0..W - 1 {
            next[i] = value[i] >> 1 | value[i + 1] << 63 | self.top[i] & feedback;
        }
        next[W - 1] = value[W - 1] >> 1 | self.top[W - 1] & feedback;
        next
    }
}

impl Element<'_> {
    /// Gives `emit` every row of every block, in no promised order.
    #[inline(always)]
    pub(crate) fn for_each_row<const W: usize>(
        self,
        mut emit: impl FnMut(Quadrant, usize, &[u64; W]),
    ) {
        let (field, m) = (self.design.field(), self.design.qubits());
        let [a, b, c, d] = self.matrix().map(|z| field.square(z));
        let last_dual = field.root(field.last_dual(), self.power());
        let (a, c) = (field.mul(&a, &last_dual), field.mul(&c, &last_dual));
        if self.power() != 0 {
            let root = field.root(&field.generator(), self.power());
            let upper = [&d, &b].map(|first| field.geometric_matrix(first, &root));
            let lower = [&c, &a].map(|scale| field.horner_matrix(scale, &root));
            for j in 0..m {
                emit(Quadrant::XToX, j, &bits::load(upper[0].row(j)));
                emit(Quadrant::XToZ, j, &bits::load(&field.to_dual(upper[1].row(j))));
                emit(Quadrant::ZToX, j, &bits::load(lower[0].row(j)));
                emit(Quadrant::ZToZ, j, &bits::load(&field.to_dual(lower[1].row(j))));
            }
            return;
        }
        // The upper rows rise by powers of α. The lower ones fall by Horner's rule on the modulus.
        let shifter = Shifter::<W>::new(field);
        let (mut xx, mut xz) = (bits::load(&d), bits::load(&field.to_dual(&b)));
        let (last_zx, last_zz) = (bits::load::<W>(&c), bits::load::<W>(&field.to_dual(&a)));
        let (mut zx, mut zz) = (last_zx, last_zz);
        for rising in 0..m {
            let falling = m - 1 - rising;
            emit(Quadrant::XToX, rising, &xx);
            emit(Quadrant::XToZ, rising, &xz);
            emit(Quadrant::ZToX, falling, &zx);
            emit(Quadrant::ZToZ, falling, &zz);
            (xx, xz) = (shifter.primal(&xx), shifter.dual(&xz));
            (zx, zz) = (shifter.primal(&zx), shifter.dual(&zz));
            if bits::get(&shifter.tail, falling) {
                bits::xor_into(&mut zx, &last_zx);
                bits::xor_into(&mut zz, &last_zz);
            }
        }
    }
}

/// Each block is linear in one parameter, so at small m it is a sum of four table entries.
pub(crate) struct SmallTables {
    /// By block, by nibble of the parameter, by its value: the block's packed bytes.
    entries: Box<[[[[u8; 32]; 16]; 4]; 4]>,
}

impl SmallTables {
    pub const MAX_QUBITS: usize = 16;

    pub fn new(design: &Design, power: usize) -> Self {
        let width = design.qubits().div_ceil(8);
        let mut entries = Box::new([[[[0; 32]; 16]; 4]; 4]);
        for (nibble, value) in (0..4).flat_map(|nibble| (0..16).map(move |value| (nibble, value))) {
            let z = (value as u64) << (4 * nibble) & bits::tail_mask(design.qubits());
            let record = [z, z, z, z, 0, 0, power as u64];
            design.element(&record).for_each_row::<1>(|quadrant, j, row| {
                let entry = &mut entries[quadrant as usize][nibble][value];
                bits::write_bytes(&mut entry[j * width..][..width], row);
            });
        }
        Self { entries }
    }

    /// The block's rows as packed bytes, followed by zeros.
    #[inline(always)]
    pub fn block(&self, quadrant: Quadrant, record: &[u64]) -> [u8; 32] {
        let parameter = record[[3, 1, 2, 0][quadrant as usize]];
        let mut block = [0; 32];
        for (nibble, table) in self.entries[quadrant as usize].iter().enumerate() {
            let entry = &table[(parameter >> (4 * nibble) & 15) as usize];
            for i in 0..32 {
                block[i] ^= entry[i];
            }
        }
        block
    }
}
