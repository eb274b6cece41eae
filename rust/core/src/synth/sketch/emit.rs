//! From a sketch to gates with exact signs.
//!
//! One-qubit gates are not written at once. Each qubit has one that is *owed*, and an entangler
//! takes from it only what is needed to become a CX or CZ. The gates written have positive signs,
//! so at the end each qubit is still owed a Pauli. The signs are then mended by Paulis at the
//! start, where they merge with each qubit's first gate.

use std::cell::Cell;
use std::hint::select_unpredictable;

use super::{Entangler, Op, Sink, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP, inverse_kind, negates, product_kind};
use crate::clifford::{Axis, Frame, Tableau};
use crate::gf2::{Words, bits};
use crate::{Job, MAX_QUBITS, Result};

/// Where one-qubit gates go. Either way a run of them becomes at most one gate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Locals {
    /// Where the sketch has them, so that the circuit shows its factors.
    InPlace,
    /// As late as the two-qubit gates allow, which makes them fewer.
    Deferred,
}

/// A thread keeps the slots of a short circuit for its next, which saves clearing them.
const MAX_SPARE_GATES: usize = 1 << 16;
thread_local!(static SPARE: Cell<Vec<Gate>> = const { Cell::new(Vec::new()) });

pub struct Emitter {
    /// Starts with one slot for each qubit's leading gate, which will also take the sign fix.
    gates: Vec<Gate>,
    /// The slots from here on are scratch, so that a gate that is not needed takes no branch.
    len: usize,
    wires: Vec<Wire>,
    /// Whether memory ran out, after which gates are dropped.
    has_failed: bool,
}

/// The gates that make an entangler: up to two turns, and then a CX or CZ.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Shape {
    /// Their codes on qubit 0.
    kinds: [u32; 4],
    /// For each of the entangler's qubits, the bits of each code that name it.
    places: [[u32; 4]; 2],
    len: usize,
}

/// How an entangler is lowered, in few bits so that the table stays in the nearest cache.
///
/// Five bits for each qubit say what it is owed afterwards. Above them is the `pair` of the axes
/// that the entangler has before those gates, which chooses its `Shape`.
type Lowering = u16;

#[derive(Clone, Copy)]
struct Wire {
    /// The code of a gate that has this qubit in both places.
    code: u32,
    /// The kind of the gate that is owed.
    owed: u8,
}

/// A number below 16 for two axes.
#[inline(always)]
const fn pair([p, q]: [Axis; 2]) -> usize {
    (p.0 | q.0 << 2) as usize % 16
}

/// CX and CZ need Z on one qubit, and Z or X on the other. These frames bring that about.
const fn turns(p: Axis, q: Axis) -> [Frame; 2] {
    let first = match (p, q) {
        (Axis::Y, _) => Frame::SQRT_X,
        (Axis::X, Axis::X) => Frame::H,
        _ => Frame::IDENTITY,
    };
    [first, if matches!(q, Axis::Y) { Frame::SQRT_X } else { Frame::IDENTITY }]
}

static SHAPES: [Shape; 16] = {
    const PLACES: [u32; 2] =
        [Gate::new(0, MAX_QUBITS - 1, 0).code(), Gate::new(0, 0, MAX_QUBITS - 1).code()];
    let (mut table, mut case) = ([Shape { kinds: [0; 4], places: [[0; 4]; 2], len: 0 }; 16], 0);
    while case < 16 {
        let (p, q, shape) = (Axis(case as u8 % 4), Axis(case as u8 / 4), &mut table[case]);
        let (frames, mut side) = (turns(p, q), 0);
        while side < 2 {
            if frames[side].0 != Frame::IDENTITY.0 {
                (shape.kinds[shape.len], shape.places[side][shape.len]) =
                    (4 * frames[side].0 as u32, PLACES[0]);
                shape.len += 1;
            }
            side += 1;
        }
        let (kind, control) = match (frames[0].apply(p), frames[1].apply(q)) {
            (Axis::X, _) => (CX, 1),
            (_, Axis::X) => (CX, 0),
            _ => (CZ, 0),
        };
        // It fills the spare slots too, or the compiler writes those apart.
        let mut slot = shape.len;
        while slot < 4 {
            shape.kinds[slot] = kind as u32;
            (shape.places[0][slot], shape.places[1][slot]) = (PLACES[control], PLACES[1 - control]);
            slot += 1;
        }
        shape.len += 1;
        case += 1;
    }
    table
};

