//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.

use super::Element;
use super::windows::{Sequence, write_windows};
use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::bits;

/// Little-endian words, so that it can lie anywhere in an array of bytes.
pub type Row<const W: usize> = [[u8; 8]; W];

/// Room for an element's rows at any width.
pub type Scratch = Vec<[u8; 8]>;

#[inline(always)]
fn put<const W: usize>(row: &mut Row<W>, words: &[u64; W]) {
    for i in 0..W {
        row[i] = words[i].to_le_bytes();
    }
}

/// Multiplies by α with one shift.
struct Shifter<const W: usize> {
    top: [u64; W],
    /// With the x^m bit, which clears the bit that a shift pushes out.
    modulus: [u64; W],
}

impl<const W: usize> Shifter<W> {
    #[inline(always)]
    fn new(field: &Field) -> Self {
        let mut top = [0; W];
        bits::flip(&mut top, field.degree() - 1);
        Self { top, modulus: bits::load(&field.modulus()[..field.modulus().len().min(W)]) }
    }

    #[inline(always)]
    fn next(&self, value: &[u64; W]) -> [u64; W] {
        let overflow = (0..W).fold(0, |any, i| any | value[i] & self.top[i]);
        let wrap = bits::mask((overflow != 0).into());
        let mut next = [0; W];
        next[0] = value[0] << 1 ^ self.modulus[0] & wrap;
        for i in 1..W {
            next[i] = (value[i] << 1 | value[i - 1] >> 63) ^ self.modulus[i] & wrap;
        }
        next
    }
}

/// Tr(z α^k) for k below 2m. In the dual basis, z α^j is the m bits from j on.
struct Traces<const W: usize>(Sequence<W>);

impl<const W: usize> Traces<W> {
    #[inline(always)]
    fn new(field: &Field, z: &[u64; W]) -> Self {
        let mut halves = [[0; W]; 2];
        if W == 1 {
            let sequence = field.trace_sequence_word(z[0]);
            halves = [[sequence as u64; W], [(sequence >> 64) as u64; W]];
        } else {
            let sequence = field.trace_sequence(&z[..field.words()], 2 * field.degree());
            halves.as_flattened_mut()[..sequence.len()].copy_from_slice(&sequence);
        }
        Self(halves)
    }

    #[inline(always)]
    fn window(&self, offset: usize, mask: &[u64; W]) -> [u64; W] {
        let words = &self.0.as_flattened()[offset / 64 % W..][..W + 1];
        let (shift, mut row) = (offset % 64, [0; W]);
        for i in 0..W {
            row[i] = (words[i] >> shift | words[i + 1] << 1 << (63 - shift)) & mask[i];
        }
        row
    }
}

/// What the rows of an element without a Frobenius power start from: the first of the upper
/// quadrants, and the last of the lower ones.
struct Starts<const W: usize> {
    xx: [u64; W],
    xz: Traces<W>,
    zx: [u64; W],
    zz: Traces<W>,
}

impl<const W: usize> Starts<W> {
    #[inline(always)]
    fn of(element: Element<'_>) -> Self {
        let (field, [a, b, c, d]) = (element.design.field(), element.matrix());
        if let Some(tail) = element.design.aligned_tail::<W>() {
            return Self {
                xx: tail.square(d),
                xz: Traces(tail.series(tail.times_derivative(tail.square(b)))),
                zx: tail.product(&tail.square::<W>(c), field.last_dual()),
                zz: Traces(tail.series(tail.square(a))),
            };
        }
        let last = field.last_dual();
        Self {
            xx: square(field, d),
            xz: Traces::new(field, &square(field, b)),
            zx: product(field, &square::<W>(field, c), last),
            zz: Traces::new(field, &product(field, &square::<W>(field, a), last)),
        }
    }
}

#[inline(always)]
fn product<const W: usize>(field: &Field, a: &[u64], b: &[u64]) -> [u64; W] {
    if W == 1 {
        [field.mul_word(a[0], b[0]); W]
    } else {
        bits::load(&field.mul(&a[..field.words()], b))
    }
}

#[inline(always)]
fn square<const W: usize>(field: &Field, z: &[u64]) -> [u64; W] {
    if W == 1 { product(field, z, z) } else { bits::load(&field.square(z)) }
}

