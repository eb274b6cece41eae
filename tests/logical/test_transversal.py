"""A gate that one-qubit gates can do is lifted to one-qubit gates."""

import itertools

import kerdock as kd
import pytest
from oracles import random_code
from structured import LOCALS


def action_of(code, circuit):
    """By decoding, with the stabilizers' signs ignored; None if their group is not kept."""
    encoder = code.encoder().clifford
    tableau = encoder.then(circuit.clifford).then(encoder.inverse()).to_stim()
    k, (xx, xz, zx, zz, *_) = code.k, tableau.to_numpy()
    if zx[k:].any() or zz[k:, :k].any():
        return None
    return tuple(block[:k, :k].tobytes() for block in (xx, xz, zx, zz))


def test_every_lift_to_the_steane_code_is_transversal():
    code, gates = kd.StabilizerCode.named("steane"), kd.KerdockDesign(1).elements(paulis=True)
    assert len(gates) == 24
    for gate, circuit in zip(gates, code.lift_all(gates), strict=True):
        assert circuit.cx_count == 0
        assert code._native.logical_action(circuit.clifford._native) == gate.clifford._native


def test_hadamards_on_15_7_3():
    code = kd.StabilizerCode.named("15-7-3")
    physical = kd.Circuit(15, [("H", [q]) for q in range(15)]).clifford
    gate = kd._circuits.clifford.wrap_tableau(code._native.logical_action(physical._native))
    assert code.lift(gate).cx_count == 0


@pytest.mark.parametrize(
    "code",
    [
        kd.StabilizerCode.named("4-2-2"),
        kd.StabilizerCode(["ZZII", "IIXI"]),
        kd.StabilizerCode(["-YYI", "IYZ"]),
        *(random_code(4, 1 + seed % 2, seed) for seed in range(4)),
    ],
)
def test_exactly_the_gates_that_a_full_search_finds(code):
    choices = itertools.product(LOCALS, repeat=code.n)
    circuits = (kd.Circuit(code.n, [(g, [q]) for q, g in enumerate(gs)]) for gs in choices)
    possible = {action_of(code, circuit) for circuit in circuits} - {None}
    gates = kd.random_cliffords(code.k, 5000, seed=1)
    distinct = {gate.symplectic.tobytes(): gate for gate in gates}.values()
    lifts = code.lift_all(distinct)
    assert {action_of(code, circuit) for circuit in lifts if not circuit.cx_count} == possible