/// The kind of the Pauli along an axis.
pub const fn pauli_kind(axis: Axis) -> u8 {
    axis.0 >> 1 | (axis.0 & 1) << 1
}

/// By the `pair` of an entangler's axes, and by what each of its qubits is owed. It is padded so
/// that a lookup needs no check.
static LOWERINGS: [[[Lowering; 32]; 32]; 16] = {
    let (mut table, mut case) = ([[[0; 32]; 32]; 16], 0);
    while case < 9 * 24 * 24 {
        let (a, b) = ((case / 24 % 24) as u8, (case % 24) as u8);
        let axes = [Axis::ALL[case / (24 * 24) % 3], Axis::ALL[case / (3 * 24 * 24)]];
        let (p, q) = (Frame(a / 4).inverse().apply(axes[0]), Frame(b / 4).inverse().apply(axes[1]));
        let ([first, second], shape) = (turns(p, q), pair([p, q]) as u16);
        let (p, q) = (first.apply(p), second.apply(q));
        let rest_a = product_kind(inverse_kind(4 * first.0), a);
        let rest_b = product_kind(inverse_kind(4 * second.0), b);
        // An entangler with one axis negated is the plain one times its Pauli on the other qubit.
        let owed = [
            product_kind(negates(rest_b, q) * pauli_kind(p), rest_a),
            product_kind(negates(rest_a, p) * pauli_kind(q), rest_b),
        ];
        table[pair(axes)][a as usize][b as usize] =
            owed[0] as u16 | (owed[1] as u16) << 5 | shape << 10;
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
        let owed = &mut self.wires[usize::from(qubit)].owed;
        *owed = PRODUCTS[usize::from(*owed) % 32][usize::from(kind) % 32];
    }

    #[inline(always)]
    fn entanglers(&mut self, count: usize, mut entangler: impl FnMut(usize) -> Entangler) {
        if !self.has_room(3 * count + 1) {
            return;
        }
        let (slots, wires, mut len) = (&mut self.gates[..], &mut self.wires[..], self.len);
        for index in 0..count {
            let (qubits, axes) = entangler(index);
            let [a, b] = [usize::from(qubits[0]), usize::from(qubits[1])];
            let lowering = LOWERINGS[pair(axes)][usize::from(wires[a].owed) % 32]
                [usize::from(wires[b].owed) % 32];
            let (shape, mut gates) =
                (&SHAPES[usize::from(lowering >> 10) % 16], [Gate::new(0, 0, 0); 4]);
            for (i, gate) in gates.iter_mut().enumerate() {
                let qubits =
                    shape.places[0][i] & wires[a].code | shape.places[1][i] & wires[b].code;
                *gate = Gate::from_code(shape.kinds[i] | qubits);
            }
            [wires[a].owed, wires[b].owed] = [lowering as u8 % 32, (lowering >> 5) as u8 % 32];
            slots[len..len + 4].copy_from_slice(&gates);
            len += shape.len;
        }
        self.len = len;
    }

    fn swap(&mut self, a: u16, b: u16) {
        self.flush(a.into());
        self.flush(b.into());
        self.push(Gate::new(SWAP, a.into(), b.into()));
        let (a, b) = (usize::from(a), usize::from(b));
        (self.wires[a].owed, self.wires[b].owed) = (self.wires[b].owed, self.wires[a].owed);
    }
}

