"""Timing and fault tolerance are kept unless the user gives them up."""

from pathlib import Path

import kerdock as kd
import pytest
import stim
from kerdock import rb
from qiskit import QuantumCircuit
from qiskit.circuit import Annotation

NEW = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\n'
CODES = [
    "repetition_code:memory",
    "surface_code:rotated_memory_x",
    "surface_code:rotated_memory_z",
    "surface_code:unrotated_memory_x",
    "surface_code:unrotated_memory_z",
    "color_code:memory_xyz",
]


def joining(circuit):
    gates = (op for op in circuit.flattened() if stim.gate_data(op.name).is_two_qubit_gate)
    return [(op.name, a.value, b.value) for op in gates for a, b in op.target_groups()]


@pytest.mark.parametrize("task", CODES)
@pytest.mark.parametrize("noise", [0, 0.001])
def test_stims_codes_come_back_byte_for_byte(cli, task, noise):
    given = stim.Circuit.generated(task, distance=5, rounds=4, after_clifford_depolarization=noise)
    Path("in.stim").write_text(text := f"{given}\n")
    outcome = cli("shorten in.stim")
    assert outcome.out == text and kd.shorten_program(given) == given
    assert "TICKs and the two-qubit gates among detectors; --no-keep-barriers" in outcome.err
    loose = cli("shorten in.stim --no-keep-barriers")
    assert "TICK" not in loose.out and "kept" not in loose.err
    assert stim.Circuit(loose.out) == kd.shorten_program(given, keep_barriers=False)


@pytest.mark.parametrize("check", ["DETECTOR", "OBSERVABLE_INCLUDE(0)", "detector(1, 2)"])
def test_two_qubit_gates_stay_among_detectors_without_any_tick(check):
    gates = "CX 0 1 1 2 2 3 0 4 3 4\nSPP X0*X1*X2\nSPP_DAG X0*X1*X2"
    text = f"R 0 1 2 3 4\nH 0 0 0\n{gates}\nREPEAT 2 {{\nM 4\n{check} rec[-1]\n}}"
    given = stim.Circuit(text)
    assert kd.shorten_program(given) == stim.Circuit(text.replace("H 0 0 0", "H 0"))
    assert len(joining(kd.shorten_program(given, keep_barriers=False))) == 3


def test_our_own_sequence_survives():
    design = kd.KerdockDesign(2)
    (sequence,) = rb.Experiment(design, [50], num_sequences=1, seed=1).sequences
    given = sequence.to_qiskit()
    assert kd.shorten_program(given).num_nonlocal_gates() == given.num_nonlocal_gates() > 30
    assert kd.shorten_program(given, keep_barriers=False).num_nonlocal_gates() == 0
    assert joining(kd.shorten_program(sequence.to_stim())) == joining(sequence.to_stim())


@pytest.mark.parametrize(
    "body", ["x q[0]; delay[40us] q[0]; x q[0];", "x q; barrier q; x q;", "box[1us] { x q; x q; }"]
)
@pytest.mark.parametrize("flag", ["", "--keep-barriers"])
def test_openqasm_keeps_its_timing_and_says_so(cli, body, flag):
    Path("in").write_text(NEW + body)
    outcome = cli(f"shorten in {flag}")
    assert outcome.out == NEW + body and "--no-keep-barriers" in outcome.err.split("\n")[2]
    assert " x " not in f" {cli('shorten in --no-keep-barriers').out.removeprefix(NEW)}"


class Twirl(Annotation):
    namespace = "twirl"


@pytest.mark.parametrize(
    "marks", [{}, {"label": "verbatim"}, {"duration": 0}, {"annotations": [Twirl()]}]
)
@pytest.mark.parametrize("keep_barriers", [True, False])
def test_a_box_with_a_mark_is_a_fence(marks, keep_barriers):
    given = QuantumCircuit(2, 1)
    with given.box(**marks), given.if_test((0, 1)):
        given.cz([0, 0, 0], [1, 1, 1])
    (box,) = (gate.operation for gate in kd.shorten_program(given, keep_barriers=keep_barriers))
    assert len(box.body.data[0].operation.blocks[0]) == (3 if marks and keep_barriers else 1)
    assert all(getattr(box, name) == value for name, value in marks.items())


def test_a_pause_inside_an_appended_circuit_stays():
    inner, given = QuantumCircuit(1), QuantumCircuit(2)
    inner.x(0)
    inner.delay(3, 0, "us")
    inner.x(0)
    given.x(1)
    given.append(inner.to_instruction(), [1])
    found = [(gate.name, gate.params, gate.qubits) for gate in kd.shorten_program(given)]
    assert found == [("delay", [3], (given.qubits[1],)), ("x", [], (given.qubits[1],))]


def test_a_long_stim_circuit_keeps_its_ticks():
    given = stim.Circuit("CX 0 1\nTICK\n" * 40_000)
    assert kd.shorten_program(given) == given
    assert kd.shorten_program(given, keep_barriers=False) == stim.Circuit("I 1")
