//! The leaves: Hankel layers on a few wires, whose short circuits are found once and kept.
//!
//! On 8 wires there are 2^13 patterns, leaving aside the two corners, which are one-qubit gates.
//! The search needs about 11 gates for one, where a CZ for each 1 takes 14. Each is searched for
//! when it is first met, and a pattern shares its circuit with its mirror image.

use crate::circuit::product_kind;
use crate::clifford::{Axis, Frame};
use crate::cpu::prefetch;
use crate::gf2::{BitMatrix, bits};
use crate::once::Once;
use crate::synth::all_to_all::AllToAll;
use crate::synth::all_to_all::gate_search::Effort;
use crate::synth::beam::score::Curve;
use crate::synth::factored::{self, Factor};
use crate::synth::sketch::emit::{Emitter, pauli_kind};
use crate::synth::sketch::{Block, Op, Sink, Sketch};
use crate::{Job, Result};

const MAX_STORED: usize = 8;
/// No pattern needs a gate on every pair.
const MAX_ENTANGLERS: usize = MAX_STORED * (MAX_STORED - 1) / 2 - 1;

/// A hundred times the mean count of two-qubit gates, over all patterns.
pub fn hundredths_of_gates(wires: usize) -> usize {
    const STORED: [usize; MAX_STORED + 1] = [0, 0, 50, 150, 284, 456, 647, 862, 1097];
    STORED.get(wires).copied().unwrap_or(25 * wires * wires.saturating_sub(1))
}

/// A quarter turn about the axis.
fn phase(axis: Axis) -> Frame {
    if axis == Axis::Z { Frame::S } else { Frame::SQRT_X }
}

/// The gates of one anti-diagonal, which act on different wires.
pub fn anti_diagonal(axis: Axis, wires: &[u16], sum: usize) -> impl Iterator<Item = Op> {
    let pairs = ((sum + 1).saturating_sub(wires.len())..sum.div_ceil(2))
        .map(move |i| Op::Entangle([wires[i], wires[sum - i]], [axis; 2]));
    pairs.chain(sum.is_multiple_of(2).then(|| Op::Local(wires[sum / 2], phase(axis))))
}

/// A circuit along Z in one cache line, as the table is too large to stay in the nearer caches.
#[repr(align(64))]
struct Stored {
    /// Each as its two wires at four bits each, and then its two axes.
    entanglers: [u16; MAX_ENTANGLERS],
    count: u8,
    /// The one-qubit gates that follow them: each a frame above four bits, which are the signs that
    /// make the leaf exact along Z and along X.
    locals: [u8; MAX_STORED],
}

/// What stored axes and frames become along Z, and along X, which puts them between Hadamards.
static TURNED: [([[Axis; 2]; 16], [Frame; 8]); 2] = {
    let (mut table, mut case) = ([([[Axis::X; 2]; 16], [Frame::IDENTITY; 8]); 2], 0);
    while case < 32 {
        let (turn, code) = ([Frame::IDENTITY, Frame::H][case / 16], case % 16);
        table[case / 16].0[code] =
            [turn.apply(Axis(code as u8)), turn.apply(Axis(code as u8 >> 2))];
        table[case / 16].1[code % 6] = turn.then(Frame(code as u8 % 6)).then(turn);
        case += 1;
    }
    table
};

impl Stored {
    fn of(mut sketch: Sketch) -> Self {
        let mut stored =
            Self { entanglers: [0; MAX_ENTANGLERS], count: 0, locals: [0; MAX_STORED] };
        sketch.defer_locals();
        for op in sketch.ops {
            match op {
                Op::Entangle([a, b], [p, q]) => {
                    stored.entanglers[usize::from(stored.count)] =
                        a | b << 4 | u16::from(p.0 | q.0 << 2) << 8;
                    stored.count += 1;
                }
                Op::Local(wire, frame) => stored.locals[usize::from(wire)] = frame.0 << 4,
                Op::Swap(..) => unreachable!("the search has paid for its swaps"),
            }
        }
        for axis in [Axis::Z, Axis::X] {
            stored
                .find_signs(axis, sketch.qubits)
                .expect("a leaf is small, and nothing cancels it");
        }
        stored
    }

    /// Adds the Paulis with which every sign of the leaf's tableau is positive.
    fn find_signs(&mut self, axis: Axis, size: usize) -> Result<()> {
        let mut emitter = Emitter::new(size, 0)?;
        emitter.block(self.block(axis, std::array::from_fn(|wire| (wire % size) as u16), size));
        let owed = emitter.flush_all();
        let written = emitter.simulated(&Job::default())?.to_tableau();
        let (mending, _) = written.conjugate(&[written.signs()[1], written.signs()[0]]);
        let (pauli, (_, frames)) =
            (bits::sum(&owed, &mending), &TURNED[usize::from(axis == Axis::X)]);
        for (wire, local) in self.locals[..size].iter_mut().enumerate() {
            let own = Axis((pauli[0] >> wire & 1 | (pauli[1] >> wire & 1) << 1) as u8);
            let kind = product_kind(4 * frames[usize::from(*local >> 4)].0, pauli_kind(own));
            *local |= (kind & 3) << (2 * u8::from(axis == Axis::X));
        }
        Ok(())
    }