impl Emitter {
    /// `ops` is about how many operations will come.
    pub fn new(qubits: usize, ops: usize) -> Result<Self> {
        let mut gates = SPARE.take();
        gates.try_reserve((2 * (ops + qubits)).saturating_sub(gates.len()))?;
        gates.resize(gates.len().max(qubits), Gate::new(0, 0, 0));
        gates[..qubits].fill(Gate::new(0, 0, 0));
        let wire = |qubit| Wire { code: Gate::new(0, qubit, qubit).code(), owed: 0 };
        Ok(Self { gates, len: qubits, wires: (0..qubits).map(wire).collect(), has_failed: false })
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
        let owed = self.wires[qubit].owed;
        self.wires[qubit].owed = LEFT_OVER[usize::from(owed) % 32];
        self.push(Gate::new(owed & !3, qubit, 0));
    }

    /// Writes the last one-qubit gates, and returns the Pauli that is still owed, as a row.
    pub fn flush_all(&mut self) -> Words {
        let mut pauli = bits::zeros(2 * bits::words_for(self.wires.len()));
        if self.has_room(self.wires.len()) {
            let (xs, zs) = pauli.split_at_mut(bits::words_for(self.wires.len()));
            let (slots, mut len) = (&mut self.gates[..], self.len);
            for (word, wires) in self.wires.chunks(64).enumerate() {
                let (mut x, mut z) = (0, 0);
                for (bit, wire) in wires.iter().enumerate() {
                    slots[len] = Gate::new(wire.owed & !3, 64 * word + bit, 0);
                    len += usize::from(wire.owed >= 4);
                    let left = u64::from(LEFT_OVER[usize::from(wire.owed) % 32]);
                    (x, z) = (x | left >> 1 << bit, z | (left & 1) << bit);
                }
                (xs[word], zs[word]) = (x, z);
            }
            self.len = len;
        }
        pauli
    }

    /// What the gates written so far do.
    pub fn simulated(&self, job: &Job) -> Result<Columns> {
        Columns::of(self.wires.len(), &self.gates[self.wires.len()..self.len], job)
    }

    /// The gates, after the Paulis that flip these signs of their tableau.
    pub fn circuit(mut self, flips: &[u64]) -> Result<Circuit> {
        if self.has_failed {
            return Err(crate::Error::OutOfMemory);
        }
        // A one-qubit gate that is a qubit's first moves to its leading slot.
        let (m, mut seen, mut stayed) = (self.wires.len(), 0, 0);
        let (leading, gates) = self.gates[..self.len].split_at_mut(m);
        let (mut is_waiting, mut waiting) = (vec![true; m], m);
        while seen < gates.len() && waiting > 0 {
            let gate = gates[seen];
            let (a, b) =
                (gate.first(), select_unpredictable(gate.is_local(), gate.first(), gate.second()));
            let is_first = std::mem::take(&mut is_waiting[a]);
            let is_moved = gate.is_local() & is_first;
            waiting -= usize::from(is_first) + usize::from(std::mem::take(&mut is_waiting[b]));
            leading[a] = select_unpredictable(is_moved, gate, leading[a]);
            gates[stayed] = gate;
            (seen, stayed) = (seen + 1, stayed + usize::from(!is_moved));
        }
        let ((x_flips, z_flips), mut kept) = (flips.split_at(flips.len() / 2), 0);
        for qubit in 0..m {
            let signs =
                u8::from(bits::get(x_flips, qubit)) | u8::from(bits::get(z_flips, qubit)) << 1;
            leading[kept] = Gate::new(leading[qubit].kind() | signs, qubit, 0);
            kept += usize::from(leading[kept].kind() != 0);
        }
        let mut all = Vec::new();
        let parts = [&leading[..kept], &gates[..stayed], &gates[seen..]];
        all.try_reserve_exact(parts.iter().map(|part| part.len()).sum())?;
        parts.into_iter().for_each(|part| all.extend_from_slice(part));
        if self.gates.capacity() <= MAX_SPARE_GATES {
            SPARE.set(self.gates);
        }
        Ok(Circuit::from_vec(m, all))
    }
}

/// By kind, the Pauli that is left after its gate with positive signs.
const LEFT_OVER: [u8; 32] = {
    let (mut table, mut kind) = ([0; 32], 0);
    while kind < CX {
        table[kind as usize] = product_kind(inverse_kind(kind & !3), kind);
        kind += 1;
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
            && qubits.iter().any(|&qubit| emitter.wires[usize::from(qubit)].owed >= 4)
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
