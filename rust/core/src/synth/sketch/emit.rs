//! From a sketch to gates with exact signs.
//!
//! One-qubit gates are not written at once. Each qubit has one that is *owed*, and an entangler
//! takes from it only what is needed to become a CX or CZ. The gates written have positive signs,
//! so at the end each qubit is still owed a Pauli. The signs are then mended by Paulis at the
//! start, where they merge with each qubit's first gate.

use super::{Op, Sink, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP, inverse_kind, negates, product_kind};
use crate::clifford::{Axis, Frame, Tableau};
use crate::gf2::{Words, bits};
use crate::{Job, Result};

/// Where one-qubit gates go. Either way a run of them becomes at most one gate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Locals {
    /// Where the sketch has them, so that the circuit shows its factors.
    InPlace,
    /// As late as the two-qubit gates allow, which makes them fewer.
    Deferred,
}

pub struct Emitter {
    /// Starts with one slot for each qubit's leading gate, which will also take the sign fix.
    gates: Vec<Gate>,
    /// The slots from here on are scratch, so that a gate that is not needed takes no branch.
    len: usize,
    /// For each qubit, the kind of the gate that is owed.
    owed: Vec<u8>,
    /// Whether memory ran out, after which gates are dropped.
    has_failed: bool,
}

/// How an entangler becomes gates.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Lowering {
    /// For each qubit, what it is owed afterwards.
    owed: [u8; 2],
    /// The kinds of the gates that come first, at four bits each.
    turns: u8,
    /// That of the two-qubit gate, plus 128 if the second qubit controls.
    kind: u8,
}

/// The kind of the Pauli along an axis.
pub const fn pauli_kind(axis: Axis) -> u8 {
    axis.0 >> 1 | (axis.0 & 1) << 1
}

/// CX and CZ need Z on one qubit, and Z or X on the other. It is by three times what a qubit is
/// owed plus the entangler's axis on it, less one, for the first qubit and then the second.
static LOWERINGS: [Lowering; 72 * 72] = {
    let (mut table, mut case) = ([Lowering { owed: [0; 2], turns: 0, kind: CX }; 72 * 72], 0);
    while case < table.len() {
        let (a, b) = ((case / 72) as u8, (case % 72) as u8);
        let p = Frame(a / 12).inverse().apply(Axis(a % 3 + 1));
        let q = Frame(b / 12).inverse().apply(Axis(b % 3 + 1));
        let first = match (p, q) {
            (Axis::Y, _) => Frame::SQRT_X,
            (Axis::X, Axis::X) => Frame::H,
            _ => Frame::IDENTITY,
        };
        let second = if matches!(q, Axis::Y) { Frame::SQRT_X } else { Frame::IDENTITY };
        let (p, q) = (first.apply(p), second.apply(q));
        let rest_a = product_kind(inverse_kind(4 * first.0), a / 3);
        let rest_b = product_kind(inverse_kind(4 * second.0), b / 3);
        // An entangler with one axis negated is the plain one times its Pauli on the other qubit.
        let owed = [
            product_kind(negates(rest_b, q) * pauli_kind(p), rest_a),
            product_kind(negates(rest_a, p) * pauli_kind(q), rest_b),
        ];
        let kind = match (p, q) {
            (Axis::X, _) => CX + 128,
            (_, Axis::X) => CX,
            _ => CZ,
        };
        table[case] = Lowering { owed, turns: (4 * first.0) | (4 * second.0) << 4, kind };
        case += 1;
    }
    table
};

/// By the first kind and the second, padded so that a lookup needs no check.
static PRODUCTS: [[u8; 32]; 32] = {
    let (mut table, mut case) = ([[0; 32]; 32], 0);
    while case < 24 * 24 {
        table[case / 24][case % 24] = product_kind((case / 24) as u8, (case % 24) as u8);
        case += 1;
    }
    table
};

