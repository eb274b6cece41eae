//! The rows of an element's symplectic matrix (the paper's Lemma `Pstar_structure`).
//!
//! Write a Pauli as two field elements: x in the polynomial basis and ζ in the dual one. An
//! element takes (x, ζ) to (x d² + ζ c², x b² + ζ a²), after the inverse Frobenius map.
//!
//! So each quadrant depends on one parameter, and its rows are that parameter's square times a
//! basis. `windows` writes them for a sparse modulus, `recurrence` for any other, and `frobenius`
//! for an element with a Frobenius power.

use super::element::parameter;
use super::layout::RowLayout;
use super::windows::{MARGIN, MAX_TERMS};
use super::{Design, Element};
use crate::MAX_QUBITS;
use crate::clifford::Quadrant;
use crate::cpu::{squeeze, vectorized};
use crate::gf2::bits;

/// Room for an element's rows.
pub type Scratch = Vec<u8>;

/// The words of series that are found at a time. The longest series just fits.
const SERIES_WORDS: usize = 2 * MAX_QUBITS / 64;

impl Design {
    /// The most elements that one call takes. Their series are all found before any row.
    fn longest_run(&self) -> usize {
        (SERIES_WORDS / self.series_len()).min(8)
    }

    /// Whether `write_windows` serves every quadrant of an element without a Frobenius power.
    fn is_sparse(&self) -> bool {
        self.exponents.len() <= MAX_TERMS
    }

    /// Writes one quadrant of each of a run of elements without Frobenius powers, end to end.
    ///
    /// The upper rows rise by powers of α. The lower ones fall by Horner's rule on the modulus.
    fn write_windows(
        &self,
        quadrant: Quadrant,
        records: &[u64],
        layout: RowLayout,
        out: &mut [u8],
    ) {
        let (count, len) = (records.len() / self.record_len(), self.series_len());
        let series = &mut [0; SERIES_WORDS + 2 * MARGIN][..count * len + 2 * MARGIN];
        let parameters = &records[self.field.words() * parameter(quadrant)..];
        self.write_series(quadrant, parameters, &mut series[MARGIN..][..count * len]);
        let falling = matches!(quadrant, Quadrant::XToX | Quadrant::ZToZ);
        self.windows[quadrant as usize % 2].write((series, len), falling, layout, out);
        if matches!(quadrant, Quadrant::ZToX | Quadrant::ZToZ) {
            layout.add_horner_terms(&self.exponents, count, out);
        }
    }

    /// Writes the quadrants of a run of elements end to end, in the order of `Quadrant`.
    fn write_rows(&self, records: &[u64], layout: RowLayout, quadrants: [&mut [u8]; 4]) {
        let by_windows = |records: &[u64], quadrants: [&mut [u8]; 4]| {
            for (quadrant, out) in Quadrant::ALL.into_iter().zip(quadrants) {
                self.write_windows(quadrant, records, layout, out);
            }
        };
        if self.is_sparse() && !self.frobenius {
            return by_windows(records, quadrants);
        }
        let [xx, xz, zx, zz] = quadrants;
        for (record, at) in
            records.chunks(self.record_len()).zip((0..).step_by(layout.qubits * layout.width))
        {
            let [xx, xz, zx, zz] = [&mut xx[at..], &mut xz[at..], &mut zx[at..], &mut zz[at..]];
            match self.element(record) {
                element if element.power() != 0 => {
                    element.write_frobenius_rows(layout, [xx, xz, zx, zz])
                }
                _ if self.is_sparse() => by_windows(record, [xx, xz, zx, zz]),
                element => {
                    self.write_windows(Quadrant::XToZ, record, layout, xz);
                    element.write_by_recurrence(layout, [xx, zx, zz]);
                }
            }
        }
    }

    /// How many elements `scratch_words` takes best, as their rows fit in the nearest cache.
    pub(crate) fn scratch_run(&self) -> usize {
        (512 / (self.qubits() * self.field().words())).clamp(1, self.longest_run())
    }

    /// The quadrants of a run of elements in `scratch`, with each row as whole little-endian
    /// words. At least 16 rows of no meaning follow each quadrant.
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
        let (mut rest, layout) = (&mut scratch[..], RowLayout { qubits: m, width: 8 * words });
        let mut quadrants = [0; 4].map(|_| rest.split_off_mut(..room).expect("room for four"));
        let [xx, xz, zx, zz] = &mut quadrants;
        self.write_rows(records, layout, [xx, xz, zx, zz]);
        quadrants.map(|quadrant| quadrant.as_chunks().0)
    }

    /// Writes the quadrants of any number of elements end to end, at as few bytes a row as hold it.
    /// Any bytes after them may change.
    pub(crate) fn write_packed(
        &self,
        records: &[u64],
        [xx, xz, zx, zz]: [&mut [u8]; 4],
        scratch: &mut Scratch,
    ) {
        let (m, width, count) = (self.qubits(), self.qubits().div_ceil(8), self.longest_run());
        let runs = records.chunks(count * self.record_len());
        for (run, at) in runs.zip((0..).step_by(count * m * width)) {
            let outs = [&mut xx[at..], &mut xz[at..], &mut zx[at..], &mut zz[at..]];
            if width >= 8 {
                self.write_rows(run, RowLayout { qubits: m, width }, outs);
                continue;
            }
            let rows = run.len() / self.record_len() * m;
            for (out, words) in outs.into_iter().zip(self.scratch_words(run, scratch)) {
                vectorized!(squeeze(&words[..rows], width, out));
            }
        }
    }
}

impl Element<'_> {
    /// The bytes of its `Tableau`.
    pub fn to_bytes(self) -> Vec<u8> {
        let (m, words) = (self.design.qubits(), self.design.field().words());
        let (width, scratch) = (m.div_ceil(8), &mut Vec::new());
        let mut bytes = vec![0; (4 * m + 2) * width];
        let mut rest = &mut bytes[..];
        let quadrants = [0; 4].map(|_| rest.split_off_mut(..m * width).expect("room for four"));
        self.design.write_packed(self.record, quadrants, scratch);
        rest.chunks_mut(width)
            .zip(self.signs().chunks(words))
            .for_each(|(out, half)| bits::write_bytes(out, half));
        bytes
    }
}
