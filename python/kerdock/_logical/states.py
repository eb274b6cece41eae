"""Circuits that prepare a stabilizer state, or measure commuting Paulis."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from kerdock import _core
from kerdock._algebra import group, operators
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford, as_clifford, wrap_tableau
from kerdock._designs.batch import batch_of
from kerdock._interop.circuits import read_operation
from kerdock._interop.maps import CouplingLike
from kerdock._interop.qiskit.operators import is_dense, operation_of_state
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import comes_from, qubit_count, show, wrong_type
from kerdock._synthesis.options import searched


def _of_graph(graph: Any) -> Clifford:
    m, nodes = qubit_count(len(graph), "the number of nodes"), list(graph)
    if graph.is_directed() or graph.is_multigraph():
        raise ValueError("a graph state needs a simple graph, without directions or repeated edges")
    places = {
        node: place for place, node in enumerate(range(m) if set(nodes) == set(range(m)) else nodes)
    }
    ends = np.array([(places[a], places[b]) for a, b in graph.edges()], int).reshape(-1, 2)
    if (loops := ends[ends[:, 0] == ends[:, 1], 0]).size:
        raise ValueError(
            f"a graph state has no loops, but node {show(list(places)[loops[0]])} has one"
        )
    # Hadamards, and then a CZ on each edge.
    matrix = np.roll(np.eye(2 * m, dtype=np.uint8), m, axis=1)
    matrix[m + ends, m + ends[:, ::-1]] = 1
    return Clifford.from_symplectic(matrix)


def clifford_of_state(state: Any) -> Clifford:
    """Some Clifford that takes |0…0> to a state, given in any form that `prepare` takes."""
    if comes_from(state, "networkx", "Graph"):
        return _of_graph(state)
    if (native := read_operation(operation_of_state(state))) is not None:
        return wrap_tableau(native)
    if isinstance(state, Clifford) or hasattr(type(state), "clifford"):
        return as_clifford("state", state)
    if isinstance(state, StabilizerCode):
        return wrap_tableau(state._native.encoding())
    if isinstance(state, str | bytes) or is_dense(state) or not isinstance(state, Iterable):
        raise wrong_type("state", "stabilizers, a code, a Clifford, a circuit or a graph", state)
    code = StabilizerCode(state)
    if code.k:
        (rows,), _ = operators.as_paulis(
            {"stabilizers": state if hasattr(state, "__len__") else []}
        )
        kept, rank = list(code.stabilizers), code.n - code.k
        repeats = [i for i, row in enumerate(rows) if not (kept and row == kept[0] and kept.pop(0))]
        raise ValueError(
            f"a state on {code.n} qubits needs {code.n} independent stabilizers, got {rank}"
            + f": rows {show(repeats)} are products of earlier ones" * bool(repeats)
            + f" in rows 0 to {len(rows) - 1}" * (len(rows) > 1 and not repeats)
            + "; for the logical zero state of a code, pass a StabilizerCode"
        )
    return clifford_of_state(code)


def prepare(
    state: Any,
    *,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Circuit:
    """A short circuit that takes ``|0…0>`` to a stabilizer state, with exact signs.

    It is not fault-tolerant.

    Parameters
    ----------
    state : list, StabilizerCode, Clifford, Element or graph
        m stabilizers, in any form that `StabilizerCode` takes. A code stands for its logical zero
        state. A Clifford, element or circuit, which may be Stim's or Qiskit's, stands for its image
        of ``|0…0>``. It may also be a Qiskit ``StabilizerState``, or a networkx graph for its graph
        state. Nodes 0 to m - 1 are those qubits, and other nodes are numbered in the graph's order.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap``, a
        networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.

    Returns
    -------
    Circuit
        The gates.

    Raises
    ------
    ValueError
        If the stabilizers do not commute, generate -I, or are too few. The message names the rows.

    Examples
    --------
    >>> circuit = kd.prepare(["XXX", "ZZI", "-IZZ"])
    >>> circuit.cx_count, circuit.clifford.inverse()("-IZZ").sign
    (2, 1)
    """
    clifford = clifford_of_state(state)
    batch = batch_of([clifford._native], clifford.num_qubits)
    return batch.state_circuits(coupling_map=coupling_map, minimize=minimize, beam=beam)[0]


def diagonalize(
    paulis: Any,
    *,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Circuit:
    """A short circuit after which each of some commuting Paulis is a signed product of Zs.

    Run it and then measure every qubit. ``circuit.clifford(P)`` says which bits give P.

    Parameters
    ----------
    paulis : list or array_like
        The Paulis, in any form that `StabilizerCode` takes. They may be dependent. A sum, such as a
        group from Qiskit's ``group_commuting()``, stands for its terms.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap``, a
        networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.

    Returns
    -------
    Circuit
        The gates.

    Raises
    ------
    ValueError
        If two of the Paulis anticommute. The message names their rows.

    Examples
    --------
    >>> circuit = kd.diagonalize(["XX", "YY", "ZZ"])
    >>> circuit.cx_count, set(str(circuit.clifford("YY"))) <= set("+-Z_")
    (1, True)
    """
    (given,), width = operators.as_paulis({"paulis": paulis}, is_signed=False)
    m = qubit_count(len(given[0]) if given else width, "the number of qubits")
    rows = group.named("row {}", given)
    group.check_rows(rows, m)
    group.check_commuting(rows, m, "the Paulis")
    options = searched(m, coupling_map, minimize, beam)
    return Circuit._wrap(_core.diagonalize(len(given), m, group.packed(given, m), options))
