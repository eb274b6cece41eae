//! The sequences onto which an element's rows are windows.
//!
//! The upper quadrants start at their first row and the lower ones at their last. A quadrant's
//! *series* is the first 2m digits of its start over the modulus p, as a series in 1 / x.
//!
//! A Z part is taken times p'(α), with the first digit lowest. Then the part times α^j is the
//! window at j. An X part has the first digit highest and lacks the last. Then the part times α^j
//! is the window at m - 1 - j, times p and divided by x^m.
//!
//! For example, with p = x² + x + 1 the start 1 gives 1 / p = x⁻² + x⁻³ + x⁻⁵ + …, whose first four
//! digits are 0, 1, 1, 0.

use super::Design;
use super::tables::Tables;
use crate::clifford::Quadrant;
use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::bits;

/// Up to here the series come from tables, which take up to 1 MB. They make a tableau about twice as
/// quick on 64 qubits, and more so on the portable path.
const MAX_TABULATED_QUBITS: usize = 512;

impl Design {
    /// The words that a series takes, in whole vectors.
    #[inline(always)]
    pub(super) fn series_len(&self) -> usize {
        (2 * self.field.words()).next_multiple_of(4)
    }

    /// Writes this quadrant's series end to end, for `parameters` that lie a record's length apart.
    #[inline(never)]
    pub(super) fn write_series(&self, quadrant: Quadrant, parameters: &[u64], series: &mut [u64]) {
        let (field, words, len) = (self.field(), self.field.words(), self.series_len());
        let pairs = parameters.chunks(self.record_len()).zip(series.chunks_exact_mut(len));
        if field.degree() > MAX_TABULATED_QUBITS {
            return pairs.for_each(|(z, series)| by_division(field, quadrant, &z[..words], series));
        }
        let images = |z: &[u64]| {
            Quadrant::ALL.map(|quadrant| {
                let mut image = vec![0; len];
                by_division(field, quadrant, z, &mut image);
                image
            })
        };
        let tables =
            self.series_tables.get_or_init(|| Tables::new(field.degree(), len / 4, &images));
        vectorized!(for (z, series) in pairs {
            for (index, vector) in series.as_chunks_mut().0.iter_mut().enumerate() {
                *vector = tables.vector(quadrant, index, &z[..words]);
            }
        });
    }
}

/// Writes a quadrant's series, from the parameter `z` that gives that quadrant.
fn by_division(field: &Field, quadrant: Quadrant, z: &[u64], series: &mut [u64]) {
    series.fill(0);
    let square = field.square(z);
    match quadrant {
        Quadrant::XToX => write_x_series(field, &square, series),
        Quadrant::XToZ => field.write_traces(&square, series),
        Quadrant::ZToX => write_x_series(field, &field.mul(&square, field.last_dual()), series),
        Quadrant::ZToZ => field.write_series(&square, series),
    }
}

/// Adds the series of an X part.
pub(super) fn write_x_series(field: &Field, x: &[u64], series: &mut [u64]) {
    let [first, second] = field.digits(x);
    bits::xor_window(series, &second, 1);
    bits::xor_shifted(series, &first, field.degree() - 1);
}
