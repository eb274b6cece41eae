//! Hankel layers on a few wires, whose short circuits are found once and kept.
//!
//! On 8 wires there are 2^13 patterns, leaving aside the two corners, which are one-qubit gates.
//! The search needs about 11 gates for one, where a CZ for each 1 takes 14. Each is searched for
//! when it is first met, and a pattern shares its circuit with its mirror image.

use super::factors::{self, Factor};
use super::general::General;
use super::search::Effort;
use super::search::score::Curve;
use super::sketch::{Op, Sketch};
use crate::Job;
use crate::clifford::{Axis, Frame};
use crate::gf2::{BitMatrix, bits};
use crate::once::Once;

const MAX_STORED: usize = 8;

/// Ten times the mean count of two-qubit gates, as measured where the circuits are stored.
pub fn tenths_of_gates(wires: usize) -> usize {
    const STORED: [usize; MAX_STORED + 1] = [0, 0, 5, 15, 27, 43, 63, 86, 111];
    STORED.get(wires).copied().unwrap_or(5 * wires * wires.saturating_sub(1) / 2)
}

/// The gates of one anti-diagonal, which act on different wires.
pub fn anti_diagonal(axis: Axis, wires: &[u16], sum: usize) -> impl Iterator<Item = Op> {
    let phase = if axis == Axis::Z { Frame::S } else { Frame::SQRT_X };
    let pairs = ((sum + 1).saturating_sub(wires.len())..sum.div_ceil(2))
        .map(move |i| Op::Entangle([wires[i], wires[sum - i]], [axis; 2]));
    pairs.chain(sum.is_multiple_of(2).then(|| Op::Local(wires[sum / 2], phase)))
}

/// The circuit on wires 0 to `size - 1` along Z, and the same along X.
type Stored = [Box<[Op]>; 2];

fn search(size: usize, sequence: u64) -> Stored {
    let matrix =
        BitMatrix::from_rows(size, size, |i, row| row[0] = sequence >> i & bits::tail_mask(size));
    let general = General { free_swaps: false, job: &Job::default() };
    let tableau = Factor::T(matrix.clone()).tableau(size);
    // Found by trial: here one line at a time does better than several.
    let curve = Curve::Steep { slope: 0.08 };
    let effort = Effort { beam: 8, lines: 1, slack: 0, partners: 8, curve, budget: usize::MAX };
    let mut sketch = general.search(&[tableau], effort, 0).expect("nothing cancels this job");
    let mut plain = Sketch::new(size);
    factors::append_phases(&mut plain, &matrix);
    if plain.cost().entangling <= sketch.cost().entangling {
        sketch = plain;
    }
    sketch.defer_locals();
    let along_x = sketch.ops.iter().map(|&op| match op {
        Op::Entangle(qubits, axes) => Op::Entangle(qubits, axes.map(|axis| Frame::H.apply(axis))),
        Op::Local(qubit, frame) => Op::Local(qubit, Frame::H.then(frame).then(Frame::H)),
        swap => swap,
    });
    [sketch.ops[..].into(), along_x.collect()]
}

/// Appends the layer whose matrix has bit i + j of `sequence` at (i, j), on up to 32 wires.
#[inline]
pub fn append(sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: u64) {
    // The patterns on s wires have 2s - 3 bits, under a leading 1 that tells the sizes apart.
    static TABLE: [Once<Stored>; 1 << 2 * MAX_STORED - 2] = [const { Once::new() }; _];
    let (size, last) = (wires.len(), 2 * wires.len() - 2);
    let mut plain = sequence & bits::tail_mask(last + 1);
    if (3..=MAX_STORED).contains(&size) {
        let pattern = plain >> 1 & bits::tail_mask(last - 1);
        let mirrored = pattern.reverse_bits() >> (65 - last);
        let (least, mut order) = (pattern.min(mirrored), [0; MAX_STORED]);
        for (i, wire) in order[..size].iter_mut().enumerate() {
            *wire = wires[if mirrored < pattern { size - 1 - i } else { i }];
        }
        let stored = TABLE[least as usize | 1 << last - 1].get_or_init(|| search(size, least << 1));
        sketch
            .ops
            .extend(stored[usize::from(axis == Axis::X)].iter().map(|op| op.relabelled(&order)));
        plain ^= pattern << 1;
    }
    bits::word_ones(plain).for_each(|sum| sketch.ops.extend(anti_diagonal(axis, wires, sum)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::straight_wires;

    #[test]
    fn stored_layers_equal_plain_ones_and_take_the_gates_stated() {
        for size in 1..=MAX_STORED + 1 {
            let (wires, mut gates) = (straight_wires(size), 0);
            let sequences = (0..400u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40);
            for (sequence, axis) in sequences.zip([Axis::Z, Axis::X].into_iter().cycle()) {
                let (mut stored, mut plain) = (Sketch::new(size), Sketch::new(size));
                append(&mut stored, axis, &wires, sequence);
                for sum in (0..2 * size - 1).filter(|sum| sequence >> sum & 1 == 1) {
                    plain.ops.extend(anti_diagonal(axis, &wires, sum));
                }
                assert_eq!(stored.tableau(), plain.tableau());
                gates += stored.cost().entangling as usize;
            }
            assert!((gates / 40).abs_diff(tenths_of_gates(size)) <= 3, "{size}: {gates}");
        }
    }
}
