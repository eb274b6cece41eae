//! The sequences onto which an element's rows are windows.
//!
//! The upper quadrants start at their first row and the lower ones at their last. A quadrant's
//! *series* is the first 2m digits of its start over the modulus p, as a series in 1 / x.
//!
//! A Z part is taken times p'(α), with the first digit lowest. Then the part times α^j is the
//! window at j. An X part has the first digit highest and lacks the last. Then the part times α^j
//! is the window at m - 1 - j, times p and divided by x^m.

use super::Design;
use super::tables::Tables;
use crate::field::Field;
use crate::gf2::arithmetic::{Arithmetic, with_arithmetic};
use crate::gf2::bits;

/// Up to this many words, tables are quicker than the field. They take up to 1 MB.
const MAX_TABULATED_WORDS: usize = 8;

/// A sequence of up to 2m bits.
pub(super) type Sequence<const W: usize> = [[u64; W]; 2];

impl Design {
    /// The series of each quadrant of the element with this matrix.
    #[inline(always)]
    pub(super) fn series<const W: usize>(&self, [a, b, c, d]: [&[u64]; 4]) -> [Sequence<W>; 4] {
        let field = self.field();
        if W > MAX_TABULATED_WORDS {
            return by_division::<W>(field, [a, b, c, d]);
        }
        let images =
            |z: &[u64]| by_division::<W>(field, [z; 4]).map(|own| own.as_flattened().to_vec());
        self.series_tables
            .get_or_init(|| Tables::new(field.degree(), W.div_ceil(2), &images))
            .sequences([d, b, c, a])
    }
}

#[inline(always)]
fn by_division<const W: usize>(field: &Field, [a, b, c, d]: [&[u64]; 4]) -> [Sequence<W>; 4] {
    let mut series = [[[0; W]; 2]; 4];
    with_arithmetic!(field, W, ring => {
        let (a, b) = (ring.squared(&ring.load(a)), ring.squared(&ring.load(b)));
        let (c, d) = (ring.squared(&ring.load(c)), ring.squared(&ring.load(d)));
        let b = ring.times(&b, &ring.load(field.derivative()));
        let c = ring.times(&c, &ring.load(field.last_dual()));
        field.write_series(ring, &b, series[1].as_flattened_mut());
        field.write_series(ring, &a, series[3].as_flattened_mut());
        write_x_series(field, ring, &d, series[0].as_flattened_mut());
        write_x_series(field, ring, &c, series[2].as_flattened_mut());
    });
    series
}

#[inline(always)]
pub(super) fn write_x_series<A: Arithmetic>(
    field: &Field,
    ring: A,
    x: &A::Value,
    series: &mut [u64],
) {
    let first = ring.quotient(x);
    bits::xor_window(series, ring.quotient(&ring.remainder(&first)).as_ref(), 1);
    bits::xor_shifted(series, first.as_ref(), field.degree() - 1);
}
