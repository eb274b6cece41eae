"""Long circuits beside Qiskit's level 3, and permutations beside rustworkx's token swapping."""

import copy
import functools
import random

import kerdock as kd
import measure
import numpy as np
import pytest
import rustworkx
import stim
import structured
from kerdock._interop.qasm import reader as qasm_reader
from kerdock._interop.qiskit import reader as qiskit_reader
from kerdock._interop.stim import statements as stim_statements
from kerdock._programs import check
from kerdock.cli import main
from measure import Measurement
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.transpiler import CouplingMap, generate_preset_pass_manager

LONG = structured.long_circuits()
MAPS = {
    "grid 8×8": structured.grid_edges(8, 8),
    "heavy-hex 115": structured.heavy_hex_115(),
    "grid 12×12": structured.grid_edges(12, 12),
}


@pytest.mark.parametrize("name", LONG)
def bench_long_circuits(benchmark, table, name):
    (given, grid), side = LONG[name], int(LONG[name][1][-1])
    work = functools.partial(kd.shorten, given, coupling_map=grid)
    manager = generate_preset_pass_manager(
        3,
        basis_gates=["cx", "rz", "sx", "x"],
        coupling_map=CouplingMap.from_grid(side, side),
        seed_transpiler=1,
    )
    peer, result = functools.partial(manager.run, given.to_qiskit()), benchmark.pedantic(work)
    assert result.clifford == given.clifford
    own, theirs = measure.in_turn((work, 1), (peer, 1))
    name = f"{name}, {given.cx_count} / {given.depth}, to depth {result.depth}"
    table.speedup(f"{name}: time", Measurement(own, own), "level 3", theirs, 1)
    count = peer().count_ops()["cx"]
    table.at_most(f"{name}: gates", result.cx_count, count, ("level 3", count))