    #[inline(always)]
    fn block(&self, axis: Axis, wires: [u16; MAX_STORED], size: usize) -> Block<'_> {
        let ((axes, frames), mut kinds) = (&TURNED[usize::from(axis == Axis::X)], [0; MAX_STORED]);
        for (kind, local) in kinds.iter_mut().zip(self.locals) {
            *kind = 4 * frames[usize::from(local >> 4) % 8].0
                + (local >> (2 * u8::from(axis == Axis::X)) & 3);
        }
        Block { wires, size, entanglers: &self.entanglers[..self.count.into()], axes, kinds }
    }
}

fn search(size: usize, sequence: u64) -> Stored {
    let matrix =
        BitMatrix::from_rows(size, size, |i, row| row[0] = sequence >> i & bits::tail_mask(size));
    let engine = AllToAll { free_swaps: false, job: &Job::default() };
    let tableau = Factor::T(matrix.clone()).tableau(size);
    // Found by trial: here one strip at a time does better than several.
    let curve = Curve::Steep { slope: 0.08 };
    let effort = Effort { beam: 8, strips: 1, slack: 0, partners: 8, curve, budget: usize::MAX };
    let mut sketch = engine.search(&[tableau], effort, 0).expect("nothing cancels this job");
    let mut plain = Sketch::new(size);
    factored::append_phases(&mut plain, &matrix);
    if plain.cost().entangling <= sketch.cost().entangling {
        sketch = plain;
    }
    Stored::of(sketch)
}

/// The Hankel layer whose matrix has bit i + j of a sequence at (i, j), on up to 32 wires.
#[derive(Clone, Copy)]
pub struct Leaf {
    sequence: u64,
    stored: Option<&'static Stored>,
    is_mirrored: bool,
}

impl Leaf {
    /// Finding many before appending any lets their cache lines arrive together.
    #[inline(always)]
    pub fn find(size: usize, sequence: u64) -> Self {
        // The patterns on s wires have 2s - 3 bits, under a leading 1 that tells the sizes apart.
        const PATTERNS: usize = 1 << 2 * MAX_STORED - 2;
        static TABLE: [Once<Stored>; PATTERNS] = [const { Once::new() }; PATTERNS];
        if !(3..=MAX_STORED).contains(&size) {
            return Self { sequence, stored: None, is_mirrored: false };
        }
        let pattern = sequence >> 1 & bits::tail_mask(2 * size - 3);
        let mirrored = u64::from((pattern as u16).reverse_bits()) >> (19 - 2 * size);
        let least = pattern.min(mirrored);
        let stored =
            TABLE[least as usize | 1 << 2 * size - 3].get_or_init(|| search(size, least << 1));
        prefetch(stored, 0);
        Self { sequence, stored: Some(stored), is_mirrored: mirrored < pattern }
    }

    #[inline(always)]
    pub fn append(self, sink: &mut impl Sink, axis: Axis, wires: &[u16]) {
        let (size, last) = (wires.len(), 2 * wires.len() - 2);
        let Some(stored) = self.stored else {
            let sums = bits::word_ones(self.sequence & bits::tail_mask(last + 1));
            return sums.for_each(|sum| sink.add_all(anti_diagonal(axis, wires, sum)));
        };
        let (first, step) = if self.is_mirrored { (size - 1, usize::MAX) } else { (0, 1) };
        let wire = |place: usize| wires[first.wrapping_add(place.wrapping_mul(step)).min(size - 1)];
        sink.block(stored.block(axis, std::array::from_fn(wire), size));
        // The corners are as often 0 as 1, so they take no branch.
        for (wire, bit) in [(wires[0], self.sequence), (wires[size - 1], self.sequence >> last)] {
            sink.signed(wire, 4 * phase(axis).0 * (bit as u8 & 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::straight_wires;

    #[test]
    fn the_fullest_patterns_fit_in_a_cache_line() {
        // Only the pattern of all ones has a CZ on every pair, and no other can need as many gates.
        assert!(search(MAX_STORED, 0x3ffe).count < 20 && size_of::<Stored>() == 64);
    }

    #[test]
    fn stored_layers_equal_plain_ones() {
        for size in 1..=MAX_STORED + 1 {
            let wires = straight_wires(size);
            let sequences = (0..400u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40);
            for (sequence, axis) in sequences.zip([Axis::Z, Axis::X].into_iter().cycle()) {
                let (mut stored, mut plain) = (Sketch::new(size), Sketch::new(size));
                Leaf::find(size, sequence).append(&mut stored, axis, &wires);
                for sum in (0..2 * size - 1).filter(|sum| sequence >> sum & 1 == 1) {
                    plain.ops.extend(anti_diagonal(axis, &wires, sum));
                }
                assert_eq!(stored.tableau(), plain.tableau());
            }
        }
    }

    #[test]
    fn the_stated_means_are_those_of_all_patterns() {
        for size in 2..=MAX_STORED + 1 {
            let (wires, mut all, count) =
                (straight_wires(size), Sketch::new(size), 1 << 2 * size - 3);
            (0..count).for_each(|pattern| {
                Leaf::find(size, pattern << 1).append(&mut all, Axis::Z, &wires)
            });
            let mean = (100 * all.cost().entangling + count / 2) / count;
            assert_eq!(mean as usize, hundredths_of_gates(size), "{size}");
        }
    }
}
