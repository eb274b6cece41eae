"""The Pauli graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._algebra.field import Field
from kerdock._algebra.pauli import PauliLike, as_pauli
from kerdock._support.arguments import qubit_count
from kerdock._support.memory import require_memory
from kerdock._support.value import Value

MAX_ADJACENCY_QUBITS = 7


class PauliGraph(Value):
    """The graph on the Paulis other than the identity, with an edge where two commute.

    Parameters
    ----------
    m : int
        The number of qubits.

    Examples
    --------
    >>> graph = kd.PauliGraph(2)
    >>> graph.parameters, graph.num_edges
    ((15, 6, 1, 3), 45)
    >>> graph.edge_type("XI", "XX"), graph.edge_type("XI", "IZ"), graph.edge_type("XI", "ZI")
    (1, 2, None)
    """

    __slots__ = ("_field", "_m")

    def __init__(self, m: int) -> None:
        self._m = qubit_count(m)
        self._field: Field | None = None

    @property
    def m(self) -> int:
        """The number of qubits."""
        return self._m

    @property
    def parameters(self) -> tuple[int, int, int, int]:
        """(n, t, λ, μ) of the strongly regular graph. At m = 1 there is no edge, and λ is 0."""
        paulis = 1 << 2 * self._m
        return paulis - 1, paulis // 2 - 2, max(paulis // 4 - 3, 0), paulis // 4 - 1

    @property
    def num_edges(self) -> int:
        """The number of unordered pairs of different vertices that commute."""
        vertices, degree, _, _ = self.parameters
        return vertices * degree // 2

    def edge_type(self, p: PauliLike, q: PauliLike) -> int | None:
        """Which of the paper's two types of edge joins two Paulis.

        Parameters
        ----------
        p : Pauli or str
            A Pauli other than the identity.
        q : Pauli or str
            Another.

        Returns
        -------
        int or None
            1 for an edge within one Kerdock basis, 2 for one between two, and None for no edge.

        Raises
        ------
        ValueError
            If either is the identity.
        """
        first, second = as_pauli(p, self._m), as_pauli(q, self._m)
        if not (first.weight and second.weight):
            raise ValueError("the identity is not a vertex of the Pauli graph")
        if not first.commutes(second) or not (first * second).weight:
            return None
        self._field = self._field or Field(self._m)
        index = self._field._native.basis_index
        return 1 if index(first._x, first._z) == index(second._x, second._z) else 2

    def to_numpy(self) -> NDArray[np.uint8]:
        """The adjacency matrix.

        Returns
        -------
        numpy.ndarray
            A square matrix of 0 and 1. Vertex i has the bits ``x | z << m`` of i + 1.

        Raises
        ------
        ValueError
            If m is more than 7.
        """
        m = qubit_count(self._m, "m, for an adjacency matrix,", MAX_ADJACENCY_QUBITS)
        require_memory(2 * 16**m, "the adjacency matrix")
        dots = np.zeros((1, 1), np.uint8)
        for _ in range(m):
            dots = np.block([[dots, dots], [dots, dots ^ 1]])
        # The axes are z and x of one vertex, then z and x of the other.
        commute = (dots[:, None, None, :] ^ 1 ^ dots[None, :, :, None]).reshape(4**m, 4**m)
        np.fill_diagonal(commute, 0)
        return commute[1:, 1:].astype(np.uint8)

    def _key(self) -> int:
        return self._m

    def _state(self) -> tuple[Any, ...]:
        return (self._m,)

    def __repr__(self) -> str:
        return f"kerdock.PauliGraph({self._m})"
