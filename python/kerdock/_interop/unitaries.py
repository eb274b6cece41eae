"""Recognises a Clifford from its dense matrix."""

import numpy as np

from kerdock import _core
from kerdock._algebra.dense import Dense
from kerdock._interop import gates as _gates

MAX_QUBITS = 8


def tableau_of_unitary(unitary: Dense) -> _core.Tableau | None:
    """For a little-endian matrix; None if it is not a Clifford."""
    return _core.Tableau.of_unitary(np.ascontiguousarray(unitary, complex).view(float).ravel())


def one_qubit_kind(matrix: Dense) -> int | None:
    """The kind of the gate that a 2 × 2 unitary is, up to a phase; None if it is not a Clifford."""
    tableau = tableau_of_unitary(matrix)
    return None if tableau is None else next(_gates.codes(_core.synthesize(tableau)), 0)
