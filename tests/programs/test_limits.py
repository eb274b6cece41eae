"""Nesting and expansion are refused, or left alone, before they cost time or memory."""

from pathlib import Path

import kerdock as kd
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit import Gate

HEAD = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'


def doubling(levels, first="cx a,b;", calls=2):
    lines = [f"gate g{n + 1} a,b {{ {f'g{n} a,b; ' * calls}}}\n" for n in range(levels)]
    return f"{HEAD}gate g0 a,b {{ {first} }}\n{''.join(lines)}qubit[2] q;\ng{levels} q[0],q[1];\n"


@pytest.mark.parametrize("depth", [50, 51, 200_000])
@pytest.mark.parametrize(
    ("head", "opening", "gate"),
    [("", "REPEAT 2 {\n", "H 0\n"), (f"{HEAD}qubit q;\nbit c;\n", "while (c) {\n", "h q;\n")],
)
def test_blocks_may_nest_50_deep(cli, depth, head, opening, gate):
    Path("in").write_text(head + opening * depth + gate + "}\n" * depth)
    outcome = cli("shorten in")
    assert outcome.status == 0 if depth == 50 else outcome.is_one_line_error("more than 50 deep")


@pytest.mark.parametrize("call", [kd.shorten, kd.shorten_program])
def test_a_stim_circuit_that_nests_too_deeply_is_refused(call):
    with pytest.raises(ValueError, match="more than 50 deep"):
        call(stim.Circuit("REPEAT 2 {\n" * 5000 + "H 0\n" + "}\n" * 5000))


@pytest.mark.parametrize(
    "text", [doubling(60), doubling(60, "cx a,b; t a;"), doubling(3000, calls=1)], ids="abc"
)
def test_a_definition_past_the_limits_stays_closed(cli, text):
    Path("in").write_text(text)
    assert cli("shorten in").out == text


def test_nested_gates_are_counted(cli):
    Path("in").write_text(doubling(8).replace("g8 q", "cp(0.3) q[0],q[1];\ng8 q"))
    assert cli("shorten in").err.split("\n")[:2] == [
        "before: 257 two-qubit gates, depth 257",
        "after:  1 two-qubit gates, depth 1",
    ]


def test_qiskits_definitions_past_the_limit_stay_closed():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    for _ in range(200):
        gate = Gate("inner", 2, [])
        gate.definition, circuit = circuit, QuantumCircuit(2)
        circuit.append(gate, [0, 1], copy=False)
    assert [gate.name for gate in kd.shorten_program(circuit).data] == ["inner"]
    with pytest.raises(ValueError, match="100 deep"):
        kd.shorten(circuit)


@pytest.mark.parametrize(
    "size", ["200_000_000", "2 ** 40", "0xffffff", "100 * 100", "9" * 400, "9**999"]
)
def test_a_huge_register_is_refused_however_it_is_spelt(cli, size):
    Path("in").write_text(f"{HEAD}qubit[{size}] q;\nh q[0];\n")
    assert cli("shorten in").is_one_line_error("line 3")
