"""Orbits and sweeps."""

import kerdock as kd
import pytest


@pytest.mark.parametrize(("m", "most", "megabytes"), [(12, 90, 0), (16, 40_000, 2000)])
def bench_vertex_orbits(ours, table, m, most, megabytes):
    measured, check = ours(lambda: kd.check_design(kd.KerdockDesign(m)), slow=m > 12, alone=m <= 12)
    assert check.is_2_design
    table.timed(f"vertex orbits, m = {m}", measured, most, megabytes)


def bench_pair_orbits(ours, table):
    measured, orbits = ours(lambda: kd.check_design(kd.KerdockDesign(7)).non_edge_orbits, slow=True)
    assert orbits == 2**6
    table.timed("pair orbits, m = 7", measured, 2500)


@pytest.mark.parametrize(("ms", "most"), [(range(1, 17), 1.5), ([24], 300)])
def bench_paper_figures(ours, table, ms, most):
    measured, values = ours(lambda: [kd.paper_complexity(m) for m in ms], slow=most > 100)
    assert values[-1].t_worst >= 103
    table.timed(f"the paper's figures, m = {'1 to ' * (len(ms) > 1)}{ms[-1]}", measured, most)


def bench_sweep(ours, table):
    measured, sweep = ours(lambda: kd.sweep(range(1, 257), methods=["layers"], seed=1), slow=True)
    assert len(sweep.rows) == 256
    table.timed('sweep of 1000 "layers" at each m to 256', measured, 2800)
