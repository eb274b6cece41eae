//! A Hankel layer with few gates, split as Karatsuba splits a product.
//!
//! The Hankel matrix `[[H0, H1], [H1, H2]]` on wires (u, v) is H0 + H1 on u, H1 + H2 on v, and H1
//! on u + v. That is three Hankel layers of half the size, and CNOTs that form the sum. Splitting
//! goes on down to *leaves* of a few wires, which come from `base_cases`.
//!
//! A Hankel layer is diagonal along one axis, Z or X. A wire's *value* is its eigenvalue bit there.

use super::base_cases;
use crate::clifford::{Axis, Frame};
use crate::gf2::{Words, bits};
use crate::synth::sketch::{Op, Sketch};

pub fn conjugate_axis(axis: Axis) -> Axis {
    Frame::H.apply(axis)
}

/// Adds the value of each source to that of its target.
pub fn additions(axis: Axis, sources: &[u16], targets: &[u16]) -> impl Iterator<Item = Op> {
    let axes = [axis, conjugate_axis(axis)];
    sources.iter().zip(targets).map(move |(&s, &t)| Op::Entangle([s, t], axes))
}

/// For the matrix `[[H0, H1], [H1, H2]]` of side `half`: H0 + H1, H1 + H2 and H1.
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

/// How to split a Hankel layer: wires are padded with absent ones to `size`, and halved `levels`
/// times.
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
        // A leaf's sequence must fit in a word; the best has far fewer wires than that.
        let candidates = candidates.filter(|s| s.size.div_ceil(1 << s.levels) <= 32);
        let cost = |s: &Self| s.tenths_of_gates(wires) + 10 * s.restoring_gates(wires);
        candidates.min_by_key(cost).expect("the deepest splitting is a candidate")
    }

    fn child(self) -> Option<Self> {
        Some(Self { size: self.size.div_ceil(2), levels: self.levels.checked_sub(1)? })
    }

    /// Ten times the mean count of `forward`.
    fn tenths_of_gates(self, wires: usize) -> usize {
        match self.child() {
            None => base_cases::tenths_of_gates(wires),
            Some(child) if wires <= child.size => {
                child.tenths_of_gates(wires) + 10 * child.restoring_gates(wires)
            }
            Some(child) => {
                let upper = wires - child.size;
                2 * child.tenths_of_gates(child.size) + child.tenths_of_gates(upper) + 10 * upper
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

    /// The sequences of the leaves, in the order in which `Split::forward` meets them.
    fn split_to_leaves(self, wires: usize, sequence: &[u64], leaves: &mut Vec<u64>) {
        match self.child() {
            Some(child) if self.size > 32 && wires > child.size => {
                let sizes = [child.size, wires - child.size, child.size];
                for (wires, part) in sizes.into_iter().zip(&split(sequence, child.size)) {
                    child.split_to_leaves(wires, part, leaves);
                }
            }
            Some(child) if self.size > 32 => child.split_to_leaves(wires, sequence, leaves),
            _ => self.split_word_to_leaves(wires, sequence[0], leaves),
        }
    }

    /// The same for a sequence that fits in a word. Bits past its end are never read.
    fn split_word_to_leaves(self, wires: usize, sequence: u64, leaves: &mut Vec<u64>) {
        let Some(child) = self.child() else {
            return leaves.push(sequence);
        };
        if wires <= child.size {
            return child.split_word_to_leaves(wires, sequence, leaves);
        }
        let middle = sequence >> child.size;
        child.split_word_to_leaves(child.size, sequence ^ middle, leaves);
        child.split_word_to_leaves(wires - child.size, middle ^ middle >> child.size, leaves);
        child.split_word_to_leaves(child.size, middle, leaves);
    }
}

#[derive(Clone, Copy)]
enum Step {
    Addition(Op),
    /// The leaf with this number, on `len` wires from the `first`.
    Leaf {
        number: u32,
        first: u16,
        len: u16,
    },
}

/// The additions and leaves that make up any Hankel layer on some wires.
pub struct Split {
    splitting: Splitting,
    wires: Vec<u16>,
    axis: Axis,
    steps: Vec<Step>,
    leaves: u32,
}

impl Split {
    pub fn new(axis: Axis, wires: &[u16]) -> Self {
        let splitting = Splitting::best(wires.len());
        let mut layer =
            Self { splitting, wires: wires.to_vec(), axis, steps: Vec::new(), leaves: 0 };
        layer.forward(splitting, 0, wires);
        layer.restore(splitting, wires);
        layer
    }

    /// About as many operations as `append` gives.
    pub fn usual_ops(&self) -> usize {
        self.steps.len() + 20 * self.leaves as usize
    }

    pub fn wires(&self) -> (Axis, &[u16]) {
        (self.axis, &self.wires)
    }

    /// Appends the Hankel layer whose matrix has `sequence[i + j]` at (i, j).
    pub fn append(&self, sketch: &mut Sketch, sequence: &[u64]) {
        let mut sequences = Vec::with_capacity(self.leaves as usize);
        self.splitting.split_to_leaves(self.wires.len(), sequence, &mut sequences);
        for &step in &self.steps {
            match step {
                Step::Addition(op) => sketch.ops.push(op),
                Step::Leaf { number, first, len } => {
                    let wires = &self.wires[first.into()..][..len.into()];
                    base_cases::append(sketch, self.axis, wires, sequences[number as usize]);
                }
            }
        }
    }

    fn add_wires(&mut self, sources: &[u16], targets: &[u16]) {
        self.steps.extend(additions(self.axis, sources, targets).map(Step::Addition));
    }

    /// Applies the Hankel layer, and leaves the wires in a basis that depends on their number
    /// alone.
    fn forward(&mut self, splitting: Splitting, first: usize, wires: &[u16]) {
        let Some(child) = splitting.child() else {
            self.steps.push(Step::Leaf {
                number: self.leaves,
                first: first as u16,
                len: wires.len() as u16,
            });
            self.leaves += 1;
            return;
        };
        let (lower, upper) = halves(wires, child.size);
        self.forward(child, first, lower);
        if upper.is_empty() {
            return self.restore(child, lower);
        }
        self.forward(child, first + lower.len(), upper);
        // Both halves are in the same basis, and so is their sum. Run backwards, the third call
        // starts from that basis, so nothing is uncomputed on the way.
        self.add_wires(upper, lower);
        let start = self.steps.len();
        self.forward(child, first, lower);
        self.steps[start..].reverse();
    }

    /// Undoes the basis that `forward` leaves.
    fn restore(&mut self, splitting: Splitting, wires: &[u16]) {
        if let Some(child) = splitting.child().filter(|child| wires.len() > child.size) {
            let (lower, upper) = wires.split_at(child.size);
            self.restore(child, upper);
            self.add_wires(upper, lower);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::straight_wires;

    #[test]
    fn the_split_equals_a_gate_for_each_entry_and_is_shorter() {
        let sequence: Vec<u64> = (0..9).map(bits::mix).collect();
        for (size, axis) in
            (1..=70).chain([127, 129, 257]).zip([Axis::Z, Axis::X].into_iter().cycle())
        {
            let (wires, sequence) =
                (straight_wires(size), bits::window(&sequence, 0, 2 * size - 1));
            let (mut split, mut plain) = (Sketch::new(size), Sketch::new(size));
            Split::new(axis, &wires).append(&mut split, &sequence);
            for sum in bits::ones(&sequence) {
                plain.ops.extend(base_cases::anti_diagonal(axis, &wires, sum));
            }
            assert!(split.tableau() == plain.tableau(), "{size}");
            assert!(size < 32 || split.cost().entangling < plain.cost().entangling, "{size}");
        }
    }
}
