"""The counts of long circuits and of permutations on large maps."""

import kerdock as kd
import numpy as np
import pytest
import rustworkx
import structured

LONG = structured.long_circuits()


@pytest.mark.parametrize(
    ("name", "gates", "depth"),
    [("Ising", 560, 20), ("XY", 660, 30), ("bricks", 476, 26), ("routed CX", 631, 240)],
)
def test_long_circuits(name, gates, depth):
    given, coupling_map = LONG[name]
    result = kd.shorten(given, coupling_map=coupling_map)
    assert result.clifford == given.clifford
    assert result.cx_count <= gates and result.depth <= depth


def test_windows_take_a_map_too_large_for_synthesis():
    given = structured.trotter(20, 1, "Z")
    result = kd.shorten(given, coupling_map="grid:20x20")
    assert result.clifford == given.clifford and 2 * result.cx_count == given.cx_count


def test_a_circuit_that_cannot_be_improved_comes_back_as_it_was():
    given = kd.Circuit(3, [("S", [1]), ("CX", [1, 0]), ("H", [1]), ("CZ", [1, 2])])
    assert kd.shorten(given) == given


@pytest.mark.parametrize("edges", [structured.grid_edges(8, 8), structured.heavy_hex_115()])
@pytest.mark.parametrize("minimize", ["gates", "depth"])
def test_permutations_beat_token_swapping(edges, minimize):
    graph, m = rustworkx.PyGraph(), int(np.max(edges)) + 1
    graph.extend_from_edge_list(edges)
    places = dict(enumerate(np.random.default_rng(1).permutation(m).tolist()))
    swaps = [("SWAP", pair) for pair in rustworkx.graph_token_swapper(graph, places, seed=1)]
    peer = kd.Circuit(m, swaps)
    clifford = kd.Circuit(m, [("H", [0]), *swaps, ("S", [5])]).clifford
    ours = clifford.circuit(coupling_map=edges, minimize=minimize)
    assert ours.clifford == clifford
    assert ours.cx_count <= peer.cx_count and ours.depth <= 3 * peer.depth
