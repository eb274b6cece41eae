//! A Hankel layer with few gates, split as Karatsuba splits a product.
//!
//! The Hankel matrix `[[H0, H1], [H1, H2]]` on wires (u, v) is H0 + H1 on u, H1 + H2 on v, and H1
//! on u + v. That is three Hankel layers of half the size, and CNOTs that form the sum. Splitting
//! goes on down to *leaves* of a few wires, which come from `base_cases`.
//!
//! A Hankel layer is diagonal along one axis, Z or X. A wire's *value* is its eigenvalue bit there.

use super::base_cases::{Leaf, anti_diagonal};
use super::splitting::Splitting;
use crate::clifford::{Axis, Frame};
use crate::gf2::bits;
use crate::synth::sketch::{Op, Sink};

pub fn conjugate_axis(axis: Axis) -> Axis {
    Frame::H.apply(axis)
}

/// Adds the value of each source to that of its target.
pub fn additions(axis: Axis, sources: &[u16], targets: &[u16]) -> impl Iterator<Item = Op> {
    let axes = [axis, conjugate_axis(axis)];
    sources.iter().zip(targets).map(move |(&s, &t)| Op::Entangle([s, t], axes))
}

pub fn halves(wires: &[u16], half: usize) -> (&[u16], &[u16]) {
    wires.split_at(half.min(wires.len()))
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
    /// How many of them are split. The rest are peeled.
    halved: usize,
    axis: Axis,
    steps: Vec<Step>,
    /// Those of the leaves, by their number.
    sizes: Vec<u8>,
}

impl Split {
    pub fn new(axis: Axis, wires: &[u16]) -> Self {
        let (splitting, halved) = Splitting::best(wires.len());
        let mut layer = Self {
            splitting,
            wires: wires.to_vec(),
            halved,
            axis,
            steps: Vec::new(),
            sizes: Vec::new(),
        };
        layer.forward(splitting, 0, halved);
        layer.restore(splitting, 0, halved);
        layer
    }

    /// About as many operations as `append` gives.
    pub fn usual_ops(&self) -> usize {
        28 * self.sizes.len()
    }

    pub fn wires(&self) -> (Axis, &[u16]) {
        (self.axis, &self.wires)
    }

    /// Appends the Hankel layer whose matrix has `sequence[i + j]` at (i, j), and returns the
    /// sequences of its leaves.
    pub fn append(&self, sink: &mut impl Sink, sequence: &[u64]) -> Vec<u64> {
        let mut sequences = Vec::with_capacity(self.sizes.len());
        self.splitting.split_to_leaves(self.halved, sequence, &mut sequences);
        let (axis, wires, mut rows) = (self.axis, &self.wires[..], Vec::new());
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
        let leaves: Vec<Leaf> = self
            .sizes
            .iter()
            .zip(&sequences)
            .map(|(&size, &own)| Leaf::find(size.into(), own))
            .collect();
        for &step in &self.steps {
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
                    let (own, number) = (&wires[first.into()..][..len.into()], number as usize);
                    leaves[number].append(sink, axis, own);
                    for (index, &wire) in peeled.iter().enumerate() {
                        let mut row = rows[index * sequences.len() + number];
                        sink.entanglers(
                            row.count_ones() as usize,
                            #[inline(always)]
                            move |_| {
                                let at = row.trailing_zeros() as usize;
                                row &= row - 1;
                                ([wire, own[at]], [axis; 2])
                            },
                        );
                    }
                }
            }
        }
        sequences
    }

    /// For each wire, how many quarter turns the leaves give the state on which its value alone is
    /// 1, up to whole turns.
    pub fn turns(&self, sequence: &[u64], leaves: &[u64]) -> Vec<u8> {
        // A sum's turns are gathered in the room after the wires.
        let mut turns = vec![0; 2 * self.splitting.size + 64];
        self.splitting.write_turns(self.halved, &mut leaves.iter(), &mut turns);
        turns.truncate(self.halved);
        turns.extend(
            (self.halved..self.wires.len()).map(|wire| u8::from(bits::get(sequence, 2 * wire))),
        );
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
                number: self.sizes.len() as u32,
                first: first as u16,
                len: len as u16,
            });
            self.sizes.push(len as u8);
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
                plain.ops.extend(anti_diagonal(axis, &wires, sum));
            }
            assert!(split.tableau() == plain.tableau(), "{size}");
            assert!(size < 32 || split.cost().entangling < plain.cost().entangling, "{size}");
        }
    }
}
