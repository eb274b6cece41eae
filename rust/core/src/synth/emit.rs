//! From a sketch to gates with exact signs.

use super::sketch::{Op, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP};
use crate::clifford::{Frame, Tableau};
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

/// CX and CZ need Z on one qubit, and Z or X on the other. By the axes of an entangler: the gates
/// that bring it there, its kind, and whether the second qubit is the control.
const NATIVE: [[([Frame; 2], u8, bool); 4]; 4] = {
    let (mut table, mut case) = ([[([Frame::IDENTITY; 2], CX, false); 4]; 4], 0);
    while case < 16 {
        let (p, q) = (case / 4, case % 4);
        let first = match (p, q) {
            (3, _) => Frame::SQRT_X,
            (1, 1) => Frame::H,
            _ => Frame::IDENTITY,
        };
        let second = if q == 3 { Frame::SQRT_X } else { Frame::IDENTITY };
        let (x_first, x_second) = (p == 1 && q != 1, q == 1);
        table[p][q] = ([first, second], if x_first || x_second { CX } else { CZ }, x_first);
        case += 1;
    }
    table
};

impl Emitter {
    /// Applies `frame` now, and leaves owed what is then still missing.
    #[inline(always)]
    fn turn(&mut self, qubit: usize, frame: Frame) {
        let state = &mut self.qubits[qubit];
        state.undone = state.undone.then(frame);
        let is_gate = frame != Frame::IDENTITY;
        let slot = if is_gate & !state.started { qubit } else { self.len };
        self.gates[slot] = Gate::local(frame, 0, qubit);
        self.len += usize::from(is_gate & state.started);
    }

    #[inline(always)]
    fn flush(&mut self, qubit: usize) {
        self.turn(qubit, self.qubits[qubit].undone.inverse());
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
                if locals == Locals::InPlace {
                    self.flush(a);
                    self.flush(b);
                }
                let (p, q) = (self.qubits[a].undone.apply(p), self.qubits[b].undone.apply(q));
                let (frames, kind, flipped) = NATIVE[usize::from(p.0 & 3)][usize::from(q.0 & 3)];
                self.turn(a, frames[0]);
                self.turn(b, frames[1]);
                let control = if flipped { b } else { a };
                self.push(kind, control, a ^ b ^ control);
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
