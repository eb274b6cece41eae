//! Exactly uniform Cliffords. The order of the draws is part of the seeded stream: never change it.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Tableau;
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::{Job, MAX_QUBITS, Result};

type Row<const W: usize> = [[u64; W]; 2];

/// Element `index` of the stream with this key.
pub fn random_clifford(qubits: usize, key: &[u8; 32], index: u64, job: &Job) -> Result<Tableau> {
    let mut rng = ChaCha8Rng::from_seed(*key);
    rng.set_stream(index);
    // A pair fills whole vectors at any width, and the time follows the width, so they lie close.
    macro_rules! widths {
        ($($width:literal)*) => {
            match bits::words_for(qubits) {
                $(words if words <= $width => vectorized!(sample::<$width>(qubits, &mut rng, job)),)*
                _ => vectorized!(sample::<{ MAX_QUBITS / 64 }>(qubits, &mut rng, job)),
            }
        };
    }
    widths!(1 2 3 4 5 6 8 10 12 16 24 32 48)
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

/// A pair (e, f) of the basis.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Pair<const W: usize>([Row<W>; 2]);

impl<const W: usize> Pair<W> {
    const ZERO: Self = Self([[[0; W]; 2]; 2]);
    /// By two bits, all ones in e if the first is set, and in f if the second is.
    const MASKS: [Self; 4] = {
        let (none, all) = ([[0; W]; 2], [[u64::MAX; W]; 2]);
        [Self([none, none]), Self([all, none]), Self([none, all]), Self([all, all])]
    };

    #[inline(always)]
    fn add(&mut self, other: &Self, mask: &Self) {
        let [other, mask] = [other, mask].map(|pair| pair.0.as_flattened().as_flattened());
        for (i, word) in self.0.as_flattened_mut().as_flattened_mut().iter_mut().enumerate() {
            *word ^= other[i] & mask[i];
        }
    }

    /// e + f, in both places.
    #[inline(always)]
    fn folded(&self) -> Self {
        let mut sum = Self([self.0[1], self.0[0]]);
        sum.add(self, &Self::MASKS[3]);
        sum
    }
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
    let two_bits = |at: usize| coefficients[at / 32] >> (2 * (at % 32)) & 3;
    let (own, moved) = (two_bits(pair), two_bits(last));
    coefficients[pair / 32] ^= (own ^ moved) << (2 * (pair % 32));
    coefficients[last / 32] &= !(3 << (2 * (last % 32)));
    own as usize
}

/// The subgroup algorithm. `basis` holds pairs (e, f) that span the space still free; each step
/// picks a uniform first vector in it, then a uniform second one, and projects the rest off them.
///
/// The draws do not depend on the arithmetic, so one pass over the basis does three things: it sums
/// this step's second vector, projects, and sums the next step's first vector.
#[inline(always)]
fn sample<const W: usize>(m: usize, rng: &mut ChaCha8Rng, job: &Job) -> Result<Tableau> {
    const EVEN: u64 = u64::MAX / 3;
    const LOW: u64 = u64::MAX / 5;
    let (mut basis, masks) = (vec![Pair::<W>::ZERO; m], &Pair::<W>::MASKS);
    let (mut first_bits, mut second_bits, mut next_bits) = ([[0; W]; 2], [[0; W]; 2], [[0; W]; 2]);
    let (mut first_bits, mut next_bits) =
        (first_bits.as_flattened_mut(), next_bits.as_flattened_mut());
    let second_bits = second_bits.as_flattened_mut();
    let mut pivot = draw_first(rng, first_bits, 2 * m);
    let mut first_sum = Pair::ZERO;
    for (j, pair) in basis.iter_mut().enumerate() {
        bits::flip(&mut pair.0[0][0], j);
        bits::flip(&mut pair.0[1][1], j);
        first_sum.add(pair, &masks[(first_bits[j / 32] >> (2 * (j % 32)) & 3) as usize]);
    }
    let (mut tableau, mut changes) = (Tableau::blank(m), [Pair::<W>::ZERO; 16]);
    let by_second: [Pair<W>; 16] = std::array::from_fn(|case| masks[case / 4]);
    let words = if W <= 6 { W } else { tableau.words() };
    for left in (0..m).rev() {
        job.check()?;
        draw(rng, second_bits, 2 * left + 2);
        let next_pivot = if left > 0 { draw_first(rng, next_bits, 2 * left) } else { 0 };
        let first = first_sum.folded();
        let partner = Pair([basis[pivot / 2].0[pivot % 2 ^ 1]; 2]);
        basis.swap_remove(pivot / 2);
        take_pair(first_bits, pivot / 2, left);
        let with_first = take_pair(second_bits, pivot / 2, left) & 1;
        // What a pair gains, by its two bits in the first vector and its two in the second.
        for (case, change) in changes.iter_mut().enumerate() {
            const CROSSED: [usize; 4] = [0, 2, 1, 3];
            *change = Pair::ZERO;
            change.add(&partner, &masks[CROSSED[case % 4]]);
            change.add(&first, &masks[CROSSED[case / 4]]);
        }
        let (mut second_sum, mut next_sum, mut crossings) = (Pair::ZERO, Pair::ZERO, 0);
        for (word, pairs) in basis.chunks_mut(32).enumerate() {
            let (c, d, mut next) = (first_bits[word], second_bits[word], next_bits[word]);
            crossings ^= (c & d >> 1 ^ c >> 1 & d) & EVEN;
            // The cases of the even pairs and of the odd ones, at four bits each.
            let (mut cases, mut others) = (c & LOW | (d & LOW) << 2, c >> 2 & LOW | d & !LOW);
            for pair in pairs {
                let (mut own, case) = (*pair, (cases & 15) as usize);
                second_sum.add(&own, &by_second[case]);
                own.add(&changes[case], &masks[3]);
                next_sum.add(&own, &masks[(next & 3) as usize]);
                (*pair, cases, others, next) = (own, others, cases >> 4, next >> 2);
            }
        }
        // The second vector was summed before the pairs gained the partner, which cancels in twos.
        let mut second = second_sum.folded();
        second.add(&partner, &masks[3 * usize::from(crossings.count_ones() % 2 == 0)]);
        second.add(&first, &masks[3 * with_first]);
        for (row, image) in [(m - 1 - left, &first.0[0]), (2 * m - 1 - left, &second.0[0])] {
            let (x, z) = tableau.row_mut(row)[..2 * words].split_at_mut(words);
            bits::store(x, &image[0]);
            bits::store(z, &image[1]);
        }
        (first_sum, pivot) = (next_sum, next_pivot);
        std::mem::swap(&mut first_bits, &mut next_bits);
    }
    for half in tableau.row_mut(2 * m).chunks_exact_mut(words) {
        draw(rng, half, m);
    }
    Ok(tableau)
}
