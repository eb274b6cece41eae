"""Inverting, joining and showing circuits."""

import kerdock as kd
import pytest
from kerdock._interop.gates import FIRST_TWO_QUBIT_KIND, GATE_NAMES
from oracles import equal_up_to_phase
from qiskit.quantum_info import Operator

EVERY_GATE = kd.Circuit(
    3,
    [(name, [2, 0] if i >= FIRST_TWO_QUBIT_KIND else [i % 3]) for i, name in enumerate(GATE_NAMES)],
)


def test_inverse_undoes_each_gate_in_reverse():
    inverse = EVERY_GATE.inverse()
    for gate, undone in zip(EVERY_GATE, reversed(list(inverse)), strict=True):
        pair = kd.Circuit(3, [gate, undone]).to_stim().to_tableau()
        assert pair == type(pair)(len(pair))
    assert inverse.inverse() == EVERY_GATE


def test_then_and_to_unitary():
    other = kd.random_cliffords(3, 1, seed=1)[0].circuit()
    joined = EVERY_GATE.then(other)
    assert list(joined) == [*EVERY_GATE, *other]
    operator = Operator(joined.to_qiskit())
    assert equal_up_to_phase(joined.to_unitary(), operator.data)
    assert equal_up_to_phase(joined.to_unitary(endian="big"), operator.reverse_qargs().data)
    with pytest.raises(ValueError, match="3 and 2 qubits"):
        joined.then(kd.Circuit(2))


def test_a_diagram_keeps_links_clear_of_other_gates():
    circuit = kd.Circuit(3, [("CX", [2, 0]), ("S_DAG", [1]), ("H", [0]), ("SWAP", [1, 2])])
    assert circuit.diagram().splitlines() == [
        "q0: -X-H----------",
        "     |",
        "q1: -|-S_DAG-SWAP-",
        "     |       |",
        "q2: -@-------SWAP-",
    ]
    assert circuit.diagram() in circuit._repr_html_()


def test_long_circuits_are_shown_in_part():
    short, long = (kd.KerdockDesign(m).sample(1, seed=1)[0].circuit() for m in (8, 1024))
    assert eval(repr(short), {"kerdock": kd}) == short
    assert "..." in repr(long)
    assert max(len(repr(long)), len(long._repr_html_())) < 400
    with pytest.raises(ValueError, match="limited"):
        long.diagram()
