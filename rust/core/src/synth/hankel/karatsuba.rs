//! A Hankel layer with few gates, split as Karatsuba splits a product.
//!
//! The Hankel matrix `[[H0, H1], [H1, H2]]` on wires (u, v) is H0 + H1 on u, H1 + H2 on v, and H1
//! on u + v. That is three Hankel layers of half the size, and CNOTs that form the sum. Splitting
//! goes on down to *leaves* of a few wires, which come from `base_cases`.
//!
//! A Hankel layer is diagonal along one axis, Z or X. A wire's *value* is its eigenvalue bit there.

use super::base_cases::{Leaf, MAX_STORED, anti_diagonal};
use super::splitting::Splitting;
use crate::clifford::{Axis, Frame};
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::synth::sketch::{Op, Sink};

fn conjugate_axis(axis: Axis) -> Axis {
    Frame::H.apply(axis)
}

/// Adds the value of each source to that of its target.
pub fn additions(axis: Axis, sources: &[u16], targets: &[u16]) -> impl Iterator<Item = Op> {
    let axes = [axis, conjugate_axis(axis)];
    sources.iter().zip(targets).map(move |(&s, &t)| Op::Entangle([s, t], axes))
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
    /// The wires in order and in reverse, each with room after it for a leaf.
    padded: [Vec<u16>; 2],
    /// How many of them are split. The rest are peeled.
    halved: usize,
    axis: Axis,
    steps: Vec<Step>,
    leaves: usize,
}

impl Split {
    pub fn new(axis: Axis, wires: &[u16]) -> Self {
        let (splitting, halved) = Splitting::best(wires.len());
        let mut layer = Self {
            splitting,
            padded: [wires.to_vec(), wires.iter().rev().copied().collect()]
                .map(|ordered| [ordered, vec![0; MAX_STORED]].concat()),
            halved,
            axis,
            steps: Vec::new(),
            leaves: 0,
        };
        layer.forward(splitting, 0, halved);
        layer.restore(splitting, 0, halved);
        layer
    }

    /// How many it has.
    pub fn leaves(&self) -> usize {
        self.leaves
    }

    pub fn wires(&self) -> (Axis, &[u16]) {
        (self.axis, &self.padded[0][..self.padded[0].len() - MAX_STORED])
    }

    /// Adds the leaves of the Hankel layer whose matrix has `sequence[i + j]` at (i, j). They do
    /// not depend on the axis or the order of the wires.
    pub fn find_leaves(&self, sequence: &[u64], leaves: &mut Vec<Leaf>) {
        self.splitting.split_to_leaves(self.halved, sequence, leaves);
    }

    /// Appends that layer.
    pub fn append(&self, sink: &mut impl Sink, sequence: &[u64], leaves: &[Leaf]) {
        let (axis, wires) = self.wires();
        let mut rows = Vec::with_capacity((wires.len() - self.halved) * leaves.len());
        let peeled = &wires[self.halved..];
        for wire in self.halved..wires.len() {
            self.splitting.split_row(
                self.halved,
                &bits::window(sequence, wire, self.halved),
                &mut rows,
            );
        }
        if !peeled.is_empty() {
            let corner = bits::window(sequence, 2 * self.halved, 2 * peeled.len() - 1);
            bits::ones(&corner).for_each(|sum| sink.add_all(anti_diagonal(axis, peeled, sum)));
        }
        let axes = [axis, conjugate_axis(axis)];
        vectorized!(for &step in &self.steps {
            match step {
                Step::Additions { sources, targets, len, is_reversed } => {
                    let [sources, targets] =
                        [sources, targets].map(|at| &wires[at.into()..][..len.into()]);
                    sink.entanglers(
                        len.into(),
                        #[inline(always)]
                        move |index| {
                            let index =
                                if is_reversed { usize::from(len) - 1 - index } else { index };
                            ([sources[index], targets[index]], axes)
                        },
                    );
                }
                Step::Leaf { number, first, len } => {
                    let (ordered, number) = (&self.padded[0][first.into()..], number as usize);
                    let mirrored = &self.padded[1][wires.len() - usize::from(first + len)..];
                    leaves[number].append(sink, axis, [ordered, mirrored]);
                    for (index, &wire) in peeled.iter().enumerate() {
                        let mut row = rows[index * leaves.len() + number];
                        sink.entanglers(
                            row.count_ones() as usize,
                            #[inline(always)]
                            move |_| {
                                let at = row.trailing_zeros() as usize;
                                row &= row - 1;
                                ([wire, ordered[at]], [axis; 2])
                            },
                        );
                    }
                }
            }
        });
    }

    /// For each wire, how many quarter turns the leaves give the state on which its value alone is
    /// 1, up to whole turns.
    pub fn turns(&self, sequence: &[u64], leaves: &[Leaf]) -> Vec<u8> {
        // A sum's turns are gathered in the room after the wires.
        let mut turns = vec![0; 2 * self.splitting.size + 64];
        self.splitting.write_turns(self.halved, &mut leaves.iter(), &mut turns);
        turns.truncate(self.halved);
        turns.extend(
            (self.halved..self.wires().1.len()).map(|wire| u8::from(bits::get(sequence, 2 * wire))),
        );
        turns
    }

    /// The quarter turns of up to 64 wires, at two bits each.
    pub fn packed_turns(&self, sequence: &[u64], leaves: &[Leaf]) -> u128 {
        let diagonal = (u128::from(sequence[1]) << 64 | u128::from(sequence[0])) & (u128::MAX / 3);
        let peeled = diagonal & !(u128::MAX >> (128 - 2 * self.halved));
        self.splitting.packed_turns(self.halved, &mut leaves.iter()) | peeled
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
                number: self.leaves as u32,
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
            let (plan, mut leaves) = (Split::new(axis, &wires), Vec::new());
            plan.find_leaves(&sequence, &mut leaves);
            plan.append(&mut split, &sequence, &leaves);
            for sum in bits::ones(&sequence) {
                plain.ops.extend(anti_diagonal(axis, &wires, sum));
            }
            assert!(split.tableau() == plain.tableau(), "{size}");
            assert!(size < 32 || split.cost().entangling < plain.cost().entangling, "{size}");
        }
    }
}
