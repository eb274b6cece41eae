"""Maps with labels, gaps and qubits that a circuit does not use."""

import cirq
import kerdock as kd
import networkx
import pytest
from kerdock import rb

CLIFFORD = kd.random_cliffords(6, 1, seed=1)[0]


def test_labels_are_numbered_in_natural_order():
    grid = networkx.grid_2d_graph(2, 3)
    for graph in grid, networkx.relabel_nodes(grid, lambda node: cirq.GridQubit(*node)):
        found = CLIFFORD.circuit(coupling_map=graph)
        assert found == CLIFFORD.circuit(coupling_map="grid:2x3")
    line = [(f"QB{q}", f"QB{q + 1}") for q in range(7, 12)]
    assert CLIFFORD.circuit(coupling_map=line) == CLIFFORD.circuit(coupling_map="line")


def test_only_the_qubits_in_use_count():
    long = [(q, q + 1) for q in range(1000) if q != 500]
    assert CLIFFORD.circuit(coupling_map=long) == CLIFFORD.circuit(coupling_map="line")
    far = kd.Circuit(1001, [("CX", [900, 902])])
    assert kd.shorten(far, coupling_map=long).cx_count == 4


def test_a_map_that_starts_at_one_serves_only_what_can_be_placed():
    line = [(q, q + 1) for q in range(1, 6)]
    with pytest.raises(ValueError, match="no qubit 0"):
        CLIFFORD.circuit(coupling_map=line)
    assert rb.Experiment(kd.KerdockDesign(2), [1], coupling_map=line).qubits == (1, 2)
