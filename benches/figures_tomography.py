"""Draws the pictures of docs/tomography.md."""

import functools
import itertools
import warnings
from pathlib import Path

import kerdock as kd
import numpy as np
from kerdock._io.plots import panels
from kerdock._tomography.estimate import _nearest_state
from qiskit.quantum_info import DensityMatrix, Kraus, pauli_basis, random_statevector

DOCS = Path(__file__).parents[1] / "docs"
QUBITS, STATES = 4, 12
SHOTS = np.geomspace(1e3, 1e8, 11)
# For X, Y and Z, the two states that a measurement tells apart.
EIGENSTATES = (
    np.array([[[1, 1], [1, -1]], [[1, 1j], [1, -1j]], [[2**0.5, 0], [0, 2**0.5]]]) / 2**0.5
)


def _in_bases(state: DensityMatrix, tomography: kd.Tomography, rate: float) -> np.ndarray:
    """The outcomes' probabilities, if each two-qubit gate is followed by a Pauli at this rate."""
    weights = [1 - rate, *[rate / 15] * 15]
    noise = Kraus([w**0.5 * p.to_matrix() for w, p in zip(weights, pauli_basis(2), strict=True)])
    rows = []
    for circuit in tomography.circuits:
        noisy = state
        for gate in circuit:
            noisy = noisy.evolve(kd.Circuit(QUBITS, [gate]).to_unitary())
            noisy = noisy.evolve(noise, list(gate.qubits)) if len(gate.qubits) == 2 else noisy
        rows.append(noisy.probabilities())
    return np.array(rows)


def _by_paulis(state: DensityMatrix, shots: float, rng: np.random.Generator) -> np.ndarray:
    """The usual linear inversion from all 3^m settings, projected as ours is."""
    matrix = 0
    for setting in itertools.product(EIGENSTATES, repeat=QUBITS):
        rows = functools.reduce(np.kron, setting)
        chances = np.einsum("ai,ij,aj->a", rows.conj(), state.data, rows).real.clip(0)
        counts = rng.multinomial(round(shots / 3**QUBITS), chances / chances.sum())
        weights = functools.reduce(np.kron, [[[2, -1], [-1, 2]]] * QUBITS) @ counts / counts.sum()
        matrix += rows.T * weights @ rows.conj() / 3**QUBITS
    return _nearest_state(matrix)


def draw_errors() -> None:
    tomography, rng = kd.Tomography(QUBITS), np.random.default_rng(1)
    states = [DensityMatrix(random_statevector(2**QUBITS, seed=seed)) for seed in range(STATES)]

    def by_bases(chances: np.ndarray, shots: float) -> np.ndarray:
        counts = rng.multinomial(round(shots / len(chances)), chances / chances.sum(1)[:, None])
        return tomography.estimate(counts, bit_order="qiskit").density_matrix()

    with panels(1, DOCS / "tomography-errors.png") as (_, (panel,)):
        for rate in None, 0, 0.001, 0.003, 0.01:
            squares = np.zeros(len(SHOTS))
            for state in states:
                chances = None if rate is None else _in_bases(state, tomography, rate)
                for index, shots in enumerate(SHOTS):
                    found = (
                        _by_paulis(state, shots, rng)
                        if chances is None
                        else by_bases(chances, shots)
                    )
                    squares[index] += np.linalg.norm(found - state.data) ** 2 / STATES
            label = "81 Pauli settings" if rate is None else f"17 bases, gate error {rate:.1%}"
            panel.loglog(SHOTS, squares**0.5, "k--" if rate is None else ".-", label=label)
        panel.set(xlabel="shots in all", ylabel="Frobenius error of the density matrix")


def draw_state() -> None:
    tomography = kd.Tomography(3)
    state = DensityMatrix(np.array([0, 1, 1j, 0, -1, 0, 0, 0]) / 3**0.5)
    chances = [state.evolve(circuit.to_qiskit()).probabilities() for circuit in tomography.circuits]
    counts = np.random.default_rng(1).multinomial(1000, chances)
    tomography.estimate(counts, bit_order="qiskit").plot(DOCS / "tomography-state.png")


if __name__ == "__main__":
    # With noisy gates and many shots, the counts rightly fit no state.
    warnings.simplefilter("ignore", UserWarning)
    draw_errors()
    draw_state()
