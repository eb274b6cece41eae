//! CNOT circuits that convolve the wires' values with a fixed sequence.
//!
//! The dual basis of the field is the polynomial basis reversed and convolved with the modulus, so
//! this is the change of basis around a lower Hankel layer. A sparse modulus takes one CNOT for
//! each term and wire, and a dense one is split as in `karatsuba`.

use super::karatsuba::{additions, conjugate_axis, halves};
use super::splitting::split;
use crate::clifford::Axis;
use crate::gf2::bits;
use crate::synth::sketch::Sketch;

/// Adds to the value of each wire j those of the wires j + l, for every tap l ≥ 1.
pub fn convolve(sketch: &mut Sketch, axis: Axis, wires: &[u16], taps: &[u64]) {
    if wires.len() > 1 {
        let (targets, sources) = wires.split_at(wires.len() / 2);
        convolve(sketch, axis, targets, taps);
        let reversed: Vec<u16> = targets.iter().rev().copied().collect();
        add_product(sketch, axis, sources, &reversed, &bits::window(taps, 1, wires.len() - 1));
        convolve(sketch, axis, sources, taps);
    }
}

/// Adds the value of source i to target j wherever `sequence[i + j]` is 1.
fn add_product(
    sketch: &mut Sketch,
    axis: Axis,
    sources: &[u16],
    targets: &[u16],
    sequence: &[u64],
) {
    let (size, ones) = (sources.len().max(targets.len()), bits::ones(sequence).count());
    // A split pays only for a large, dense matrix.
    if size <= 16 || ones * ones <= 32 * size {
        for sum in bits::ones(sequence) {
            for i in (sum + 1).saturating_sub(targets.len())..sources.len().min(sum + 1) {
                sketch.ops.extend(additions(axis, &[sources[i]], &[targets[sum - i]]));
            }
        }
        return;
    }
    let half = size.div_ceil(2);
    let (sources, targets) = (halves(sources, half), halves(targets, half));
    let [on_lower, on_upper, on_sum] = split(sequence, half);
    let toggle_sums = |sketch: &mut Sketch| {
        sketch.ops.extend(additions(axis, sources.1, sources.0));
        sketch.ops.extend(additions(conjugate_axis(axis), targets.1, targets.0));
    };
    add_product(sketch, axis, sources.0, targets.0, &on_lower);
    add_product(sketch, axis, sources.1, targets.1, &on_upper);
    toggle_sums(sketch);
    add_product(sketch, axis, sources.0, targets.0, &on_sum);
    toggle_sums(sketch);
}
