"""The real mutually unbiased bases of the binary Kerdock code."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kerdock import _core
from kerdock._codes.delsarte_goethals import MAX_WORD_BITS, KerdockCode
from kerdock._support import dense
from kerdock._support.arguments import integer, show
from kerdock._support.sequence import RangeView
from kerdock._support.value import Value

Real = NDArray[np.float64]


class RealKerdockMUBs(Value, RangeView[Real]):
    """The d/2 + 1 mutually unbiased bases of a real space, as a sequence that is made on demand.

    Each is an orthogonal d × d array whose columns are the vectors. The last is the identity. No
    dimension has more such bases.

    Parameters
    ----------
    dimension : int
        A power of 4, from 4 to 4^12.

    Raises
    ------
    ValueError
        For any other dimension. The message names the next one that works.

    Examples
    --------
    >>> bases = kd.RealKerdockMUBs(4)
    >>> len(bases), abs(bases[0].T @ bases[1]).max().item(), bases.points().shape
    (3, 0.5, (24, 4))
    """

    __slots__ = ("_dimension", "_forms")

    def __init__(self, dimension: int) -> None:
        size = integer("dimension", dimension)
        if size > 1 << MAX_WORD_BITS:
            raise ValueError(f"dimension is limited to {1 << MAX_WORD_BITS}, got {show(size)}")
        if size != (nearest := 4 ** max(((max(size, 1) - 1).bit_length() + 1) // 2, 1)):
            raise ValueError(
                f"dimension must be a power of 4 from 4 on; the next one that works is {nearest}"
            )
        self._dimension, self._positions = size, range(size // 2 + 1)
        # The Z4 words whose sums give the signs of each basis. They are made when first needed.
        self._forms = b""

    @property
    def dimension(self) -> int:
        """The length of a vector, d."""
        return self._dimension

    def _write(self, vectors: NDArray[Any], positions: range, out: NDArray[Any]) -> NDArray[Any]:
        if not self._forms:
            code = KerdockCode(self._dimension.bit_length() - 2)
            self._forms = b"".join(code.codeword(1 << i, 0, 0).tobytes() for i in range(code.m))
        arrays = np.require(vectors, out.dtype, ["C", "A"]).reshape(-1), out.reshape(-1)
        _core.write_real_products(self._forms, self._dimension, positions, arrays)
        return out

    def _at(self, position: int) -> Real:
        size = self._dimension
        out = dense.empty((size, size), float, size * size)
        return self._write(np.eye(size), range(position, position + 1), out)

    def _view(self, positions: range) -> RealKerdockMUBs:
        return RealKerdockMUBs._restore(self._dimension, positions)

    def __contains__(self, value: Any) -> bool:
        return any(np.array_equal(basis, value) for basis in self)

    def points(self) -> Real:
        """The vectors of all the bases and then their negatives, which are a spherical 5-design.

        Returns
        -------
        numpy.ndarray
            d(d + 2) unit vectors, as rows. The mean over them of any polynomial of degree up to 5
            is its mean over the sphere.

        Raises
        ------
        TooLargeError
            If the result would not fit in memory.
        """
        size = self._dimension
        out = dense.empty((2, len(self), size, size), float, 2 * size * size)
        for place, basis in enumerate(self):
            out[:, place] = basis.T
            out[1, place] *= -1
        return out.reshape(-1, size)

    def inner_products(self, vectors: ArrayLike) -> NDArray[Any]:
        """The coordinates of vectors in every basis, by Walsh-Hadamard transforms.

        Parameters
        ----------
        vectors : array_like
            One vector or several, of shape (..., d).

        Returns
        -------
        numpy.ndarray
            The shape is (..., d/2 + 1, d), and row i is ``vector @ self[i]``. Single precision is
            kept.

        Raises
        ------
        ValueError
            If the last axis has another length, or the result would not fit in memory.
        """
        given, is_single = dense.vectors_of("vectors", vectors, self._dimension)
        shape = (*given.shape[:-1], len(self), self._dimension)
        if given.dtype.kind != "c":
            out = dense.empty(shape, np.float32 if is_single else float, given.size)
            return self._write(given, self._positions, out)
        out = dense.empty(shape, np.complex64 if is_single else complex, given.size * len(self))
        out.real = self.inner_products(given.real)
        out.imag = self.inner_products(given.imag)
        return out

    def _key(self) -> tuple[int, range]:
        return self._dimension, self._positions

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    @classmethod
    def _restore(cls, *state: Any) -> RealKerdockMUBs:
        bases = cls(state[0])
        bases._positions = state[1]
        return bases

    def __repr__(self) -> str:
        if self._positions != range(self._dimension // 2 + 1):
            return f"<{len(self)} of the real Kerdock bases in {self._dimension} dimensions>"
        return f"kerdock.RealKerdockMUBs({self._dimension})"
