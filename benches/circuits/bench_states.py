"""States, beside Stim's graph-state method and Qiskit's stabilizer synthesis."""

import functools
from statistics import fmean

import kerdock as kd
import measure
import peers
import pytest
import structured
from measure import Measurement
from qiskit.synthesis import synth_circuit_from_stabilizers

# The qubits, the map, the samples, and the most gates and the most depth when that is minimised.
RANDOM = {
    "8": (8, None, 400, 8.5, 3.5),
    "16": (16, None, 200, 26, 6.6),
    "32": (32, None, 40, 84, 11.5),
    "64": (64, None, 6, 305, 24),
    "line 16": (16, "line", 60, 66, 21),
    "line 32": (32, "line", 20, 272, 48),
    "grid 4×4": (16, "grid:4x4", 60, 42, None),
    "heavy-hex 27": (27, structured.HEAVY_HEX_27, 20, 162, None),
}
# The most gates, and the gates and depth that MQT QECC 2.0 is quoted with.
CODES = {
    "[[15,7,3]]": (lambda: kd.StabilizerCode.named("15-7-3"), 22, 22, 4),
    "Golay": (structured.golay_code, 47, 53, 9),
    "[[72,12,6]]": (lambda: structured.bicycle_code(6), 150, 150, 11),
    "[[144,12,12]]": (lambda: structured.bicycle_code(12), 360, 330, 17),
}


@pytest.mark.parametrize("name", RANDOM)
def bench_random_states(benchmark, table, name):
    m, edges, n, gates, depth = RANDOM[name]
    batch, name = kd.random_cliffords(m, n, seed=1), f"state, {name}"
    work = functools.partial(batch.state_circuits, coupling_map=edges)
    circuits = benchmark.pedantic(work)
    assert circuits[0].to_stim().to_tableau().to_stabilizers(canonicalize=True) == batch[
        0
    ].to_stim().to_stabilizers(canonicalize=True)
    own, whole = measure.in_turn((work, n), (lambda: batch.circuits(coupling_map=edges), n))
    table.speedup(f"{name}: time", Measurement(own, own), "a whole Clifford", whole, 0.5)
    mean = fmean(circuit.cx_count for circuit in circuits)
    table.at_most(f"{name}: gates", mean, gates, None)
    table.at_most(
        f"{name}: least depth", fmean(c.depth for c in work(minimize="depth")), depth, None
    )
    if edges is None:
        few = batch[: max(2, 128 // m)]
        tableaux, labels = (
            [c.to_stim() for c in few],
            [c.to_qiskit().to_labels(mode="S") for c in few],
        )
        sides = {
            "Stim": peers.side(lambda tableau: tableau.to_circuit("graph_state"), tableaux),
            "Qiskit": peers.side(synth_circuit_from_stabilizers, labels),
        }
        own, *times = measure.in_turn((work, n), *(side[:2] for side in sides.values()))
        edges_of_graphs = (
            sum(len(g.targets_copy()) // 2 for g in c if g.name == "CZ")
            for c in sides["Stim"].circuits
        )
        for peer, seconds, theirs in zip(
            sides,
            times,
            [fmean(edges_of_graphs), peers.mean_cx_count(sides["Qiskit"])],
            strict=True,
        ):
            table.speedup(f"{name}: time", Measurement(own, own), peer, seconds, None)
            table.at_most(f"{name}: gates", mean, None, (peer, theirs))


@pytest.mark.parametrize(("m", "gates", "factor"), [(128, 1400, 10), (256, 8500, 60)])
def bench_large_states(benchmark, table, m, gates, factor):
    batch, smaller = kd.random_cliffords(m, 2, seed=1), kd.random_cliffords(64, 6, seed=1)
    circuits = benchmark.pedantic(batch.state_circuits)
    assert len(circuits) == 2
    own, usual = measure.in_turn((batch.state_circuits, 2), (smaller.state_circuits, 6))
    table.speedup(f"state, {m}: time", Measurement(own, own), "64 qubits", usual, 1 / factor)
    table.at_most(f"state, {m}: gates", fmean(c.cx_count for c in circuits), gates, None)


@pytest.mark.parametrize("name", CODES)
def bench_logical_zero(ours, table, name):
    make, most, gates, depth = CODES[name]
    code = make()
    measured, circuit = ours(lambda: kd.prepare(code), slow=True)
    assert circuit.clifford.inverse()(code.logical_z[0]).sign == 1
    table.timed(f"{name}: time", measured, None)
    table.at_most(f"{name}: gates", circuit.cx_count, most, ("MQT, quoted", gates))
    table.at_most(
        f"{name}: least depth",
        kd.prepare(code, minimize="depth").depth,
        depth,
        ("MQT, quoted", depth),
    )
    table.at_most(f"{name}: encoder", code.encoder().cx_count, None, None)


def bench_large_sparse_state(ours, table):
    rows = structured.ghz(4096)
    measured, circuit = ours(lambda: kd.prepare(rows), slow=True, alone=False)
    assert circuit.cx_count == 4095
    table.timed("GHZ state on 4096 qubits", measured, 900)
