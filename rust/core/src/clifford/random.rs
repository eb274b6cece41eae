//! Exactly uniform Cliffords. The order of the draws is part of the seeded stream: never change it.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Tableau;
use crate::cpu::{Vector, with_vector};
use crate::gf2::bits;
use crate::{Job, Result};

/// Element `index` of the stream with this key.
pub fn random_clifford(qubits: usize, key: &[u8; 32], index: u64, job: &Job) -> Result<Tableau> {
    let mut rng = ChaCha8Rng::from_seed(*key);
    rng.set_stream(index);
    // Two words share the work of finding each pair's case, which gains 1.5 times at 256 qubits.
    match qubits {
        ..=64 => with_vector!(V => sample::<V, 1>(qubits, &mut rng, job)),
        _ => with_vector!(V => sample::<V, 2>(qubits, &mut rng, job)),
    }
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

/// e + f in both places, for one word of a pair (e, f): the X and Z parts of e, then those of f.
#[inline(always)]
fn folded<V: Vector>(pair: V) -> V {
    let [ex, ez, fx, fz] = pair.words();
    pair ^ V::load(&[fx, fz, ex, ez])
}

/// The coefficients of a pair's e and f in a vector.
#[inline(always)]
fn two_bits(coefficients: &[u64], pair: usize) -> usize {
    (coefficients[pair / 32] >> (2 * (pair % 32)) & 3) as usize
}

/// Draws the coefficients of a first vector, not all zero, and returns the place of the highest.
#[inline(always)]
fn draw_first(rng: &mut ChaCha8Rng, coefficients: &mut [u64], free: usize) -> usize {
    loop {
        draw(rng, coefficients, free);
        if let Some(pivot) = bits::highest(&coefficients[..bits::words_for(free)]) {
            return pivot;
        }
    }
}

/// Removes the two bits of a pair as `swap_remove` does, and returns them.
#[inline(always)]
fn take_pair(coefficients: &mut [u64], pair: usize, last: usize) -> usize {
    let (removed, moved) = (two_bits(coefficients, pair), two_bits(coefficients, last));
    coefficients[pair / 32] ^= ((removed ^ moved) as u64) << (2 * (pair % 32));
    coefficients[last / 32] &= !(3 << (2 * (last % 32)));
    removed
}

/// The subgroup algorithm. `basis` holds pairs (e, f) that span the space still free; each step
/// picks a uniform first vector in it, then a uniform second one, and projects the rest off them.
///
/// The draws do not depend on the arithmetic, so one pass over the basis does three things: it sums
/// this step's second vector, projects, and sums the next step's first vector.
///
/// No word of a pair affects another, so the basis is kept in slices of `W` words, and each slice
/// has its own pass.
#[inline(always)]
fn sample<V: Vector, const W: usize>(m: usize, rng: &mut ChaCha8Rng, job: &Job) -> Result<Tableau> {
    const EVEN: u64 = u64::MAX / 3;
    const LOW: u64 = u64::MAX / 5;
    const CROSSED: [usize; 4] = [0, 2, 1, 3];
    let words = bits::words_for(m);
    // By two bits, all ones in e if the first is set, and in f if the second is.
    let masks = [V::zero(), V::load(&[!0, !0, 0, 0]), V::load(&[0, 0, !0, !0]), V::load(&[!0; 4])];
    let mut coefficients = smallvec::SmallVec::<[u64; 24]>::from_elem(0, 6 * words);
    let (mut first_bits, rest) = coefficients.split_at_mut(2 * words);
    let (second_bits, mut next_bits) = rest.split_at_mut(2 * words);
    let mut pivot = draw_first(rng, first_bits, 2 * m);
    // After each slice's pairs comes its share of the next first vector.
    let mut basis = vec![[V::zero(); W]; (m + 1) * words.div_ceil(W)];
    for j in 0..m {
        let (pairs, i, bit) = (&mut basis[j / 64 / W * (m + 1)..], j / 64 % W, 1 << (j % 64));
        pairs[j][i] = V::load(&[bit, 0, 0, bit]);
        pairs[m][i] = pairs[m][i] ^ pairs[j][i] & masks[two_bits(first_bits, j)];
    }
    let (mut tableau, mut changes) = (Tableau::blank(m), [[V::zero(); W]; 16]);
    let by_second: [V; 16] = std::array::from_fn(|case| masks[case / 4]);
    for left in (0..m).rev() {
        job.check()?;
        draw(rng, second_bits, 2 * left + 2);
        let next_pivot = if left > 0 { draw_first(rng, next_bits, 2 * left) } else { 0 };
        take_pair(first_bits, pivot / 2, left);
        let with_first = take_pair(second_bits, pivot / 2, left) & 1;
        for (slice, pairs) in basis.chunks_exact_mut(m + 1).enumerate() {
            let (mut first, mut partner) = (pairs[m], pairs[pivot / 2]);
            pairs[pivot / 2] = pairs[left];
            for i in 0..W {
                (first[i], partner[i]) =
                    (folded(first[i]), folded(partner[i] & masks[2 - pivot % 2]));
                // What a pair gains, by its two bits in the first vector and its two in the second.
                for (case, change) in changes.iter_mut().enumerate() {
                    change[i] =
                        partner[i] & masks[CROSSED[case % 4]] ^ first[i] & masks[CROSSED[case / 4]];
                }
            }
            let (mut second_sum, mut next_sum, mut crossings) = ([V::zero(); W], [V::zero(); W], 0);
            for (run, pairs) in pairs[..left].chunks_mut(32).enumerate() {
                let (c, d, mut next) = (first_bits[run], second_bits[run], next_bits[run]);
                crossings ^= (c & d >> 1 ^ c >> 1 & d) & EVEN;
                // The cases of the even pairs and of the odd ones, at four bits each.
                let (mut cases, mut others) = (c & LOW | (d & LOW) << 2, c >> 2 & LOW | d & !LOW);
                for pair in pairs {
                    let case = (cases & 15) as usize;
                    for i in 0..W {
                        second_sum[i] = second_sum[i] ^ pair[i] & by_second[case];
                        pair[i] = pair[i] ^ changes[case][i];
                        next_sum[i] = next_sum[i] ^ pair[i] & masks[(next & 3) as usize];
                    }
                    (cases, others, next) = (others, cases >> 4, next >> 2);
                }
            }
            for (i, word) in (0..W).zip(W * slice..words) {
                // The second vector was summed before the pairs gained the partner, which cancels
                // in twos.
                let second = folded(second_sum[i])
                    ^ partner[i] & masks[3 * usize::from(crossings.count_ones() % 2 == 0)]
                    ^ first[i] & masks[3 * with_first];
                for (row, image) in [(m - 1 - left, first[i]), (2 * m - 1 - left, second)] {
                    let ([x, z, ..], row) = (image.words(), tableau.row_mut(row));
                    (row[word], row[words + word]) = (x, z);
                }
            }
            pairs[m] = next_sum;
        }
        pivot = next_pivot;
        std::mem::swap(&mut first_bits, &mut next_bits);
    }
    for half in tableau.row_mut(2 * m).chunks_exact_mut(words) {
        draw(rng, half, m);
    }
    Ok(tableau)
}
