//! Exactly uniform Cliffords. The order of the draws is part of the seeded stream: never change it.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Tableau;
use crate::cpu::with_width;
use crate::gf2::bits;
use crate::{Job, Result};

type Row<const W: usize> = [[u64; W]; 2];

/// Element `index` of the stream with this key.
pub fn random_clifford(qubits: usize, key: &[u8; 32], index: u64, job: &Job) -> Result<Tableau> {
    let mut rng = ChaCha8Rng::from_seed(*key);
    rng.set_stream(index);
    with_width!(bits::words_for(qubits), W => sample::<W>(qubits, &mut rng, job))
}

#[cfg(test)]
pub(crate) fn random_unsigned(qubits: usize, index: u64) -> Tableau {
    let mut tableau = random_clifford(qubits, &[9; 32], index, &Job::default()).unwrap();
    tableau.row_mut(2 * qubits).fill(0);
    tableau
}

#[inline(always)]
fn draw(rng: &mut ChaCha8Rng, target: &mut [u64], len: usize) {
    let target = &mut target[..bits::words_for(len)];
    target.fill_with(|| rng.next_u64());
    target[target.len() - 1] &= bits::tail_mask(len);
}

#[inline(always)]
fn add_if<const W: usize>(target: &mut Row<W>, source: &Row<W>, bit: u64) {
    let mask = bits::mask(bit);
    for (t, s) in target.as_flattened_mut().iter_mut().zip(source.as_flattened()) {
        *t ^= s & mask;
    }
}

/// The subgroup algorithm. `basis` holds pairs (e, f) that span the space still free; each step
/// picks a uniform first vector in it, then a uniform partner, and projects the rest off them.
#[inline(always)]
fn sample<const W: usize>(m: usize, rng: &mut ChaCha8Rng, job: &Job) -> Result<Tableau> {
    let mut basis = vec![[[[0; W]; 2]; 2]; m];
    for (j, pair) in basis.iter_mut().enumerate() {
        bits::flip(&mut pair[0][0], j);
        bits::flip(&mut pair[1][1], j);
    }
    let (mut first_bits, mut second_bits) = ([[0; W]; 2], [[0; W]; 2]);
    let (first_bits, second_bits) = (first_bits.as_flattened_mut(), second_bits.as_flattened_mut());
    let two_bits = |vector: &[u64], pair: usize| vector[pair / 32] >> (2 * (pair % 32));
    let mut tableau = Tableau::blank(m);
    let words = tableau.words();
    for done in 0..m {
        job.check()?;
        let free = 2 * basis.len();
        let pivot = loop {
            draw(rng, first_bits, free);
            if let Some(pivot) = bits::highest(&first_bits[..bits::words_for(free)]) {
                break pivot;
            }
        };
        draw(rng, second_bits, free);

        let mut first = [[0; W]; 2];
        for (j, [e, f]) in basis.iter().enumerate() {
            add_if(&mut first, e, two_bits(first_bits, j));
            add_if(&mut first, f, two_bits(first_bits, j) >> 1);
        }
        let partner = basis[pivot / 2][pivot % 2 ^ 1];
        let mut second = partner;
        add_if(&mut second, &first, two_bits(second_bits, pivot / 2));
        for (j, [e, f]) in basis.iter_mut().enumerate() {
            if j != pivot / 2 {
                let (c, d) = (two_bits(first_bits, j), two_bits(second_bits, j));
                add_if(e, &partner, c >> 1);
                add_if(f, &partner, c);
                add_if(&mut second, e, d);
                add_if(&mut second, f, d >> 1);
                add_if(e, &first, d >> 1);
                add_if(f, &first, d);
            }
        }
        basis.swap_remove(pivot / 2);
        for (row, image) in [(done, first), (m + done, second)] {
            let (x, z) = tableau.row_mut(row).split_at_mut(words);
            bits::store(x, &image[0]);
            bits::store(z, &image[1]);
        }
    }
    for half in tableau.row_mut(2 * m).chunks_exact_mut(words) {
        draw(rng, half, m);
    }
    Ok(tableau)
}
