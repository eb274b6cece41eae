"""Logical designs. Each run builds its code anew, so that nothing is cached."""

from statistics import fmean

import kerdock as kd
import numpy as np
import pytest
from oracles import bivariate_bicycle_code


@pytest.mark.parametrize(("method", "most"), [("auto", 450), ("can", 45)])
def bench_whole_group_on_6_4_2(ours, table, method, most):
    elements = kd.KerdockDesign(4).elements()
    measured, circuits = ours(
        lambda: kd.StabilizerCode.named("6-4-2").lift_all(elements, method, free_swaps=True)
    )
    assert len(circuits) == 4080
    table.timed(f'all 4080 lifts to [[6,4,2]], "{method}"', measured, most)
    if method == "auto":
        mean = fmean(circuit.entangling_count for circuit in circuits)
        table.at_most("gates on [[6,4,2]], swaps free", mean, 10.5, ("as published", 18.93))


def bench_15_7_3(ours, table):
    batch = kd.KerdockDesign(7).sample(200, seed=1)
    measured, circuits = ours(lambda: kd.StabilizerCode.named("15-7-3").lift_all(batch), len(batch))
    assert circuits[0].num_qubits == 15
    table.timed("lift to [[15,7,3]]", measured, 0.5)
    encoder = kd.StabilizerCode.named("15-7-3").encoder()
    plain = 2 * encoder.cx_count + fmean(circuit.cx_count for circuit in batch.circuits())
    mean = fmean(circuit.cx_count for circuit in circuits)
    table.at_most(
        "gates on [[15,7,3]], swaps paid", mean, round(plain), ("decode, apply, encode", plain)
    )


def bench_bivariate_bicycle_code(ours, table):
    element = kd.KerdockDesign(12).sample(1, seed=1)[0]
    measured, circuit = ours(lambda: bivariate_bicycle_code().lift(element))
    assert circuit.num_qubits == 144
    table.timed("first lift to [[144,12,12]]", measured, 5)


def bench_large_csv(ours, table, tmp_path):
    cycle, one = np.eye(24, dtype=int) + np.roll(np.eye(24, dtype=int), 1, 1), np.eye(24, dtype=int)
    a, b = np.kron(cycle, one), np.kron(one, cycle)
    hx, hz = np.hstack([a, b]), np.hstack([b.T, a.T])
    np.savetxt(tmp_path / "toric.csv", np.block([[hx, 0 * hx], [0 * hz, hz]]), "%d", ",")
    measured, code = ours(lambda: kd.StabilizerCode.read(tmp_path / "toric.csv"), parallel=False)
    assert (code.n, code.k) == (1152, 2)
    table.timed("read a CSV of a code on 1152 qubits", measured, None)
