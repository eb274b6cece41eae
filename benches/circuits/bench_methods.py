"""The time and the gates of each method, beside Qiskit's on the very same Cliffords."""

import functools
from statistics import fmean

import kerdock as kd
import measure
import peers
import pytest
import structured
from measure import Measurement

# The method, the size, the items, the most gates, and the least ratio of times.
ALL_TO_ALL = [
    ("auto", 2, 2000, None, None),
    ("auto", 3, 2000, None, None),
    ("auto", 8, 500, 20.8, 0.6),
    ("auto", 16, 200, 85, 0.6),
    ("auto", 32, 40, 338, 1 / 5),
    ("auto", 64, 6, 1430, 1 / 12),
    ("auto", 128, 2, 7200, None),
    ("auto", 256, 2, None, None),
    ("can", 16, 5000, None, 14),
    ("can", 64, 500, None, 20),
    ("layers", 16, 10_000, None, 50),
    ("layers", 64, 1000, 1560, None),
    ("layers", 256, 200, 14_000, 500),
    ("layers", 1024, 20, 126_000, None),
]
# The items, and the most gates by "auto" and by "search" with a beam of 64.
MAPS = {
    "line 4": (structured.line_edges(4), 1000, 8.6, 8.5),
    "line 5": (structured.line_edges(5), 500, 14.6, 14.1),
    "line 8": (structured.line_edges(8), 200, 46, 42.5),
    "line 16": (structured.line_edges(16), 40, 232, 219),
    "line 32": (structured.line_edges(32), 10, 1060, None),
    "grid 3×3": (structured.grid_edges(3, 3), 100, 41, 38),
    "grid 4×4": (structured.grid_edges(4, 4), 40, 144, 134),
    "grid 6×6": (structured.grid_edges(6, 6), 6, 850, None),
    "heavy-hex 27": (structured.HEAVY_HEX_27, 10, 620, None),
    "heavy-hex 127": (structured.heavy_hex_127(), 1, 18_800, None),
}
MAP_DEPTHS = {"line 16": 90, "line 32": 205, "grid 4×4": 78, "grid 6×6": 246, "heavy-hex 27": 235}
# With swaps paid, and with swaps free.
DEPTHS = {8: (12, 8.6), 16: (27, 21.5), 32: (60, 53), 64: (122,), 128: (225,), 256: (380,)}
DEPTHS |= {1024: (1000,)}


def mean_gates(circuits):
    return fmean(circuit.cx_count for circuit in circuits)


def cliffords_on(edges, n):
    return kd.random_cliffords(max(map(max, edges)) + 1, n, seed=1)


