//! From a sketch to gates with exact signs.

use super::{Op, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP};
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

struct Emitter {
    /// Starts with one slot for each qubit's leading gate, which will also take the sign fix.
    gates: Vec<Gate>,
    /// The slots from here on are scratch, so that a gate that is not needed takes no branch.
    len: usize,
    qubits: Vec<Qubit>,
}

#[derive(Clone, Copy)]
struct Qubit {
    /// The inverse of the one-qubit gate that is still owed.
    undone: Frame,
    started: bool,
}

/// How an entangler becomes gates.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Native {
    /// For each qubit the gate that comes first, and its `undone` after that.
    frames: [Frame; 2],
    undone: [Frame; 2],
    kind: u8,
    is_second_control: bool,
}

/// CX and CZ need Z on one qubit, and Z or X on the other. It is by four times a qubit's `undone`
/// plus the entangler's axis on it, for the first qubit and then the second.
static NATIVE: [[Native; 32]; 32] = {
    let none = [Frame::IDENTITY; 2];
    let blank = Native { frames: none, undone: none, kind: CX, is_second_control: false };
    let (mut table, mut case) = ([[blank; 32]; 32], 0);
    while case < 24 * 24 {
        let (a, b) = (case / 24, case % 24);
        let undone = [Frame(a as u8 / 4), Frame(b as u8 / 4)];
        let (p, q) = (undone[0].apply(Axis(a as u8 % 4)), undone[1].apply(Axis(b as u8 % 4)));
        let first = match (p, q) {
            (Axis::Y, _) => Frame::SQRT_X,
            (Axis::X, Axis::X) => Frame::H,
            _ => Frame::IDENTITY,
        };
        let second = if matches!(q, Axis::Y) { Frame::SQRT_X } else { Frame::IDENTITY };
        let (x_first, x_second) = (matches!(first.apply(p), Axis::X), matches!(q, Axis::X));
        table[a][b] = Native {
            frames: [first, second],
            undone: [undone[0].then(first), undone[1].then(second)],
            kind: if x_first || x_second { CX } else { CZ },
            is_second_control: x_first,
        };
        case += 1;
    }
    table
};

impl Emitter {
    /// Applies `frame` now, which leaves the qubit with this `undone`.
    #[inline(always)]
    fn turn(&mut self, qubit: usize, frame: Frame, undone: Frame) {
        let state = &mut self.qubits[qubit];
        state.undone = undone;
        let is_gate = frame != Frame::IDENTITY;
        let slot = if is_gate & !state.started { qubit } else { self.len };
        self.gates[slot] = Gate::local(frame, 0, qubit);
        self.len += usize::from(is_gate & state.started);
    }

    #[inline(always)]
    fn flush(&mut self, qubit: usize) {
        self.turn(qubit, self.qubits[qubit].undone.inverse(), Frame::IDENTITY);
    }

    #[inline(always)]
    fn push(&mut self, kind: u8, a: usize, b: usize) {
        (self.qubits[a].started, self.qubits[b].started) = (true, true);
        self.gates[self.len] = Gate::new(kind, a, b);
        self.len += 1;
    }

    #[inline(always)]
    fn add(&mut self, op: Op, locals: Locals) {
        match op {
            Op::Local(qubit, frame) => {
                let undone = &mut self.qubits[usize::from(qubit)].undone;
                *undone = frame.inverse().then(*undone);
            }
            Op::Entangle([a, b], [p, q]) => {
                let (a, b) = (usize::from(a), usize::from(b));
                let is_owed = self.qubits[a].undone.0 | self.qubits[b].undone.0 != 0;
                if locals == Locals::InPlace && is_owed {
                    self.flush(a);
                    self.flush(b);
                }
                let case = |qubit: usize, axis: Axis| {
                    usize::from(4 * self.qubits[qubit].undone.0 + axis.0) % 32
                };
                let native = NATIVE[case(a, p)][case(b, q)];
                self.turn(a, native.frames[0], native.undone[0]);
                self.turn(b, native.frames[1], native.undone[1]);
                let control = if native.is_second_control { b } else { a };
                self.push(native.kind, control, a ^ b ^ control);
            }
            Op::Swap(a, b) => {
                self.flush(a.into());
                self.flush(b.into());
                self.push(SWAP, a.into(), b.into());
            }
        }
    }

    fn make_room(&mut self, gates: usize) -> Result<()> {
        self.gates.try_reserve((self.len + gates).saturating_sub(self.gates.len()))?;
        self.gates.resize(self.len + gates, Gate::new(0, 0, 0));
        Ok(())
    }
}

/// The gates of `sketch`, after the Paulis that `wrong_signs` asks for.
///
/// `wrong_signs` sees the tableau without them, and returns the signs to flip.
pub fn emit(
    sketch: &Sketch,
    locals: Locals,
    job: &Job,
    wrong_signs: impl FnOnce(&Columns) -> Words,
) -> Result<Circuit> {
    let m = sketch.qubits;
    let mut gates = Vec::new();
    gates.try_reserve(2 * (sketch.ops.len() + m))?;
    gates.extend((0..m).map(|qubit| Gate::local(Frame::IDENTITY, 0, qubit)));
    let qubits = vec![Qubit { undone: Frame::IDENTITY, started: false }; m];
    let mut state = Emitter { gates, len: m, qubits };
    for run in sketch.ops.chunks(256) {
        state.make_room(5 * run.len())?;
        run.iter().for_each(|&op| state.add(op, locals));
    }
    state.make_room(m)?;
    (0..m).for_each(|qubit| state.flush(qubit));

    let mut gates = state.gates;
    gates.truncate(state.len);
    let flips = wrong_signs(&Columns::of(m, &gates, job)?);
    let (x_flips, z_flips) = flips.split_at(flips.len() / 2);
    let mut start = m;
    for qubit in (0..m).rev() {
        let signs = u8::from(bits::get(x_flips, qubit)) | u8::from(bits::get(z_flips, qubit)) << 1;
        let kind = gates[qubit].kind() | signs;
        if kind != 0 {
            start -= 1;
            gates[start] = Gate::new(kind, qubit, 0);
        }
    }
    Circuit::new(m, &gates[start..])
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
