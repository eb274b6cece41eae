//! A circuit in a device's own two-qubit gates, with few pulses between them.
//!
//! A one-qubit Clifford that keeps Z is a Z rotation, which is free, and any other takes one pulse.
//! Each two-qubit gate fixes only which axis it meets on a qubit, which leaves a choice of two
//! frames there. A shortest path through those choices has the fewest frames that move Z. Then the
//! Paulis that the signs need are carried along until a gate that has a pulse anyway takes them.

use smallvec::{SmallVec, smallvec};

use super::emit::pauli_kind;
use super::{Op, Sketch, straight_wires};
use crate::circuit::{CX, CZ, Circuit, Columns, Gate, SWAP};
use crate::clifford::{Axis, Frame};
use crate::gf2::bits;
use crate::synth::matrix::block::ENTANGLERS;
use crate::synth::matrix::planes::Planes;
use crate::{Job, Result, invalid};

/// The kinds of gate that only this output has, after those of a `Gate`. The rotations are by π/2.
pub const DEVICE_GATES: [&str; 4] = ["ecr", "rzz", "rxx", "iswap"];
const ECR: u8 = SWAP + 1;
const RZZ: u8 = SWAP + 2;
const RXX: u8 = SWAP + 3;
const ISWAP: u8 = SWAP + 4;

#[derive(Clone, Copy)]
struct Native {
    kind: u8,
    /// By where their states stood at the start, as an iSWAP exchanges them.
    qubits: [usize; 2],
}

impl Native {
    /// The axis of the entangler on one of its qubits, and the one-qubit gate that it adds there.
    fn leg(&self, end: usize) -> (Axis, Frame) {
        match (self.kind, end) {
            (CZ, _) | (CX, 0) => (Axis::Z, Frame::IDENTITY),
            (CX, _) => (Axis::X, Frame::IDENTITY),
            (ECR, 1) | (RXX, _) => (Axis::X, Frame::SQRT_X),
            _ => (Axis::Z, Frame::S),
        }
    }
}

/// The fewest entanglers, each followed by a swap, that make a Clifford on two qubits.
///
/// An iSWAP is such a pair. It takes two for one CX, one for two, and three for a swap.
fn with_swaps(run: &Sketch, job: &Job) -> Result<Sketch> {
    let inverse = Planes::of_inverse(&run.unsigned_tableau(job)?);
    // Gates after the inverse are gates taken off the start.
    for count in 0..=3 {
        for choice in 0..9_usize.pow(count) {
            let (mut rest, mut sketch) = (inverse.clone(), Sketch::new(2));
            for step in 0..count {
                let axes = ENTANGLERS[choice / 9_usize.pow(step) % 9];
                rest.entangle([0, 1], axes, 0);
                rest.cells.swap(0, 1);
                sketch.ops.extend([Op::Entangle([0, 1], axes), Op::Swap(0, 1)]);
            }
            if rest.is_home(0) {
                sketch.append(&rest.finished_sketch().inverse());
                return Ok(sketch);
            }
        }
    }
    unreachable!("three iSWAPs make any gate on two qubits")
}

