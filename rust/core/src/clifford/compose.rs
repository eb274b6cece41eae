//! Conjugates many Paulis by one tableau, with tables of products of four rows.
//!
//! The image of a Pauli is the product of the rows that its bits select. Write each row as
//! i^f X^x Z^z. Then a product adds the x, the z and the f, and gains 2 (z₁ · x₂) in f. That dot
//! product is a sum over the qubits, so wide rows are cut into *slices* of a few words, and each slice
//! adds its own share to the phase.

use smallvec::{SmallVec, smallvec};

use super::Tableau;
use crate::cpu::{Vector, with_vector};
use crate::gf2::bits;

/// i^phase X^x Z^z. In this form a product costs one parity: that of the first z and second x.
#[derive(Clone, Copy)]
struct Product<V> {
    x: V,
    z: V,
    phase: u32,
}

pub(super) type Phases = SmallVec<[u8; 128]>;

/// Writes the images of Hermitian `paulis` into the zeroed `images`.
///
/// Bit 1 of each returned phase says whether that image is negative.
pub(super) fn conjugate_rows(tableau: &Tableau, paulis: &[u64], images: &mut [u64]) -> Phases {
    with_vector!(tableau.words(), V => conjugate::<V>(tableau, paulis, images))
}

#[inline(always)]
fn conjugate<V: Vector>(tableau: &Tableau, paulis: &[u64], images: &mut [u64]) -> Phases {
    let (m, words) = (tableau.qubits(), if V::WORDS <= 2 { V::WORDS } else { tableau.words() });
    let mut phases: Phases = smallvec![0; paulis.len() / (2 * words)];
    let one = Product { x: V::zero(), z: V::zero(), phase: 0 };
    let mut tables = vec![[one; 16]; m.div_ceil(4).min(16)];
    // The tables for one word of the input and one slice of the images stay in the cache.
    for step in 0..2 * words * words.div_ceil(V::WORDS) {
        let (word, start) = (step % (2 * words), step / (2 * words) * V::WORDS);
        let first = 64 * (word % words);
        let rows = word / words * m + first..word / words * m + m.min(first + 64);
        let tables = &mut tables[..rows.len().div_ceil(4)];
        for (position, row) in rows.enumerate() {
            let (x, z) = tableau.row(row).split_at(words);
            let halves = [V::load(&x[start..]), V::load(&z[start..])];
            let is_negative = start == 0 && tableau.is_negative(row);
            extend_table(&mut tables[position / 4], position % 4, halves, is_negative);
        }
        let pairs = paulis.chunks_exact(2 * words).zip(images.chunks_exact_mut(2 * words));
        for ((pauli, image), phase) in pairs.zip(&mut phases) {
            let (image_x, image_z) = image.split_at_mut(words);
            let (image_x, image_z) = (&mut image_x[start..], &mut image_z[start..]);
            let (mut x, mut z) = (V::load(image_x), V::load(image_z));
            let (mut selection, mut crossings, mut turns) = (pauli[word], V::zero(), 0);
            for table in tables.iter() {
                let factor = &table[(selection & 15) as usize];
                selection >>= 4;
                turns += factor.phase;
                (crossings, x, z) = (crossings ^ z & factor.x, x ^ factor.x, z ^ factor.z);
            }
            *phase = phase.wrapping_add((turns + 2 * crossings.count_ones()) as u8);
            x.store(image_x);
            z.store(image_z);
        }
    }
    let pairs = paulis.chunks_exact(2 * words).zip(images.chunks_exact(2 * words));
    for ((pauli, image), phase) in pairs.zip(&mut phases) {
        let before = bits::overlap(&pauli[..words], &pauli[words..]);
        let after = bits::overlap(&image[..words], &image[words..]);
        *phase = phase.wrapping_add(before.wrapping_sub(after) as u8);
    }
    phases
}

/// Fills the entries whose highest bit is `bit`, by multiplying the lower ones by a row.
#[inline(always)]
fn extend_table<V: Vector>(
    table: &mut [Product<V>; 16],
    bit: usize,
    [x, z]: [V; 2],
    is_negative: bool,
) {
    let phase = (x & z).count_ones() + 2 * u32::from(is_negative);
    for lower in 0..1 << bit {
        let earlier = table[lower];
        let phase = earlier.phase + phase + 2 * (earlier.z & x).count_ones();
        table[lower | 1 << bit] = Product { x: earlier.x ^ x, z: earlier.z ^ z, phase };
    }
}
