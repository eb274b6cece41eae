"""Lists of Paulis from the forms in which users give them."""

from typing import Any

import numpy as np

from kerdock._algebra.pauli import Pauli, as_pauli
from kerdock._core import MAX_QUBITS
from kerdock._support import bits as _bits
from kerdock._support.arguments import Bits, comes_from, listed, show, symbols

MAX_ROWS = 4 * MAX_QUBITS


def check_shape(name: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise ValueError(f"{name} must be a matrix, got shape {shape}")
    if not (0 <= shape[0] <= MAX_ROWS and 0 <= shape[1] <= 2 * MAX_QUBITS):
        raise ValueError(
            f"{name} is too large, at {show(shape[0])} x {show(shape[1])}: "
            f"the limits are {MAX_ROWS} rows and {MAX_QUBITS} qubits"
        )


def _is_sparse(value: object) -> bool:
    return comes_from(value, "scipy", "sparray", "spmatrix")


def binary_matrix(name: str, matrix: Any) -> Bits:
    """From nested lists, an array or a scipy sparse matrix."""
    if hasattr(matrix, "shape"):
        check_shape(name, matrix.shape)
        return symbols(name, matrix.toarray() if _is_sparse(matrix) else matrix)
    rows = [
        symbols(f"row {i} of {name}", row)
        for i, row in enumerate(listed(name, matrix, "rows", MAX_ROWS))
    ]
    for i, row in enumerate(rows):
        if row.shape != rows[0].shape:
            raise ValueError(
                f"{name} is ragged: row 0 has {rows[0].size} entries and row {i} has {row.size}"
            )
    array = np.array(rows, np.uint8) if rows else np.zeros((0, 0), np.uint8)
    check_shape(name, array.shape)
    return array


def paulis_of_matrix(name: str, matrix: Bits) -> list[Pauli]:
    n, odd = divmod(matrix.shape[1], 2)
    if odd:
        raise ValueError(
            f"{name} must be [X | Z], with an even number of columns; got {matrix.shape[1]}"
        )
    return [Pauli._from_bits(n, _bits.to_int(row[:n]), _bits.to_int(row[n:])) for row in matrix]


def matrix_of_paulis(paulis: list[Pauli], n: int) -> Bits:
    """Rows [x | z | sign]."""
    rows = [_bits.from_int(p._x | p._z << n | p._phase // 2 << 2 * n, 2 * n + 1) for p in paulis]
    return np.array(rows, np.uint8).reshape(len(rows), 2 * n + 1)


def css_matrix(hx: Bits, hz: Bits) -> Bits:
    """[X | Z] with the rows of hx, then those of hz."""
    n = max(hx.shape[1], hz.shape[1])
    if len(hx) and len(hz) and hx.shape[1] != hz.shape[1]:
        raise ValueError(
            f"hx and hz must have as many columns, got {hx.shape[1]} and {hz.shape[1]}"
        )
    matrix = np.zeros((len(hx) + len(hz), 2 * n), np.uint8)
    matrix[: len(hx), : hx.shape[1]] = hx
    matrix[len(hx) :, n : n + hz.shape[1]] = hz
    return matrix


def as_paulis(name: str, operators: Any) -> tuple[list[Pauli], int]:
    """The Paulis, and the number of qubits if a matrix shows it, else 0."""
    is_numeric = isinstance(operators, np.ndarray) and operators.dtype.kind in "biuf"
    if not (is_numeric or _is_sparse(operators)):
        operators = listed(name, operators, "Paulis", MAX_ROWS)
        if not any(isinstance(row, list | tuple | np.ndarray) for row in operators):
            return [_pauli_in_row(name, i, row) for i, row in enumerate(operators)], 0
    matrix = binary_matrix(name, operators)
    return paulis_of_matrix(name, matrix), matrix.shape[1] // 2


def _pauli_in_row(name: str, index: int, value: object) -> Pauli:
    try:
        return as_pauli(value)
    except (TypeError, ValueError) as error:
        raise type(error)(f"row {index} of {name}: {error}") from None
