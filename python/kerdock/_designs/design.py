"""The Kerdock design."""

from __future__ import annotations

from typing import Any

from kerdock import _core
from kerdock._algebra.field import Field
from kerdock._designs.batch import Batch, Origin, stream_batch
from kerdock._designs.element import Element
from kerdock._support.arguments import flag, integer
from kerdock._support.seeds import Seed
from kerdock._support.value import Value


class KerdockDesign(Value):
    """The unitary 2-design on m qubits: PSL(2, 2^m) with the Paulis.

    Parameters
    ----------
    m : int
        The number of qubits, from 1 to 4096.
    frobenius : bool, default False
        Whether to enlarge the group m-fold, to PΓL(2, 2^m).
    modulus : int, optional
        An irreducible polynomial of degree m, as an int whose bit i is the coefficient of x^i. The
        default is the paper's up to m = 16, and a sparse one above.

    Raises
    ------
    ValueError
        If m is out of range, or the modulus gives no field of that degree.

    Examples
    --------
    >>> design = kd.KerdockDesign(2)
    >>> design.group_order, design.size
    (60, 960)
    """

    __slots__ = ("_default_modulus", "_field", "_frobenius", "_native")

    def __init__(self, m: int, *, frobenius: bool = False, modulus: int | None = None) -> None:
        self._frobenius = flag("frobenius", frobenius)
        self._field = Field(m, modulus)
        self._default_modulus = modulus is None
        self._native = _core.Design(self._field._native, self._frobenius)

    @property
    def m(self) -> int:
        """The number of qubits."""
        return self._field.m

    @property
    def field(self) -> Field:
        """The field GF(2^m) that holds the elements' parameters."""
        return self._field

    @property
    def frobenius(self) -> bool:
        """Whether the group includes the Frobenius maps."""
        return self._frobenius

    @property
    def _powers(self) -> int:
        return self.m if self._frobenius else 1

    @property
    def group_order(self) -> int:
        """The number of symplectic matrices."""
        return ((1 << 3 * self.m) - (1 << self.m)) * self._powers

    @property
    def size(self) -> int:
        """The number of elements, Paulis included."""
        return self.group_order << 2 * self.m

    def element(self, a: int, b: int, c: int, d: int, *, power: int = 0, signs: int = 0) -> Element:
        """The element with the matrix of the paper's structure lemma.

        Parameters
        ----------
        a : int
            The upper left entry, an element of the field.
        b : int
            The upper right entry.
        c : int
            The lower left entry.
        d : int
            The lower right entry.
        power : int, default 0
            The Frobenius exponent.
        signs : int, default 0
            Bit j negates the image of X_j, and bit m + j that of Z_j.

        Returns
        -------
        Element
            The element.

        Raises
        ------
        ValueError
            If ad + bc is not 1, or a value is out of range.

        Examples
        --------
        >>> kd.KerdockDesign(1).element(1, 1, 0, 1).circuit()
        kerdock.Circuit(1, [('S', (0,))])
        """
        matrix = [self._field._element(*named) for named in zip("abcd", (a, b, c, d), strict=True)]
        if integer("power", power) != 0 and not self._frobenius:
            raise ValueError("power must be 0 unless the design has frobenius=True")
        z_signs, x_signs = divmod(integer("signs", signs, 0, 4**self.m - 1), 1 << self.m)
        power = integer("power", power, 0, self.m - 1)
        return Element(self, self._native.element([*matrix, x_signs, z_signs], power))

    def generators(self) -> tuple[Element, ...]:
        """Elements that generate the design together with the Paulis.

        They act on the bases as z + 1, 1/z, α²z and, with `frobenius`, the square root.

        Returns
        -------
        tuple of Element
            Two to four elements.
        """
        generators = [self.element(1, 1, 0, 1), self.element(0, 1, 1, 0)]
        if self.m > 1:
            generators.append(self.element(2, 0, 0, self._field.inv(2)))
        if self._powers > 1:
            generators.append(self.element(1, 0, 0, 1, power=1))
        return tuple(generators)

    def sample(self, n: int, *, seed: Seed = None, start: int = 0) -> Batch[Element]:
        """Draws exactly uniform elements, with their Paulis.

        Parameters
        ----------
        n : int
            The number of elements.
        seed : int or numpy.random.Generator, optional
            What fixes the random choices. By default they come from fresh entropy.
        start : int, default 0
            The position in the seed's stream of the first item.

        Returns
        -------
        Batch[Element]
            Elements `start` to ``start + n - 1`` of the seed's stream, which are made on demand.

        Examples
        --------
        >>> design = kd.KerdockDesign(16)
        >>> design.sample(1000, seed=7)[600] == design.sample(1, seed=7, start=600)[0]
        True
        """
        return stream_batch(self.m, self, n, seed, start)

    def elements(self, *, paulis: bool = False) -> Batch[Element]:
        """The whole group, in a fixed order that starts with the identity.

        By default the Paulis are left out, so these elements alone are not a 2-design.

        Parameters
        ----------
        paulis : bool, default False
            Whether each matrix comes with every choice of signs. Otherwise all signs are positive.

        Returns
        -------
        Batch[Element]
            The elements, which are made on demand.

        Examples
        --------
        >>> len(kd.KerdockDesign(4).elements())
        4080
        """
        paulis = flag("paulis", paulis)
        origin = Origin("group with paulis" if paulis else "group", self.m, self)
        return Batch(origin, range(self.size if paulis else self.group_order))

    def _key(self) -> tuple[int, bool]:
        return self._field.modulus, self._frobenius

    def _state(self) -> tuple[Any, ...]:
        return self.m, *self._key()

    @classmethod
    def _restore(cls, *state: Any) -> KerdockDesign:
        m, modulus, frobenius = state
        return KerdockDesign(m, frobenius=frobenius, modulus=modulus)

    def __repr__(self) -> str:
        frobenius = ", frobenius=True" if self._frobenius else ""
        modulus = "" if self._default_modulus else f", modulus={self._field.modulus:#x}"
        return f"kerdock.KerdockDesign({self.m}{frobenius}{modulus})"
