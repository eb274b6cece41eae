"""One element of a design."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._algebra.circuit import Circuit
from kerdock._algebra.clifford import Clifford, wrap_tableau
from kerdock._algebra.synthesis import synthesis
from kerdock._support.arguments import instance, integer
from kerdock._support.value import Value

if TYPE_CHECKING:
    from kerdock._designs.design import KerdockDesign


class Element(Value):
    """An element of a `KerdockDesign`: a, b, c, d with ad + bc = 1, a Frobenius power, and signs.

    >>> g, h = kd.KerdockDesign(8).sample(2, seed=1)
    >>> g.then(h).clifford == g.clifford.then(h.clifford)
    True
    >>> g.then(g.inverse())
    kerdock.KerdockDesign(8).element(1, 0, 0, 1, power=0, signs=0)
    """

    __slots__ = ("_design", "_native")

    def __init__(self, design: KerdockDesign, native: _core.Element) -> None:
        self._design = design
        self._native = native

    @property
    def design(self) -> KerdockDesign:
        return self._design

    @property
    def a(self) -> int:
        return self._native.part(0)

    @property
    def b(self) -> int:
        return self._native.part(1)

    @property
    def c(self) -> int:
        return self._native.part(2)

    @property
    def d(self) -> int:
        return self._native.part(3)

    @property
    def signs(self) -> int:
        """Bit j negates the image of X_j, and bit m + j that of Z_j."""
        return self._native.part(4) | self._native.part(5) << self._design.m

    @property
    def power(self) -> int:
        """The Frobenius exponent."""
        return self._native.part(6)

    @property
    def clifford(self) -> Clifford:
        return wrap_tableau(self._native.tableau())

    def then(self, other: Element) -> Element:
        """This element followed by another of the same design, with exact signs."""
        if instance("other", other, Element)._design != self._design:
            raise ValueError(f"cannot compose elements of {self._design} and {other._design}")
        return self._in_group(self.clifford.then(other.clifford), self.power + other.power)

    def inverse(self) -> Element:
        return self._in_group(self.clifford.inverse(), -self.power)

    def _in_group(self, clifford: Clifford, power: int) -> Element:
        native = self._design._native.recognize(clifford._native, power % self._design.m)
        if native is None:
            raise AssertionError("the design is closed under products and inverses")
        return Element(self._design, native)

    def circuit(self, method: str = "auto", *, free_swaps: bool = False, beam: int = 1) -> Circuit:
        """A circuit that equals this element: "auto", "search", "layers", "can" or "paper".

        With `free_swaps`, a final permutation is left as SWAP gates and counts for nothing.
        `beam` is the width of "search".

        >>> element = kd.KerdockDesign(100).sample(1, seed=1)[0]
        >>> element.circuit("layers").clifford == element.clifford
        True
        """
        options = synthesis(method, free_swaps, beam, self._design.m, are_elements=True)
        return Circuit._wrap(_core.synthesize(self._native, options))

    def map_basis(self, z: int) -> int:
        """The index of the Kerdock basis to which basis `z` goes. Index 2^m stands for infinity.

        >>> kd.KerdockDesign(3).element(0, 1, 1, 0).map_basis(0)
        8
        """
        field, infinity = self._design.field, 1 << self._design.m
        z = integer("z", z, 0, infinity)
        top, bottom = self.a, self.c
        if z != infinity:
            z = field._native.root(z, self.power)
            top, bottom = field.mul(top, z) ^ self.b, field.mul(bottom, z) ^ self.d
        return field.mul(top, field.inv(bottom)) if bottom else infinity

    def _key(self) -> tuple[Any, ...]:
        return self._design, self.a, self.b, self.c, self.d, self.power, self.signs

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    @classmethod
    def _restore(cls, *state: Any) -> Element:
        design, *matrix, power, signs = state
        element: Element = design.element(*matrix, power=power, signs=signs)
        return element

    def __repr__(self) -> str:
        return "{!r}.element({}, {}, {}, {}, power={}, signs={})".format(*self._key())
