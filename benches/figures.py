"""Draws the pictures in docs/, and prints the figures that the pages quote."""

import math
from pathlib import Path
from statistics import fmean
from typing import Any

import bench_sizes
import kerdock as kd
import numpy as np
import peers
import stim
from kerdock import cli, rb
from kerdock._io.plots import panels
from qiskit.primitives import BitArray
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_experiments.library import StandardRB
from qiskit_ibm_runtime.fake_provider import FakeTorino

DOCS = Path(__file__).parents[1] / "docs"
SIZES = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256]
TWO_QUBIT_NOISE = 0.002
LENGTHS = [1, 2, 4, 8, 16, 32, 64]
SEQUENCES, SHOTS = 60, 1000


def _circuits_by_method(m: int) -> dict[str, list[kd.Circuit]]:
    n = min(max(2**15 // m**2, 4), 500)
    elements, cliffords = kd.KerdockDesign(m).sample(n, seed=1), kd.random_cliffords(m, n, seed=1)
    return {
        **{name: list(elements.circuits(name)) for name in ("auto", "layers", "paper")},
        "Qiskit": peers.qiskit_circuits(cliffords),
        "Stim elimination": list(map(peers.stim_circuit, cliffords)),
    }


def _qubits_axis(panel: Any, sizes: list[int], label: str) -> None:
    panel.set(xlabel="qubits", ylabel=label)
    panel.set_xticks(sizes, map(str, sizes))
    panel.set_xticks([], minor=True)


def draw_costs() -> None:
    means = {
        m: {
            name: [fmean(c.cx_count for c in circuits), fmean(c.depth for c in circuits)]
            for name, circuits in _circuits_by_method(m).items()
        }
        for m in SIZES
    }
    labels = ["CX and CZ gates, swaps paid", "two-qubit depth"]
    with panels(2, DOCS / "costs.png") as (_, axes):
        for metric, (panel, label) in enumerate(zip(axes, labels, strict=True)):
            for name in means[2]:
                values = [means[m][name][metric] for m in SIZES]
                panel.loglog(SIZES, values, ".--" if name[0].isupper() else ".-", label=name)
                print(label, name, dict(zip(SIZES, np.round(values, 1).tolist(), strict=True)))
            _qubits_axis(panel, [2**k for k in range(1, 9)], label)


def _qiskit_survival(m: int, length: int, seed: int) -> float:
    cliffords, product = list(kd.random_cliffords(m, length, seed=seed)), kd.Clifford.identity(m)
    for clifford in cliffords:
        product = product.then(clifford)
    lines = []
    for block in peers.qiskit_circuits([*cliffords, product.inverse()]):
        for name, qubits in block:
            targets = " ".join(map(str, qubits))
            noisy_gates = 3 if name == "SWAP" else len(qubits) - 1
            lines += [f"{name} {targets}"]
            lines += [f"DEPOLARIZE2({TWO_QUBIT_NOISE}) {targets}"] * noisy_gates
    circuit = stim.Circuit("\n".join(lines))
    circuit.append("M", range(m))
    return 1 - circuit.compile_sampler(seed=seed).sample(SHOTS).any(axis=1).mean()


def draw_survival() -> None:
    with panels(2, DOCS / "survival.png") as (_, axes):
        for panel, m in zip(axes, (4, 8), strict=True):
            experiment = rb.Experiment(
                kd.KerdockDesign(m), LENGTHS, num_sequences=SEQUENCES, seed=1
            )
            rows = rb.simulate(experiment, rb.Noise(two_qubit=TWO_QUBIT_NOISE), seed=1).rows
            curves = {
                "kerdock": [
                    fmean(
                        row["successes"] / row["shots"] for row in rows if row["length"] == length
                    )
                    for length in LENGTHS
                ],
                "Qiskit's circuits for random Cliffords": [
                    fmean(_qiskit_survival(m, n, n * SEQUENCES + i) for i in range(SEQUENCES))
                    for n in LENGTHS
                ],
            }
            for name, survival in curves.items():
                panel.plot(LENGTHS, survival, "o-", markersize=4, label=name)
                print(m, name, dict(zip(LENGTHS, np.round(survival, 2).tolist(), strict=True)))
            panel.set(xlabel="sequence length", ylabel="survival", ylim=(0, 1), title=f"{m} qubits")


def draw_decay() -> None:
    experiment = rb.Experiment(kd.KerdockDesign(3), [1, 5, 10, 20, 40, 80], seed=1)
    rb.fit(rb.simulate(experiment, rb.Noise(two_qubit=0.01), seed=1)).plot(DOCS / "decay.png")


def draw_objectives() -> None:
    sizes = [4, 8, 16, 32, 64, 128, 256, 512, 1024]
    with panels(2, DOCS / "objectives.png") as (_, (gates, depth)):
        for objective in ("gates", "depth"):
            batches = (kd.KerdockDesign(m).sample(max(2, 4096 // m**2), seed=1) for m in sizes)
            made = [batch.circuits(minimize=objective) for batch in batches]
            for panel, name in ((gates, "cx_count"), (depth, "depth")):
                means = [fmean(getattr(c, name) for c in circuits) for circuits in made]
                panel.loglog(sizes, means, ".-", label=f'minimize="{objective}"')
        _qubits_axis(gates, sizes, "CX and CZ gates")
        _qubits_axis(depth, sizes, "two-qubit depth")


def draw_maps() -> None:
    shapes = {"line": [(1, 4), (1, 8), (1, 16), (1, 32)], "grid": [(n, n) for n in range(2, 7)]}
    with panels(2, DOCS / "maps.png") as (_, axes):
        for panel, (name, grids) in zip(axes, shapes.items(), strict=True):
            sizes, ours, theirs = [rows * columns for rows, columns in grids], [], []
            for m, shape in zip(sizes, grids, strict=True):
                edges = [edge for edge in CouplingMap.from_grid(*shape) if edge[0] < edge[1]]
                batch = kd.random_cliffords(m, max(2, 96 // m), seed=1)
                ours.append(fmean(c.cx_count for c in batch.circuits(coupling_map=edges)))
                peer = peers.transpiled([c.to_qiskit() for c in batch], edges)
                peer.work()
                theirs.append(peers.mean_cx_count(peer))
            panel.loglog(sizes, ours, ".-", label="kerdock")
            panel.loglog(sizes, theirs, ".--", label="Qiskit, level 3")
            panel.set_title(name)
            _qubits_axis(panel, sizes, "CX and CZ gates")


def draw_backend() -> None:
    backend, lengths, n = peers.noisy_line(5), [1, 2, 4, 8, 16, 32], 5
    design, simulator = kd.KerdockDesign(5), AerSimulator.from_backend(backend, seed_simulator=1)
    experiment = rb.Experiment(design, lengths, num_sequences=n, seed=1, coupling_map=backend)
    standard = StandardRB(range(5), lengths, backend, num_samples=n, seed=1)._transpiled_circuits()
    runs = {
        "kerdock": [
            (sequence.length, circuit, sequence.expected[::-1])
            for sequence, circuit in zip(
                experiment.sequences, experiment.to_qiskit(backend), strict=True
            )
        ],
        "StandardRB": [(circuit.metadata["xval"], circuit, "00000") for circuit in standard],
    }
    with panels(1, DOCS / "backend.png") as (_, (panel,)):
        for name, jobs in runs.items():
            survival = dict.fromkeys(lengths, 0.0)
            for length, circuit, expected in jobs:
                counts = simulator.run(circuit, shots=SHOTS).result().get_counts()
                survival[length] += counts.get(expected, 0) / (n * SHOTS)
            panel.plot(lengths, survival.values(), "o-", markersize=4, label=name)
        panel.set(xlabel="sequence length", ylabel="survival", ylim=(0, 1))


def draw_logical() -> None:
    design, rates = kd.KerdockDesign(1), np.array([0.005, 0.01, 0.02, 0.04, 0.07, 0.1, 0.14, 0.2])
    with panels(1, DOCS / "logical.png") as (_, (panel,)):
        # A bare qubit's error per element is two thirds of its depolarising probability.
        panel.loglog(rates, 2 * rates / 3, "k--", label="a bare qubit")
        for name in ("5-1-3", "steane"):
            options = {"code": kd.StabilizerCode.named(name), "syndromes": True, "seed": 1}
            errors = []
            for p in rates:
                lengths = [0, *(math.ceil(min(25, 0.02 / p**2) * step) for step in (1, 2, 3))]
                experiment = rb.Experiment(design, lengths, num_sequences=6, **options)
                results = rb.simulate(experiment, rb.Noise(per_element=p), shots=5000, seed=1)
                errors.append(rb.fit(results.corrected()).epc)
            gain = np.log(errors / (2 * rates / 3))
            even = np.exp(np.interp(0, gain, np.log(rates)))
            (line,) = panel.loglog(rates, errors, ".-", label=f"{name}: helps below p = {even:.2f}")
            panel.plot(
                even, 2 * even / 3, "o", color=line.get_color(), fillstyle="none", markersize=10
            )
        panel.set(
            xlabel="physical error p on each qubit after each block",
            ylabel="logical error per element",
        )


def draw_sizes() -> None:
    sizes = bench_sizes.SIZES
    own, fill = 1e9 * np.array([bench_sizes.tableau_times(m) for m in sizes]).T
    with panels(1, DOCS / "sizes.png") as (_, (panel,)):
        panel.loglog(sizes, own, ".", markersize=3, label="a packed tableau")
        panel.loglog(sizes, fill, ".", markersize=3, label="a numpy fill of its bytes")
        panel.loglog(sizes, own[15] + 2.5 * fill, linewidth=0.7, label="m = 16 and 2.5 fills")
        panel.set(xlabel="qubits", ylabel="nanoseconds", ylim=(10, None))


def draw_chip() -> None:
    backend, runs = FakeTorino(), []
    for pairs in rb.disjoint_pairs(backend):
        chip = rb.Simultaneous(
            kd.KerdockDesign(2), [1, 4, 15, 50, 150], qubits=pairs, num_sequences=8, seed=1
        )
        # An element has 1.5 gates in the mean, and Stim's probability is 5/4 of the error.
        rates = (min(1.5 * 1.25 * backend.target["cz"][pair].error, 0.9) for pair in pairs)
        noise = "".join(
            f"DEPOLARIZE2({p}) {a} {b}\n" for p, (a, b) in zip(rates, pairs, strict=True)
        )
        noisy = (
            stim.Circuit(str(own.to_stim()).replace("TICK\n", noise)) for own in chip.sequences
        )
        shots = (circuit.compile_sampler(seed=i).sample(1000) for i, circuit in enumerate(noisy))
        counts = [BitArray.from_bool_array(own).get_counts() for own in shots]
        runs.append(rb.Results.from_counts(chip, counts, bit_order="stim"))
    rb.fit_each(rb.Results.concatenate(runs)).plot(DOCS / "chip.png")


if __name__ == "__main__":
    draw_chip()
    draw_sizes()
    draw_costs()
    draw_survival()
    draw_decay()
    draw_objectives()
    draw_maps()
    draw_backend()
    draw_logical()
    cli.main(["sweep", "--paper", "-m", "1..24", "--plot", str(DOCS / "paper-figures.png")])
