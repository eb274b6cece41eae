//! The sequences onto which an element's rows are windows.
//!
//! The upper quadrants start at their first row and the lower ones at their last. A quadrant's
//! *series* is the first 2m digits of its start over the modulus p, as a series in 1 / x.
//!
//! A Z part is taken times p'(α), with the first digit lowest. Then the part times α^j is the
//! window at j. An X part has the first digit highest and lacks the last. Then the part times α^j
//! is the window at m - 1 - j, times p and divided by x^m.

use super::Design;
use super::element::parameter;
use super::tables::Tables;
use crate::clifford::Quadrant;
use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::bits;

/// Up to this many words, tables are quicker than the field. They take up to 1 MB.
const MAX_TABULATED_WORDS: usize = 8;

/// A sequence of up to 2m bits.
pub(super) type Sequence<const W: usize> = [[u64; W]; 2];

impl Design {
    /// Fills `series` with this quadrant's, for as many records.
    #[inline(never)]
    pub(super) fn write_series<const W: usize>(
        &self,
        quadrant: Quadrant,
        records: &[u64],
        series: &mut [Sequence<W>],
    ) {
        let (field, words) = (self.field(), self.field.words());
        let (first, step) = (words * parameter(quadrant), self.record_len());
        let own = move |index: usize| &records[first + index * step..][..words];
        if W > MAX_TABULATED_WORDS {
            for (index, series) in series.iter_mut().enumerate() {
                by_division(field, quadrant, own(index), series.as_flattened_mut());
            }
            return;
        }
        let images = |z: &[u64]| {
            Quadrant::ALL.map(|quadrant| {
                let mut image = vec![0; 2 * W];
                by_division(field, quadrant, z, &mut image);
                image
            })
        };
        let tables =
            self.series_tables.get_or_init(|| Tables::new(field.degree(), W.div_ceil(2), &images));
        vectorized!(for (index, series) in series.iter_mut().enumerate() {
            *series = tables.sequence(quadrant, own(index));
        });
    }
}

/// Writes a quadrant's series, from its own parameter `z`.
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
