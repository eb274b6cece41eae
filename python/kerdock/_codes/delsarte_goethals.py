"""The Z4-linear Kerdock and Delsarte-Goethals codes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerdock import _core
from kerdock._algebra.field import Field
from kerdock._codes.forms import add, matrix_of_form, quadratic_form, subset_sums
from kerdock._codes.gray import gray_map, inverse_gray_map
from kerdock._codes.weights import weights_from_ranks
from kerdock._support import bits as _bits
from kerdock._support import dense as _dense
from kerdock._support.arguments import Bits, flag, integer, listed, qubit_count, symbols
from kerdock._support.memory import require_memory
from kerdock._support.progress import progress_bar
from kerdock._support.value import Value

# The limits on m, on m·r and on m·(r + 2).
MAX_WORD_BITS = 24
MAX_RANK_BITS = 36
MAX_DECODING_BITS = 40
_CHUNK_BITS = 20

Coefficients = int | Sequence[int]


class DelsarteGoethalsCode(Value):
    """The code DG(m, r): the words x P x^T + 2 w x^T + κ over Z4, of length 2^m.

    A matrix P is named by r + 1 field elements z. Bit i of a position is x_i.

    Parameters
    ----------
    m : int
        The logarithm of the length.
    r : int
        From 0 to (m - 1)/2. A larger r gives more words and a smaller distance.

    Examples
    --------
    >>> code = kd.DelsarteGoethalsCode(3, 1)
    >>> code.size, code.rank_distribution()
    (2048, {0: 1, 1: 7, 2: 28, 3: 28})
    >>> code.codeword((1, 5), 3, 2) in code
    True
    """

    __slots__ = ("_field", "_r")

    def __init__(self, m: int, r: int) -> None:
        m = qubit_count(m)
        self._r = integer(f"r, at m = {m},", r, 0, (m - 1) // 2)
        self._field = Field(m)

    @property
    def m(self) -> int:
        """The logarithm of the length."""
        return self._field.m

    @property
    def r(self) -> int:
        """The second parameter, which is 0 for a Kerdock code."""
        return self._r

    @property
    def field(self) -> Field:
        """The field GF(2^m) whose elements name the matrices."""
        return self._field

    @property
    def _dimension(self) -> int:
        """That of the space of matrices."""
        return self.m * (self._r + 1)

    @property
    def size(self) -> int:
        """The number of codewords."""
        return 1 << self._dimension + self.m + 2

    @property
    def chordal_distance(self) -> float:
        """The least ``√(1 - |⟨u, v⟩|²)`` between two of its states."""
        return math.sqrt(1 - 2.0 ** (2 * self._r - self.m))

    def matrix(self, z: Coefficients) -> Bits:
        """The symmetric matrix P = A_z0 W + Σ (A_zi W (R^i)^T + its transpose).

        Parameters
        ----------
        z : int or list of int
            r + 1 field elements. For r = 0 it may be a plain int.

        Returns
        -------
        numpy.ndarray
            An m × m matrix of 0 and 1.
        """
        values = listed(
            "z", [z] if isinstance(z, int | np.integer) else z, "field elements", _core.MAX_QUBITS
        )
        if len(values) != self._r + 1:
            raise ValueError(f"z must hold r + 1 = {self._r + 1} field elements, got {len(values)}")
        m, native = self.m, self._field._native
        first, *others = (self._field._element("z", value) for value in values)
        matrix = _bits.rows_from_bytes(native.hankel_matrix(first), m)
        for i, value in enumerate(others, 1):
            if value:
                hankel = _bits.rows_from_bytes(native.hankel_matrix(value), m)
                term = _bits.product(hankel, _bits.rows_from_bytes(native.root_matrix(m - i), m).T)
                matrix ^= term ^ term.T
        return matrix

    def _matrix_at(self, index: int) -> Bits:
        return self.matrix([index >> self.m * i & (1 << self.m) - 1 for i in range(self._r + 1)])

    def _basis(self) -> list[Bits]:
        return [self._matrix_at(1 << bit) for bit in range(self._dimension)]

    def matrices(self) -> Iterator[Bits]:
        """Every matrix of the set.

        Returns
        -------
        iterator of numpy.ndarray
            The matrices, made on demand, with z0 changing fastest.
        """
        return map(self._matrix_at, range(1 << self._dimension))

    def _require_words(self, count: int) -> None:
        if self.m > MAX_WORD_BITS:
            raise ValueError(
                f"a word has 2^m symbols, so m is limited to {MAX_WORD_BITS}; got {self.m}"
            )
        require_memory(count << self.m, f"words of length 2^{self.m}")

    def _affine(self, w: int, kappa: int) -> Bits:
        return add(subset_sums(2 * _bits.from_int(w, self.m)), kappa)

    def codeword(self, z: Coefficients, w: int, kappa: int) -> Bits:
        """The word x P_z x^T + 2 w x^T + κ, over all x.

        Parameters
        ----------
        z : int or list of int
            The r + 1 field elements that name the matrix.
        w : int
            The linear part, whose bit i is w_i.
        kappa : int
            The constant, from 0 to 3.

        Returns
        -------
        numpy.ndarray
            2^m symbols from 0 to 3.

        Raises
        ------
        ValueError
            If m is more than 24.
        """
        self._require_words(6)
        affine = self._affine(self._field._element("w", w), integer("kappa", kappa, 0, 3))
        return add(quadratic_form(self.matrix(z)), affine)

    def _codeword_at(self, index: int) -> Bits:
        affine = self._affine(index >> 2 & (1 << self.m) - 1, index & 3)
        return add(quadratic_form(self._matrix_at(index >> self.m + 2)), affine)

    def codewords(self, binary: bool = False) -> Iterator[Bits]:
        """Every codeword once.

        Parameters
        ----------
        binary : bool, default False
            Whether to give Gray images.

        Returns
        -------
        iterator of numpy.ndarray
            Arrays of about a megabyte, whose rows are the words.

        Raises
        ------
        ValueError
            If m is more than 24.
        """
        binary = flag("binary", binary)
        self._require_words(12)
        low_bits = min(max(_CHUNK_BITS - self.m, 0), self.size.bit_length() - 1)
        generators = np.array([self._codeword_at(1 << bit) for bit in range(low_bits)], np.uint8)
        block = subset_sums(generators.reshape(low_bits, 1 << self.m))
        chunks = (add(block, self._codeword_at(first)) for first in range(0, self.size, len(block)))
        return map(gray_map, chunks) if binary else chunks

    @property
    def generator_matrix(self) -> Bits:
        """m + 1 rows of order 4, the first being all ones, and then mr rows of order 2."""
        self._require_words(2 * self._dimension + 6)
        return np.vstack([self._affine(0, 1), *map(quadratic_form, self._basis())])

    def _word(self, word: ArrayLike) -> Bits:
        self._require_words(8)
        digits = symbols("a Z4 word", word, 4)
        if digits.shape != (1 << self.m,):
            hint = "; for a binary word use inverse_gray_map" * (digits.shape == (2 << self.m,))
            raise ValueError(
                f"a word must have length {1 << self.m}, got shape {digits.shape}{hint}"
            )
        return digits

    def __contains__(self, word: ArrayLike) -> bool:
        digits = self._word(word)
        matrix, w = matrix_of_form(digits, self.m)
        rebuilt = add(quadratic_form(matrix), self._affine(_bits.to_int(w), int(digits[0])))
        if not np.array_equal(rebuilt, digits):
            return False
        stacked = np.array([*self._basis(), matrix]).reshape(self._dimension + 1, -1)
        return _core.rank(*stacked.shape, _bits.pack(stacked).tobytes()) == self._dimension

    def state(self, z: Coefficients, w: int, *, endian: str = "little") -> _dense.Dense:
        """The unit vector i^codeword / √N, a stabilizer state of the group ``[I | P_z]``.

        Parameters
        ----------
        z : int or list of int
            The r + 1 field elements that name the matrix.
        w : int
            The linear part, whose bit i is w_i.
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            2^m complex amplitudes.
        """
        self._require_words(48)
        digits = self.codeword(z, w, 0)[_dense.index_order(self.m, endian)]
        return np.asarray(_dense.POWERS_OF_I / math.sqrt(len(digits)), np.complex128)[digits]

    def decode(self, word: ArrayLike, *, binary: bool = False) -> Bits:
        """The nearest codeword in the Lee metric.

        Parameters
        ----------
        word : array_like
            2^m symbols from 0 to 3.
        binary : bool, default False
            Whether the word and the result are Gray images.

        Returns
        -------
        numpy.ndarray
            The codeword.

        Raises
        ------
        ValueError
            If the word has the wrong length, or m(r + 2) is more than 40.

        Examples
        --------
        >>> kd.KerdockCode(3).decode([1, 1, 1, 3, 1, 1, 1, 1]).tolist()
        [1, 1, 1, 1, 1, 1, 1, 1]
        """
        if (bits := self._dimension + self.m) > MAX_DECODING_BITS:
            raise ValueError(
                f"decoding {self} would try 2^{bits} words, and the limit is 2^{MAX_DECODING_BITS}"
            )
        if flag("binary", binary):
            return gray_map(self.decode(inverse_gray_map(word)))
        digits, forms = self._word(word), self.generator_matrix[1:]
        selection, w, kappa = _core.nearest_codeword(digits.tobytes(), forms.tobytes())
        chosen = forms[_bits.from_int(selection, len(forms)) == 1]
        return add(chosen.sum(axis=0, dtype=np.uint8), self._affine(w, kappa))

    def rank_distribution(self, *, progress: bool = False) -> dict[int, int]:
        """How many of the matrices have each rank.

        Parameters
        ----------
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        dict
            The count for each rank that occurs.

        Raises
        ------
        ValueError
            If m·r is more than 36.
        """
        m, units = self.m, (1 << self.m) - 1
        if self._r == 0:
            return {0: 1, m: units}
        if (bits := m * self._r) > MAX_RANK_BITS:
            raise ValueError(
                f"{self} has 2^{bits + 1} ranks to enumerate; the limit is 2^{MAX_RANK_BITS + 1}"
            )
        basis = [[_bits.to_int(row) for row in matrix] for matrix in self._basis()]
        ranks: Counter[int] = Counter()
        # x -> λx keeps ranks and multiplies z0 by λ², so z0 = 1 stands for every z0 ≠ 0.
        for z0, offset, copies in (0, [0] * m, 1), (1, basis[0], units):
            with progress_bar(progress, 1 << bits, f"ranks with z0 = {z0}") as report:
                counts = _core.coset_ranks(offset, basis[m:], report)
            ranks.update({rank: copies * count for rank, count in enumerate(counts) if count})
        return dict(sorted(ranks.items()))

    def weight_distribution(self, *, progress: bool = False) -> dict[int, int]:
        """How many codewords have each Lee weight: the Hamming weight of the Gray image.

        Parameters
        ----------
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        dict
            The count for each weight that occurs.

        Raises
        ------
        ValueError
            If m·r is more than 36.
        """
        return weights_from_ranks(self.m, self.rank_distribution(progress=progress))

    def _key(self) -> tuple[int, int]:
        return self.m, self._r

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    def __repr__(self) -> str:
        return f"kerdock.DelsarteGoethalsCode({self.m}, {self._r})"


class KerdockCode(DelsarteGoethalsCode):
    """K(m), which is DG(m, 0). The Gray image of K(3) is the Nordstrom-Robinson code.

    Parameters
    ----------
    m : int
        The logarithm of the length.

    Examples
    --------
    >>> kd.KerdockCode(3).weight_distribution()
    {0: 1, 6: 112, 8: 30, 10: 112, 16: 1}
    """

    __slots__ = ()

    def __init__(self, m: int) -> None:
        super().__init__(m, 0)

    def _state(self) -> tuple[Any, ...]:
        return (self.m,)

    def __repr__(self) -> str:
        return f"kerdock.KerdockCode({self.m})"
