//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.

use super::layout::Layout;
use super::series::Sequence;
use super::windows::RUN;
use super::{Design, Element};
use crate::clifford::Quadrant;
use crate::cpu::{squeeze, vectorized, with_power_of_two};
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

impl Design {
    /// Whether the X parts of rows without a Frobenius power are windows and a few terms.
    fn has_windows(&self) -> bool {
        match self.exponents[..] {
            [top, _, _] => top <= 32 || self.qubits() <= 64,
            ref exponents => exponents.len() == 1,
        }
    }

    /// Whether `write_plain` serves every element.
    fn is_plain(&self) -> bool {
        self.has_windows() && !self.frobenius
    }

    /// Writes one quadrant of each of some elements without Frobenius powers, end to end.
    ///
    /// The upper rows rise by powers of α. The lower ones fall by Horner's rule on the modulus. It
    /// is never inlined: a copy for each caller, width and processor makes the build far longer.
    #[inline(never)]
    fn write_plain<const W: usize>(
        &self,
        quadrant: Quadrant,
        records: &[u64],
        layout: Layout,
        out: &mut [u8],
    ) {
        let mut series = [[[0; W]; 2]; RUN];
        let series = &mut series[..records.len() / self.record_len()];
        self.write_series(quadrant, records, series);
        match (quadrant, &self.exponents[..]) {
            (Quadrant::XToZ, _) => layout.write_windows::<W, 0, false>(series, [], out),
            (Quadrant::ZToZ, _) => layout.write_windows::<W, 0, true>(series, [], out),
            (Quadrant::XToX, &[e]) => layout.write_windows::<W, 1, true>(series, [e], out),
            (Quadrant::ZToX, &[e]) => layout.write_windows::<W, 1, false>(series, [e], out),
            (Quadrant::XToX, &[e, f, g]) => {
                layout.write_windows::<W, 3, true>(series, [e, f, g], out)
            }
            (Quadrant::ZToX, &[e, f, g]) => {
                layout.write_windows::<W, 3, false>(series, [e, f, g], out)
            }
            _ => unreachable!("other moduli have no windows"),
        }
        if matches!(quadrant, Quadrant::ZToX | Quadrant::ZToZ) {
            layout.add_horner_terms(&self.exponents, series.len(), out);
        }
    }

    /// Writes the quadrants of up to `RUN` elements end to end, in the order of `Quadrant`.
    #[inline(never)]
    fn write_rows<const W: usize>(
        &self,
        records: &[u64],
        layout: Layout,
        quadrants: [&mut [u8]; 4],
    ) {
        let plain = |records: &[u64], quadrants: [&mut [u8]; 4]| {
            for (quadrant, out) in Quadrant::ALL.into_iter().zip(quadrants) {
                self.write_plain::<W>(quadrant, records, layout, out);
            }
        };
        if self.is_plain() {
            return plain(records, quadrants);
        }
        let [xx, xz, zx, zz] = quadrants;
        for (record, at) in
            records.chunks(self.record_len()).zip((0..).step_by(layout.qubits * layout.width))
        {
            let own = [&mut xx[at..], &mut xz[at..], &mut zx[at..], &mut zz[at..]];
            match self.element(record) {
                element if element.power() != 0 => element.write_frobenius_rows::<W>(layout, own),
                _ if self.has_windows() => plain(record, own),
                element => element.write_shifted_rows::<W>(layout, own),
            }
        }
    }

    /// How many elements `scratch_words` takes best, as their rows fit in the nearest cache.
    pub(crate) fn scratch_run(&self) -> usize {
        (512 / (self.qubits() * self.field().words())).clamp(1, RUN)
    }

