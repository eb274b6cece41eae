//! Layers whose matrix is Hankel, split as Karatsuba splits a product.
//!
//! A layer is diagonal along one axis, Z or X. The *value* of a wire is its eigenvalue bit there.

use super::sketch::{Op, Sketch};
use crate::clifford::{Axis, Frame};
use crate::gf2::{Words, bits};

pub fn conjugate_axis(axis: Axis) -> Axis {
    Frame::H.apply(axis)
}

/// Adds the value of each source to that of its target.
fn add_wires(sketch: &mut Sketch, axis: Axis, sources: &[u16], targets: &[u16]) {
    let axes = [axis, conjugate_axis(axis)];
    sketch.ops.extend(sources.iter().zip(targets).map(|(&s, &t)| Op::Couple([s, t], axes)));
}

/// For blocks `[[H0, H1], [H1, H2]]` of side `half`: H0 + H1, H1 + H2 and H1.
fn split(sequence: &[u64], half: usize) -> [Words; 3] {
    let [mut low, middle, mut high] =
        [0, 1, 2].map(|i| bits::window(sequence, i * half, 2 * half - 1));
    bits::xor_into(&mut low, &middle);
    bits::xor_into(&mut high, &middle);
    [low, high, middle]
}

fn halves(wires: &[u16], half: usize) -> (&[u16], &[u16]) {
    wires.split_at(half.min(wires.len()))
}

/// How to split a layer: wires are padded with absent ones to `size`, and halved `levels` times.
#[derive(Clone, Copy)]
pub struct Splitting {
    size: usize,
    levels: usize,
}

impl Splitting {
    /// The splitting with the fewest gates in the mean.
    pub fn best(wires: usize) -> Self {
        let candidates = (0..=wires.ilog2() as usize).flat_map(|levels| {
            [wires, wires.next_multiple_of(1 << levels)].map(|size| Self { size, levels })
        });
        let cost = |s: &Self| s.half_gates(wires) + 2 * s.restoring_gates(wires);
        candidates.min_by_key(cost).expect("no splitting is a candidate")
    }

    fn child(self) -> Option<Self> {
        Some(Self { size: self.size.div_ceil(2), levels: self.levels.checked_sub(1)? })
    }

    /// Twice the mean count of `forward`.
    fn half_gates(self, wires: usize) -> usize {
        match self.child() {
            None => wires * (wires - 1) / 2,
            Some(child) if wires <= child.size => {
                child.half_gates(wires) + 2 * child.restoring_gates(wires)
            }
            Some(child) => {
                let upper = wires - child.size;
                2 * child.half_gates(child.size) + child.half_gates(upper) + 2 * upper
            }
        }
    }

    fn restoring_gates(self, wires: usize) -> usize {
        match self.child() {
            Some(child) if wires > child.size => {
                wires - child.size + child.restoring_gates(wires - child.size)
            }
            _ => 0,
        }
    }

    /// Appends the layer whose matrix has `sequence[i + j]` at (i, j).
    pub fn append(self, sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64]) {
        self.forward(sketch, axis, wires, sequence);
        self.restore(sketch, axis, wires);
    }

    /// Applies the layer, and leaves the wires in a basis that depends on their number alone.
    fn forward(self, sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64]) {
        let Some(child) = self.child() else {
            return plain_block(sketch, axis, wires, sequence);
        };
        let (lower, upper) = halves(wires, child.size);
        if upper.is_empty() {
            return child.append(sketch, axis, lower, sequence);
        }
        let [on_lower, on_upper, on_sum] = split(sequence, child.size);
        child.forward(sketch, axis, lower, &on_lower);
        child.forward(sketch, axis, upper, &on_upper);
        // Both halves are in the same basis, and so is their sum. Run backwards, the third call
        // starts from that basis, so nothing is uncomputed on the way.
        add_wires(sketch, axis, upper, lower);
        let start = sketch.ops.len();
        child.forward(sketch, axis, lower, &on_sum);
        sketch.ops[start..].reverse();
    }

    /// Undoes the basis that `forward` leaves.
    fn restore(self, sketch: &mut Sketch, axis: Axis, wires: &[u16]) {
        if let Some(child) = self.child().filter(|child| wires.len() > child.size) {
            let (lower, upper) = wires.split_at(child.size);
            child.restore(sketch, axis, upper);
            add_wires(sketch, axis, upper, lower);
        }
    }
}

/// One gate for each 1, in rounds: pairs with the same i + j modulo the size are disjoint.
fn plain_block(sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64]) {
    let size = wires.len();
    let phase = if axis == Axis::Z { Frame::S } else { Frame::SQRT_X };
    for sum in (0..size).flat_map(|round| [round, round + size]) {
        if sum < 2 * size - 1 && bits::get(sequence, sum) {
            for i in (sum + 1).saturating_sub(size)..sum.div_ceil(2) {
                sketch.ops.push(Op::Couple([wires[i], wires[sum - i]], [axis; 2]));
            }
            if sum % 2 == 0 {
                sketch.ops.push(Op::Local(wires[sum / 2], phase));
            }
        }
    }
}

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
                add_wires(sketch, axis, &[sources[i]], &[targets[sum - i]]);
            }
        }
        return;
    }
    let half = size.div_ceil(2);
    let (sources, targets) = (halves(sources, half), halves(targets, half));
    let [on_lower, on_upper, on_sum] = split(sequence, half);
    let toggle_sums = |sketch: &mut Sketch| {
        add_wires(sketch, axis, sources.1, sources.0);
        add_wires(sketch, conjugate_axis(axis), targets.1, targets.0);
    };
    add_product(sketch, axis, sources.0, targets.0, &on_lower);
    add_product(sketch, axis, sources.1, targets.1, &on_upper);
    toggle_sums(sketch);
    add_product(sketch, axis, sources.0, targets.0, &on_sum);
    toggle_sums(sketch);
}
