//! The inner loops of Kerdock and Delsarte-Goethals codes: ranks and decoding.

use std::cmp::Reverse;

use crate::cpu::vectorized;
use crate::gf2::{Histogram, bits, narrow_rank};
use crate::hadamard::transform;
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
    // Single precision is exact for sums of up to 2^24 of these.
    const POWERS_OF_I: [[f32; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    let parts = job.map(shares(1 << forms.len()), |span| {
        let (mut rest, mut spectrum) = (word.to_vec(), vec![[0.0; 2]; word.len()]);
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
                transform(spectrum.as_flattened_mut(), !1);
                let parts = spectrum.as_flattened();
                // The bits of positive floats sort as they do, and compare in vectors.
                let size = |part: &f32| part.abs().to_bits() as i32;
                let peak = parts.iter().fold(0, |peak, part| size(part).max(peak));
                if Reverse(peak) <= best.0 {
                    let at = parts.iter().position(|part| size(part) == peak).unwrap_or(0);
                    let kappa = at % 2 + 2 * usize::from(parts[at] < 0.0);
                    best = best.min((Reverse(peak), Codeword { selection, w: at / 2, kappa }));
                }
            }
            Ok(best)
        })
    })?;
    Ok(parts.into_iter().min().expect("at least one coset").1)
}
