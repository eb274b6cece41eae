//! Many polynomials times one of twice their length, of which only the middle is wanted.
//!
//! For a factor f of N words and a polynomial g of 2N, word N + i of f g is the low half of
//! Σ f[k] g[N + i - k], plus the high half of the same sum for i - 1. That takes N (N + 1) products of
//! words, where the whole of f g takes 2N².

use zerocopy::IntoBytes;

use super::bits;
use crate::cpu::Multiplier;

/// Gives `visit` the index of each factor of N words, and words N to 2N of its product with `long`,
/// which has 2N words. `N` is that number, or 0 if it is not a constant.
///
/// Use it inside `vectorized!`. The products leave room for `visit` to run beside them.
#[inline(always)]
pub fn middle_products<const N: usize>(
    multiplier: Multiplier,
    long: &[u64],
    factors: &[u64],
    mut visit: impl FnMut(usize, &mut [u64]),
) {
    let words = if N == 0 { long.len() / 2 } else { N };
    if N == 0 && !multiplier.is_accelerated() {
        let mut products = vec![0; factors.len()];
        match words {
            1 => by_tables::<1>(long, factors, &mut products),
            2 => by_tables::<2>(long, factors, &mut products),
            _ => by_tables::<4>(long, factors, &mut products),
        }
        for (index, product) in products.chunks_exact_mut(words).enumerate() {
            visit(index, product);
        }
        return;
    }
    // Arrays of a fixed size stay in registers.
    let (mut fixed, mut any) = ([0; N], bits::zeros(words - N));
    let halves: [[u64; N]; 2] = [bits::load(&long[..N]), bits::load(&long[N..2 * N])];
    let (long, product) =
        if N == 0 { (long, &mut any[..]) } else { (halves.as_flattened(), &mut fixed[..]) };
    for (index, factor) in factors.chunks_exact(words).enumerate() {
        let mut below = multiplier.crosswise(factor, &long[..words]);
        for i in 0..words {
            let column = multiplier.crosswise(factor, &long[i + 1..][..words]);
            (product[i], below) = (column as u64 ^ (below >> 64) as u64, column);
        }
        visit(index, product);
    }
}

/// Adds the same to `products` without carry-less products, in pieces of `P` words. A table has the
/// multiples of two pieces of `long` by each byte, and it serves all bytes of one piece of a
/// factor.
#[inline(never)]
fn by_tables<const P: usize>(long: &[u64], factors: &[u64], products: &mut [u64]) {
    let (words, mut table) = (long.len() / 2, [[[0_u64; P]; 2]; 256]);
    for (target, source) in
        (0..words).step_by(P).flat_map(|t| (0..words).step_by(P).map(move |s| (t, s)))
    {
        let word = |i: usize| {
            long.get((words + target + i).wrapping_sub(source + P)).map_or(0, |&word| word)
        };
        for bit in 0..8 {
            let mut multiple = [[0; P]; 2];
            for (i, shifted) in multiple.as_flattened_mut().iter_mut().enumerate() {
                let below = if i == 0 { 0 } else { word(i - 1) };
                *shifted = (word(i) << bit | below >> 1 >> (63 - bit)).to_le();
            }
            let (done, next) = table.split_at_mut(1 << bit);
            for (entry, without) in next.iter_mut().zip(done) {
                let mut sum = multiple;
                bits::xor_into(sum.as_flattened_mut(), without.as_flattened());
                *entry = sum;
            }
        }
        for (factor, product) in factors.chunks_exact(words).zip(products.chunks_exact_mut(words)) {
            let mut sum = [0; P];
            for (index, selection) in factor[source..].iter().enumerate().take(P) {
                for (place, byte) in (8 * index..).zip(selection.to_le_bytes()) {
                    let window = &table[usize::from(byte)].as_bytes()[8 * P - place..][..8 * P];
                    for (total, &bytes) in sum.iter_mut().zip(window.as_chunks().0) {
                        *total ^= u64::from_le_bytes(bytes);
                    }
                }
            }
            bits::xor_into(&mut product[target..], &sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_match_shift_and_add() {
        for words in 1..=13 {
            let noise: Vec<u64> = (0..5 * words as u64).map(bits::mix).collect();
            let (long, factors) = noise.split_at(2 * words);
            let mut expected = Vec::new();
            for factor in factors.chunks(words) {
                let mut whole = vec![0; 3 * words];
                bits::ones(factor).for_each(|shift| bits::xor_shifted(&mut whole, long, shift));
                expected.extend_from_slice(&whole[words..2 * words]);
            }
            let mut products = Vec::new();
            middle_products::<0>(Multiplier::best(), long, factors, |_, product| {
                products.extend_from_slice(product)
            });
            assert_eq!(products, expected, "{words}");
            for by_tables in [by_tables::<1>, by_tables::<2>, by_tables::<4>] {
                let mut products = vec![0; 3 * words];
                by_tables(long, factors, &mut products);
                assert_eq!(products, expected, "{words}");
            }
        }
    }
}
