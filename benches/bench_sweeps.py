"""Orbits and sweeps."""

import kerdock as kd
import pytest


@pytest.mark.parametrize(("m", "seconds", "megabytes"), [(12, 2, 0), (16, 600, 2000)])
def bench_vertex_orbits(ours, table, m, seconds, megabytes):
    measured, check = ours(lambda: kd.check_design(kd.KerdockDesign(m)), slow=m > 12, alone=m <= 12)
    assert check.is_2_design
    table.deadline(f"vertex orbits, m = {m}", measured, seconds, megabytes)


def bench_pair_orbits(ours, table):
    measured, orbits = ours(lambda: kd.check_design(kd.KerdockDesign(7)).non_edge_orbits, slow=True)
    assert orbits == 2**6
    table.deadline("pair orbits, m = 7", measured, 60)


@pytest.mark.parametrize(("ms", "seconds"), [(range(1, 17), 0.5), ([24], 30)])
def bench_paper_figures(ours, table, ms, seconds):
    measured, values = ours(lambda: [kd.paper_complexity(m) for m in ms], slow=seconds > 1)
    assert values[-1].t_worst >= 103
    table.deadline(f"the paper's figures, m = {'1 to ' * (len(ms) > 1)}{ms[-1]}", measured, seconds)


def bench_sweep(ours, table):
    measured, sweep = ours(lambda: kd.sweep(range(1, 257), methods=["layers"], seed=1), slow=True)
    assert len(sweep.rows) == 256
    table.deadline('sweep of 1000 "layers" at each m to 256', measured, 60)
