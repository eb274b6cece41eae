//! Rows for a modulus p with many terms, each from the row before it.
//!
//! The rows of XToX are r, rα, rα², …, and a product with α is a shift up, plus p where a bit falls
//! out. The lower quadrants start at their last row r and follow Horner's rule on p:
//!
//! ```text
//! row(j - 1) = row(j) α + p_j r
//! ```
//!
//! A Z part is in the dual basis, where a product with α is a shift down, and the new highest bit
//! is the row's dot product with p. On a dense modulus this is two to twenty times as quick as the
//! products of `frobenius`, which could serve too.

use super::Element;
use super::layout::RowLayout;
use crate::MAX_QUBITS;
use crate::cpu::with_width;
use crate::field::Field;
use crate::gf2::{Words, bits};

/// `starts` has the first row of XToX, and the last rows of ZToX and ZToZ. A row has `W` words, or
/// fewer if `W` is the most that any has.
#[inline(always)]
fn write_rows<const W: usize>(
    field: &Field,
    layout: RowLayout,
    starts: &[Words; 3],
    [xx, zx, zz]: [&mut [u8]; 3],
) {
    let (m, words) = (layout.qubits, if W <= 4 { W } else { field.words() });
    // With the x^m bit, which clears the bit that a shift pushes out.
    let (modulus, top) = (&field.modulus()[..words], (m - 1) % 64);
    let times_alpha = |x: &[u64; W], next: &mut [u64; W]| {
        let overflow = bits::mask(x[words - 1] >> top);
        next[0] = x[0] << 1 ^ modulus[0] & overflow;
        for i in 1..words {
            next[i] = (x[i] << 1 | x[i - 1] >> 63) ^ modulus[i] & overflow;
        }
    };
    let [mut x, last_x, last_z]: [[u64; W]; 3] = starts.each_ref().map(|row| bits::load(row));
    let mut next = [0; W];
    for j in 0..m {
        layout.put(xx, j, &x[..words]);
        times_alpha(&x, &mut next);
        x[..words].copy_from_slice(&next[..words]);
    }
    let (mut x, mut z) = (last_x, last_z);
    for j in (0..m).rev() {
        layout.put(zx, j, &x[..words]);
        layout.put(zz, j, &z[..words]);
        let (term, highest) = (bits::mask(modulus[j / 64] >> (j % 64)), bits::dot(&z, modulus));
        times_alpha(&x, &mut next);
        for i in 0..words {
            x[i] = next[i] ^ last_x[i] & term;
        }
        for i in 0..words - 1 {
            z[i] = (z[i] >> 1 | z[i + 1] << 63) ^ last_z[i] & term;
        }
        z[words - 1] = z[words - 1] >> 1 ^ u64::from(highest) << top ^ last_z[words - 1] & term;
    }
}

impl Element<'_> {
    /// Writes XToX, ZToX and ZToZ, for an element without a Frobenius power.
    pub(super) fn write_by_recurrence(self, layout: RowLayout, quadrants: [&mut [u8]; 3]) {
        let (field, [a, _, c, d]) = (self.design.field(), self.matrix());
        let mut series = bits::zeros(2 * field.words());
        field.write_series(&field.square(a), &mut series);
        let starts = [
            field.square(d),
            field.mul(&field.square(c), field.last_dual()),
            bits::window(&series, 0, layout.qubits),
        ];
        with_width!(field.words(), [1 2 3 4] else MAX_QUBITS / 64, W => {
            write_rows::<W>(field, layout, &starts, quadrants)
        });
    }
}
