//! The leaves: Hankel layers on a few wires, whose short circuits are found once and kept.
//!
//! On 8 wires there are 2^13 patterns, leaving aside the two corners, which are one-qubit gates.
//! The search needs about 11 gates for one, where a CZ for each 1 takes 14. Each is searched for
//! when it is first met, and a pattern shares its circuit with its mirror image.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU16};

use crate::circuit::product_kind;
use crate::clifford::{Axis, Frame};
use crate::cpu::prefetch;
use crate::gf2::{BitMatrix, bits};
use crate::synth::all_to_all::AllToAll;
use crate::synth::all_to_all::gate_search::Effort;
use crate::synth::beam::score::Curve;
use crate::synth::factored::{self, Factor};
use crate::synth::sketch::emit::{Emitter, pauli_kind};
use crate::synth::sketch::{Op, Sink, Sketch};
use crate::{Job, Result};

pub const MAX_STORED: usize = 8;
/// As many as fit. A test meets every pattern, and none needs more.
const MAX_ENTANGLERS: usize = 23;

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

const _: () = assert!(size_of::<Stored>() == 64);

/// A circuit in one cache line, as the table is too large to stay in the nearer caches.
///
/// Threads that race to fill one write the same values, so it needs no lock.
#[repr(align(64))]
struct Stored {
    /// Each as its two wires, its axes for a leaf along Z, and those along X, at four bits each.
    entanglers: [AtomicU16; MAX_ENTANGLERS],
    /// Along Z and along X, the one-qubit gates that follow. They make every sign positive.
    kinds: [[AtomicU8; MAX_STORED]; 2],
    /// One more than the number of entanglers, or 0 until the rest is filled.
    end: AtomicU8,
}

impl Stored {
    const fn empty() -> Self {
        Self {
            entanglers: [const { AtomicU16::new(0) }; MAX_ENTANGLERS],
            kinds: [const { [const { AtomicU8::new(0) }; MAX_STORED] }; 2],
            end: AtomicU8::new(0),
        }
    }

    fn fill(&self, mut sketch: Sketch) -> Result<()> {
        sketch.defer_locals();
        let count = sketch.cost().entangling as usize;
        let mut codes = vec![0; count];
        // A leaf along X is one along Z between Hadamards.
        for (side, turn) in [Frame::IDENTITY, Frame::H].into_iter().enumerate() {
            let (mut emitter, mut kinds) = (Emitter::new(sketch.qubits, 0)?, [0; MAX_STORED]);
            for (index, &op) in sketch.ops.iter().enumerate() {
                match op {
                    Op::Entangle([a, b], axes) => {
                        let [p, q] = axes.map(|axis| turn.apply(axis));
                        codes[index] |= a | b << 4 | u16::from(p.0 | q.0 << 2) << (8 + 4 * side);
                        emitter.add(Op::Entangle([a, b], [p, q]));
                    }
                    Op::Local(wire, frame) => {
                        kinds[usize::from(wire)] = 4 * turn.then(frame).then(turn).0;
                        emitter.signed(wire, kinds[usize::from(wire)]);
                    }
                    Op::Swap(..) => unreachable!("the search has paid for its swaps"),
                }
            }
            let owed = emitter.flush_all();
            let written = emitter.simulated(&Job::default())?.to_tableau();
            let (mending, _) = written.conjugate(&[written.signs()[1], written.signs()[0]]);
            let pauli = bits::sum(&owed, &mending);
            for (wire, (slot, kind)) in self.kinds[side].iter().zip(kinds).enumerate() {
                let local = Axis((pauli[0] >> wire & 1 | (pauli[1] >> wire & 1) << 1) as u8);
                slot.store(product_kind(kind, pauli_kind(local)), Relaxed);
            }
        }
        self.entanglers[..count]
            .iter()
            .zip(codes)
            .for_each(|(slot, code)| slot.store(code, Relaxed));
        self.end.store(count as u8 + 1, Release);
        Ok(())
    }
}

fn search(size: usize, sequence: u64) -> Result<Sketch> {
    let matrix =
        BitMatrix::from_rows(size, size, |i, row| row[0] = sequence >> i & bits::tail_mask(size));
    let engine = AllToAll { free_swaps: false, job: &Job::default() };
    let tableau = Factor::T(matrix.clone()).tableau(size);
    // Found by trial: here one strip at a time does better than several.
    let curve = Curve::Steep { slope: 0.08 };
    let effort = Effort { beam: 8, strips: 1, slack: 0, partners: 8, curve, budget: usize::MAX };
    let sketch = engine.search(&[tableau], effort, 0)?;
    let mut plain = Sketch::new(size);
    factored::append_phases(&mut plain, &matrix);
    Ok(if plain.cost().entangling <= sketch.cost().entangling { plain } else { sketch })
}

