"""Sampling and Hankel layers at every size, of which the table shows the worst."""

import functools
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import kerdock as kd
import measure
import numpy as np
import peers
import pytest
from targets import Row, figure

SIZES = [*range(1, 301), 383, 511, 513, 571, 1000, 1025, 1500, 2049, 3000, 4095, 4096]
# Enough that the arrays are always fresh memory, as a large batch's are.
_BYTES = 140_000_000


def tableau_times(m, *more):
    """Seconds for a packed tableau, for a fill of its bytes, and for each further side."""
    n = min(max(_BYTES // ((4 * m + 2) * -(-m // 8)), 8), 10**6)
    batch, shapes = (
        kd.KerdockDesign(m).sample(n, seed=1),
        [(m, -(-m // 8))] * 4 + [(-(-m // 8),)] * 2,
    )
    return measure.in_turn(
        (lambda: batch.to_numpy(bit_packed=True), n),
        (lambda: [np.full((n, *shape), 1, np.uint8) for shape in shapes], n),
        *more,
        seconds=0.3,
    )


def packed(batch):
    return functools.partial(batch.to_numpy, bit_packed=True), len(batch)


def add_worst(table, work, ratios, bound):
    m = max(ratios, key=ratios.get)
    over = sum(ratio > bound for ratio in ratios.values())
    row = Row(f"{work}; worst at m = {m}, and {over} of {len(ratios)} over", f"{ratios[m]:.3g}")
    table.add(row, f"≤ {bound}", not over)


def scan(times, sizes):
    """For each size, the best of each side's times in two passes over all of them.

    A slow spell of the machine outlasts the turns at one size, but seldom meets that size twice.
    """
    passes = [[times(m) for m in sizes] for _ in range(2)]
    return {m: np.min(both, axis=0) for m, *both in zip(sizes, *passes, strict=True)}


def with_frobenius(m):
    count = min(_BYTES // (m * m + 64) // 2, 10**6)
    return packed(kd.KerdockDesign(m, frobenius=True).sample(count, seed=1))


def bench_tableaux_at_every_size(benchmark, table):
    small = packed(kd.KerdockDesign(16).sample(300_000, seed=1))
    times = benchmark.pedantic(scan, (lambda m: tableau_times(m, small, with_frobenius(m)), SIZES))
    assert len(times) == len(SIZES)
    budgets = {m: own / (small + 2.5 * fill) for m, (own, fill, small, _) in times.items()}
    add_worst(table, "a tableau over the time at m = 16 and 2.5 fills", budgets, 1.4)
    work = "a tableau with a Frobenius power over one without"
    ratios = {m: powered / own for m, (own, _, _, powered) in times.items()}
    add_worst(table, f"{work}, to m = 256", {m: ratios[m] for m in range(1, 257)}, 7)
    for m in (257, 300, 513, 1025, 4096):
        table.add(Row(f"{work}, m = {m}", f"{ratios[m]:.3g}"))


def bench_random_cliffords_at_every_size(benchmark, table):
    def times(m):
        ours = packed(kd.random_cliffords(m, 2**22 // m**2, seed=1))
        return measure.in_turn(ours, peers.stim_random(m), seconds=0.1)

    measured = benchmark.pedantic(scan, (times, range(16, 257)))
    ratios = {m: stim / own for m, (own, stim) in measured.items()}
    m = min(ratios, key=ratios.get)
    assert ratios[m] > 0
    row = Row(f"`random_cliffords` against Stim; worst at m = {m}", f"{figure(ratios[m])}×")
    table.add(row, "≥ 22×", ratios[m] >= 22)


def bench_unpacked_tableaux(benchmark, table):
    def times(m):
        n = max(_BYTES // (4 * m * m), 2)
        return measure.in_turn(
            (kd.KerdockDesign(m).sample(n, seed=1).to_numpy, n),
            (lambda: [np.full((n, m, m), 1, np.uint8) for _ in range(4)], n),
            seconds=0.3,
        )

    sizes = [*range(32, 70), 97, 127, 128, 129, 255, 256, 257, 513, 1024, 4096]
    measured = benchmark.pedantic(scan, (times, sizes))
    ratios = {m: unpacked / fill for m, (unpacked, fill) in measured.items()}
    assert min(ratios.values()) > 0
    add_worst(table, "`to_numpy()` over a fill of its bytes", ratios, 3)


BATCH_CALLS = {
    "parameters": kd.Batch.parameters,
    "conjugate": lambda batch: batch.conjugate(("XYZI" * 1024)[: batch.num_qubits]),
    "to_numpy": lambda batch: batch.to_numpy(bit_packed=True),
}


@pytest.mark.parametrize("name", BATCH_CALLS)
def bench_time_of_one_more_qubit(benchmark, table, name):
    """At each size after which another kernel or width takes over."""

    def times(m):
        n = _BYTES // (m * m + 2000 if name != "parameters" else 48 * -(-m // 64) + 8)
        batches = (kd.KerdockDesign(size).sample(n, seed=1) for size in (m - 1, m))
        calls = (functools.partial(BATCH_CALLS[name], batch) for batch in batches)
        return measure.in_turn(*((call, n) for call in calls), seconds=0.5)

    sizes = [25, 33, 41, 57, 65, 129, 193, 257, 321, 513, 1025]
    measured = benchmark.pedantic(scan, (times, sizes))
    steps = {m: after / before for m, (before, after) in measured.items()}
    assert min(steps.values()) > 0
    add_worst(table, f"`{name}` over that of one qubit less", steps, 2.5)


def bench_steps_of_one_qubit(benchmark, table):
    def gates(m):
        # An upper triangular element is one Hankel layer, without the modulus's own gates.
        design = kd.KerdockDesign(m)
        layers = (design.element(1, g.b, 0, 1) for g in design.sample(2**23 // m**2, seed=1))
        return fmean(layer.circuit("layers").cx_count for layer in layers)

    means = benchmark.pedantic(lambda: {m: gates(m) for m in range(64, 530)})
    steps = {m: means[m] / means[m - 1] for m in list(means)[1:]}
    assert means[64] > 0
    add_worst(table, '"layers": gates over those of one qubit less', steps, 1.05)


@pytest.mark.parametrize("m", [1, 4, 8, 16, 64, 65, 256])
def bench_to_stim(benchmark, table, m):
    element, calls = kd.KerdockDesign(m).sample(1, seed=1)[0], range(2**18 // max(m, 16) ** 2)
    assert benchmark.pedantic(element.to_stim) == element.clifford.to_stim()
    own, stim = measure.in_turn(
        (lambda: [element.to_stim() for _ in calls], len(calls)),
        peers.stim_from_numpy(element.clifford, len(calls)),
    )
    table.speedup(
        f"`to_stim()`, m = {m}", measure.Measurement(own, own), "`from_numpy`", stim, 1 / 1.6
    )


def bench_portable_path(benchmark, table):
    sizes = [16, 33, 49, 64, 65, 128, 200, 256, 257, 1024]
    code = "import bench_sizes as b\n"
    code += f"for m in {sizes}: print(*b.tableau_times(m, b.with_frobenius(m))[::2])"

    def times(portable):
        environment = os.environ | {"KERDOCK_PORTABLE": portable}
        command = [sys.executable, "-c", code]
        return subprocess.check_output(command, env=environment, cwd=Path(__file__).parent).split()

    runs = benchmark.pedantic(lambda: np.array([times(flag) for flag in "0101"], float))
    ratios = runs[1::2].min(axis=0) / runs[::2].min(axis=0)
    assert ratios.min() > 0
    for kind, own in [("a tableau", ratios[::2]), ("one with a Frobenius power", ratios[1::2])]:
        work = f"{kind} on the portable path over the fast one"
        add_worst(table, work, dict(zip(sizes, own, strict=True)), 8)
