//! A circuit in a device's own two-qubit gates, with few pulses between them.
//!
//! A one-qubit Clifford that keeps Z is a Z rotation, which is free, and any other takes one pulse.
//! Each two-qubit gate fixes only which axis it meets on a qubit, which leaves a choice of two
//! frames there. A shortest path through those choices has the fewest frames that move Z. Then the
//! Paulis that the signs need are carried forward until a gate that has a pulse anyway takes them.

use super::sketch::{Op, Sketch};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate};
use crate::clifford::{Axis, Frame};
use crate::gf2::bits;
use crate::{Job, Result, invalid};

/// A kind of gate that only this output has. It is S and √X, then CX, then X on the control.
pub const ECR: u8 = 27;

struct Native {
    kind: u8,
    qubits: [usize; 2],
}

impl Native {
    /// The axis of the entangler on one of its qubits, and the one-qubit gate that it adds there.
    fn leg(&self, end: usize) -> (Axis, Frame) {
        let axis = if end == 0 || self.kind == CZ { Axis::Z } else { Axis::X };
        (axis, if self.kind == ECR { [Frame::S, Frame::SQRT_X][end] } else { Frame::IDENTITY })
    }

    fn spell(&self, gates: &mut Vec<Gate>) {
        let [a, b] = self.qubits;
        if self.kind == ECR {
            let (s, sqrt_x) = (Gate::local(Frame::S, 0, a), Gate::local(Frame::SQRT_X, 2, b));
            gates.extend([s, sqrt_x, Gate::new(CX, a, b), Gate::local(Frame::IDENTITY, 2, a)]);
        } else {
            gates.push(Gate::new(self.kind, a, b));
        }
    }
}

fn has_pulse(frame: Frame) -> bool {
    frame.apply(Axis::Z) != Axis::Z
}

/// One qubit's gate before each of its legs and after the last. A leg is the sketch's axis, the
/// device's axis, and the frame that the device's gate adds. `last` is the sketch's own last gate.
fn frames(legs: &[(Axis, Axis, Frame)], last: Frame) -> Vec<Frame> {
    // For each choice at the present leg: its pulses, the frame reached, and the choices made.
    let mut paths = vec![(0, Frame::IDENTITY)];
    let mut choices: Vec<Vec<(usize, Frame)>> = Vec::with_capacity(legs.len() + 1);
    let goals = legs.iter().map(|&(from, to, added)| {
        let goals = (0..6).map(Frame).filter(move |frame| frame.apply(from) == to);
        (goals.collect(), added)
    });
    for (goals, added) in goals.chain([(vec![last], Frame::IDENTITY)]) {
        let cheapest = |&goal: &Frame| {
            let ways = paths.iter().enumerate().map(
                |(index, &(pulses, reached)): (usize, &(u32, Frame))| {
                    let gate = reached.inverse().then(goal);
                    ((pulses + u32::from(has_pulse(gate)), goal.then(added)), (index, gate))
                },
            );
            ways.min_by_key(|way| way.0.0).expect("there is a path")
        };
        let (next, made) = goals.iter().map(cheapest).unzip();
        paths = next;
        choices.push(made);
    }
    let (mut at, mut gates) = (0, vec![Frame::IDENTITY; choices.len()]);
    for (gate, made) in gates.iter_mut().zip(choices).rev() {
        (at, *gate) = made[at];
    }
    gates
}

/// The codes of the gates, where `kind_of` gives the gate that a directed pair has, if any.
pub fn native_gates(
    circuit: &Circuit,
    kind_of: impl Fn([u16; 2]) -> Option<u8>,
    job: &Job,
) -> Result<Vec<u32>> {
    let (m, mut sketch) = (circuit.qubits(), Sketch::of(circuit).swaps_spelled_out());
    sketch.defer_locals();
    let (mut natives, mut legs, mut lasts) =
        (Vec::new(), vec![Vec::new(); m], vec![Frame::IDENTITY; m]);
    for op in sketch.ops {
        match op {
            Op::Entangle([a, b], [p, q]) => {
                // Where either direction will do, the control is best on Z.
                let mut ways = [([a, b], [p, q]), ([b, a], [q, p])];
                ways.sort_by_key(|(_, axes)| axes[0] != Axis::Z);
                let found =
                    ways.into_iter().find_map(|(pair, axes)| Some((kind_of(pair)?, pair, axes)));
                let (kind, pair, axes) = found.ok_or_else(|| {
                    invalid!("the device has no gate between qubits {a} and {b} of the circuit")
                })?;
                let native = Native { kind, qubits: pair.map(usize::from) };
                for (end, axis) in axes.into_iter().enumerate() {
                    let (met, added) = native.leg(end);
                    legs[native.qubits[end]].push((axis, met, added));
                }
                natives.push(native);
            }
            Op::Local(qubit, frame) => lasts[usize::from(qubit)] = frame,
            Op::Swap(..) => unreachable!("the swaps are spelled out"),
        }
    }
    let chosen: Vec<Vec<Frame>> =
        legs.iter().zip(lasts).map(|(legs, last)| frames(legs, last)).collect();
    let queues = || chosen.iter().map(|frames| frames.iter().copied()).collect::<Vec<_>>();

    let (mut waiting, mut unsigned) = (queues(), Vec::new());
    let mut next =
        |qubit: usize| Gate::local(waiting[qubit].next().expect("a frame for each leg"), 0, qubit);
    for native in &natives {
        unsigned.extend(native.qubits.map(&mut next));
        native.spell(&mut unsigned);
    }
    unsigned.extend((0..m).map(next));
    let signs = |gates: &[Gate]| Columns::of(m, gates, job).map(|columns| columns.signs());
    let wrong = bits::sum(&signs(&unsigned)?, &signs(circuit.gates())?);
    // A Z before the circuit negates the image of X, and an X that of Z.
    let (z_part, x_part) = wrong.split_at(wrong.len() / 2);
    let pauli =
        |qubit| u8::from(bits::get(x_part, qubit)) | u8::from(bits::get(z_part, qubit)) << 1;
    let mut carried: Vec<u8> = (0..m).map(pauli).collect();

    let (mut waiting, mut codes) = (queues(), Vec::new());
    let mut turn = |qubit: usize, is_last: bool, carried: &mut [u8], codes: &mut Vec<u32>| {
        let frame = waiting[qubit].next().expect("a frame for each leg");
        let taken =
            carried[qubit] & if is_last || has_pulse(frame) { Axis::Y.0 } else { Axis::Z.0 };
        carried[qubit] = frame.apply(Axis(carried[qubit] ^ taken)).0;
        let gate = Gate::local(frame, taken >> 1 | (taken & 1) << 1, qubit);
        codes.extend((gate.kind() != 0).then(|| gate.code()));
    };
    for native in &natives {
        let [a, b] = native.qubits;
        turn(a, false, &mut carried, &mut codes);
        turn(b, false, &mut carried, &mut codes);
        codes.push(Gate::new(native.kind, a, b).code());
        let ((p, first), (q, second)) = (native.leg(0), native.leg(1));
        let kick = |from: usize, own: Axis, other: Axis| {
            u8::from(Axis(carried[from]).anticommutes(own)) * other.0
        };
        (carried[a], carried[b]) = (
            first.apply(Axis(carried[a] ^ kick(b, q, p))).0,
            second.apply(Axis(carried[b] ^ kick(a, p, q))).0,
        );
    }
    (0..m).for_each(|qubit| turn(qubit, true, &mut carried, &mut codes));
    Ok(codes)
}
