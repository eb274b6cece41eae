//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.

use super::Element;
use super::windows::{Sequence, write_windows};
use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::arithmetic::{Arithmetic, with_arithmetic};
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
    /// For z = `scaled` / p'(α).
    #[inline(always)]
    fn new<A: Arithmetic>(field: &Field, ring: A, scaled: &A::Value) -> Self {
        let mut halves = [[0; W]; 2];
        field.write_series(ring, scaled, halves.as_flattened_mut());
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
        with_arithmetic!(field, W, ring => {
            let (a, b) = (ring.squared(&ring.load(a)), ring.squared(&ring.load(b)));
            let (c, d) = (ring.squared(&ring.load(c)), ring.squared(&ring.load(d)));
            Self {
                xx: bits::load(&d),
                xz: Traces::new(field, ring, &ring.times(&b, &ring.load(field.derivative()))),
                zx: bits::load(&ring.times(&c, &ring.load(field.last_dual()))),
                zz: Traces::new(field, ring, &a),
            }
        })
    }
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

    /// The rows follow the same two rules with a root of α for α, so each is one product.
    #[inline(never)]
    fn write_frobenius_rows<const W: usize>(self, [xx, xz, zx, zz]: [&mut [Row<W>]; 4]) {
        let (field, [a, b, c, d]) = (self.design.field(), self.matrix());
        let (m, [root, last_dual]) = (field.degree(), self.design.roots(self.power()));
        vectorized!(with_arithmetic!(field, W, ring => {
            let (root, last_dual) = (ring.load(root), ring.load(last_dual));
            // A Z part is kept times p'(α), so that a quotient gives it in the dual basis.
            let derivative = ring.load(field.derivative());
            let mut x = ring.squared(&ring.load(d));
            let mut z = ring.times(&ring.squared(&ring.load(b)), &derivative);
            let last_x = ring.times(&ring.squared(&ring.load(c)), &last_dual);
            let last_z = ring.times(&ring.squared(&ring.load(a)), &last_dual);
            let last_z = ring.times(&last_z, &derivative);
            let (mut lower_x, mut lower_z) = (ring.load(&last_x), ring.load(&last_z));
            for (upper, lower) in (0..m).zip((0..m).rev()) {
                put(&mut xx[upper], &bits::load(&x));
                put(&mut xz[upper], &bits::load(&ring.reversed(&ring.quotient(&z))));
                put(&mut zx[lower], &bits::load(&lower_x));
                put(&mut zz[lower], &bits::load(&ring.reversed(&ring.quotient(&lower_z))));
                (x, z) = (ring.times(&x, &root), ring.times(&z, &root));
                (lower_x, lower_z) = (ring.times(&lower_x, &root), ring.times(&lower_z, &root));
                if bits::get(field.tail(), lower) {
                    bits::xor_into(&mut lower_x, &last_x);
                    bits::xor_into(&mut lower_z, &last_z);
                }
            }
        }));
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
