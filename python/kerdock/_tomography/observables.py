"""Observables and pure targets, as sums of Paulis."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._algebra.pauli import as_pauli
from kerdock._interop.paulis import is_one_sum, read_sum
from kerdock._interop.qiskit import operators as qiskit
from kerdock._logical.states import clifford_of_state
from kerdock._support import bits as _bits
from kerdock._support import dense
from kerdock._support.arguments import listed, wrong_type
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
        array = np.require(array, np.complex128, ["C", "A"])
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
    _core.pauli_coefficients(dense.floats(entries), table)
    return Terms(None, table)


def is_matrix(value: object) -> bool:
    rows = value if isinstance(value, list | tuple) else ()
    is_nested = (
        bool(rows) and isinstance(rows[0], list | tuple | np.ndarray) and qiskit.is_dense(rows[0])
    )
    return (
        is_nested or (isinstance(value, np.ndarray) and value.ndim == 2) or qiskit.is_matrix(value)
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
    paulis, coefficients = read_sum(observable, m, lambda term: as_pauli(term, m)._key())
    if paulis and paulis[0][0] != m:
        raise ValueError(f"expected an observable on {m} qubits, got {paulis[0][0]}")
    weights, size = _numbers("the coefficients", coefficients), _bits.byte_width(2 * m)
    if weights.shape != (len(paulis),):
        raise ValueError("each Pauli of an observable must have one number as its coefficient")
    packed = b"".join((x | z << m).to_bytes(size, "little") for _, x, z, _ in paulis)
    return Terms(packed, _real(weights * dense.POWERS_OF_I[[phase for *_, phase in paulis]]))


def paulis_of(observables: Any, m: int) -> bytes:
    """The packed rows that one observable needs, or a list of them."""
    is_one = is_one_sum(observables) or is_matrix(observables)
    given = [observables] if is_one else listed("observables", observables, "observables", 10**7)
    return b"".join(terms_of(observable, m).as_rows(m).paulis or b"" for observable in given)


def projector_of(target: Any, m: int) -> Terms:
    if m > dense.MAX_DENSE_QUBITS:
        raise ValueError(
            "a fidelity is a sum over 2^m Paulis or more, and is limited to "
            f"{dense.MAX_DENSE_QUBITS} qubits; got {m}"
        )
    given = qiskit.read_vector(target, m)
    if given is not None or qiskit.is_dense(target):
        vector = _numbers("the target", target if given is None else given)
        if vector.shape != (1 << m,) or abs(np.linalg.norm(vector) - 1) > 1e-6:
            raise ValueError(
                f"a target vector must have {1 << m} amplitudes and length 1, got the shape "
                f"{vector.shape} and the length {np.linalg.norm(vector):.6g}"
            )
        return _table(vector, m)
    if (clifford := clifford_of_state(target)).num_qubits != m:
        raise ValueError(f"expected a target on {m} qubits, got {clifford.num_qubits}")
    return _table(clifford.to_state_vector(), m)
