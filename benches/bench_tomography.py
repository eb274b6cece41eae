"""From counts to a density matrix."""

import kerdock as kd
import measure
import numpy as np
from measure import Measurement
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_experiments.library import StateTomography
from qiskit_experiments.library.tomography.basis import PauliMeasurementBasis
from qiskit_experiments.library.tomography.fitters import (
    linear_inversion,
    postprocess_fitter,
    tomography_fitter_data,
)


def bench_six_qubits(benchmark, table):
    preparation, simulator = (
        random_circuit(6, 6, max_operands=2, seed=1).decompose(reps=4),
        AerSimulator(seed_simulator=1),
    )
    tomography, vector = kd.Tomography(6), Statevector(preparation).data
    counts = simulator.run(tomography.to_qiskit(preparation), shots=11_215).result().get_counts()
    # Both sides get the same number of shots in all.
    circuits = StateTomography(preparation).circuits()
    own_counts = (
        simulator.run([c.decompose(reps=2) for c in circuits], shots=1000).result().get_counts()
    )
    data = [
        {"counts": own, "metadata": c.metadata, "shots": 1000}
        for own, c in zip(own_counts, circuits, strict=True)
    ]

    def work():
        return tomography.estimate(counts, bit_order="qiskit").density_matrix()

    def peer():
        fit = linear_inversion(
            *tomography_fitter_data(data), measurement_basis=PauliMeasurementBasis()
        )
        return postprocess_fitter(*fit, make_positive=True)[0][0].data

    for matrix in benchmark.pedantic(work), peer():
        assert (vector.conj() @ matrix @ vector).real > 0.9
    theirs = measure.best_time(peer)
    with measure.one_thread():
        own = measure.best_time(work)
    table.speedup(
        "counts to a density matrix, m = 6",
        Measurement(own, own),
        "qiskit-experiments",
        theirs,
        1000,
    )


def bench_many_qubits(ours, table):
    for m, most in (10, 70), (12, None):
        tomography = kd.Tomography(m)
        counts = np.random.default_rng(1).poisson(5, (2**m + 1, 2**m))

        def work(tomography=tomography, counts=counts):
            return tomography.estimate(counts, bit_order="qiskit").density_matrix(physical=False)

        if m == 10:
            measured, matrix = ours(work)
        else:
            measured, matrix = Measurement(measure.once(work)), work()
        assert abs(np.trace(matrix) - 1) < 1e-9
        table.timed(f"an array to the linear inversion, m = {m}", measured, most)
