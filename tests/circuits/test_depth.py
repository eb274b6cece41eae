import json

import kerdock as kd
import numpy as np
import pytest
import structured
from kerdock import rb
from oracles import simulated
from qiskit import qasm2, qasm3

DEPTH = {"minimize": "depth"}


def assert_exact(item, circuit):
    assert simulated(circuit) == getattr(item, "clifford", item).to_stim()


def special_elements(design):
    a = design.sample(1, seed=1)[0].a or 1
    return [design.element(a, 1, 0, design.field.inv(a), signs=1), design.element(1, a, 0, 1)]


@pytest.mark.parametrize("m", [*range(1, 71), 96, 128, 200, 256, 512, 1024])
def test_elements_are_exact_and_shallow(m):
    design = kd.KerdockDesign(m)
    element = design.sample(1, seed=m)[0]
    circuit = element.circuit(**DEPTH)
    assert_exact(element, circuit)
    assert circuit.swap_count == 0 and (m < 32 or circuit.depth < 2 * m)
    assert m < 1024 or circuit.depth < m
    others = [*special_elements(design), *kd.KerdockDesign(m, frobenius=True).sample(1, seed=m)]
    for other in others:
        assert_exact(other, other.circuit("layers" if m > 40 else "auto", **DEPTH))


@pytest.mark.parametrize("m", [12, 36, 100, 268])
def test_a_dense_modulus(m):
    element = kd.KerdockDesign(m, modulus=2 ** (m + 1) - 1).sample(1, seed=1)[0]
    assert_exact(element, element.circuit("layers", **DEPTH))


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("method", ["auto", "search", "layers", "can", "paper"])
def test_every_method_is_exact_and_no_deeper(method, free):
    batch = kd.KerdockDesign(12).sample(10, seed=1)
    shallow, plain = (
        batch.circuits(method, free_swaps=free, minimize=m) for m in ("depth", "gates")
    )
    for element, circuit in zip(batch, shallow, strict=True):
        assert_exact(element, circuit)
    assert sum(c.entangling_depth for c in shallow) < sum(c.entangling_depth for c in plain)


@pytest.mark.parametrize("m", [5, 33, 65, 130])
def test_general_cliffords(m):
    clifford = kd.random_cliffords(m, 1, seed=1)[0]
    circuit = clifford.circuit(**DEPTH)
    assert_exact(clifford, circuit)
    assert circuit.depth <= min(clifford.circuit().depth, 2.4 * m if m <= 128 else np.inf)


def test_structure_is_found():
    for name, item in structured.family(16).items():
        circuit = item.circuit(**DEPTH)
        assert_exact(item, circuit)
        assert circuit.depth <= item.circuit().depth, name
    assert structured.permutation(40).clifford.circuit(**DEPTH).depth <= 6
    given = structured.brickwork(16, 4)
    assert kd.shorten(given, **DEPTH).depth <= given.depth == 4


@pytest.mark.parametrize(
    "edges",
    [structured.line_edges(12), structured.grid_edges(3, 4), structured.HEAVY_HEX_27],
    ids=len,
)
def test_on_a_map(edges):
    batch = kd.random_cliffords(np.max(edges) + 1, 30, seed=1)
    shallow = batch.circuits(coupling_map=edges, **DEPTH)
    for clifford, circuit in zip(batch, shallow, strict=True):
        assert_exact(clifford, circuit)
        assert {tuple(sorted(g.qubits)) for g in circuit if len(g.qubits) == 2} <= set(edges)
    assert sum(c.depth for c in shallow) < sum(c.depth for c in batch.circuits(coupling_map=edges))


@pytest.mark.parametrize("minimize", ["gates", "depth"])
def test_each_export_has_the_depth_that_we_report(minimize):
    circuit = kd.KerdockDesign(10).sample(1, seed=1)[0].circuit(minimize=minimize)
    for export in (
        circuit.to_qiskit(),
        qasm2.loads(circuit.to_qasm()),
        qasm3.loads(circuit.to_qasm(3)),
    ):
        assert export.depth(lambda gate: len(gate.qubits) == 2) == circuit.depth


def test_a_free_swap_adds_no_entangling_depth():
    circuit = kd.Circuit(4, [("CX", [0, 1]), ("SWAP", [1, 2]), ("CZ", [1, 3]), ("SWAP", [0, 3])])
    assert (circuit.depth, circuit.entangling_depth) == (4, 1)


def test_the_objective_reaches_every_call(cli):
    code, basis = kd.StabilizerCode.named("15-7-3"), kd.KerdockMUBs(80)[3**40]
    element = kd.KerdockDesign(7).sample(1, seed=1)[0]
    assert code.lift(element, **DEPTH).depth < code.lift(element).depth
    assert code.encoder(**DEPTH).depth < code.encoder().depth
    assert basis.circuit(**DEPTH).depth < basis.circuit().depth
    assert_exact(basis, basis.circuit(**DEPTH))
    experiment = rb.Experiment(element.design, [2], num_sequences=2, seed=1, code=code, **DEPTH)
    assert {row["successes"] for row in rb.simulate(experiment, rb.Noise(), shots=9).rows} == {9}
    (row,) = json.loads(cli("sweep -m 64 -n 5 --seed 1 --minimize depth --format json").out)["rows"]
    assert row["minimize"] == "depth" and row["depth_max"] < 128
    with pytest.raises(ValueError, match="unknown minimize"):
        element.circuit(minimize="time")