/// Rewrites each run of gates on a pair that `has_iswap`, so that a swap follows each of them.
fn for_iswaps(sketch: Sketch, has_iswap: impl Fn([u16; 2]) -> bool, job: &Job) -> Result<Sketch> {
    let (mut runs, mut open) = (Vec::<Vec<Op>>::new(), vec![usize::MAX; sketch.qubits]);
    for op in sketch.ops {
        let Op::Entangle([a, b], _) = op else {
            runs.push(vec![op]);
            continue;
        };
        let ends = [a, b].map(usize::from);
        match runs
            .get_mut(open[ends[0]])
            .filter(|_| open[ends[0]] == open[ends[1]] && has_iswap([a, b]))
        {
            Some(run) => run.push(op),
            None => {
                (open[ends[0]], open[ends[1]]) = (runs.len(), runs.len());
                runs.push(vec![op]);
            }
        }
    }
    let mut rewritten = Sketch::new(sketch.qubits);
    for ops in runs {
        match ops[0] {
            Op::Entangle([a, b], _) if has_iswap([a, b]) => {
                let renumbered = |op: &Op| match *op {
                    Op::Entangle(pair, axes) => {
                        Op::Entangle(pair.map(|wire| u16::from(wire == b)), axes)
                    }
                    _ => unreachable!("a run holds only entanglers"),
                };
                let run = Sketch { qubits: 2, ops: ops.iter().map(renumbered).collect() };
                rewritten
                    .append(&with_swaps(&run, job)?.placed(sketch.qubits, &[a.into(), b.into()]));
            }
            _ => rewritten.ops.extend(ops),
        }
    }
    Ok(rewritten)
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
    // A pair's gates either all exchange its states or none does, and any other gate is cheaper.
    let kind_of = |[a, b]: [u16; 2]| {
        kind_of([a, b]).filter(|&kind| kind != ISWAP || kind_of([b, a]).is_none_or(|k| k == ISWAP))
    };
    let has_iswap = |[a, b]: [u16; 2]| kind_of([a, b]).or(kind_of([b, a])) == Some(ISWAP);
    let mut sketch = for_iswaps(sketch, has_iswap, job)?;
    // From here on a qubit is named by its state, and `places` says where that stands.
    sketch.remove_swaps();
    sketch.defer_locals();
    let mut places = straight_wires(m);
    let (mut natives, mut legs, mut lasts) =
        (Vec::new(), vec![Vec::new(); m], vec![Frame::IDENTITY; m]);
    for op in sketch.ops {
        match op {
            Op::Entangle([a, b], [p, q]) => {
                // Where either direction will do, the control is best on Z.
                let mut ways = [([a, b], [p, q]), ([b, a], [q, p])];
                ways.sort_by_key(|(_, axes)| axes[0] != Axis::Z);
                let place = |wire: u16| places[usize::from(wire)];
                let found = ways
                    .into_iter()
                    .find_map(|(pair, axes)| Some((kind_of(pair.map(place))?, pair, axes)));
                let (a, b) = (place(a), place(b));
                let (kind, pair, axes) = found.ok_or_else(|| {
                    invalid!("the device has no gate between qubits {a} and {b} of the circuit")
                })?;
                let native = Native { kind, qubits: pair.map(usize::from) };
                for (end, axis) in axes.into_iter().enumerate() {
                    let (met, added) = native.leg(end);
                    legs[native.qubits[end]].push((axis, met, added));
                }
                if kind == ISWAP {
                    places.swap(native.qubits[0], native.qubits[1]);
                }
                natives.push(native);
            }
            Op::Local(qubit, frame) => lasts[usize::from(qubit)] = frame,
            Op::Swap(..) => unreachable!("the swaps are spelled out"),
        }
    }
    let chosen: Vec<Vec<Frame>> =
        legs.iter().zip(lasts).map(|(legs, last)| frames(legs, last)).collect();
    let mut waiting: Vec<_> = chosen.iter().map(|frames| frames.iter()).collect();
    let mut turn = |qubit: usize| {
        let frame = *waiting[qubit].next().expect("a frame for each leg");
        Step::Turn { qubit, pauli: 0, frame }
    };
    let mut steps = Vec::new();
    for native in natives {
        steps.extend(native.qubits.map(&mut turn));
        steps.push(Step::Native(native));
    }
    steps.extend((0..m).map(turn));

    let unsigned: Vec<Gate> = placed(&steps, m).flat_map(spelled).collect();
    let signs = |gates: &[Gate]| Columns::of(m, gates, job).map(|columns| columns.signs());
    let wrong = bits::sum(&signs(&unsigned)?, &signs(circuit.gates())?);
    // A Z before the circuit negates the image of X, and an X that of Z.
    let (z_part, x_part) = wrong.split_at(wrong.len() / 2);
    let pauli =
        |qubit| u8::from(bits::get(x_part, qubit)) | u8::from(bits::get(z_part, qubit)) << 1;
    let turns: Vec<usize> = chosen.iter().map(Vec::len).collect();
    carry_paulis(&mut steps, (0..m).map(pauli).collect(), turns.clone(), false);
    let mut returned = steps.clone();
    carry_paulis(&mut returned, vec![0; m], turns, true);
    let flips = |steps: &&Vec<Step>| steps.iter().filter(|step| step.is_bare_flip()).count();
    let best = [&steps, &returned].into_iter().min_by_key(flips).expect("two choices");
    Ok(placed(best, m).filter(|gate| gate.kind() != 0).map(Gate::code).collect())
}

/// The gates on the device's qubits.
fn placed(steps: &[Step], qubits: usize) -> impl Iterator<Item = Gate> {
    let mut places: Vec<usize> = (0..qubits).collect();
    steps.iter().map(move |&step| match step {
        Step::Turn { qubit, pauli, frame } => {
            Gate::local(frame, pauli_kind(Axis(pauli)), places[qubit])
        }
        Step::Native(Native { kind, qubits: [a, b] }) => {
            let gate = Gate::new(kind, places[a], places[b]);
            if kind == ISWAP {
                places.swap(a, b);
            }
            gate
        }
    })
}

