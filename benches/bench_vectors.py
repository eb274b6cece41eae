"""Cliffords on dense vectors beside qulacs and qsim, and the real bases beside numpy."""

import functools

import cirq
import kerdock as kd
import measure
import numpy as np
import pytest
import qsimcirq
import qulacs
from measure import Measurement
from qulacs.circuit import QuantumCircuitOptimizer

QULACS_NAMES = {"CX": "CNOT", "S_DAG": "Sdag", "SQRT_X": "sqrtX", "SQRT_X_DAG": "sqrtXdag"}
# The best fusion is found on at most this many qubits, as each trial above takes many seconds.
TUNING_QUBITS = 18


def random_state(m: int, dtype: type) -> np.ndarray:
    state = np.random.default_rng(1).normal(size=2 << m).view(complex)
    return (state / np.linalg.norm(state)).astype(dtype)


def element(m: int) -> kd.Element:
    return kd.KerdockDesign(m).sample(1, seed=1)[0]


def by_qulacs(m: int, fusion: int) -> measure.Work:
    circuit, state = qulacs.QuantumCircuit(m), qulacs.QuantumState(m)
    for name, qubits in element(m).circuit():
        if add := getattr(circuit, f"add_{QULACS_NAMES.get(name, name)}_gate", None):
            add(*qubits)
        else:
            circuit.add_dense_matrix_gate(qubits, kd.Circuit(1, [(name, [0])]).to_unitary())
    if fusion:
        QuantumCircuitOptimizer().optimize(circuit, fusion)
    state.load(random_state(m, complex))
    return lambda: (circuit.update_quantum_state(state), state)[1]


def by_qsim(m: int, fusion: int) -> measure.Work:
    options = qsimcirq.QSimOptions(max_fused_gate_size=fusion, cpu_threads=1)
    simulator = qsimcirq.QSimSimulator(options, circuit_memoization_size=1)
    circuit, order = element(m).circuit().to_cirq(), cirq.LineQubit.range(m)[::-1]
    state = random_state(m, np.complex64)
    return lambda: simulator.simulate(circuit, qubit_order=order, initial_state=state)


@functools.cache
def best_fusion(peer, m: int) -> int:
    sizes = range(5) if peer is by_qulacs else range(2, 6)
    return min(sizes, key=lambda size: measure.best_time(peer(m, size)))


@pytest.mark.parametrize(
    ("peer", "m"),
    [*((by_qulacs, m) for m in range(8, 25)), *((by_qsim, m) for m in range(16, 25))],
)
def bench_apply(benchmark, table, peer, m):
    dtype, name, target = (complex, "qulacs", 15) if peer is by_qulacs else ("F", "qsim", 3)
    theirs, state = peer(m, best_fusion(peer, min(m, TUNING_QUBITS))), random_state(m, dtype)
    count = 1 if m >= 14 else 2**18 >> m
    items = element(m) if count == 1 else kd.KerdockDesign(m).sample(count, seed=1)
    work, result = functools.partial(items.apply, state), theirs()
    wanted = result.get_vector() if peer is by_qulacs else result.final_state_vector
    overlap = np.vdot(benchmark.pedantic(work).reshape(count, -1)[0], wanted.astype(complex))
    assert abs(overlap) == pytest.approx(1, abs=1e-3)
    own, other = measure.in_turn((work, count), (theirs, 1), seconds=1)
    table.speedup(f"apply, m = {m}, {state.dtype}", Measurement(own, own), name, other, target)


@pytest.mark.parametrize(
    ("method", "m"),
    [*(("to_state_vector", m) for m in range(16, 25)), *(("to_unitary", m) for m in range(8, 13))],
)
def bench_writing(benchmark, table, method, m):
    work = getattr(element(m), method)
    fill = functools.partial(np.full, benchmark.pedantic(work).shape, 1j)
    own, other = measure.in_turn((work, 1), (fill, 1), seconds=1)
    table.speedup(f"{method}, m = {m}", Measurement(own, own), "numpy fill", other, 0.25)


@pytest.mark.parametrize(("m", "count"), [(8, 20_000), (14, 300), (20, 1), (22, 1), (24, 1)])
def bench_two_cores(benchmark, table, m, count):
    work = functools.partial(kd.KerdockDesign(m).sample(count, seed=1).apply, random_state(m, "D"))
    result, times = benchmark.pedantic(work), []
    with measure.one_thread():
        assert np.array_equal(work(), result)
    for _ in range(7):
        times.append((measure.once(work), *measure.in_turn((work, 1), seconds=0)))
    both, one = np.min(times, axis=0).tolist()
    table.speedup(f"apply, m = {m}, {count} items", Measurement(both, both), "one core", one, 1.6)


@pytest.mark.parametrize(("d", "target"), [(256, 2.5), (1024, 20)])
def bench_inner_products(benchmark, table, d, target):
    bases, vectors = kd.RealKerdockMUBs(d), np.random.default_rng(1).normal(size=(100, d))
    # All the bases of d = 1024 take 4.3 GB, so numpy gets a share and its time is scaled.
    stored, work = np.hstack(bases[:129]), functools.partial(bases.inner_products, vectors)
    assert np.allclose(benchmark.pedantic(work)[:, :129].reshape(100, -1), vectors @ stored)
    own, other = measure.in_turn((work, 1), (lambda: vectors @ stored, 129 / len(bases)))
    table.speedup(f"inner_products, d = {d}", Measurement(own, own), "numpy", other, target)