impl Element<'_> {
    /// Fills the m rows of each quadrant, in the order of `Quadrant`.
    ///
    /// It is never inlined: a copy for each caller, width and processor makes the build far longer.
    #[inline(never)]
    pub(crate) fn write_rows<const W: usize>(self, blocks: [&mut [Row<W>]; 4]) {
        if self.power() != 0 {
            return self.write_frobenius_rows(blocks);
        }
        match self.design.qubits() {
            // Rows of one word are so quick to make that a constant size is a real gain.
            64 if W == 1 => vectorized!(self.write_plain_rows(64, blocks)),
            m => vectorized!(self.write_plain_rows(m, blocks)),
        }
    }

    #[inline(always)]
    fn write_plain_rows<const W: usize>(self, m: usize, blocks: [&mut [Row<W>]; 4]) {
        // The upper rows rise by powers of α. The lower ones fall by Horner's rule on the modulus.
        let (field, [xx, xz, zx, zz]) = (self.design.field(), blocks);
        let (xx_rows, xz_rows) = (&mut xx[..m], &mut xz[..m]);
        let (zx_rows, zz_rows) = (&mut zx[..m], &mut zz[..m]);
        let Starts { mut xx, xz, zx: last_zx, zz: last_zz } = Starts::<W>::of(self);
        let (mut mask, words) = ([0; W], bits::words_for(m));
        for (i, word) in mask.iter_mut().enumerate().take(words) {
            *word = if i + 1 < words { u64::MAX } else { bits::tail_mask(m) };
        }
        write_windows::<W, false>(&xz.0, &mask, xz_rows);
        // Down to the next term of the modulus, Horner's rule only multiplies by α. The rows below
        // that term are written twice, as whole quadrants make better vector code.
        write_windows::<W, true>(&last_zz.0, &mask, zz_rows);
        if let Some(tail) = self.design.low_tail {
            tail.write_powers::<W, false>(&xx, &mask, xx_rows);
            tail.write_powers::<W, true>(&last_zx, &mask, zx_rows);
            tail.add_horner_terms(zz_rows);
            return tail.add_horner_terms(zx_rows);
        }
        let (shifter, mut zx, mut zz) = (Shifter::<W>::new(field), last_zx, Traces(last_zz.0));
        for row in xx_rows {
            put(row, &xx);
            xx = shifter.next(&xx);
        }
        let mut high = bits::highest(field.tail()).unwrap_or(0);
        for row in zx_rows[high..].iter_mut().rev() {
            put(row, &zx);
            zx = shifter.next(&zx);
        }
        while high > 0 {
            bits::xor_into(&mut zx, &last_zx);
            bits::xor_shifted(zz.0.as_flattened_mut(), last_zz.0.as_flattened(), m - high);
            let low = bits::highest_below(field.tail(), high).unwrap_or(0);
            for j in (low..high).rev() {
                put(&mut zz_rows[j], &zz.window(m - 1 - j, &mask));
                put(&mut zx_rows[j], &zx);
                zx = shifter.next(&zx);
            }
            high = low;
        }
    }

    #[inline(never)]
    fn write_frobenius_rows<const W: usize>(self, blocks: [&mut [Row<W>]; 4]) {
        let (field, [a, b, c, d]) = (self.design.field(), self.matrix());
        let root = field.root(&field.generator(), self.power());
        let last_dual = field.root(field.last_dual(), self.power());
        let upper = [d, b].map(|z| field.geometric_matrix(&field.square(z), &root));
        let lower =
            [c, a].map(|z| field.horner_matrix(&field.mul(&field.square(z), &last_dual), &root));
        for (index, (matrix, rows)) in upper.iter().chain(&lower).zip(blocks).enumerate() {
            for (j, row) in rows.iter_mut().enumerate() {
                let is_z_part = index % 2 == 1;
                let words =
                    if is_z_part { &field.to_dual(matrix.row(j))[..] } else { matrix.row(j) };
                put(row, &bits::load(words));
            }
        }
    }

    /// The same into `scratch`, which then holds the four quadrants end to end.
    #[inline(always)]
    pub(crate) fn write_scratch_rows<const W: usize>(self, scratch: &mut Scratch) -> &[Row<W>] {
        let m = self.design.qubits();
        scratch.resize(4 * m * W, [0; 8]);
        let rows = scratch.as_chunks_mut().0;
        let (upper, lower) = rows.split_at_mut(2 * m);
        let ((xx, xz), (zx, zz)) = (upper.split_at_mut(m), lower.split_at_mut(m));
        self.write_rows([xx, xz, zx, zz]);
        rows
    }
}