impl Sink for Emitter {
    #[inline(always)]
    fn signed(&mut self, qubit: u16, kind: u8) {
        let owed = &mut self.owed[usize::from(qubit)];
        *owed = PRODUCTS[usize::from(*owed) % 32][usize::from(kind) % 32];
    }

    #[inline(always)]
    fn entanglers(&mut self, count: usize, entangler: impl Fn(usize) -> ([u16; 2], [Axis; 2])) {
        if !self.has_room(3 * count) {
            return;
        }
        let (gates, owed, mut len) = (&mut self.gates[..], &mut self.owed[..], self.len);
        for index in 0..count {
            let ([a, b], [p, q]) = entangler(index);
            let (a, b) = (usize::from(a), usize::from(b));
            let case =
                |qubit: usize, axis: Axis| 3 * usize::from(owed[qubit]) + usize::from(axis.0) - 1;
            let lowering = LOWERINGS[72 * case(a, p) + case(b, q)];
            [owed[a], owed[b]] = lowering.owed;
            let (slots, turns) =
                (&mut gates[len..len + 3], [lowering.turns & 15, lowering.turns >> 4]);
            let second = usize::from(turns[0] != 0);
            let last = second + usize::from(turns[1] != 0);
            let control = if lowering.kind >= 128 { b } else { a };
            slots[0] = Gate::new(turns[0], a, 0);
            slots[second] = Gate::new(turns[1], b, 0);
            slots[last] = Gate::new(lowering.kind & 127, control, a ^ b ^ control);
            len += last + 1;
        }
        self.len = len;
    }

    fn swap(&mut self, a: u16, b: u16) {
        self.flush(a.into());
        self.flush(b.into());
        self.push(Gate::new(SWAP, a.into(), b.into()));
        self.owed.swap(a.into(), b.into());
    }
}

impl Emitter {
    /// `ops` is about how many operations will come.
    pub fn new(qubits: usize, ops: usize) -> Result<Self> {
        let mut gates = Vec::new();
        gates.try_reserve(2 * (ops + qubits))?;
        gates.extend((0..qubits).map(|qubit| Gate::new(0, qubit, 0)));
        Ok(Self { gates, len: qubits, owed: vec![0; qubits], has_failed: false })
    }

    #[inline(always)]
    fn has_room(&mut self, gates: usize) -> bool {
        self.len + gates <= self.gates.len() || self.grow(gates + 1024)
    }

    #[inline(never)]
    fn grow(&mut self, more: usize) -> bool {
        self.has_failed |= self.gates.try_reserve(more).is_err();
        if !self.has_failed {
            self.gates.resize(self.gates.len() + more, Gate::new(0, 0, 0));
        }
        !self.has_failed
    }

    #[inline(always)]
    fn push(&mut self, gate: Gate) {
        if self.has_room(1) {
            self.gates[self.len] = gate;
            self.len += usize::from(gate.kind() != 0);
        }
    }

    /// Writes what is owed, but for a Pauli.
    #[inline(always)]
    fn flush(&mut self, qubit: usize) {
        let (owed, unsigned) = (self.owed[qubit], self.owed[qubit] & !3);
        self.push(Gate::new(unsigned, qubit, 0));
        self.owed[qubit] = 0;
        self.signed(qubit as u16, INVERSES[usize::from(owed / 4) % 8]);
        self.signed(qubit as u16, owed);
    }

    /// Writes the last one-qubit gates, and returns the Pauli that is still owed, as a row.
    pub fn flush_all(&mut self) -> Words {
        let (m, words) = (self.owed.len(), bits::words_for(self.owed.len()));
        let mut pauli = bits::zeros(2 * words);
        for qubit in 0..m {
            self.flush(qubit);
            bits::flip_if(&mut pauli, qubit, self.owed[qubit] & 2 != 0);
            bits::flip_if(&mut pauli[words..], qubit, self.owed[qubit] & 1 != 0);
        }
        pauli
    }

    /// What the gates written so far do.
    pub fn simulated(&self, job: &Job) -> Result<Columns> {
        Columns::of(self.owed.len(), &self.gates[self.owed.len()..self.len], job)
    }

