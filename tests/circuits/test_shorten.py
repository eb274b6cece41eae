from pathlib import Path

import kerdock as kd
import pytest
import stim
import structured
from oracles import simulated
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Clifford


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize("layers", [1, 3, 8, 30])
def test_never_worse_than_what_fits(layers, mapped):
    given = structured.brickwork(16, layers, edges=structured.grid_edges(4, 4))
    for form in given, given.to_stim(), given.to_qiskit():
        short = kd.shorten(form, coupling_map="grid:4x4" if mapped else None)
        assert simulated(short) == simulated(given) and short.cx_count <= given.cx_count
    assert layers < 30 or short.cx_count < 0.8 * given.cx_count


def test_a_circuit_that_does_not_fit_is_routed():
    short = kd.shorten(stim.Circuit("H 0\nCX 0 2"), coupling_map=iter(structured.line_edges(5)))
    assert simulated(short) == stim.Circuit("H 0\nCX 0 2\nI 4").to_tableau()
    assert {abs(g.qubits[0] - g.qubits[1]) for g in short if len(g.qubits) == 2} == {1}


def example():
    circuit = QuantumCircuit(3)
    circuit.sx(0)
    circuit.iswap(0, 1)
    circuit.swap(1, 2)
    circuit.ecr(0, 2)
    circuit.ecr(0, 2)
    return circuit


@pytest.mark.parametrize("language", [qasm2, qasm3])
def test_the_command_answers_in_the_files_language(cli, language):
    Path("in.txt").write_text(language.dumps(example()))
    outcome = cli("shorten in.txt")
    # Qiskit writes gates in version 2 that only its own include file has.
    known = {"custom_instructions": qasm2.LEGACY_CUSTOM_INSTRUCTIONS} if language is qasm2 else {}
    assert Clifford(language.loads(outcome.out, **known)) == Clifford(example())
    assert outcome.err.startswith("before: 7 two-qubit gates") and "after:  5 " in outcome.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("OPENQASM 2.0;\nqreg q[99999999999];", "too large"),
        ("HH 0", "HH"),
        ("H[", "tag"),
        ("", "no gates"),
    ],
)
def test_the_command_refuses_in_one_line(cli, text, cause):
    Path("in").write_text(text)
    assert cli("shorten in -o out").is_one_line_error(cause) and not Path("out").exists()


@pytest.mark.parametrize(
    ("text", "output", "cause"),
    [
        (
            'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nh q[0];\nt q[1];',
            "out.stim",
            "'t' (line 5",
        ),
        ("H 0\nDEPOLARIZE1(0.1) 0", "out.qasm", "DEPOLARIZE1 (line 2"),
    ],
)
def test_only_cliffords_go_into_the_other_language(cli, text, output, cause):
    Path("in").write_text(text)
    assert cli(f"shorten in -o {output}").is_one_line_error(cause) and not Path(output).exists()
