//! From a sketch to gates with exact signs.

use super::sketch::{Op, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP};
use crate::clifford::{Axis, Frame};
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
    pending: Vec<Frame>,
    started: Vec<bool>,
}

impl Emitter {
    /// Applies `frame` now, and leaves pending what is then still owed.
    #[inline(always)]
    fn turn(&mut self, qubit: usize, frame: Frame) {
        self.pending[qubit] = frame.inverse().then(self.pending[qubit]);
        let gate = Gate::local(frame, 0, qubit);
        if !self.started[qubit] {
            self.gates[qubit] = gate;
        } else if frame != Frame::IDENTITY {
            self.gates.push(gate);
        }
    }

    #[inline(always)]
    fn flush(&mut self, qubit: usize) {
        self.turn(qubit, self.pending[qubit]);
    }

    #[inline(always)]
    fn push(&mut self, kind: u8, a: usize, b: usize) {
        (self.started[a], self.started[b]) = (true, true);
        self.gates.push(Gate::new(kind, a, b));
    }

    #[inline(always)]
    fn entangle(&mut self, qubits: [usize; 2], axes: [Axis; 2], locals: Locals) {
        let ([a, b], [p, q]) = (qubits, axes);
        let turned = |pending: Frame, axis| pending.inverse().apply(axis);
        let (mut p, mut q) = (turned(self.pending[a], p), turned(self.pending[b], q));
        if locals == Locals::InPlace {
            [p, q] = axes;
            self.flush(a);
            self.flush(b);
        }
        // CX and CZ need Z on one qubit, and Z or X on the other.
        if p == Axis::Y || (p, q) == (Axis::X, Axis::X) {
            self.turn(a, if p == Axis::Y { Frame::SQRT_X } else { Frame::H });
            p = Axis::Z;
        }
        if q == Axis::Y {
            self.turn(b, Frame::SQRT_X);
            q = Axis::Z;
        }
        let (control, target) = if p == Axis::Z { (a, b) } else { (b, a) };
        self.push(if p == q { CZ } else { CX }, control, target);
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
    let mut state = Emitter { gates, pending: vec![Frame::IDENTITY; m], started: vec![false; m] };
    for &op in &sketch.ops {
        match op {
            Op::Local(qubit, frame) => {
                let pending = &mut state.pending[usize::from(qubit)];
                *pending = pending.then(frame);
            }
            Op::Entangle([a, b], axes) => state.entangle([a.into(), b.into()], axes, locals),
            Op::Swap(a, b) => {
                state.flush(a.into());
                state.flush(b.into());
                state.push(SWAP, a.into(), b.into());
            }
        }
    }
    (0..m).for_each(|qubit| state.flush(qubit));

    let mut gates = state.gates;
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

#[cfg(test)]
impl Sketch {
    /// What it does, with positive signs.
    pub fn tableau(&self) -> crate::clifford::Tableau {
        let job = Job::default();
        emit(self, Locals::Deferred, &job, Columns::signs).unwrap().tableau(&job).unwrap()
    }
}