    /// The quadrants of up to `RUN` elements in `scratch`, with each row as whole little-endian
    /// words.
    pub(crate) fn scratch_words<'a>(
        &self,
        records: &[u64],
        scratch: &'a mut Scratch,
    ) -> [&'a [[u8; 8]]; 4] {
        let (m, words) = (self.qubits(), self.field().words());
        // Room after each quadrant lets its last rows be written as quickly as the others.
        let rows = records.len() / self.record_len() * m;
        let room = 8 * words * (rows + 16);
        scratch.resize(4 * room, 0);
        let (mut rest, layout) = (&mut scratch[..], Layout { qubits: m, width: 8 * words });
        let mut quadrants = [0; 4].map(|_| rest.split_off_mut(..room).expect("room for four"));
        let [xx, xz, zx, zz] = &mut quadrants;
        with_power_of_two!(words, W => self.write_rows::<W>(records, layout, [xx, xz, zx, zz]));
        quadrants.map(|quadrant| &quadrant.as_chunks().0[..rows * words])
    }

    /// Writes the quadrants of any number of elements end to end, at as few bytes a row as hold it.
    /// Any bytes after them may change.
    #[inline(always)]
    pub(crate) fn write_packed<const W: usize>(
        &self,
        records: &[u64],
        quadrants: [&mut [u8]; 4],
        scratch: &mut Scratch,
    ) {
        let (m, width) = (self.qubits(), self.qubits().div_ceil(8));
        let (layout, count) =
            (Layout { qubits: m, width: width.max(8) }, (RUN * 8192 / (m * width)).clamp(1, RUN));
        let runs = records.chunks(count * self.record_len()).zip((0..).step_by(count * m * width));
        if !self.is_plain() {
            let [xx, xz, zx, zz] = quadrants;
            for (run, at) in runs {
                let own = [&mut xx[at..], &mut xz[at..], &mut zx[at..], &mut zz[at..]];
                if width == layout.width {
                    self.write_rows::<W>(run, layout, own);
                } else {
                    for (out, rows) in own.into_iter().zip(self.scratch_words(run, scratch)) {
                        squeeze(rows, width, out);
                    }
                }
            }
            return;
        }
        // With one quadrant after another, the table of its series stays in the nearest cache.
        for (quadrant, out) in Quadrant::ALL.into_iter().zip(quadrants) {
            for (run, at) in runs.clone() {
                if width == layout.width {
                    self.write_plain::<W>(quadrant, run, layout, &mut out[at..]);
                } else {
                    let rows = run.len() / self.record_len() * m;
                    scratch.resize(8 * (rows + 16), 0);
                    self.write_plain::<W>(quadrant, run, layout, scratch);
                    squeeze(&scratch.as_chunks().0[..rows], width, &mut out[at..]);
                }
            }
        }
    }
}

impl Element<'_> {
    /// For an element without a Frobenius power, over any modulus.
    fn write_shifted_rows<const W: usize>(self, layout: Layout, [xx, xz, zx, zz]: [&mut [u8]; 4]) {
        let (design, field, [.., c, d]) = (self.design, self.design.field(), self.matrix());
        let last_z = &mut [[[0; W]; 2]];
        design.write_plain::<W>(Quadrant::XToZ, self.record, layout, xz);
        design.write_series(Quadrant::ZToZ, self.record, last_z);
        let firsts = [field.square(d), field.mul(&field.square(c), field.last_dual())];
        vectorized!(write_shifted(field, layout, (firsts, &last_z[0]), [xx, zx, zz]));
    }

    /// The bytes of its `Tableau`.
    pub fn to_bytes(self) -> Vec<u8> {
        let (m, words) = (self.design.qubits(), self.design.field().words());
        let (width, scratch) = (m.div_ceil(8), &mut Vec::new());
        let mut bytes = vec![0; (4 * m + 2) * width];
        let mut rest = &mut bytes[..];
        let quadrants = [0; 4].map(|_| rest.split_off_mut(..m * width).expect("room for four"));
        with_power_of_two!(words, W => self.design.write_packed::<W>(self.record, quadrants, scratch));
        rest.chunks_mut(width)
            .zip(self.signs().chunks(words))
            .for_each(|(out, half)| bits::write_bytes(out, half));
        bytes
    }
}
