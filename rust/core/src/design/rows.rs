//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.

use super::Element;
use super::layout::Layout;
use super::series::Sequence;
use crate::cpu::{squeeze, vectorized, with_width};
use crate::field::Field;
use crate::gf2::{Words, bits};

/// Room for an element's rows.
pub type Scratch = Vec<u8>;

/// Three quadrants for any modulus, by one shift a row, from their first X rows and a series.
#[inline(always)]
fn write_shifted<const W: usize>(
    field: &Field,
    layout: Layout,
    (firsts, last_z): ([Words; 2], &Sequence<W>),
    [xx, zx, zz]: [&mut [u8]; 3],
) {
    let (m, words) = (layout.qubits, field.words().clamp(W / 2 + 1, W));
    // With the x^m bit, which clears the bit that a shift pushes out.
    let modulus: [u64; W] = bits::load(&field.modulus()[..words]);
    let (mut top, mut mask) = ([0; W], [0; W]);
    top[words - 1] = 1 << ((m - 1) % 64);
    mask[..words].fill(u64::MAX);
    mask[words - 1] = bits::tail_mask(m);
    let times_alpha = |x: [u64; W]| {
        let overflow = (0..W).fold(0, |any, i| any | x[i] & top[i]);
        let (mut next, wrap) = ([0; W], bits::mask((overflow != 0).into()));
        next[0] = x[0] << 1 ^ modulus[0] & wrap;
        for i in 1..W {
            next[i] = (x[i] << 1 | x[i - 1] >> 63) ^ modulus[i] & wrap;
        }
        next
    };
    let (mut x, last_x): ([u64; W], [u64; W]) = (bits::load(&firsts[0]), bits::load(&firsts[1]));
    for j in 0..m {
        layout.put::<W>(xx, j, &x[..words]);
        x = times_alpha(x);
    }
    let mut last_z: [u64; W] = last_z[0];
    (0..W).for_each(|i| last_z[i] &= mask[i]);
    let (mut x, mut z) = (last_x, last_z);
    for j in (0..m).rev() {
        layout.put::<W>(zx, j, &x[..words]);
        layout.put::<W>(zz, j, &z[..words]);
        // In the dual basis a row moves down, and the modulus gives its new highest bit.
        let (old, highest) = (z, bits::mask(bits::dot(&z, &modulus).into()));
        let term = bits::mask(modulus[j / 64 % W] >> (j % 64));
        x = times_alpha(x);
        for i in 0..W {
            let above = if i + 1 < W { old[i + 1] } else { 0 };
            z[i] = (old[i] >> 1 | above << 63) ^ top[i] & highest ^ last_z[i] & term;
            x[i] ^= last_x[i] & term;
        }
    }
}

impl Element<'_> {
    /// The upper rows rise by powers of α. The lower ones fall by Horner's rule on the modulus.
    #[inline(always)]
    fn write_plain_rows<const W: usize>(
        self,
        layout: Layout,
        [xx, xz, zx, zz]: &mut [&mut [u8]; 4],
    ) {
        let (design, field, [.., c, d]) = (self.design, self.design.field(), self.matrix());
        let series = design.series::<W>(self.matrix());
        layout.write_windows::<W, 0, false>(&series[1], [], xz);
        let exponents = match design.exponents[..] {
            // Two equal terms cancel, and low terms are quicker than a second window.
            [e] if W > 1 && e <= 32 => &[e; 3][..],
            ref exponents => exponents,
        };
        match *exponents {
            [e] => {
                layout.write_windows::<W, 1, true>(&series[0], [e], xx);
                layout.write_windows::<W, 1, false>(&series[2], [e], zx);
            }
            [e, f, g] if W == 1 || e <= 32 => {
                layout.write_windows::<W, 3, true>(&series[0], [e, f, g], xx);
                layout.write_windows::<W, 3, false>(&series[2], [e, f, g], zx);
            }
            _ => {
                let firsts = [field.square(d), field.mul(&field.square(c), field.last_dual())];
                return write_shifted(field, layout, (firsts, &series[3]), [xx, zx, zz]);
            }
        }
        layout.write_windows::<W, 0, true>(&series[3], [], zz);
        layout.add_horner_terms(&design.exponents, [zx, zz]);
    }

    /// Writes the quadrants in the order of `Quadrant`, as `Layout` describes.
    ///
    /// It is never inlined: a copy for each caller, width and processor makes the build far longer.
    #[inline(never)]
    fn write_rows<const W: usize>(self, width: usize, quadrants: &mut [&mut [u8]; 4]) {
        let layout = Layout { qubits: self.design.qubits(), width };
        match self.power() {
            0 => vectorized!(self.write_plain_rows::<W>(layout, quadrants)),
            _ => self.write_frobenius_rows::<W>(layout, quadrants),
        }
    }

    /// The same at as few bytes a row as hold it.
    #[inline(always)]
    pub(crate) fn write_packed<const W: usize>(
        self,
        quadrants: &mut [&mut [u8]; 4],
        scratch: &mut Scratch,
    ) {
        let width = self.design.qubits().div_ceil(8);
        if W > 1 || width == 8 {
            return self.write_rows::<W>(width, quadrants);
        }
        for (out, rows) in quadrants.iter_mut().zip(self.scratch_words(scratch)) {
            squeeze(rows, width, out);
        }
    }

    /// The bytes of its `Tableau`.
    pub fn to_bytes(self) -> Vec<u8> {
        let (m, words) = (self.design.qubits(), self.design.field().words());
        let (width, scratch) = (m.div_ceil(8), &mut Vec::new());
        let mut bytes = vec![0; (4 * m + 2) * width];
        let mut rest = &mut bytes[..];
        let mut quadrants = [0; 4].map(|_| rest.split_off_mut(..m * width).expect("room for four"));
        with_width!(words, W => self.write_packed::<W>(&mut quadrants, scratch));
        rest.chunks_mut(width)
            .zip(self.signs().chunks(words))
            .for_each(|(out, half)| bits::write_bytes(out, half));
        bytes
    }

    /// The quadrants in `scratch`, with each row as whole little-endian words.
    pub(crate) fn scratch_words(self, scratch: &mut Scratch) -> [&[[u8; 8]]; 4] {
        let (m, words) = (self.design.qubits(), self.design.field().words());
        // Room after each quadrant lets its last rows be written as quickly as the others.
        let room = 8 * words * (m.next_multiple_of(8) + 8);
        scratch.resize(4 * room, 0);
        let mut rest = &mut scratch[..];
        let mut quadrants = [0; 4].map(|_| rest.split_off_mut(..room).expect("room for four"));
        with_width!(words, W => self.write_rows::<W>(8 * words, &mut quadrants));
        quadrants.map(|quadrant| &quadrant.as_chunks().0[..m * words])
    }
}
