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
pub fn additions(axis: Axis, sources: &[u16], targets: &[u16]) -> impl Iterator<Item = Op> {
    let axes = [axis, conjugate_axis(axis)];
    sources.iter().zip(targets).map(move |(&s, &t)| Op::Entangle([s, t], axes))
}

/// For blocks `[[H0, H1], [H1, H2]]` of side `half`: H0 + H1, H1 + H2 and H1.
pub fn split(sequence: &[u64], half: usize) -> [Words; 3] {
    let [mut low, middle, mut high] =
        [0, 1, 2].map(|i| bits::window(sequence, i * half, 2 * half - 1));
    bits::xor_into(&mut low, &middle);
    bits::xor_into(&mut high, &middle);
    [low, high, middle]
}

pub fn halves(wires: &[u16], half: usize) -> (&[u16], &[u16]) {
    wires.split_at(half.min(wires.len()))
}

/// How to split a layer: wires are padded with absent ones to `size`, and halved `levels` times.
#[derive(Clone, Copy)]
struct Splitting {
    size: usize,
    levels: usize,
}

impl Splitting {
    /// The splitting with the fewest gates in the mean.
    fn best(wires: usize) -> Self {
        let candidates = (0..=wires.ilog2() as usize).flat_map(|levels| {
            [wires, wires.next_multiple_of(1 << levels)].map(|size| Self { size, levels })
        });
        // A plain block's sequence must fit in a word; the best has far fewer wires than that.
        let candidates = candidates.filter(|s| s.size.div_ceil(1 << s.levels) <= 32);
        let cost = |s: &Self| s.half_gates(wires) + 2 * s.restoring_gates(wires);
        candidates.min_by_key(cost).expect("the deepest splitting is a candidate")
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

    /// The sequences of the plain blocks, in the order in which `Layer::forward` meets them.
    fn split_to_blocks(self, wires: usize, sequence: &[u64], blocks: &mut Vec<u64>) {
        match self.child() {
            Some(child) if self.size > 32 && wires > child.size => {
                let sizes = [child.size, wires - child.size, child.size];
                for (wires, part) in sizes.into_iter().zip(&split(sequence, child.size)) {
                    child.split_to_blocks(wires, part, blocks);
                }
            }
            Some(child) if self.size > 32 => child.split_to_blocks(wires, sequence, blocks),
            _ => self.split_word_to_blocks(wires, sequence[0], blocks),
        }
    }

    /// The same for a sequence that fits in a word. Bits past its end are never read.
    fn split_word_to_blocks(self, wires: usize, sequence: u64, blocks: &mut Vec<u64>) {
        let Some(child) = self.child() else {
            return blocks.push(sequence);
        };
        if wires <= child.size {
            return child.split_word_to_blocks(wires, sequence, blocks);
        }
        let middle = sequence >> child.size;
        child.split_word_to_blocks(child.size, sequence ^ middle, blocks);
        child.split_word_to_blocks(wires - child.size, middle ^ middle >> child.size, blocks);
        child.split_word_to_blocks(child.size, middle, blocks);
    }
}

/// Every gate that a layer on some wires may have. A matrix selects among them without a branch.
pub struct Layer {
    splitting: Splitting,
    wires: usize,
    axis: Axis,
    /// Each gate with the bit that selects it: 64 for each plain block, after a word of ones.
    gates: Vec<(Op, u32)>,
    blocks: usize,
}

impl Layer {
    const ALWAYS: u32 = 0;

    pub fn new(axis: Axis, wires: &[u16]) -> Self {
        let splitting = Splitting::best(wires.len());
        let mut layer = Self { splitting, wires: wires.len(), axis, gates: Vec::new(), blocks: 0 };
        layer.forward(splitting, wires);
        layer.restore(splitting, wires);
        layer
    }

    /// The most gates that `append` gives.
    pub fn most_gates(&self) -> usize {
        self.gates.len()
    }

    /// Appends the layer whose matrix has `sequence[i + j]` at (i, j).
    pub fn append(&self, sketch: &mut Sketch, sequence: &[u64]) {
        let mut selectors = Vec::with_capacity(1 + self.blocks);
        selectors.push(u64::MAX);
        self.splitting.split_to_blocks(self.wires, sequence, &mut selectors);
        let mut end = sketch.ops.len();
        for run in self.gates.chunks(512) {
            sketch.ops.resize(end + run.len(), Op::Swap(0, 0));
            for &(op, selector) in run {
                sketch.ops[end] = op;
                end += usize::from(bits::get(&selectors, selector as usize));
            }
        }
        sketch.ops.truncate(end);
    }

    fn add_wires(&mut self, sources: &[u16], targets: &[u16]) {
        self.gates.extend(additions(self.axis, sources, targets).map(|op| (op, Self::ALWAYS)));
    }

    /// Applies the layer, and leaves the wires in a basis that depends on their number alone.
    fn forward(&mut self, splitting: Splitting, wires: &[u16]) {
        let Some(child) = splitting.child() else {
            return self.plain_block(wires);
        };
        let (lower, upper) = halves(wires, child.size);
        self.forward(child, lower);
        if upper.is_empty() {
            return self.restore(child, lower);
        }
        self.forward(child, upper);
        // Both halves are in the same basis, and so is their sum. Run backwards, the third call
        // starts from that basis, so nothing is uncomputed on the way.
        self.add_wires(upper, lower);
        let start = self.gates.len();
        self.forward(child, lower);
        self.gates[start..].reverse();
    }

    /// Undoes the basis that `forward` leaves.
    fn restore(&mut self, splitting: Splitting, wires: &[u16]) {
        if let Some(child) = splitting.child().filter(|child| wires.len() > child.size) {
            let (lower, upper) = wires.split_at(child.size);
            self.restore(child, upper);
            self.add_wires(upper, lower);
        }
    }

    /// One gate for each 1, in rounds: pairs with the same i + j modulo the size are disjoint.
    fn plain_block(&mut self, wires: &[u16]) {
        let size = wires.len();
        let phase = if self.axis == Axis::Z { Frame::S } else { Frame::SQRT_X };
        self.blocks += 1;
        for sum in (0..size).flat_map(|round| [round, round + size]).take(2 * size - 1) {
            let selector = (64 * self.blocks + sum) as u32;
            for i in (sum + 1).saturating_sub(size)..sum.div_ceil(2) {
                self.gates
                    .push((Op::Entangle([wires[i], wires[sum - i]], [self.axis; 2]), selector));
            }
            if sum % 2 == 0 {
                self.gates.push((Op::Local(wires[sum / 2], phase), selector));
            }
        }
    }
}
