//! The inner loops of Kerdock and Delsarte-Goethals codes: ranks and Walsh-Hadamard transforms.

use std::cmp::Reverse;

use crate::cpu::vectorized;
use crate::gf2::{Histogram, bits, narrow_rank};
use crate::job::shares;
use crate::{Job, Result};

/// The subset that a position of the Gray code stands for. Neighbours differ in one member.
fn gray(position: usize) -> u64 {
    (position ^ position >> 1) as u64
}

/// The ranks of `offset` plus each sum of `basis` matrices, all given as rows of one word.
pub fn coset_ranks(offset: &[u64], basis: &[Vec<u64>], job: &Job) -> Result<Histogram> {
    const BETWEEN_CHECKS: usize = 1 << 12;
    let parts = job.map(shares(1 << basis.len()), |span| {
        let (mut matrix, mut scratch) = (offset.to_vec(), offset.to_vec());
        bits::ones(&[gray(span.start)]).for_each(|i| bits::xor_into(&mut matrix, &basis[i]));
        let mut counts = Histogram::default();
        vectorized!({
            for position in span {
                if position % BETWEEN_CHECKS == BETWEEN_CHECKS - 1 {
                    job.check()?;
                    job.advance(BETWEEN_CHECKS);
                }
                scratch.copy_from_slice(&matrix);
                counts.add(narrow_rank(&mut scratch), 1);
                if let Some(next) = basis.get(position.trailing_ones() as usize) {
                    bits::xor_into(&mut matrix, next);
                }
            }
            Ok(counts)
        })
    })?;
    Ok(parts.into_iter().sum())
}

/// In place, on complex integers.
#[inline(always)]
fn walsh_hadamard(values: &mut [[i32; 2]]) {
    let mut half = 1;
    while half < values.len() {
        for block in values.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for (a, b) in low.as_flattened_mut().iter_mut().zip(high.as_flattened_mut()) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
        half *= 2;
    }
}

/// The codeword Σ forms + 2wx + κ, with the forms chosen by the bits of `selection`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Codeword {
    pub selection: u64,
    pub w: usize,
    pub kappa: usize,
}

/// The codeword nearest to a Z4 word in the Lee metric; among equals, the least.
///
/// The distance is the length less the real part of the inner product of the two phase vectors,
/// and one transform gives those of a whole coset of the first-order Reed-Muller code.
pub fn nearest_codeword(word: &[u8], forms: &[&[u8]], job: &Job) -> Result<Codeword> {
    const POWERS_OF_I: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
    let parts = job.map(shares(1 << forms.len()), |span| {
        let (mut rest, mut spectrum) = (word.to_vec(), vec![[0; 2]; word.len()]);
        let (mut best, mut subtracted) =
            ((Reverse(-1), Codeword { selection: 0, w: 0, kappa: 0 }), 0);
        vectorized!({
            for selection in span.map(gray) {
                job.check()?;
                for i in bits::ones(&[selection ^ subtracted]) {
                    let sign = if selection >> i & 1 == 1 { 3 } else { 1 };
                    rest.iter_mut()
                        .zip(forms[i])
                        .for_each(|(r, f)| *r = r.wrapping_add(f.wrapping_mul(sign)));
                }
                subtracted = selection;
                spectrum
                    .iter_mut()
                    .zip(&rest)
                    .for_each(|(s, r)| *s = POWERS_OF_I[usize::from(r % 4)]);
                walsh_hadamard(&mut spectrum);
                let parts = spectrum.as_flattened();
                let peak = parts.iter().fold(0, |peak, part| part.abs().max(peak));
                if Reverse(peak) <= best.0 {
                    let at = parts.iter().position(|part| part.abs() == peak).unwrap_or(0);
                    let kappa = at % 2 + 2 * usize::from(parts[at] < 0);
                    best = best.min((Reverse(peak), Codeword { selection, w: at / 2, kappa }));
                }
            }
            Ok(best)
        })
    })?;
    Ok(parts.into_iter().min().expect("at least one coset").1)
}
