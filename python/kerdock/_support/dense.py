"""Dense vectors and matrices, for few qubits."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._support.arguments import Dense as Dense
from kerdock._support.arguments import choice, show
from kerdock._support.bits import unpack
from kerdock._support.memory import require_memory

MAX_DENSE_QUBITS = 12
POWERS_OF_I = np.array([1, 1j, -1, -1j])


def index_order(m: int, endian: object) -> NDArray[np.intp]:
    """For each index in the `endian` convention, the little-endian index of the same state."""
    order = np.arange(1 << m)
    if choice("endian", endian, ("little", "big")) == "big":
        return order.reshape([2] * m).T.ravel()
    return order


def check_dense_size(m: int) -> None:
    if m > MAX_DENSE_QUBITS:
        raise ValueError(f"dense matrices are limited to {MAX_DENSE_QUBITS} qubits, got {m}")


@functools.cache
def bit_counts(m: int) -> NDArray[np.intp]:
    """The number of ones in each value of m bits."""
    return np.array([value.bit_count() for value in range(1 << m)])


def rows_as_integers(blocks: Sequence[NDArray[Any]]) -> list[NDArray[np.intp]]:
    """For unpacked blocks of a batch. Qubit 0 is the lowest bit."""
    return [block @ (1 << np.arange(block.shape[-1])) for block in blocks]


def _paulis_times(x: NDArray[Any], z: NDArray[Any], phase: NDArray[Any], columns: Dense) -> Dense:
    """For each item, i^phase times its Hermitian Pauli times its columns."""
    size = columns.shape[1]
    ones, sources = bit_counts(size.bit_length() - 1), np.arange(size) ^ x[:, None]
    turns = (ones[x & z] + phase)[:, None] + 2 * ones[sources & z[:, None]]
    moved: Dense = POWERS_OF_I[turns % 4, None] * columns[np.arange(len(x))[:, None], sources]
    return moved


def _x_images(
    arrays: Sequence[NDArray[Any]],
) -> list[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]:
    xx, xz = rows_as_integers(arrays[:2])
    return list(zip(xx.T, xz.T, 2 * arrays[4].T, strict=True))


def first_columns(arrays: Sequence[NDArray[Any]]) -> Dense:
    """The states that the images of the Z stabilize, each as a little-endian column."""
    (n, m), (zx, zz) = arrays[4].shape, rows_as_integers(arrays[2:4])
    state = np.zeros((n, 1 << m, 1), np.complex128)
    state[:, 0] = 1
    for j, x_image in enumerate(_x_images(arrays)):
        projected = state + _paulis_times(zx[:, j], zz[:, j], 2 * arrays[5][:, j], state)
        state = np.where(
            projected.any(axis=1, keepdims=True), projected, _paulis_times(*x_image, state)
        )
    state /= np.take_along_axis(state, (state != 0).argmax(axis=1, keepdims=True), axis=1)
    state /= np.linalg.norm(state, axis=1, keepdims=True)
    return state


def unitaries(arrays: Sequence[NDArray[Any]], endian: object) -> Dense:
    """From the six unpacked arrays of a batch. The first entry that is not zero is positive."""
    n, m = arrays[4].shape
    order, matrices = index_order(m, endian), np.empty((n, 1 << m, 1 << m), np.complex128)
    matrices[:, :, :1] = first_columns(arrays)
    for j, x_image in enumerate(_x_images(arrays)):
        matrices[:, :, 1 << j : 2 << j] = _paulis_times(*x_image, matrices[:, :, : 1 << j])
    return matrices if endian == "little" else matrices[:, order[:, None], order]


def require_room(count: int, m: int) -> None:
    """For `count` unitaries, and the work on one of them."""
    check_dense_size(m)
    require_memory((16 * count + 48) << 2 * m, f"{show(count)} dense unitaries on {m} qubits")


def unitary(tableau: _core.Tableau, endian: object) -> Dense:
    require_room(1, tableau.num_qubits)
    arrays = [unpack(array, tableau.num_qubits)[None] for array in tableau.arrays()]
    matrix: Dense = unitaries(arrays, endian)[0]
    return matrix
