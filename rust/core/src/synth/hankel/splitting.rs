//! How a Hankel matrix is halved down to its leaves, and which halving takes the fewest gates.
//!
//! A few wires beyond a size that halves well would make every leaf larger. So they are *peeled*
//! off, and each gets one gate for each 1 in its row of the matrix, or fewer.

use super::base_cases::{self, Leaf};
use crate::gf2::{Words, bits};

/// Past this many, the next size that halves well is always better.
const MOST_PEELED: usize = 64;

/// For the matrix `[[H0, H1], [H1, H2]]` of side `half`: H0 + H1, H1 + H2 and H1.
pub fn split(sequence: &[u64], half: usize) -> [Words; 3] {
    let [mut low, middle, mut high] =
        [0, 1, 2].map(|i| bits::window(sequence, i * half, 2 * half - 1));
    bits::xor_into(&mut low, &middle);
    bits::xor_into(&mut high, &middle);
    [low, high, middle]
}

/// How to split a Hankel layer: wires are padded with absent ones to `size`, and halved `levels`
/// times.
#[derive(Clone, Copy)]
pub struct Splitting {
    pub size: usize,
    levels: usize,
}

/// The gates that a peeled wire takes for each other wire, if this share of its row is 1.
fn peeled_share(levels: usize, ones: f64) -> f64 {
    match levels.checked_sub(1) {
        None => ones,
        Some(below) => {
            peeled_share(below, ones * (1.0 - ones)) + peeled_share(below, ones * ones) / 2.0
        }
    }
}

impl Splitting {
    /// The splitting with the fewest gates in the mean, and the number of wires that it is for. The
    /// rest are peeled.
    pub fn best(all: usize) -> (Self, usize) {
        let candidates = (all.saturating_sub(MOST_PEELED).max(1)..=all).rev().flat_map(|wires| {
            (0..=wires.ilog2() as usize).flat_map(move |levels| {
                [wires, wires.next_multiple_of(1 << levels)]
                    .map(|size| (Self { size, levels }, wires))
            })
        });
        // A leaf's sequence must fit in a word, and only a size that halves exactly repays peeling.
        let candidates = candidates.filter(|&(s, wires)| {
            s.size.div_ceil(1 << s.levels) <= 32
                && (wires == all
                    || (s.levels > 0 && s.size == wires && wires % (1 << s.levels) == 0))
        });
        let cost = |&(s, wires): &(Self, usize)| {
            let each = 100.0 * wires as f64 * peeled_share(s.levels, 0.5)
                + 25.0 * ((all - wires) as f64 - 1.0);
            s.hundredths_of_gates(wires)
                + 100 * s.restoring_gates(wires)
                + (all - wires) * each as usize
        };
        candidates.min_by_key(cost).expect("the deepest splitting is a candidate")
    }

    pub fn child(self) -> Option<Self> {
        Some(Self { size: self.size.div_ceil(2), levels: self.levels.checked_sub(1)? })
    }

    /// A hundred times the mean count of `forward`.
    fn hundredths_of_gates(self, wires: usize) -> usize {
        match self.child() {
            None => base_cases::hundredths_of_gates(wires),
            Some(child) if wires <= child.size => {
                child.hundredths_of_gates(wires) + 100 * child.restoring_gates(wires)
            }
            Some(child) => {
                let upper = wires - child.size;
                2 * child.hundredths_of_gates(child.size)
                    + child.hundredths_of_gates(upper)
                    + 100 * upper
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

    /// Finds the leaves, in the order in which `Split::forward` meets them.
    pub fn split_to_leaves(self, wires: usize, sequence: &[u64], leaves: &mut Vec<Leaf>) {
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

    /// Adds the leaves of a sequence that fits in a word. Bits past its end are never read.
    fn split_word_to_leaves(self, wires: usize, sequence: u64, leaves: &mut Vec<Leaf>) {
        let Some(child) = self.child() else {
            return leaves.push(Leaf::find(wires, sequence));
        };
        if wires <= child.size {
            return child.split_word_to_leaves(wires, sequence, leaves);
        }
        let middle = sequence >> child.size;
        child.split_word_to_leaves(child.size, sequence ^ middle, leaves);
        child.split_word_to_leaves(wires - child.size, middle ^ middle >> child.size, leaves);
        child.split_word_to_leaves(child.size, middle, leaves);
    }

    /// Shares a peeled wire's row among the leaves. Where both halves have a 1, one gate on their
    /// sum serves for two.
    pub fn split_row(self, wires: usize, row: &[u64], leaves: &mut Vec<u64>) {
        match self.child() {
            None => leaves.push(row[0]),
            Some(child) if wires <= child.size => child.split_row(wires, row, leaves),
            Some(child) if wires <= 64 => {
                let (lower, upper) = (row[0] & bits::tail_mask(child.size), row[0] >> child.size);
                child.split_row(child.size, &[lower & !upper], leaves);
                child.split_row(wires - child.size, &[upper & !lower], leaves);
                child.split_row(child.size, &[lower & upper], leaves);
            }
            Some(child) => {
                let [lower, upper] = [0, child.size].map(|at| bits::window(row, at, child.size));
                let both: Words = lower.iter().zip(&upper).map(|(a, b)| a & b).collect();
                child.split_row(child.size, &bits::sum(&lower, &both), leaves);
                child.split_row(wires - child.size, &bits::sum(&upper, &both), leaves);
                child.split_row(child.size, &both, leaves);
            }
        }
    }

    /// `Split::turns`, from the leaves in the order of `split_to_leaves`.
    pub fn write_turns(self, wires: usize, leaves: &mut std::slice::Iter<Leaf>, turns: &mut [u8]) {
        match self.child().filter(|_| self.size > 64) {
            None => {
                let packed = self.packed_turns(wires, leaves).to_le_bytes();
                for (four, byte) in turns.as_chunks_mut().0.iter_mut().zip(packed) {
                    *four = [byte, byte >> 2, byte >> 4, byte >> 6];
                }
            }
            Some(child) if wires <= child.size => child.write_turns(wires, leaves, turns),
            Some(child) => {
                child.write_turns(child.size, leaves, turns);
                child.write_turns(wires - child.size, leaves, &mut turns[child.size..]);
                let (halves, sum) = turns.split_at_mut(wires);
                child.write_turns(child.size, leaves, sum);
                for half in halves.chunks_mut(child.size) {
                    half.iter_mut()
                        .zip(&*sum)
                        .for_each(|(turns, sum)| *turns = turns.wrapping_add(*sum));
                }
            }
        }
    }

    /// The quarter turns of up to 64 wires, at two bits each.
    pub fn packed_turns(self, wires: usize, leaves: &mut std::slice::Iter<Leaf>) -> u128 {
        const LOW: u128 = u128::MAX / 3;
        let mask = u128::MAX >> (128 - 2 * wires);
        match self.child() {
            None => u128::from(leaves.next().expect("as many as were found").sequence) & LOW & mask,
            Some(child) if wires <= child.size => child.packed_turns(wires, leaves),
            Some(child) => {
                let [lower, upper, sum] = [child.size, wires - child.size, child.size]
                    .map(|len| child.packed_turns(len, leaves));
                let (halves, sum) =
                    (lower | upper << (2 * child.size), sum | sum << (2 * child.size));
                (halves ^ sum ^ (halves & sum & LOW) << 1) & mask
            }
        }
    }
}
