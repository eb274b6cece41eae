"""Dense vectors and matrices, for few qubits."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kerdock._algebra.pauli import Pauli
from kerdock._support.arguments import choice
from kerdock._support.memory import require_memory

MAX_DENSE_QUBITS = 12
POWERS_OF_I = np.array([1, 1j, -1, -1j])
Dense = NDArray[np.complex128]


def index_order(m: int, endian: object) -> NDArray[np.intp]:
    """For each index in the `endian` convention, the little-endian index of the same state."""
    order = np.arange(1 << m)
    if choice("endian", endian, ("little", "big")) == "big":
        return order.reshape([2] * m).T.ravel()
    return order


def pauli_times(pauli: Pauli, columns: Dense) -> Dense:
    turns = np.array([pauli._phase + (pauli._x & pauli._z).bit_count()])
    for qubit in range(len(pauli)):
        turns = np.concatenate([turns, turns + 2 * (pauli._z >> qubit & 1)])
    sources = np.arange(len(columns)) ^ pauli._x
    image: Dense = POWERS_OF_I[turns[sources] % 4, None] * columns[sources]
    return image


def check_dense_size(m: int) -> None:
    if m > MAX_DENSE_QUBITS:
        raise ValueError(f"dense matrices are limited to {MAX_DENSE_QUBITS} qubits, got {m}")


def unitary(x_images: Sequence[Pauli], z_images: Sequence[Pauli], endian: object) -> Dense:
    """The Clifford with these images. The first non-zero entry of column 0 is positive."""
    m = len(x_images)
    order = index_order(m, endian)
    require_memory(48 << 2 * m, f"a dense unitary on {m} qubits")
    state = np.eye(1 << m, 1, dtype=np.complex128)
    for x_image, z_image in zip(x_images, z_images, strict=True):
        projected = state + pauli_times(z_image, state)
        state = projected if projected.any() else pauli_times(x_image, state)
    matrix = np.empty((1 << m, 1 << m), np.complex128)
    state /= state[np.flatnonzero(state)[0]]
    matrix[:, :1] = state / np.linalg.norm(state)
    for qubit, x_image in enumerate(x_images):
        matrix[:, 1 << qubit : 2 << qubit] = pauli_times(x_image, matrix[:, : 1 << qubit])
    return matrix if endian == "little" else matrix[np.ix_(order, order)]
