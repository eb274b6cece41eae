"""Dense vectors and matrices, for few qubits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._algebra.pauli import Pauli
from kerdock._support.arguments import choice, show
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


def _times(rows: NDArray[np.intp], phases: Dense, columns: Dense) -> Dense:
    """Each item's Pauli times its columns: `rows` says where each entry comes from."""
    moved: Dense = phases[:, :, None] * columns[np.arange(len(rows))[:, None], rows]
    return moved


def unitaries(arrays: Sequence[NDArray[Any]], endian: object) -> Dense:
    """From the six unpacked arrays of a batch. The first entry that is not zero is positive."""
    n, m = arrays[4].shape
    order, index = index_order(m, endian), np.arange(1 << m)
    xx, xz, zx, zz = (block @ (1 << np.arange(m)) for block in arrays[:4])
    ones = np.array([value.bit_count() for value in range(1 << m)])

    def pauli(x: NDArray[Any], z: NDArray[Any], sign: NDArray[Any]) -> tuple[NDArray[Any], Dense]:
        rows = index ^ x[:, None]
        return rows, POWERS_OF_I[
            ((ones[x & z] + 2 * sign)[:, None] + 2 * ones[rows & z[:, None]]) % 4
        ]

    x_images = [pauli(xx[:, j], xz[:, j], arrays[4][:, j]) for j in range(m)]
    # The first column is the state that the images of the Z stabilize.
    state = np.zeros((n, 1 << m, 1), np.complex128)
    state[:, 0] = 1
    for j, x_image in enumerate(x_images):
        projected = state + _times(*pauli(zx[:, j], zz[:, j], arrays[5][:, j]), state)
        state = np.where(projected.any(axis=1, keepdims=True), projected, _times(*x_image, state))
    state /= np.take_along_axis(state, (state != 0).argmax(axis=1, keepdims=True), axis=1)
    matrices = np.empty((n, 1 << m, 1 << m), np.complex128)
    matrices[:, :, :1] = state / np.linalg.norm(state, axis=1, keepdims=True)
    for j, x_image in enumerate(x_images):
        matrices[:, :, 1 << j : 2 << j] = _times(*x_image, matrices[:, :, : 1 << j])
    return matrices if endian == "little" else matrices[:, order[:, None], order]


def require_room(count: int, m: int) -> None:
    """For `count` unitaries, and the work on one of them."""
    check_dense_size(m)
    require_memory((16 * count + 48) << 2 * m, f"{show(count)} dense unitaries on {m} qubits")
