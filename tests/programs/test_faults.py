"""A fault that is planted in a writer is found, and nothing is written."""

import re
from pathlib import Path

import kerdock as kd
import pytest
import stim
from kerdock import _core
from kerdock._interop.qasm import editor as qasm_editor
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim import writer as stim_writer
from kerdock._programs import conversion, rotations
from qiskit import QuantumCircuit, qasm2, qasm3

STIM = """CX 0 1 0 1 0 1
X 0
M 0
MX 1
SPP X0*Z1
CX rec[-1] 2
DEPOLARIZE1(0.1234567) 2
REPEAT 3 {
H 1
TICK
S 1
}
R 2
CZ 2 0
"""
QASM = """OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
creg c[2];
cx q[0],q[1]; cx q[0],q[1]; cx q[0],q[1];
x q[0];
t q[0];
measure q[0] -> c[0];
measure q[1] -> c[1];
if(c==1) h q[2];
"""


def plant(monkeypatch, module, name, old, new):
    write = getattr(module, name)

    def faulty(*arguments, **options):
        text = write(*arguments, **options)
        before, after = (each if isinstance(text, str) else each.encode() for each in (old, new))
        assert before in text
        return text.replace(before, after)

    monkeypatch.setattr(module, name, faulty)


def assert_is_caught(cli, text, where, flags=""):
    Path("in").write_text(text)
    outcome = cli(f"shorten in -o in {flags}")
    assert outcome.status == 1 and outcome.err.count("\n") == 1
    assert "The fault is ours" in outcome.err and where in outcome.err
    assert Path("in").read_text() == text


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("X 0\nM 0\n", "M 0\nX 0\n", "qubit 0 at M on line 3"),
        ("X 0\n", "X 1\n", "qubit 0 at M on line 3"),
        ("M 0\nMX 1\n", "MX 1\nM 0\n", "M on line 3"),
        ("X0*Z1", "X0 Z1", "qubit 0 at REPEAT on line 8"),
        ("CX rec[-1] 2", "X 2", "CX on line 6"),
        ("0.1234567", "0.123457", "DEPOLARIZE1 on line 7"),
        ("REPEAT 3", "REPEAT 2", "REPEAT on line 8"),
        ("TICK\nS 1", "S 1\nTICK", "qubit 1 at TICK on line 10"),
        ("S 1", "S_DAG 1", "the end in REPEAT on line 8"),
        ("TICK\n", "", "TICK on line 10"),
        ("CZ 2 0", "CZ 2 0\nH 2", "at the end"),
    ],
)
def test_in_stim(cli, monkeypatch, old, new, where):
    plant(monkeypatch, stim_writer, "edited", old, new)
    assert_is_caught(cli, STIM, where)
    with pytest.raises(RuntimeError, match="The fault is ours"):
        kd.shorten_program(stim.Circuit(STIM))


def test_a_gate_that_a_reset_makes_idle_is_no_fault(monkeypatch):
    plant(monkeypatch, stim_writer, "edited", "CZ 2 0", "")
    assert "CZ" not in str(kd.shorten_program(stim.Circuit(STIM)))


def test_other_gates_among_detectors_are_a_fault(cli, monkeypatch):
    plant(monkeypatch, stim_writer, "edited", "CZ 0 1", "H 1\nCX 0 1\nH 1")
    assert_is_caught(cli, "H 0 0\nCZ 0 1\nM 1\nDETECTOR rec[-1]\n", "CZ on line 2")


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("x q[0];\nt q[0];", "t q[0];\nx q[0];", "qubit 0 at t on line 7"),
        ("if(c==1) ", "", "line 10"),
        ("if(c==1) h", "if(c==1) x", "line 10"),
        ("q[0] -> c[0];\nmeasure q[1] -> c[1]", "q[1] -> c[1];\nmeasure q[0] -> c[0]", "line 8"),
        ("-> c[1]", "-> c[0]", "line 9"),
        ("t q[0]", "t q[1]", "t on line 7"),
        ("x q[0]", "not_defined q[0]", "t on line 7"),
        ("x q[0]", "x r[0]", "cannot be read back"),
    ],
)
@pytest.mark.parametrize("language", ["qasm2", "qasm3"])
def test_in_openqasm(cli, monkeypatch, old, new, where, language):
    plant(monkeypatch, qasm_editor, "edited", old, new)
    assert_is_caught(cli, QASM, where, f"--format {language}")


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("c == 1", "c == 2", "if(c==1) h q[2];"),
        ("c[1] = measure", "c[0] = measure", "measure q[1] -> c[1];"),
        ("t q[0]", "tdg q[0]", "t q[0];"),
        ("x q[0];\n", "", "x q[0];"),
    ],
)
def test_in_a_change_of_version(cli, monkeypatch, old, new, where):
    plant(monkeypatch, qasm3, "dumps", old, new)
    Path("in").write_text(QASM)
    outcome = cli("shorten in -o out --format qasm3")
    assert outcome.is_one_line_error(where) and "fault is ours" in outcome.err
    assert not Path("out").exists()


def test_in_a_change_of_language(cli, monkeypatch):
    plant(monkeypatch, conversion, "text_of", "x q[0]", "y q[0]")
    assert_is_caught(cli, "H 0\nTICK\nX 0\n", "qubit 0 at the end", "--format qasm2")


def exchanged(first, second):
    def change(circuit):
        data = circuit.data
        data[first], data[second] = data[second], data[first]

    return change


def changed(place, **parts):
    def change(circuit):
        found = {name: make(circuit) for name, make in parts.items()}
        circuit.data[place] = circuit.data[place].replace(**found)

    return change


def with_condition(circuit):
    operation = circuit.data[-1].operation
    return type(operation)((circuit.cregs[0], 2), operation.blocks[0])


@pytest.mark.parametrize(
    ("change", "where"),
    [
        (exchanged(1, 2), "qubit 0 at t on qubits [0]"),
        (exchanged(3, 4), "measure on qubits [0]"),
        (changed(4, clbits=lambda circuit: circuit.clbits[:1]), "measure on qubits [1]"),
        (changed(5, operation=with_condition), "if_else on qubits [2]"),
        (lambda circuit: circuit.data.pop(), "if_else on qubits [2]"),
    ],
)
def test_in_qiskit(monkeypatch, change, where):
    write = qiskit_writer.write_program

    def faulty(program):
        result = write(program)
        if not program.wires:
            change(result)
        return result

    monkeypatch.setattr(qiskit_writer, "write_program", faulty)
    with pytest.raises(RuntimeError, match=re.escape(where)):
        kd.shorten_program(qasm2.loads(QASM))


def test_in_the_merging_of_rotations(monkeypatch):
    given, recognise = QuantumCircuit(1), rotations.of_matrix
    given.t([0, 0])
    monkeypatch.setattr(rotations, "of_matrix", lambda matrix: recognise(matrix.conj()))
    with pytest.raises(RuntimeError, match="qubit 0 at the end"):
        kd.shorten_program(given)


@pytest.mark.parametrize(("call", "count"), [(kd.shorten, 1), (kd.shorten_program, 50_001)])
def test_in_the_search_on_cliffords_alone(monkeypatch, call, count):
    given = stim.Circuit("CX 0 1\nS 1\n" * count)
    monkeypatch.setattr(_core, "shorten", lambda *_: kd.Circuit(2, [("H", [0])])._native)
    with pytest.raises(RuntimeError, match="The fault is ours"):
        call(given)