    /// The gates, after the Paulis that flip these signs of their tableau.
    pub fn circuit(mut self, flips: &[u64]) -> Result<Circuit> {
        if self.has_failed {
            return Err(crate::Error::OutOfMemory);
        }
        // A one-qubit gate that is a qubit's first moves to its leading slot.
        let (m, gates) = (self.owed.len(), &mut self.gates[..self.len]);
        let (mut is_started, mut waiting, mut end) = (vec![false; m], m, m);
        while waiting > 0 && end < gates.len() {
            let gate = gates[end];
            let mut start = |qubit| usize::from(!std::mem::replace(&mut is_started[qubit], true));
            let is_first = start(gate.first());
            waiting -= is_first + if gate.is_local() { 0 } else { start(gate.second()) };
            if is_first == 1 && gate.is_local() {
                gates.swap(gate.first(), end);
            }
            end += 1;
        }
        let (x_flips, z_flips) = flips.split_at(flips.len() / 2);
        for (qubit, gate) in gates[..m].iter_mut().enumerate() {
            let signs =
                u8::from(bits::get(x_flips, qubit)) | u8::from(bits::get(z_flips, qubit)) << 1;
            *gate = Gate::new(gate.kind() | signs, qubit, 0);
        }
        let mut start = end;
        for index in (0..end).rev() {
            gates[start - 1] = gates[index];
            start -= usize::from(gates[start - 1].kind() != 0);
        }
        Circuit::new(m, &gates[start..])
    }
}

/// By frame, the kind that undoes its gate with positive signs.
const INVERSES: [u8; 8] = {
    let (mut table, mut frame) = ([0; 8], 0);
    while frame < 6 {
        table[frame] = inverse_kind(4 * frame as u8);
        frame += 1;
    }
    table
};

/// The gates of `sketch`, after the Paulis that `wrong_signs` asks for.
///
/// `wrong_signs` sees the tableau without them, and returns the signs to flip.
pub fn emit(
    sketch: &Sketch,
    locals: Locals,
    job: &Job,
    wrong_signs: impl FnOnce(&Columns) -> Words,
) -> Result<Circuit> {
    let mut emitter = Emitter::new(sketch.qubits, sketch.ops.len())?;
    for &op in &sketch.ops {
        if let (Locals::InPlace, Op::Entangle(qubits, _)) = (locals, op)
            && qubits.iter().any(|&qubit| emitter.owed[usize::from(qubit)] >= 4)
        {
            qubits.into_iter().for_each(|qubit| emitter.flush(qubit.into()));
        }
        emitter.add(op);
    }
    emitter.flush_all();
    let flips = wrong_signs(&emitter.simulated(job)?);
    emitter.circuit(&flips)
}

impl Sketch {
    /// What it does, with positive signs.
    pub fn unsigned_tableau(&self, job: &Job) -> Result<Tableau> {
        emit(self, Locals::Deferred, job, Columns::signs)?.tableau(job)
    }

    #[cfg(test)]
    pub fn tableau(&self) -> Tableau {
        self.unsigned_tableau(&Job::default()).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::exact_circuit;
    use crate::synth::sketch::tests::random_sketch;

    #[test]
    fn any_signs_are_reached_with_no_more_gates_between_qubits() {
        let job = Job::default();
        for (seed, locals) in (0..40).zip([Locals::InPlace, Locals::Deferred].into_iter().cycle()) {
            let sketch = random_sketch(2 + seed as usize, 200, seed);
            let mut wanted = sketch.tableau();
            wanted
                .flip_signs(&[seed, !seed].map(|s| bits::mix(s) & bits::tail_mask(sketch.qubits)));
            let circuit = exact_circuit(&sketch, locals, wanted.signs(), &job).unwrap();
            assert_eq!((circuit.tableau(&job).unwrap(), circuit.cost()), (wanted, sketch.cost()));
        }
    }
}