@pytest.mark.parametrize(("method", "m", "n", "most", "ratio"), ALL_TO_ALL)
def bench_method(ours, table, method, m, n, most, ratio):
    design, name = kd.KerdockDesign(m), f'"{method}", m = {m}'
    # "auto" would give a large element to "layers", so it is measured on any Clifford.
    batch = design.sample(n, seed=1) if method == "layers" else kd.random_cliffords(m, n, seed=1)
    work = functools.partial(batch.circuits, method)
    measured, circuits = ours(work, n, alone=False)
    assert circuits[-1].clifford.to_stim() == batch[-1].to_stim()
    few = batch[: max(1, min(n, 100_000 // m**2))]
    # Qiskit's best method at these sizes is slow, so it gets fewer items.
    same = batch[: 400 if m <= 3 else max(1, 2**15 // m**2)]
    peer = peers.synthesis(same)
    alone, exported, seconds = measure.in_turn(
        (work, n), (lambda: [c.to_qiskit() for c in few.circuits(method)], len(few)), peer[:2]
    )
    measured, theirs = measured._replace(one_thread=alone), map(peers.from_qiskit, peer.circuits)
    table.speedup(f"{name}: time", measured, "Qiskit", seconds, ratio)
    table.speedup(
        f"{name}: with `to_qiskit`", Measurement(exported, exported), "Qiskit", seconds, None
    )
    own = mean_gates(circuits[: len(same)] if m <= 3 else circuits)
    table.at_most(f"{name}: gates", own, most, ("Qiskit", mean_gates(theirs)))


def bench_wide_beam(ours, table):
    batch = kd.random_cliffords(16, 60, seed=1)
    measured, circuits = ours(
        lambda: batch.circuits("search", beam=1024, free_swaps=True), 60, slow=True
    )
    assert circuits[-1].clifford == batch[-1]
    name = '"search" with beam 1024, m = 16, swaps free'
    table.timed(f"{name}: time", measured, None)
    table.at_most(f"{name}: gates", fmean(c.entangling_count for c in circuits), 67.5, None)


@pytest.mark.parametrize("name", structured.family(16))
def bench_structured(ours, table, name):
    operation = structured.family(256)[name]
    measured, circuit = ours(operation.circuit, parallel=False, slow=True)
    assert circuit.clifford.to_stim() == operation.to_stim()
    peer = peers.synthesis([operation])
    alone, seconds = measure.in_turn((operation.circuit, 1), peer[:2])
    (theirs,) = map(peers.from_qiskit, peer.circuits)
    measured = Measurement(alone, alone, measured.memory)
    table.speedup(f"{name}, m = 256: time", measured, "Qiskit", seconds, None)
    table.at_most(
        f"{name}, m = 256: gates", circuit.cx_count, theirs.cx_count, ("Qiskit", theirs.cx_count)
    )


@pytest.mark.parametrize("name", MAPS)
def bench_map(ours, table, name):
    edges, n, most, most_searched = MAPS[name]
    batch = cliffords_on(edges, n)
    m = batch.num_qubits
    work, has_peer = functools.partial(batch.circuits, coupling_map=edges), m <= 36
    measured, circuits = ours(work, n, alone=not has_peer)
    assert circuits[-1].clifford == batch[-1]
    gates = mean_gates(circuits)
    if has_peer:
        same = [clifford.to_qiskit() for clifford in batch[: max(2, 128 // m)]]
        others = {"level 3": peers.transpiled(same, edges)}
        if name.startswith("line"):
            others["depth_lnn"] = peers.depth_lnn(same)
        alone, *times = measure.in_turn((work, n), *(side[:2] for side in others.values()))
        for (peer, side), seconds in zip(others.items(), times, strict=True):
            has_target = peer == "level 3"
            ratio = 20 if has_target and m in (8, 16) else None
            table.speedup(
                f"{name}: time", measured._replace(one_thread=alone), peer, seconds, ratio
            )
            theirs = (peer, peers.mean_cx_count(side))
            table.at_most(f"{name}: gates", gates, most if has_target else None, theirs)
    else:
        table.timed(f"{name}: time", measured, 60)
        table.at_most(f"{name}: gates", gates, most, None)
    if most_searched:
        searched = batch.circuits("search", beam=64, coupling_map=edges)
        table.at_most(f"{name}: gates with beam 64", mean_gates(searched), most_searched, None)
    if name in MAP_DEPTHS:
        shallow = batch.circuits(coupling_map=edges, minimize="depth")
        table.at_most(
            f"{name}: least depth", fmean(c.depth for c in shallow), MAP_DEPTHS[name], None
        )


@pytest.mark.parametrize("m", DEPTHS)
def bench_depth(ours, table, m):
    batch = kd.KerdockDesign(m).sample(max(4, 8192 // m**2), seed=1)
    measured, circuits = ours(lambda: batch.circuits(minimize="depth"), len(batch), slow=True)
    assert circuits[-1].clifford == batch[-1].clifford
    name = f"least depth, m = {m}"
    table.timed(f"{name}: time", measured, 10)
    table.at_most(f"{name}: layers", fmean(c.depth for c in circuits), DEPTHS[m][0], None)
    table.at_most(f"{name}: gates", mean_gates(circuits), None, None)
    for most in DEPTHS[m][1:]:
        free = batch.circuits(minimize="depth", free_swaps=True)
        table.at_most(f"{name}: swaps free", fmean(c.entangling_depth for c in free), most, None)
    if m in (64, 128):
        general = kd.random_cliffords(m, 2, seed=1).circuits(minimize="depth")
        table.at_most(f"{name}: any Clifford", fmean(c.depth for c in general), None, None)
