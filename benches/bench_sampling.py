"""From a seed to tableaux."""

import functools

import kerdock as kd
import measure
import numpy as np
import peers
import pytest
from measure import Measurement
from targets import Row, figure


def tableaux(m, n):
    design = kd.KerdockDesign(m)
    return lambda: design.sample(n, seed=1).to_numpy(bit_packed=True)


def bench_ten_million_tableaux(ours, table):
    measured, arrays = ours(tableaux(16, 10**7))
    assert arrays[0].shape == (10**7, 16, 2)
    table.timed("10^7 packed tableaux, m = 16", measured, 70)


@pytest.mark.parametrize(
    ("m", "n", "target"),
    [(16, 10**6, 1000), (64, 200_000, 800), (256, 12_000, 900), (1024, 800, 1100)],
)
def bench_packed_tableaux(ours, table, m, n, target):
    measured, arrays = ours(tableaux(m, n), n, alone=False)
    last = kd.KerdockDesign(m).sample(n, seed=1)[-1].clifford.to_numpy(bit_packed=True)
    assert all(np.array_equal(array[-1], part) for array, part in zip(arrays, last, strict=True))
    batch, pauli = kd.KerdockDesign(m).sample(n, seed=1), "XYZI" * (m // 4)
    calls = {"parameters": batch.parameters, "conjugate": lambda: batch.conjugate(pauli)}
    calls = calls if m in (16, 256) else {}
    alone, stim, fill, *others = measure.in_turn(
        (tableaux(m, n), n),
        peers.stim_random(m),
        (lambda: [np.full(array.shape, 1, np.uint8) for array in arrays], n),
        *((call, n) for call in calls.values()),
    )
    work, measured = f"packed tableau, m = {m}", measured._replace(one_thread=alone)
    table.speedup(work, measured, "Stim", stim, target)
    if m > 16:
        table.speedup(work, measured, "numpy fill", fill, 0.5)
    for name, seconds in zip(calls, others, strict=True):
        table.speedup(
            f"`{name}`, m = {m}", Measurement(seconds, seconds), "our tableau", alone, 0.5
        )


@pytest.mark.parametrize(("m", "n"), [(16, 50_000), (64, 5000), (256, 300)])
def bench_random_cliffords(ours, table, m, n):
    def work():
        return kd.random_cliffords(m, n, seed=1).to_numpy(True)

    measured, arrays = ours(work, n, alone=False)
    assert len(arrays[0]) == n
    alone, stim = measure.in_turn((work, n), peers.stim_random(m))
    name, target = f"`random_cliffords`, m = {m}", 40
    table.speedup(name, measured._replace(one_thread=alone), "Stim", stim, target)


def bench_python_loop(ours, table):
    batch = kd.KerdockDesign(16).sample(100_000, seed=1)

    def loop():
        for element in batch:
            clifford = element.clifford
        return clifford

    measured, last = ours(loop, len(batch), parallel=False)
    assert last == batch[-1].clifford
    table.speedup(
        "loop over `.clifford`, m = 16",
        measured,
        "Stim",
        measure.best_time(*peers.stim_random(16)),
        20,
    )


@pytest.mark.parametrize("m", [16, 64, 256])
def bench_then(ours, table, m):
    a, b = kd.random_cliffords(m, 2, seed=1)
    calls = range(2**20 // m**2)
    measured, products = ours(lambda: [a.then(b) for _ in calls], len(calls), parallel=False)
    s, t = a.to_stim(), b.to_stim()
    assert products[0].to_stim() == s.then(t)
    p, q = peers.as_paulimer(s), peers.as_paulimer(t)
    seconds, name = min(
        (measure.best_time(lambda: [s.then(t) for _ in calls], len(calls)), "Stim"),
        (measure.best_time(lambda: [p * q for _ in calls], len(calls)), "paulimer"),
    )
    table.speedup(f"`Clifford.then`, m = {m}", measured, name, seconds, 3)


@pytest.mark.parametrize("frobenius", [False, True])
def bench_element_then(ours, table, frobenius):
    g, h = kd.KerdockDesign(2048, frobenius=frobenius).sample(2, seed=1)
    multiplied = functools.partial(g.then, h)

    def by_tableaux():
        return g.clifford.then(h.clifford)

    measured, product = ours(multiplied, parallel=False)
    assert product.clifford == by_tableaux()
    alone, seconds = measure.in_turn((multiplied, 1), (by_tableaux, 1))
    name = "`Element.then`, m = 2048" + ", Frobenius" * frobenius
    table.speedup(
        name,
        Measurement(alone, alone, measured.memory),
        "our tableaux",
        seconds,
        None if frobenius else 10,
    )


def layered(m, n):
    return lambda: kd.KerdockDesign(m).sample(n, seed=1).circuits("layers")


@pytest.mark.parametrize(
    ("name", "work", "n"), [("tableaux", tableaux, 10**6), ("circuits", layered, 50_000)]
)
def bench_scaling(ours, table, name, work, n):
    measured, result = ours(work(16, n), n)
    assert len(result[0] if name == "tableaux" else result) == n
    del result
    gain = measured.one_thread / measured.seconds
    table.add(Row(f"{name}, m = 16: gain from 2 cores", f"{figure(gain)}×"), "≥ 1.4×", gain >= 1.4)
    small, memory = (
        measure.fresh_peak_memory(
            f"from bench_sampling import {work.__name__} as work", f"work(16, {size})()"
        )
        for size in (n, 10 * n)
    )
    # The best of many runs is lower than the best of few, so both sizes get as many.
    usual, large = (min(measure.once(work(16, size)) for _ in range(8)) for size in (n, 10 * n))
    growths = {"time": large / usual}
    if memory and small:
        growths["memory"] = memory / small
    for what, growth in growths.items():
        row = Row(f"{name}, m = 16: {what} at ten times n", f"{figure(growth)}×")
        table.add(row, "≤ 12×", growth <= 12)


def bench_default_modulus(ours, table):
    def fresh_field():
        kd._algebra.moduli.default_modulus.cache_clear()
        return kd.Field(1024)

    measured, field = ours(fresh_field, parallel=False)
    assert field.modulus.bit_count() == 5
    table.timed("default field, m = 1024", measured, 20)
