"""The parameters of many elements, as arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Parameters(NamedTuple):
    """The arrays that `Batch.parameters` returns, with an entry for each element.

    All but `power` are uint64, of shape (n,) up to m = 64. Above that they have the shape
    (n, words), with the least significant word first.

    Attributes
    ----------
    a : numpy.ndarray
        The top left entries of the matrices.
    b : numpy.ndarray
        The top right entries.
    c : numpy.ndarray
        The bottom left entries.
    d : numpy.ndarray
        The bottom right entries.
    x_signs : numpy.ndarray
        Bit j is set where the image of X on qubit j is negative.
    z_signs : numpy.ndarray
        The same for Z.
    power : numpy.ndarray
        The Frobenius powers, of shape (n,).
    """

    a: NDArray[np.uint64]
    b: NDArray[np.uint64]
    c: NDArray[np.uint64]
    d: NDArray[np.uint64]
    x_signs: NDArray[np.uint64]
    z_signs: NDArray[np.uint64]
    power: NDArray[np.int64]


def parameters_of(records: NDArray[np.uint64]) -> Parameters:
    """Views of the core's records, so that nothing is copied."""
    parts = np.hsplit(records[:, :-1], 6)
    a, b, c, d, x_signs, z_signs = (p[:, 0] if p.shape[1] == 1 else p for p in parts)
    return Parameters(a, b, c, d, x_signs, z_signs, records[:, -1].view(np.int64))
