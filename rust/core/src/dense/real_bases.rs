//! Inner products with the real Kerdock bases, each a Hadamard matrix with signs on its rows.

use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::hadamard::{Float, transform};
use crate::job::shares;
use crate::{Job, Result};

/// For each vector and each of these `bases`, writes its products with the basis's columns.
///
/// The signs of basis z are the Gray image of the sum of the Z4 `forms` that the bits of z name.
/// The basis past those is the identity.
pub fn write_real_products<T: Float>(
    forms: &[u8],
    size: usize,
    bases: &[usize],
    vectors: &[T],
    mut out: &mut [T],
    job: &Job,
) -> Result<()> {
    let forms: Vec<Vec<u8>> =
        forms.chunks(size / 2).map(|form| form.iter().flat_map(|&d| [d, d]).collect()).collect();
    let (count, scale) = (out.len() / size, T::of(1.0 / (size as f64).sqrt()));
    let parts = shares(count).map(|span| (span.start, out.split_off_mut(..span.len() * size)));
    job.map(parts, |(first, rows)| {
        // The Gray image of a digit is its high bit, and then that of the next digit up.
        let (mut digits, mut added) = ([0_u8, 1].repeat(size / 2), 0);
        for (at, row) in (first..).zip(rows.expect("the shares add up").chunks_mut(size)) {
            job.check()?;
            let (vector, z) =
                (&vectors[at / bases.len() * size..][..size], bases[at % bases.len()]);
            if z == size / 2 {
                row.copy_from_slice(vector);
                continue;
            }
            vectorized!({
                for i in bits::ones(&[(z ^ added) as u64]) {
                    let sign = if z >> i & 1 == 1 { 1 } else { 3 };
                    for (digit, form) in digits.iter_mut().zip(&forms[i]) {
                        *digit = digit.wrapping_add(form.wrapping_mul(sign));
                    }
                }
                for ((slot, &value), digit) in row.iter_mut().zip(vector).zip(&digits) {
                    *slot = value * if digit & 2 == 0 { scale } else { -scale };
                }
            });
            added = z;
            transform(row, usize::MAX);
        }
        Ok(())
    })?;
    Ok(())
}