/// The Hankel layer whose matrix has bit i + j of a sequence at (i, j), on up to 32 wires.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub sequence: u64,
    /// Its place in the table, or 0: its pattern under a leading 1 that tells the sizes apart.
    key: u16,
    size: u8,
    is_mirrored: bool,
}

/// The patterns on s wires have 2s - 3 bits.
static TABLE: [Stored; 1 << 2 * MAX_STORED - 2] =
    [const { Stored::empty() }; 1 << 2 * MAX_STORED - 2];

#[cold]
fn fill(key: u16, size: usize) -> u8 {
    let (stored, sequence) = (&TABLE[usize::from(key)], (u64::from(key) ^ 1 << 2 * size - 3) << 1);
    search(size, sequence)
        .and_then(|found| stored.fill(found))
        .expect("a leaf is small, and nothing cancels it");
    stored.end.load(Acquire)
}

impl Leaf {
    /// Finding many before appending any lets their cache lines arrive together.
    #[inline(always)]
    pub fn find(size: usize, sequence: u64) -> Self {
        if !(3..=MAX_STORED).contains(&size) {
            return Self { sequence, key: 0, size: size as u8, is_mirrored: false };
        }
        let leading = 1 << 2 * size - 3;
        let pattern = (sequence >> 1) as u16 & (leading - 1);
        let mirrored = pattern.reverse_bits() >> (19 - 2 * size);
        let key = pattern.min(mirrored) | leading;
        prefetch(&TABLE[usize::from(key) % TABLE.len()], 0);
        Self { sequence, key, size: size as u8, is_mirrored: mirrored < pattern }
    }

    /// `wires` start with its own, in order and in reverse. Each has at least `MAX_STORED`.
    #[inline(always)]
    pub fn append(self, sink: &mut impl Sink, axis: Axis, wires: [&[u16]; 2]) {
        let size = usize::from(self.size);
        if self.key == 0 {
            return self.append_plain(sink, axis, &wires[0][..size]);
        }
        let (stored, side) =
            (&TABLE[usize::from(self.key) % TABLE.len()], usize::from(axis == Axis::X));
        let end = match stored.end.load(Acquire) {
            0 => fill(self.key, size),
            end => end,
        };
        let local =
            &std::hint::select_unpredictable(self.is_mirrored, wires[1], wires[0])[..MAX_STORED];
        let codes = &stored.entanglers[..usize::from(end) - 1];
        sink.entanglers(
            codes.len(),
            #[inline(always)]
            |index| {
                let code = usize::from(codes[index].load(Relaxed));
                let axes = (code >> (8 + 4 * side)) as u8;
                ([local[code % 8], local[(code >> 4) % 8]], [Axis(axes & 3), Axis(axes >> 2 & 3)])
            },
        );
        for (&wire, kind) in local[..size].iter().zip(&stored.kinds[side]) {
            sink.signed(wire, kind.load(Relaxed));
        }
        // The corners are as often 0 as 1, so they take no branch.
        for (wires, bit) in wires.into_iter().zip([self.sequence, self.sequence >> 2 * size - 2]) {
            sink.signed(wires[0], 4 * phase(axis).0 * (bit as u8 & 1));
        }
    }

    #[inline(never)]
    fn append_plain(self, sink: &mut impl Sink, axis: Axis, wires: &[u16]) {
        let sums = bits::word_ones(self.sequence & bits::tail_mask(2 * wires.len() - 1));
        sums.for_each(|sum| sink.add_all(anti_diagonal(axis, wires, sum)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::straight_wires;

    fn append(sketch: &mut Sketch, axis: Axis, sequence: u64) {
        let wires: Vec<_> = (0..16).map(|wire| wire % sketch.qubits as u16).collect();
        let mirrored: Vec<_> = wires.iter().map(|wire| sketch.qubits as u16 - 1 - wire).collect();
        Leaf::find(sketch.qubits, sequence).append(sketch, axis, [&wires, &mirrored]);
    }

    #[test]
    fn the_fullest_pattern_takes_far_fewer_gates_than_pairs() {
        assert!(search(MAX_STORED, 0x3ffe).unwrap().cost().entangling < 20);
    }

    #[test]
    fn stored_layers_equal_plain_ones() {
        for size in 1..=MAX_STORED + 1 {
            let wires = straight_wires(size);
            let sequences = (0..400u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40);
            for (sequence, axis) in sequences.zip([Axis::Z, Axis::X].into_iter().cycle()) {
                let (mut stored, mut plain) = (Sketch::new(size), Sketch::new(size));
                append(&mut stored, axis, sequence);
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
            let (mut all, count) = (Sketch::new(size), 1 << 2 * size - 3);
            (0..count).for_each(|pattern| append(&mut all, Axis::Z, pattern << 1));
            let mean = (100 * all.cost().entangling + count / 2) / count;
            assert_eq!(mean as usize, hundredths_of_gates(size), "{size}");
        }
    }
}
