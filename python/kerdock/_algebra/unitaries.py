"""Recognises a Clifford from its dense matrix."""

import functools

import numpy as np

from kerdock import _core
from kerdock._algebra.dense import Dense, pauli_times, unitaries
from kerdock._algebra.pauli import Pauli
from kerdock._support import bits as _bits

MAX_QUBITS = 8
# An angle written with six decimals passes, and a rotation that matters to a benchmark does not.
_TOLERANCE = 2e-6


def _as_pauli(matrix: Dense, m: int) -> Pauli | None:
    x = int(np.abs(matrix[:, 0]).argmax())
    z = sum(1 << q for q in range(m) if (matrix[x ^ 1 << q, 1 << q] * matrix[x, 0].conj()).real < 0)
    for phase in 0, 2:
        pauli = Pauli._from_bits(m, x, z, phase)
        if np.abs(pauli_times(pauli, np.eye(1 << m, dtype=complex)) - matrix).max() < _TOLERANCE:
            return pauli
    return None


def tableau_of_unitary(unitary: Dense) -> _core.Tableau | None:
    """For a little-endian matrix; None if it is not a Clifford."""
    m = len(unitary).bit_length() - 1
    generators = [(1 << q, 0) for q in range(m)] + [(0, 1 << q) for q in range(m)]
    images = []
    for x, z in generators:
        image = _as_pauli(unitary @ pauli_times(Pauli._from_bits(m, x, z), unitary.conj().T), m)
        if image is None:
            return None
        images.append(image)
    halves = images[:m], images[m:]
    rows = [getattr(image, part) for half in halves for part in ("_x", "_z") for image in half]
    rows += [sum(image._phase // 2 << q for q, image in enumerate(half)) for half in halves]
    return _core.Tableau(m, b"".join(row.to_bytes(_bits.byte_width(m), "little") for row in rows))


@functools.cache
def _one_qubit_matrices() -> Dense:
    tableaux = [_core.Circuit(1, bytes([kind, 0, 0, 0])).tableau().arrays() for kind in range(24)]
    return unitaries([np.array(part) for part in zip(*tableaux, strict=True)], "little")


def one_qubit_kind(matrix: Dense) -> int | None:
    """The kind of the gate that a 2 × 2 unitary is, up to a phase; None if it is not a Clifford."""
    overlaps = _one_qubit_matrices().reshape(24, 4).conj() @ matrix.reshape(4) / 2
    kind = int(np.abs(overlaps).argmax())
    return (
        kind
        if np.abs(matrix - overlaps[kind] * _one_qubit_matrices()[kind]).max() < _TOLERANCE / 2
        else None
    )
