"""Lists of Paulis from the forms in which users give them."""

from typing import Any

import numpy as np

from kerdock._algebra.pauli import Pauli
from kerdock._core import MAX_QUBITS
from kerdock._interop import paulis as _paulis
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


def _items(name: str, operators: Any, is_signed: bool) -> Any:
    """A matrix as it is, and anything else as a list."""
    if (found := _paulis.read_list(operators, None, is_signed)) is not None:
        operators = [Pauli._from_bits(*bits) for bits in found]
    is_numeric = isinstance(operators, np.ndarray) and operators.dtype.kind in "biuf"
    if is_numeric or _is_sparse(operators):
        return operators
    return listed(name, operators, "Paulis", MAX_ROWS)


def _is_row(value: object) -> bool:
    return isinstance(value, list | tuple | np.ndarray) and not _paulis.factors_of(value)


def as_paulis(given: dict[str, Any], is_signed: bool = True) -> tuple[list[list[Pauli]], int]:
    """The Paulis of each named list, and the number of qubits if a matrix shows it, else 0."""
    items = {name: _items(name, operators, is_signed) for name, operators in given.items()}
    rows = [row for rows in items.values() if isinstance(rows, list) for row in rows]
    qubits = [qubit for row in rows for _, qubit in _paulis.factors_of(row) or ()]
    if qubits and 0 not in qubits and any(isinstance(row, str) for row in rows):
        raise ValueError(
            "products such as X1 Z2 without a qubit 0 may count from 0 or from 1: number the "
            "qubits from 0, and write I0 if that one is idle"
        )
    lists, width, n = [], 0, 1 + max(qubits, default=0)
    for name, rows in items.items():
        if isinstance(rows, list) and not any(map(_is_row, rows)):
            lists.append([_in_row(name, i, row, n, is_signed) for i, row in enumerate(rows)])
        else:
            matrix = binary_matrix(name, rows)
            lists.append(paulis_of_matrix(name, matrix))
            width = width or matrix.shape[1] // 2
    return lists, width


def _in_row(name: str, index: int, value: Any, n: int, is_signed: bool) -> Pauli:
    try:
        if isinstance(value, Pauli):
            return value
        return Pauli._from_bits(*_paulis.read_pauli(value, n, is_signed))
    except (TypeError, ValueError) as error:
        raise type(error)(f"row {index} of {name}: {error}") from None
