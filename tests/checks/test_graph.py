import itertools
from collections import Counter

import kerdock as kd
import numpy as np
import pytest
import stim
from oracles import all_paulis


@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_strongly_regular_by_counting(m):
    graph = kd.PauliGraph(m)
    adjacent = graph.to_numpy().astype(float)
    n, degree, on_edges, elsewhere = graph.parameters
    assert len(adjacent) == n and adjacent.sum() == 2 * graph.num_edges
    expected = np.where(adjacent, on_edges, elsewhere)
    np.fill_diagonal(expected, degree)
    assert np.array_equal(adjacent @ adjacent, expected)


@pytest.mark.parametrize(("m", "edges"), [(1, 0), (2, 45), (3, 945)])
def test_edges_join_paulis_that_commute(m, edges):
    paulis = list(map(stim.PauliString, all_paulis(m)))
    expected = [[p != q and p.commutes(q) for q in paulis] for p in paulis]
    assert np.array_equal(kd.PauliGraph(m).to_numpy(), expected)
    assert kd.PauliGraph(m).num_edges == edges


@pytest.mark.parametrize("m", [2, 3, 4])
def test_counts_of_the_two_edge_types(m):
    graph, n = kd.PauliGraph(m), 2**m
    types = Counter(graph.edge_type(*pair) for pair in itertools.combinations(all_paulis(m), 2))
    assert types[1] == (n + 1) * (n - 1) * (n - 2) // 2
    assert types[2] == (n * n - 1) * (n * n // 2 - n) // 2


def test_the_design_keeps_edge_types():
    graph, paulis = kd.PauliGraph(3), all_paulis(3)
    for element in kd.KerdockDesign(3, frobenius=True).sample(5, seed=1):
        image = element.clifford
        for p, q in itertools.combinations(paulis[::3], 2):
            assert graph.edge_type(image(p), image(q)) == graph.edge_type(p, q)


def test_bad_input():
    with pytest.raises(ValueError, match="identity"):
        kd.PauliGraph(2).edge_type("II", "XI")
    with pytest.raises(ValueError, match="on 2 qubits"):
        kd.PauliGraph(2).edge_type("X", "XI")
    with pytest.raises(ValueError, match="1 to 7"):
        kd.PauliGraph(8).to_numpy()
