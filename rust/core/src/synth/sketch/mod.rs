//! What the synthesis methods produce: a circuit that is right up to signs.
//!
//! Signs can always be mended by Paulis, which cost no two-qubit gate, so no method tracks them.
//! The passes in this folder reorder a sketch, pay for its swaps, and at last turn it into real
//! gates.

pub mod device_gates;
pub mod emit;
pub mod schedule;
pub mod swaps;

use crate::Result;
use crate::circuit::{Action, Circuit, Cost, Gate};
use crate::clifford::{Axis, Frame};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Local(u16, Frame),
    /// The Pauli on the first qubit controls that on the second: (Z, Z) is CZ and (Z, X) is CX.
    /// Each of the nine is its own inverse, and one CX between one-qubit gates.
    Entangle([u16; 2], [Axis; 2]),
    Swap(u16, u16),
}

impl Op {
    #[inline(always)]
    pub fn relabelled(self, wires: &[u16]) -> Self {
        let wire = |qubit: u16| wires[usize::from(qubit)];
        match self {
            Self::Local(qubit, frame) => Self::Local(wire(qubit), frame),
            Self::Entangle([a, b], axes) => Self::Entangle([wire(a), wire(b)], axes),
            Self::Swap(a, b) => Self::Swap(wire(a), wire(b)),
        }
    }

