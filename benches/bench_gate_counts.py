"""Mean two-qubit gates. Qiskit synthesises uniformly random Cliffords."""

import functools
from statistics import fmean

import kerdock as kd
import peers
import pytest

SAMPLES = {2: 60, 3: 504, 4: 4080, 8: 2000, 16: 300, 32: 60, 64: 300, 256: 100, 1024: 50}
# The size, the method, the beam, and the most with swaps free and with swaps paid.
TARGETS = [
    (2, "auto", 1, 0.9, 1.5),
    (3, "auto", 1, 2.5913, 3.5258),
    (4, "auto", 1, 4.8, 7),
    (8, "auto", 1, 19.5, 26),
    (16, "auto", 1, 80, 100),
    (16, "search", 32, 72, None),
    (32, "auto", 1, 330, 380),
    (64, "layers", 1, None, 1720),
    (256, "layers", 1, None, 15_500),
    (1024, "layers", 1, None, 140_000),
]
CASES = [
    (m, method, beam, free_swaps, most)
    for m, method, beam, *limits in TARGETS
    for free_swaps, most in zip((True, False), limits, strict=True)
    if most
]


@functools.cache
def greedy_circuits(m):
    return peers.greedy_circuits(kd.random_cliffords(m, max(1, 2**14 // m**2), seed=1))


@pytest.mark.parametrize(("m", "method", "beam", "free_swaps", "most"), CASES)
def bench_mean_count(benchmark, table, m, method, beam, free_swaps, most):
    design, n = kd.KerdockDesign(m), SAMPLES[m]
    batch = design.elements() if n == design.group_order else design.sample(n, seed=1)
    circuits = benchmark.pedantic(lambda: batch.circuits(method, free_swaps=free_swaps, beam=beam))
    assert circuits[-1].clifford == batch[-1].clifford

    def mean(circuits):
        return fmean(c.entangling_count if free_swaps else c.cx_count for c in circuits)

    name = f'"{method}"' + (f" with beam {beam}" if beam > 1 else "")
    table.at_most(
        f"gates, {name}, m = {m}, swaps {'free' if free_swaps else 'paid'}",
        mean(circuits),
        most,
        ("Qiskit", mean(greedy_circuits(m))) if m <= 256 else None,
    )
