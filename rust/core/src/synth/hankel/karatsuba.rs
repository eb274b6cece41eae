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
use crate::synth::sketch::{Op, Sink};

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

    /// `Split::turns`, from the leaves in the order of `split_to_leaves`.
    fn write_turns(self, wires: usize, leaves: &mut std::slice::Iter<u64>, turns: &mut [u8]) {
        match self.child() {
            None => {
                let sequence = leaves.next().expect("a sequence for each leaf");
                (0..wires).for_each(|wire| turns[wire] = (sequence >> (2 * wire) & 1) as u8);
            }
            Some(child) if wires <= child.size => child.write_turns(wires, leaves, turns),
            Some(child) => {
                child.write_turns(child.size, leaves, turns);
                child.write_turns(wires - child.size, leaves, &mut turns[child.size..]);
                let (own, sum) = turns.split_at_mut(wires);
                child.write_turns(child.size, leaves, sum);
                for half in own.chunks_mut(child.size) {
                    half.iter_mut().zip(&*sum).for_each(|(own, sum)| *own = own.wrapping_add(*sum));
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Step {
    /// Adds the values of `len` wires to as many others, each given by the first.
    Additions { sources: u16, targets: u16, len: u16, is_reversed: bool },
    /// The leaf with this number, on `len` wires from the `first`.
    Leaf { number: u32, first: u16, len: u16 },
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
        layer.forward(splitting, 0, wires.len());
        layer.restore(splitting, 0, wires.len());
        layer
    }

    /// About as many operations as `append` gives.
    pub fn usual_ops(&self) -> usize {
        28 * self.leaves as usize
    }

    pub fn wires(&self) -> (Axis, &[u16]) {
        (self.axis, &self.wires)
    }

    /// Appends the Hankel layer whose matrix has `sequence[i + j]` at (i, j), and returns the
    /// sequences of its leaves.
    pub fn append(&self, sink: &mut impl Sink, sequence: &[u64]) -> Vec<u64> {
        let mut sequences = Vec::with_capacity(self.leaves as usize);
        self.splitting.split_to_leaves(self.wires.len(), sequence, &mut sequences);
        let (axis, wires) = (self.axis, &self.wires[..]);
        for &step in &self.steps {
            match step {
                Step::Additions { sources, targets, len, is_reversed } => {
                    let [sources, targets] =
                        [sources, targets].map(|at| &wires[at.into()..][..len.into()]);
                    sink.entanglers(
                        len.into(),
                        #[inline(always)]
                        |index| {
                            let index =
                                if is_reversed { usize::from(len) - 1 - index } else { index };
                            ([sources[index], targets[index]], [axis, conjugate_axis(axis)])
                        },
                    );
                }
                Step::Leaf { number, first, len } => {
                    base_cases::append(
                        sink,
                        axis,
                        &wires[first.into()..][..len.into()],
                        sequences[number as usize],
                    );
                }
            }
        }
        sequences
    }

    /// For each wire, how many quarter turns the leaves give the state on which its value alone is
    /// 1.
    pub fn turns(&self, leaves: &[u64]) -> Vec<u8> {
        // A sum's turns are gathered in the room after the wires.
        let mut turns = vec![0; 2 * self.splitting.size + 64];
        self.splitting.write_turns(self.wires.len(), &mut leaves.iter(), &mut turns);
        turns.truncate(self.wires.len());
        turns
    }

    fn add_wires(&mut self, sources: usize, targets: usize, len: usize) {
        let [sources, targets, len] = [sources, targets, len].map(|number| number as u16);
        self.steps.push(Step::Additions { sources, targets, len, is_reversed: false });
    }

    /// Applies the Hankel layer to `len` wires from the `first`, and leaves them in a basis that
    /// depends on their number alone.
    fn forward(&mut self, splitting: Splitting, first: usize, len: usize) {
        let Some(child) = splitting.child() else {
            self.steps.push(Step::Leaf {
                number: self.leaves,
                first: first as u16,
                len: len as u16,
            });
            self.leaves += 1;
            return;
        };
        let lower = child.size.min(len);
        self.forward(child, first, lower);
        if lower == len {
            return self.restore(child, first, len);
        }
        self.forward(child, first + lower, len - lower);
        // Both halves are in the same basis, and so is their sum. Run backwards, the third call
        // starts from that basis, so nothing is uncomputed on the way.
        self.add_wires(first + lower, first, len - lower);
        let start = self.steps.len();
        self.forward(child, first, lower);
        self.steps[start..].reverse();
        for step in &mut self.steps[start..] {
            if let Step::Additions { is_reversed, .. } = step {
                *is_reversed ^= true;
            }
        }
    }

    /// Undoes the basis that `forward` leaves.
    fn restore(&mut self, splitting: Splitting, first: usize, len: usize) {
        if let Some(child) = splitting.child().filter(|child| len > child.size) {
            self.restore(child, first + child.size, len - child.size);
            self.add_wires(first + child.size, first, len - child.size);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::{Sketch, straight_wires};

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
