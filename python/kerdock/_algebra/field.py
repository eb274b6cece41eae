"""The field GF(2^m)."""

from typing import Any

from kerdock import _core
from kerdock._algebra.moduli import default_modulus
from kerdock._support.arguments import Bits, integer, qubit_count, show
from kerdock._support.bits import rows_from_bytes
from kerdock._support.value import Value


class _ZeroInverseError(ZeroDivisionError, ValueError):
    """Both a bad value and what Python raises for a division by zero."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Field._zero_inverse_error, ()


class Field(Value):
    """GF(2^m) for m from 1 to 4096.

    An element is an int whose bit i is the coefficient of α^i.

    Parameters
    ----------
    m : int
        The degree of the field over GF(2).
    modulus : int, optional
        An irreducible polynomial of degree m, as an int whose bit i is the coefficient of x^i. The
        default is the paper's up to m = 16, and a sparse one above.

    Raises
    ------
    ValueError
        If the modulus is reducible or has another degree.

    Examples
    --------
    >>> field = kd.Field(4)
    >>> bin(field.modulus), field.mul(0b1000, 0b10), field.inv(2), field.trace(8)
    ('0b10011', 3, 9, 1)
    """

    __slots__ = ("_m", "_modulus", "_native")

    def __init__(self, m: int, modulus: int | None = None) -> None:
        self._m = qubit_count(m)
        self._modulus = (
            default_modulus(self._m) if modulus is None else integer("modulus", modulus, 0)
        )
        if self._modulus.bit_length() != self._m + 1:
            raise ValueError(
                f"modulus must have degree m = {m}, with the x^{m} bit set; "
                f"got {show(self._modulus)}, of degree {self._modulus.bit_length() - 1}"
            )
        self._native = _core.Field(self._modulus)

    @property
    def m(self) -> int:
        """The degree of the field over GF(2)."""
        return self._m

    @property
    def modulus(self) -> int:
        """The irreducible polynomial, as an int with the x^m bit set."""
        return self._modulus

    def _element(self, name: str, value: object) -> int:
        return integer(name, value, 0, (1 << self._m) - 1)

    @classmethod
    def _zero_inverse_error(cls) -> ZeroDivisionError:
        return _ZeroInverseError("0 has no inverse")

    def mul(self, a: int, b: int) -> int:
        """The product. The sum is `a ^ b`.

        Parameters
        ----------
        a : int
            An element.
        b : int
            Another element.

        Returns
        -------
        int
            The element ab.
        """
        return self._native.mul(self._element("a", a), self._element("b", b))

    def inv(self, a: int) -> int:
        """The inverse of a non-zero element.

        Parameters
        ----------
        a : int
            An element.

        Returns
        -------
        int
            The element 1/a.

        Raises
        ------
        ZeroDivisionError
            If `a` is 0. The error is a ValueError too.
        """
        if self._element("a", a) == 0:
            raise self._zero_inverse_error()
        return self._native.inv(int(a))

    def pow(self, a: int, exponent: int) -> int:
        """The power, for any integer exponent.

        Parameters
        ----------
        a : int
            An element.
        exponent : int
            The exponent, which may be negative.

        Returns
        -------
        int
            The element a^exponent.

        Raises
        ------
        ZeroDivisionError
            If `a` is 0 and the exponent is negative.
        """
        a, exponent = self._element("a", a), integer("exponent", exponent)
        if a == 0:
            return self.inv(a) if exponent < 0 else int(exponent == 0)
        return self._native.pow(a, exponent % ((1 << self._m) - 1))

    def sqrt(self, a: int) -> int:
        """The one element whose square is `a`.

        Parameters
        ----------
        a : int
            An element.

        Returns
        -------
        int
            Its square root.
        """
        return self._native.root(self._element("a", a), 1)

    def trace(self, a: int) -> int:
        """The trace of an element.

        Parameters
        ----------
        a : int
            An element.

        Returns
        -------
        int
            The sum a + a² + a⁴ + ..., which is 0 or 1.
        """
        return self._native.trace(self._element("a", a))

    def mul_matrix(self, z: int) -> Bits:
        """A_z: the row vector of x times A_z is that of xz.

        Parameters
        ----------
        z : int
            An element.

        Returns
        -------
        numpy.ndarray
            An m × m matrix of 0 and 1.
        """
        return rows_from_bytes(self._native.mul_matrix(self._element("z", z)), self._m)

    @property
    def trace_matrix(self) -> Bits:
        """W, with Tr(xy) = x W y^T."""
        return rows_from_bytes(self._native.hankel_matrix(1), self._m)

    @property
    def frobenius_matrix(self) -> Bits:
        """R: the row vector of x times R is that of x²."""
        return rows_from_bytes(self._native.root_matrix(self._m - 1), self._m)

    def _key(self) -> int:
        return self._modulus

    def _state(self) -> tuple[Any, ...]:
        return self._m, self._modulus

    def __repr__(self) -> str:
        return f"kerdock.Field({self._m}, modulus={self._modulus:#x})"