/// In the gates that `Columns` knows.
fn spelled(gate: Gate) -> SmallVec<[Gate; 5]> {
    let (a, b) = (gate.first(), gate.second());
    let (s, sqrt_x) =
        (|qubit| Gate::local(Frame::S, 0, qubit), |qubit| Gate::local(Frame::SQRT_X, 2, qubit));
    let (cx, h) = (Gate::new(CX, a, b), Gate::local(Frame::H, 0, a));
    match gate.kind() {
        ECR => smallvec![s(a), sqrt_x(b), cx, Gate::local(Frame::IDENTITY, 2, a)],
        RZZ => smallvec![s(a), s(b), Gate::new(CZ, a, b)],
        RXX => smallvec![sqrt_x(a), sqrt_x(b), h, cx, h],
        ISWAP => smallvec![s(a), s(b), Gate::new(CZ, a, b), Gate::new(SWAP, a, b)],
        _ => smallvec![gate],
    }
}

#[derive(Clone, Copy)]
enum Step {
    /// A Pauli, as an `Axis` or 0, and then a frame.
    Turn {
        qubit: usize,
        pauli: u8,
        frame: Frame,
    },
    Native(Native),
}

impl Step {
    /// Whether it takes a pulse only for its Pauli.
    fn is_bare_flip(self) -> bool {
        matches!(self, Self::Turn { pauli, frame, .. } if pauli & Axis::X.0 != 0 && !has_pulse(frame))
    }
}

/// Moves each X on until a turn with a pulse takes it, or the last of a qubit's `turns`.
fn carry_paulis(steps: &mut [Step], mut carried: Vec<u8>, mut turns: Vec<usize>, backwards: bool) {
    for index in 0..steps.len() {
        match &mut steps[if backwards { steps.len() - 1 - index } else { index }] {
            Step::Turn { qubit, pauli, frame } => {
                let arriving = Axis(carried[*qubit]);
                *pauli ^= if backwards { frame.inverse().apply(arriving) } else { arriving }.0;
                turns[*qubit] -= 1;
                let moved =
                    if turns[*qubit] == 0 || has_pulse(*frame) { 0 } else { *pauli & Axis::X.0 };
                *pauli ^= moved;
                carried[*qubit] = if backwards { moved } else { frame.apply(Axis(moved)).0 };
            }
            Step::Native(native) => {
                // Up to signs, each of these gates is its own inverse.
                let ([a, b], (p, first), (q, second)) =
                    (native.qubits, native.leg(0), native.leg(1));
                let kick = |from: usize, near: Axis, other: Axis| {
                    u8::from(Axis(carried[from]).anticommutes(near)) * other.0
                };
                (carried[a], carried[b]) = (
                    first.apply(Axis(carried[a] ^ kick(b, q, p))).0,
                    second.apply(Axis(carried[b] ^ kick(a, p, q))).0,
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::tests::random_sketch;
    use crate::synth::{Locals, exact_circuit};

    #[test]
    fn each_kind_of_gate_gives_the_circuit_in_the_direction_that_it_has() {
        let job = Job::default();
        for (seed, kind) in (0..30).zip([CX, CZ, ECR, RZZ, RXX, ISWAP].into_iter().cycle()) {
            // Some devices also have an iSWAP in the other direction.
            let back = (seed % 12 < 5).then_some(ISWAP);
            let kind_of = |[a, b]: [u16; 2]| if a < b { Some(kind) } else { back };
            let sketch = random_sketch(5, 30, seed);
            let given = exact_circuit(&sketch, Locals::InPlace, &[seed, 31 - seed], &job).unwrap();
            let mut gates = Vec::new();
            for code in native_gates(&given, kind_of, &job).unwrap() {
                let (written, qubits) =
                    (code as u8, [code as usize >> 8 & 0xfff, code as usize >> 20]);
                if written < CX {
                    gates.push(Gate::new(written, qubits[0], 0));
                } else {
                    assert!(written == kind && qubits[0] < qubits[1]);
                    gates.extend(spelled(Gate::new(kind, qubits[0], qubits[1])));
                }
            }
            assert_eq!(
                Columns::of(5, &gates, &job).unwrap().to_tableau(),
                given.tableau(&job).unwrap()
            );
        }
    }
}