def bench_a_very_long_circuit(benchmark, table):
    given = kd.random_cliffords(16, 1, seed=1)[0].circuit().to_stim()
    given = (given * (600_000 // len(kd.shorten(given)))).flattened()
    assert benchmark.pedantic(kd.shorten, [given]).clifford.to_stim() == given.to_tableau()
    own, peer = measure.in_turn((lambda: kd.shorten(given), 1), (given.to_tableau, 1))
    table.speedup("600,000 gates on 16 qubits", Measurement(own, own), "Stim", peer, 0.1)


def mixed_program(statements: int, angles: bool) -> QuantumCircuit:
    """One gate in ten is a T gate, or a rotation by an angle of its own."""
    rng, circuit = random.Random(1), QuantumCircuit(16)
    for name in rng.choices(["h", "s", "cx", "other"], [2, 2, 5, 1], k=statements):
        qubits = rng.sample(range(16), 1 + (name == "cx"))
        if name == "other" and angles:
            circuit.rz(rng.random(), *qubits)
        else:
            getattr(circuit, name.replace("other", "t"))(*qubits)
    return circuit


@pytest.mark.parametrize(("language", "angles"), [(qasm2, False), (qasm3, True)])
def bench_a_long_file(benchmark, table, tmp_path, language, angles):
    given, path = mixed_program(100_000, angles), tmp_path / "long.qasm"
    path.write_text(language.dumps(given))
    work = functools.partial(main, ["shorten", str(path), "-o", str(tmp_path / "short.qasm")])
    assert benchmark.pedantic(work) == 0
    own, call = measure.in_turn((work, 1), (lambda: kd.shorten_program(given), 1))
    name = f"100,000 statements of {language.__name__[-5:]}{', with angles' * angles}"
    table.speedup(name, Measurement(own, own), "shorten_program", call, 0.5)


def feed_forward(qubits: int) -> str:
    steps = (
        f"c[{q}] = measure q[{q}];\nif (c[{q}]) {{ s q[{q}]; s q[{q}]; cx q[{q}], q[{q + 2}]; }}\n"
        for q in range(qubits - 2)
    )
    return f'include "stdgates.inc";\nqubit[{qubits}] q;\nbit[{qubits}] c;\n{"".join(steps)}'


def command(path, text: str, *flags: str) -> measure.Work:
    path.write_text(text)
    return functools.partial(main, ["shorten", str(path), "-o", f"{path}.short", *flags])


@pytest.mark.parametrize("flags", [(), ("--coupling-map", "line")], ids=["free", "line"])
def bench_feed_forward(benchmark, table, tmp_path, flags):
    small, large = (command(tmp_path / f"{m}.qasm", feed_forward(m), *flags) for m in (1000, 4000))
    assert benchmark.pedantic(large) == 0
    own, fewer = measure.in_turn((large, 4000), (small, 1000))
    name = f"feed-forward{' on a line' * bool(flags)}, each of 4000 qubits"
    table.speedup(name, Measurement(own, own), "of 1000", fewer, 0.7)


def prepared_again(qubits: int, rounds: int) -> stim.Circuit:
    """It is shorter only because of its resets, which the check must therefore follow."""
    rng, lines = random.Random(1), []
    for _ in range(rounds):
        a, b, c, d = rng.sample(range(qubits), 4)
        lines.append(f"R {a} {b} {c}\nH {a}\nCX {a} {b} {b} {c} {a} {c} {c} {b}\nM {c}\nCX {a} {d}")
    return stim.Circuit("\n".join(lines))


def nearly_short(layers: int) -> QuantumCircuit:
    circuit = QuantumCircuit(4)
    circuit.h([0, 0])
    for layer in range(layers):
        circuit.t(layer % 4)
        circuit.cx(layer % 4, (layer + 1) % 4)
        circuit.h(layer % 4)
    return circuit


CHECKED = {
    "Qiskit, a tenth T gates": lambda: mixed_program(20_000, False),
    "Qiskit, nearly nothing to shorten": lambda: nearly_short(7000),
    "OpenQASM, a tenth T gates": lambda: qasm3.dumps(mixed_program(20_000, False)),
    "OpenQASM, feed-forward": lambda: feed_forward(2000),
    "Stim, a surface code": lambda: (
        stim.Circuit("H 1 1")
        + stim.Circuit.generated(
            "surface_code:rotated_memory_x", distance=15, rounds=15
        ).flattened()
    ),
    "Stim, resets on 50 qubits": lambda: prepared_again(50, 5000),
    "Stim, resets on 1000 qubits": lambda: prepared_again(1000, 5000),
}


@pytest.mark.parametrize("name", CHECKED)
def bench_the_check(benchmark, table, tmp_path, name):
    given = CHECKED[name]()
    is_text = isinstance(given, str)
    work = command(tmp_path / "in", given) if is_text else lambda: kd.shorten_program(given)

    def unchecked():
        """Without the proof, and without reading the result back."""
        read = qiskit_reader.Reader.program
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(check.Check, "run", lambda *_: None)
            for kind in qasm_reader.File, stim_statements.File:
                patch.setattr(kind, "reread", lambda file, data: copy.copy(file))
            patch.setattr(
                qiskit_reader.Reader, "program", lambda reader, c: c is given and read(reader, c)
            )
            work()

    benchmark.pedantic(work)
    own, without = measure.in_turn((work, 1), (unchecked, 1))
    table.speedup(f"checked: {name}", Measurement(own, own), "unchecked", without, 1 / 1.3)


@pytest.mark.parametrize("name", MAPS)
def bench_permutations(benchmark, table, name):
    graph, m = rustworkx.PyGraph(), int(np.max(MAPS[name])) + 1
    graph.extend_from_edge_list(MAPS[name])
    places = dict(enumerate(np.random.default_rng(1).permutation(m).tolist()))
    swaps = rustworkx.graph_token_swapper(graph, places, seed=1)
    peer = kd.Circuit(m, [("SWAP", pair) for pair in swaps])
    ours = benchmark.pedantic(lambda: peer.clifford.circuit(coupling_map=MAPS[name]))
    assert ours.clifford == peer.clifford
    for what, own, theirs in (
        ("gates", ours.cx_count, peer.cx_count),
        ("depth", ours.depth, 3 * peer.depth),
    ):
        table.at_most(f"permutation, {name}: {what}", own, theirs, ("rustworkx", theirs))
