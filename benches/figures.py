"""Draws the pictures in docs/, and prints the figures that the pages quote."""

from pathlib import Path
from statistics import fmean

import kerdock as kd
import numpy as np
import peers
import stim
from kerdock import cli, rb
from kerdock._io.plots import panels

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
        "Qiskit greedy": peers.greedy_circuits(cliffords),
        "Stim elimination": list(map(peers.stim_circuit, cliffords)),
    }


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
            panel.set(xlabel="m", ylabel=label)
            panel.set_xticks(ticks := [2**k for k in range(1, 9)], map(str, ticks))
            panel.set_xticks([], minor=True)


def _qiskit_survival(m: int, length: int, seed: int) -> float:
    cliffords, product = list(kd.random_cliffords(m, length, seed=seed)), kd.Clifford.identity(m)
    for clifford in cliffords:
        product = product.then(clifford)
    lines = []
    for block in peers.greedy_circuits([*cliffords, product.inverse()]):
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


if __name__ == "__main__":
    draw_costs()
    draw_survival()
    draw_decay()
    cli.main(["sweep", "--paper", "-m", "1..24", "--plot", str(DOCS / "paper-figures.png")])
