"""Observables and pure targets, as sums of Paulis."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._algebra import group, operators
from kerdock._algebra.pauli import as_pauli
from kerdock._logical.states import clifford_of_state
from kerdock._support import bits as _bits
from kerdock._support import dense
from kerdock._support.arguments import comes_from, listed, wrong_type
from kerdock._support.memory import require_memory

# Anything smaller than this share of the largest number is rounding.
_ROUNDING = 1e-9


class Terms(NamedTuple):
    """Packed rows [x | z] and their weights. Without rows, each weight is at x 2^m + z."""

    paulis: bytes | None
    weights: NDArray[np.float64]

    def as_rows(self, m: int) -> Terms:
        if self.paulis is not None:
            return self
        (kept,) = np.nonzero(np.abs(self.weights) > 1e-14 * np.abs(self.weights).max())
        rows = (kept >> m | (kept & (1 << m) - 1) << m).astype("<u4").view(np.uint8).reshape(-1, 4)
        return Terms(rows[:, : _bits.byte_width(2 * m)].tobytes(), self.weights[kept])


def _numbers(name: str, values: Any) -> dense.Dense:
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufcO":
            raise TypeError
        array = np.ascontiguousarray(array, np.complex128)
    except (TypeError, ValueError, OverflowError):
        raise wrong_type(name, "an array of numbers", values) from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must hold finite numbers")
    return array


def _real(coefficients: dense.Dense) -> NDArray[np.float64]:
    if np.abs(coefficients.imag).max(initial=0) > _ROUNDING * np.abs(coefficients).max(initial=0):
        raise ValueError("an observable must be Hermitian, but a Pauli has a complex coefficient")
    return np.ascontiguousarray(coefficients.real)


def _table(entries: dense.Dense, m: int) -> Terms:
    require_memory(8 << 2 * m, f"the Paulis on {m} qubits")
    table = np.empty(1 << 2 * m)
    _core.pauli_coefficients(entries.reshape(-1).view(np.float64), table)
    return Terms(None, table)


def is_matrix(value: object) -> bool:
    if (
        isinstance(value, list | tuple)
        and value
        and isinstance(value[0], list | tuple | np.ndarray)
    ):
        return len(value[0]) > 0 and isinstance(value[0][0], int | float | complex | np.number)
    return (isinstance(value, np.ndarray) and value.ndim == 2) or comes_from(
        value, "qiskit", "Operator", "DensityMatrix"
    )


def terms_of(observable: Any, m: int) -> Terms:
    if is_matrix(observable):
        dense.check_dense_size(m)
        matrix = _numbers("a dense observable", observable)
        if matrix.shape != (1 << m, 1 << m):
            raise ValueError(
                f"a dense observable must have shape {(1 << m, 1 << m)}, got {matrix.shape}"
            )
        if np.abs(matrix - matrix.conj().T).max() > _ROUNDING * np.abs(matrix).max():
            raise ValueError("an observable must be Hermitian, and this matrix is not")
        return _table(matrix, m)
    if comes_from(observable, "qiskit", "SparsePauliOp"):
        if observable.num_qubits != m:
            raise ValueError(f"expected an observable on {m} qubits, got {observable.num_qubits}")
        rows, turns = np.hstack([observable.paulis.x, observable.paulis.z]), observable.paulis.phase
        weights = _numbers("the coefficients", observable.coeffs) * dense.POWERS_OF_I[-turns % 4]
        return Terms(_bits.pack(rows).tobytes(), _real(weights))
    given = observable.items() if isinstance(observable, Mapping) else [(observable, 1)]
    paulis = [
        as_pauli(operators.pauli_in_row("the observable", i, key, m), m)
        for i, (key, _) in enumerate(given)
    ]
    weights = _numbers("the coefficients", [weight for _, weight in given])
    if weights.shape != (len(paulis),):
        raise ValueError("each Pauli of an observable must have one number as its coefficient")
    return Terms(
        group.packed(paulis, m), _real(weights * dense.POWERS_OF_I[[p._phase for p in paulis]])
    )


def paulis_of(observables: Any, m: int) -> bytes:
    """The packed rows that one observable needs, or a list of them."""
    is_one = (
        isinstance(observables, str | Mapping)
        or is_matrix(observables)
        or not hasattr(observables, "__iter__")
    )
    is_one |= comes_from(observables, "qiskit", "SparsePauliOp")
    given = [observables] if is_one else listed("observables", observables, "observables", 10**7)
    return b"".join(terms_of(observable, m).as_rows(m).paulis or b"" for observable in given)


def projector_of(target: Any, m: int) -> Terms:
    if m > dense.MAX_DENSE_QUBITS:
        raise ValueError(
            "a fidelity is a sum over 2^m Paulis or more, and is limited to "
            f"{dense.MAX_DENSE_QUBITS} "
            f"qubits; got {m}"
        )
    first = target[0] if isinstance(target, list | tuple) and target else None
    is_vector = comes_from(target, "qiskit", "Statevector") or getattr(target, "ndim", 0) == 1
    if (is_vector and np.asarray(target).dtype.kind in "biufc") or isinstance(
        first, int | float | complex | np.number
    ):
        vector = _numbers("the target", target)
        if vector.shape != (1 << m,) or abs(np.linalg.norm(vector) - 1) > 1e-6:
            raise ValueError(
                f"a target vector must have {1 << m} amplitudes and length 1, got the shape "
                f"{vector.shape} and the length {np.linalg.norm(vector):.6g}"
            )
        return _table(vector, m)
    clifford = clifford_of_state(target)
    if clifford.num_qubits != m:
        raise ValueError(f"expected a target on {m} qubits, got {clifford.num_qubits}")
    return _table(dense.first_columns([part[None] for part in clifford.to_numpy()]), m)
