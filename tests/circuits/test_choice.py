"""On its measure, "auto" is within 3% of every named method under either objective."""

import contextlib

import kerdock as kd
import numpy as np
import pytest
import structured
from kerdock._synthesis.options import METHODS, OBJECTIVES

# Both sides of each threshold in the core's `tuning`.
SMALL = [4, 7, 8, 9, 10, 11, 16]
LARGE = [17, 28, 29, 33, 35, 37, 40, 41, 64, 65, 128, 129, 256, 257]


def assert_auto_is_best(items, **options):
    """Over several items it compares the sums."""
    costs = {}
    for method in METHODS:
        for minimize in OBJECTIVES:
            with contextlib.suppress(ValueError):
                circuits = [item.circuit(method, minimize=minimize, **options) for item in items]
                # A SWAP is three layers, which `depth` counts as one.
                pairs = [(c.cx_count, np.inf if c.swap_count else c.depth) for c in circuits]
                costs[method, minimize] = np.sum(pairs, axis=0)
    for measure, minimize in enumerate(OBJECTIVES):
        best = min(costs, key=lambda key: costs[key][measure])
        assert costs["auto", minimize][measure] <= 1.03 * costs[best][measure], (minimize, best)


@pytest.mark.parametrize("m", SMALL)
def test_small_random_input_in_the_mean(m):
    assert_auto_is_best(kd.KerdockDesign(m).sample(20, seed=m))
    assert_auto_is_best(kd.random_cliffords(m, 20, seed=m))


@pytest.mark.parametrize("m", LARGE)
def test_each_large_random_input(m):
    items = [*kd.KerdockDesign(m).sample(3 if m <= 41 else 1, seed=m)]
    if m != 128:
        items += kd.KerdockDesign(m, frobenius=True).sample(1, seed=m)
        items += kd.random_cliffords(m, 1, seed=m)
    for item in items:
        assert_auto_is_best([item])


def test_the_depth_of_a_large_clifford_is_linear():
    assert kd.random_cliffords(1024, 1, seed=1)[0].circuit(minimize="depth").depth < 5500


@pytest.mark.parametrize("m", [12, 24, 41, 65, 129, 257])
def test_each_structured_input(m):
    given = [structured.random_gates(m, name, 0.1) for name in ("CZ", "CX")]
    given += [structured.random_gates(m, "CZ", 0.5), structured.brickwork(m, 6)]
    for circuit in [*given, structured.ladder(m), structured.permutation(m)]:
        assert_auto_is_best([circuit.clifford])


def test_dense_structure_at_the_limit_of_the_depth_search():
    clifford = structured.random_gates(128, "CZ", 0.5).clifford
    assert clifford.circuit().cx_count <= clifford.circuit(minimize="depth").cx_count


@pytest.mark.parametrize(("m", "name"), [(8, "line"), (12, "grid:3x4"), (20, "ring")])
def test_on_a_map(m, name):
    assert_auto_is_best(kd.random_cliffords(m, 6, seed=m), coupling_map=name)
    assert_auto_is_best([structured.brickwork(m, 4).clifford], coupling_map=name)
