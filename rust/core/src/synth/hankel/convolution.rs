//! CNOT circuits that convolve the wires' values with a fixed sequence.
//!
//! The dual basis of the field is the polynomial basis reversed and convolved with the modulus, so
//! this is the change of basis around a lower Hankel layer. A sparse modulus takes one CNOT for
//! each term and wire, and a dense one is split as in `karatsuba`.

use super::splitting::split;
use crate::clifford::Axis;
use crate::gf2::bits;
use crate::synth::sketch::Entangler;

/// The axes of an addition from the first wire to the second, for values along X and along Z.
const ALONG_X: [Axis; 2] = [Axis::X, Axis::Z];
const ALONG_Z: [Axis; 2] = [Axis::Z, Axis::X];

/// Adds to the value of each wire j along X those of the wires j + l, for every tap l ≥ 1.
pub fn convolve(gates: &mut Vec<Entangler>, wires: &[u16], taps: &[u64]) {
    if wires.len() > 1 {
        let (targets, sources) = wires.split_at(wires.len() / 2);
        convolve(gates, targets, taps);
        let reversed: Vec<u16> = targets.iter().rev().copied().collect();
        add_product(gates, sources, &reversed, &bits::window(taps, 1, wires.len() - 1));
        convolve(gates, sources, taps);
    }
}

fn halves(wires: &[u16], half: usize) -> (&[u16], &[u16]) {
    wires.split_at(half.min(wires.len()))
}

/// Adds the value of source i to target j wherever `sequence[i + j]` is 1.
fn add_product(gates: &mut Vec<Entangler>, sources: &[u16], targets: &[u16], sequence: &[u64]) {
    let (size, ones) = (sources.len().max(targets.len()), bits::ones(sequence).count());
    // A split pays only for a large, dense matrix.
    if size <= 16 || ones * ones <= 32 * size {
        for sum in bits::ones(sequence) {
            for i in (sum + 1).saturating_sub(targets.len())..sources.len().min(sum + 1) {
                gates.push(([sources[i], targets[sum - i]], ALONG_X));
            }
        }
        return;
    }
    let half = size.div_ceil(2);
    let (sources, targets) = (halves(sources, half), halves(targets, half));
    let [on_lower, on_upper, on_sum] = split(sequence, half);
    let toggle_sums = |gates: &mut Vec<Entangler>| {
        for ((lower, upper), axes) in [(sources, ALONG_X), (targets, ALONG_Z)] {
            gates.extend(upper.iter().zip(lower).map(|(&from, &to)| ([from, to], axes)));
        }
    };
    add_product(gates, sources.0, targets.0, &on_lower);
    add_product(gates, sources.1, targets.1, &on_upper);
    toggle_sums(gates);
    add_product(gates, sources.0, targets.0, &on_sum);
    toggle_sums(gates);
}
