//! CNOT circuits that convolve the wires' values with a fixed sequence.
//!
//! The dual basis of the field is the polynomial basis reversed and convolved with the modulus, so
//! this is the change of basis around a lower Hankel layer. A sparse modulus takes one CNOT for
//! each term and wire, and a dense one is split as in `karatsuba`.

use super::splitting::split;
use crate::gf2::bits;

/// Adds to the value of each wire j those of the wires j + l, for every tap l ≥ 1.
///
/// Each of the `pairs` that it appends is the source and the target of one addition.
pub fn convolve(pairs: &mut Vec<[u16; 2]>, wires: &[u16], taps: &[u64]) {
    if wires.len() > 1 {
        let (targets, sources) = wires.split_at(wires.len() / 2);
        convolve(pairs, targets, taps);
        let reversed: Vec<u16> = targets.iter().rev().copied().collect();
        add_product(pairs, sources, &reversed, &bits::window(taps, 1, wires.len() - 1));
        convolve(pairs, sources, taps);
    }
}

fn halves(wires: &[u16], half: usize) -> (&[u16], &[u16]) {
    wires.split_at(half.min(wires.len()))
}

/// Adds the value of source i to target j wherever `sequence[i + j]` is 1.
fn add_product(pairs: &mut Vec<[u16; 2]>, sources: &[u16], targets: &[u16], sequence: &[u64]) {
    let (size, ones) = (sources.len().max(targets.len()), bits::ones(sequence).count());
    // A split pays only for a large, dense matrix.
    if size <= 16 || ones * ones <= 32 * size {
        for sum in bits::ones(sequence) {
            for i in (sum + 1).saturating_sub(targets.len())..sources.len().min(sum + 1) {
                pairs.push([sources[i], targets[sum - i]]);
            }
        }
        return;
    }
    let half = size.div_ceil(2);
    let (sources, targets) = (halves(sources, half), halves(targets, half));
    let [on_lower, on_upper, on_sum] = split(sequence, half);
    let toggle_sums = |pairs: &mut Vec<_>| {
        pairs.extend(sources.1.iter().zip(sources.0).map(|(&upper, &lower)| [upper, lower]));
        pairs.extend(targets.0.iter().zip(targets.1).map(|(&lower, &upper)| [lower, upper]));
    };
    add_product(pairs, sources.0, targets.0, &on_lower);
    add_product(pairs, sources.1, targets.1, &on_upper);
    toggle_sums(pairs);
    add_product(pairs, sources.0, targets.0, &on_sum);
    toggle_sums(pairs);
}