    fn inverse(self) -> Self {
        match self {
            Self::Local(qubit, frame) => Self::Local(qubit, frame.inverse()),
            _ => self,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Sketch {
    pub qubits: usize,
    pub ops: Vec<Op>,
}

/// The qubits and the axes of an `Op::Entangle`.
pub type Entangler = ([u16; 2], [Axis; 2]);

/// Takes operations one after another: a sketch, or the emitter that writes real gates.
///
/// Where signs count, an `Op::Local` is the gate with positive signs, and an entangler negates the
/// states on which both of its Paulis are -1.
pub trait Sink {
    /// The one-qubit gate of this kind.
    fn signed(&mut self, qubit: u16, kind: u8);
    /// `count` entanglers, each given by its index, in order.
    fn entanglers(&mut self, count: usize, entangler: impl FnMut(usize) -> Entangler);
    fn swap(&mut self, a: u16, b: u16);

    #[inline(always)]
    fn add(&mut self, op: Op) {
        match op {
            Op::Local(qubit, frame) => self.signed(qubit, 4 * frame.0),
            Op::Entangle(qubits, axes) => self.entanglers(1, |_| (qubits, axes)),
            Op::Swap(a, b) => self.swap(a, b),
        }
    }

    #[inline(always)]
    fn add_all(&mut self, ops: impl IntoIterator<Item = Op>) {
        ops.into_iter().for_each(|op| self.add(op));
    }
}

impl Sink for Sketch {
    #[inline(always)]
    fn signed(&mut self, qubit: u16, kind: u8) {
        self.ops.push(Op::Local(qubit, Frame(kind / 4)));
    }

    #[inline(always)]
    fn entanglers(&mut self, count: usize, entangler: impl FnMut(usize) -> Entangler) {
        self.ops.extend((0..count).map(entangler).map(|(qubits, axes)| Op::Entangle(qubits, axes)));
    }

    fn swap(&mut self, a: u16, b: u16) {
        self.ops.push(Op::Swap(a, b));
    }
}

/// The identity permutation.
pub fn straight_wires(qubits: usize) -> Vec<u16> {
    (0..qubits as u16).collect()
}

pub fn inverse_permutation(permutation: &[u16]) -> Vec<u16> {
    let mut inverse = vec![0; permutation.len()];
    for (from, &to) in permutation.iter().enumerate() {
        inverse[usize::from(to)] = from as u16;
    }
    inverse
}

impl Sketch {
    pub fn new(qubits: usize) -> Self {
        Self { qubits, ops: Vec::with_capacity(32 * qubits) }
    }

    pub fn of(circuit: &Circuit) -> Self {
        let op = |gate: &Gate| {
            let [a, b] = [gate.first() as u16, gate.second() as u16];
            match gate.action() {
                Action::Local(frame) => Op::Local(a, frame),
                Action::Cx => Op::Entangle([a, b], [Axis::Z, Axis::X]),
                Action::Cz => Op::Entangle([a, b], [Axis::Z; 2]),
                Action::Swap => Op::Swap(a, b),
            }
        };
        Self { qubits: circuit.qubits(), ops: circuit.gates().iter().map(op).collect() }
    }

    /// The sketch with three CX for each swap.
    pub fn swaps_spelled_out(&self) -> Self {
        let mut spelled = Self::new(self.qubits);
        for &op in &self.ops {
            match op {
                Op::Swap(a, b) => [(a, b), (b, a), (a, b)]
                    .into_iter()
                    .for_each(|(c, t)| spelled.cx(c.into(), t.into())),
                _ => spelled.ops.push(op),
            }
        }
        spelled
    }

    #[inline(always)]
    pub fn local(&mut self, qubit: usize, frame: Frame) {
        self.ops.push(Op::Local(qubit as u16, frame));
    }

    #[inline(always)]
    pub fn entangle(&mut self, a: usize, b: usize, axes: [Axis; 2]) {
        self.ops.push(Op::Entangle([a as u16, b as u16], axes));
    }

    #[inline(always)]
    pub fn cx(&mut self, control: usize, target: usize) {
        self.entangle(control, target, [Axis::Z, Axis::X]);
    }

    pub fn hadamards(&mut self, count: usize) {
        (0..count).for_each(|qubit| self.local(qubit, Frame::H));
    }

    /// The fewest swaps that move the state of each qubit q to `destinations[q]`.
    pub fn permute(&mut self, destinations: &[u16]) {
        let mut destinations = destinations.to_vec();
        for start in 0..destinations.len() {
            // A cycle is two reflections, so its swaps make two layers.
            let mut cycle = Vec::new();
            let mut at = start as u16;
            while destinations[usize::from(at)] != at {
                cycle.push(at);
                at = std::mem::replace(&mut destinations[usize::from(at)], at);
            }
            for part in [&cycle[..], cycle.get(1..).unwrap_or(&[])] {
                let mirrored = part.iter().zip(part.iter().rev()).take(part.len() / 2);
                self.ops.extend(mirrored.map(|(&a, &b)| Op::Swap(a, b)));
            }
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.ops.extend_from_slice(&other.ops);
    }

    /// Appends operations without swaps, with 4(d - 1) gates for each gate whose `path` has d
    /// edges.
    pub fn append_along(
        &mut self,
        ops: &[Op],
        path: impl Fn(usize, usize) -> Result<Vec<usize>>,
    ) -> Result<()> {
        for &op in ops {
            let Op::Entangle([a, b], [p, q]) = op else {
                self.ops.push(op);
                continue;
            };
            let path = path(a.into(), b.into())?;
            let last = path.len() - 2;
            // The first run adds all of the path to its end, and the second all but its start.
            for first in 0..2 {
                for i in (first..=last).chain((first..last).rev()) {
                    let axes =
                        [if i == 0 { p } else { Axis::Z }, if i == last { q } else { Axis::X }];
                    self.entangle(path[i], path[i + 1], axes);
                }
            }
        }
        Ok(())
    }

    /// On a register of `size` qubits, with each qubit q on `qubits[q]`.
    pub fn placed(mut self, size: usize, qubits: &[usize]) -> Self {
        let wires: Vec<u16> = qubits.iter().map(|&qubit| qubit as u16).collect();
        self.ops.iter_mut().for_each(|op| *op = op.relabelled(&wires));
        Self { qubits: size, ops: self.ops }
    }

    pub fn inverse(mut self) -> Self {
        self.ops.reverse();
        self.ops.iter_mut().for_each(|op| *op = op.inverse());
        self
    }

    /// Removes the swaps by relabelling, and returns where each qubit's state must still go.
    pub fn remove_swaps(&mut self) -> Vec<u16> {
        let mut wires = straight_wires(self.qubits);
        self.ops.retain_mut(|op| {
            if let Op::Swap(a, b) = *op {
                wires.swap(a.into(), b.into());
                return false;
            }
            *op = op.relabelled(&wires);
            true
        });
        inverse_permutation(&wires)
    }

    /// Moves all swaps to the end, where they are as few as can be.
    pub fn defer_swaps(&mut self) {
        let destinations = self.remove_swaps();
        self.permute(&destinations);
    }

    pub fn with_swaps_last(mut self) -> Self {
        self.defer_swaps();
        self
    }

    /// Moves the one-qubit gates to the end, as one for each qubit. Swaps must be last already.
    pub fn defer_locals(&mut self) {
        let (mut pending, mut swaps) = (vec![Frame::IDENTITY; self.qubits], Vec::new());
        self.ops.retain_mut(|op| {
            match op {
                Op::Local(qubit, frame) => {
                    debug_assert!(swaps.is_empty());
                    let pending = &mut pending[usize::from(*qubit)];
                    *pending = pending.then(*frame);
                }
                Op::Entangle(qubits, axes) => {
                    debug_assert!(swaps.is_empty());
                    *axes =
                        [0, 1].map(|i| pending[usize::from(qubits[i])].inverse().apply(axes[i]));
                    return true;
                }
                Op::Swap(..) => swaps.push(*op),
            }
            false
        });
        let turned = pending.into_iter().enumerate().filter(|&(_, frame)| frame != Frame::IDENTITY);
        self.ops.extend(turned.map(|(qubit, frame)| Op::Local(qubit as u16, frame)));
        self.ops.extend(swaps);
    }

    /// The qubits on which some gate acts, ascending.
    pub fn touched_qubits(&self) -> Vec<usize> {
        let mut touched = vec![false; self.qubits];
        for op in &self.ops {
            match *op {
                Op::Local(qubit, frame) => touched[usize::from(qubit)] |= frame != Frame::IDENTITY,
                Op::Entangle([a, b], _) | Op::Swap(a, b) => {
                    (touched[usize::from(a)], touched[usize::from(b)]) = (true, true);
                }
            }
        }
        (0..self.qubits).filter(|&qubit| touched[qubit]).collect()
    }

    /// The layers of two-qubit gates, where swaps are only relabelling.
    pub fn entangling_depth(&self) -> u64 {
        Cost::entangling_depth(self.qubits, self.pairs())
    }

    pub fn cost(&self) -> Cost {
        Cost::of(self.qubits, self.pairs())
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        self.ops.iter().filter_map(|op| match *op {
            Op::Local(..) => None,
            Op::Entangle([a, b], _) => Some((a.into(), b.into(), false)),
            Op::Swap(a, b) => Some((a.into(), b.into(), true)),
        })
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::gf2::bits;

    /// Entanglers and one-qubit gates of every kind, with a swap now and then.
    pub fn random_sketch(qubits: usize, gates: u64, seed: u64) -> Sketch {
        let mut sketch = Sketch::new(qubits);
        for draw in (0..gates).map(|i| bits::mix(seed << 32 | i) as usize) {
            let (a, step) = (draw % qubits, 1 + (draw >> 12) % (qubits - 1));
            let (b, axis) = ((a + step) % qubits, |shift: usize| Axis::ALL[(draw >> shift) % 3]);
            sketch.entangle(a, b, [axis(24), axis(32)]);
            sketch.local(a, Frame((draw >> 40) as u8 % 6));
            sketch.ops.extend((draw >> 56 < 16).then_some(Op::Swap(a as u16, b as u16)));
        }
        sketch
    }
}
