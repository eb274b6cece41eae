"""Mean two-qubit gates of design elements, with swaps free and paid."""

import functools
from statistics import fmean

import kerdock as kd
import peers
import pytest

SAMPLES = {2: 60, 3: 504, 4: 4080, 8: 2000, 16: 300, 32: 60}
# The size, the method, the beam, and the most with swaps free and with swaps paid.
TARGETS = [
    (2, "auto", 1, 0.9, 1.5),
    (3, "auto", 1, 2.5913, 3.5258),
    (4, "auto", 1, 4.8, 7),
    (8, "auto", 1, 19.5, 26),
    (16, "auto", 1, 80, 100),
    (16, "search", 32, 72, None),
    (32, "auto", 1, 330, 380),
]
CASES = [
    (m, method, beam, free_swaps, most)
    for m, method, beam, *limits in TARGETS
    for free_swaps, most in zip((True, False), limits, strict=True)
    if most
]


def elements(m):
    design, n = kd.KerdockDesign(m), SAMPLES[m]
    return design.elements() if n == design.group_order else design.sample(n, seed=1)


@functools.cache
def qiskit_circuits(m):
    return peers.qiskit_circuits(elements(m)[: 2**15 // m**2 if m > 4 else None])


@pytest.mark.parametrize(("m", "method", "beam", "free_swaps", "most"), CASES)
def bench_mean_count(benchmark, table, m, method, beam, free_swaps, most):
    batch = elements(m)
    circuits = benchmark.pedantic(lambda: batch.circuits(method, free_swaps=free_swaps, beam=beam))
    assert circuits[-1].clifford == batch[-1].clifford

    def mean(circuits):
        return fmean(c.entangling_count if free_swaps else c.cx_count for c in circuits)

    name = f'"{method}"' + (f" with beam {beam}" if beam > 1 else "")
    table.at_most(
        f"gates, {name}, m = {m}, swaps {'free' if free_swaps else 'paid'}",
        mean(circuits),
        most,
        ("Qiskit", mean(qiskit_circuits(m))),
    )
