//! The paper's three figures, which count lines of a listing.
//!
//! Matrices are bit-sliced: an entry is 256 bits, one for each of 256 consecutive values of z.

use std::ops::Range;

use crate::cpu::vectorized;
use crate::field::Field;
use crate::gf2::{BitMatrix, bits};
use crate::job::shares;
use crate::{Job, Result};

pub const MAX_PAPER_QUBITS: usize = 40;

const SLICE_BITS: usize = 8;
type Slice = [u64; 4];

macro_rules! sliced {
    ($i:ident => $word:expr) => {{
        let mut out: Slice = [0; 4];
        for ($i, slot) in out.iter_mut().enumerate() {
            *slot = $word;
        }
        out
    }};
}

/// 256 counters, by binary digit. They hold 40² + 1.
#[derive(Default)]
struct Counters([Slice; 11]);

impl Counters {
    #[inline(always)]
    fn add(&mut self, mut carry: Slice) {
        for digit in &mut self.0 {
            (*digit, carry) =
                (sliced!(i => digit[i] ^ carry[i]), sliced!(i => digit[i] & carry[i]));
        }
    }

    #[inline(always)]
    fn most(&self) -> u32 {
        let mut leaders = [u64::MAX; 4];
        self.0.iter().rev().fold(0, |most, digit| {
            let ahead = sliced!(i => leaders[i] & digit[i]);
            if !bits::is_zero(&ahead) {
                leaders = ahead;
            }
            2 * most + u32::from(!bits::is_zero(&ahead))
        })
    }
}

/// T_P: a line for each CZ, and one for all S gates.
#[inline(always)]
fn phase_lines(matrix: &[Slice], m: usize) -> u32 {
    let (mut lines, mut diagonal) = (Counters::default(), [0; 4]);
    for (index, row) in matrix.chunks_exact(m).enumerate() {
        diagonal = sliced!(i => diagonal[i] | row[index][i]);
        for &entry in &row[index + 1..] {
            lines.add(entry);
        }
    }
    lines.add(diagonal);
    lines.most()
}

/// L_Q: a line for each off-diagonal 1 of the LU factors, and one if rows were exchanged.
#[inline(always)]
fn linear_lines(matrix: &mut [Slice], m: usize) -> u32 {
    let (mut lines, mut exchanged) = (Counters::default(), [0; 4]);
    for k in 0..m {
        let (pivot_row, below) = matrix[k * m..].split_at_mut(m);
        let pivot_row = &mut pivot_row[k..];
        for row in below.chunks_exact_mut(m) {
            if pivot_row[0] == [u64::MAX; 4] {
                break;
            }
            let chosen = sliced!(i => !pivot_row[0][i] & row[k][i]);
            exchanged = sliced!(i => exchanged[i] | chosen[i]);
            for (upper, lower) in pivot_row.iter_mut().zip(&mut row[k..]) {
                let difference = sliced!(i => (upper[i] ^ lower[i]) & chosen[i]);
                *upper = sliced!(i => upper[i] ^ difference[i]);
                *lower = sliced!(i => lower[i] ^ difference[i]);
            }
        }
        for &entry in &pivot_row[1..] {
            lines.add(entry);
        }
        for row in below.chunks_exact_mut(m) {
            let multiplier = row[k];
            lines.add(multiplier);
            for (entry, upper) in row[k + 1..].iter_mut().zip(&pivot_row[1..]) {
                *entry = sliced!(i => entry[i] ^ upper[i] & multiplier[i]);
            }
        }
    }
    lines.add(exchanged);
    lines.most()
}

/// Adds `matrix` in the lanes that `lanes` selects.
#[inline(always)]
fn add_sliced(entries: &mut [Slice], matrix: &BitMatrix, lanes: Slice) {
    for (index, row) in entries.chunks_exact_mut(matrix.num_cols()).enumerate() {
        let word = matrix.row(index)[0];
        for (j, entry) in row.iter_mut().enumerate() {
            *entry = sliced!(i => entry[i] ^ lanes[i] & bits::mask(word >> j));
        }
    }
}

/// The most lines of T with A_z W, and of L with A_z, over a range of z.
///
/// The range is widened to multiples of 256. z = 0 has no lines, so it does no harm.
pub fn worst_lines(field: &Field, values: Range<u64>, job: &Job) -> Result<[u32; 2]> {
    let m = field.degree();
    let matrices = |z: u64| [field.hankel_matrix(&[z]), field.mul_matrix(&[z])];
    // Both matrices are linear in z, so the part of its low bits is the same in every slice.
    let mut low_parts = [vec![[0; 4]; m * m], vec![[0; 4]; m * m]];
    for bit in 0..SLICE_BITS.min(m) {
        let mut lanes = [0; 4];
        (0..1 << SLICE_BITS).for_each(|lane| bits::flip_if(&mut lanes, lane, lane >> bit & 1 == 1));
        for (part, matrix) in low_parts.iter_mut().zip(matrices(1 << bit)) {
            add_sliced(part, &matrix, lanes);
        }
    }
    let (first, end) = (values.start >> SLICE_BITS, values.end.div_ceil(1 << SLICE_BITS));
    let parts = job.map(shares(end.saturating_sub(first) as usize), |span| {
        let (mut worst, mut entries) = ([0, 0], low_parts[0].clone());
        for slice in span {
            job.check()?;
            for (which, high_part) in
                matrices((first + slice as u64) << SLICE_BITS).iter().enumerate()
            {
                entries.copy_from_slice(&low_parts[which]);
                let lines = vectorized!({
                    add_sliced(&mut entries, high_part, [u64::MAX; 4]);
                    if which == 0 {
                        phase_lines(&entries, m)
                    } else {
                        linear_lines(&mut entries, m)
                    }
                });
                worst[which] = worst[which].max(lines);
            }
        }
        Ok(worst)
    })?;
    Ok([0, 1].map(|which| parts.iter().map(|worst| worst[which]).max().unwrap_or(0)))
}

/// The lines of L with W^-1.
pub fn w_inverse_lines(field: &Field) -> u32 {
    let m = field.degree();
    let mut entries = vec![[0; 4]; m * m];
    add_sliced(&mut entries, field.dual_basis(), [u64::MAX; 4]);
    linear_lines(&mut entries, m)
}
