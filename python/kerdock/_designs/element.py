"""One element of a design."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford, wrap_tableau
from kerdock._interop.maps import CouplingLike
from kerdock._interop.stim.tableau import stim_tableau
from kerdock._support.arguments import instance, integer
from kerdock._support.dense import Dense
from kerdock._support.value import Value
from kerdock._synthesis.options import Request

if TYPE_CHECKING:
    import qiskit.quantum_info
    import stim

    from kerdock._designs.design import KerdockDesign


class Element(Value):
    """An element of a `KerdockDesign`.

    It has the parameters a, b, c and d with ad + bc = 1, a Frobenius power, and signs. The design's
    methods make it.

    Examples
    --------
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
        """The design to which it belongs."""
        return self._design

    @property
    def a(self) -> int:
        """The upper left entry of its matrix over the field."""
        return self._native.part(0)

    @property
    def b(self) -> int:
        """The upper right entry of its matrix over the field."""
        return self._native.part(1)

    @property
    def c(self) -> int:
        """The lower left entry of its matrix over the field."""
        return self._native.part(2)

    @property
    def d(self) -> int:
        """The lower right entry of its matrix over the field."""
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
        """What it does, as a tableau."""
        return wrap_tableau(self._native.tableau())

    def then(self, other: Element) -> Element:
        """This element followed by another.

        Parameters
        ----------
        other : Element
            The element that comes second.

        Returns
        -------
        Element
            The product, with exact signs.

        Raises
        ------
        ValueError
            If they belong to different designs.
        """
        if instance("other", other, Element)._design != self._design:
            raise ValueError(f"cannot compose elements of {self._design} and {other._design}")
        return Element(self._design, self._native.then(other._native))

    def inverse(self) -> Element:
        """The element that undoes this one.

        Returns
        -------
        Element
            The inverse, with exact signs.
        """
        return Element(self._design, self._native.inverse())

    def to_stim(self) -> stim.Tableau:
        """The element as a Stim tableau.

        Returns
        -------
        stim.Tableau
            The same operation, signs included.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        m, packed = self._native.packed_tableau()
        return stim_tableau(m, packed)

    def to_qiskit(self) -> qiskit.quantum_info.Clifford:
        """The element as a Qiskit Clifford.

        Returns
        -------
        qiskit.quantum_info.Clifford
            The same operation, signs included.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return self.clifford.to_qiskit()

    def to_unitary(self, endian: str = "little") -> Dense:
        """The dense matrix, up to a global phase.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            An array of shape (2^m, 2^m).

        Raises
        ------
        ValueError
            If there are more than 12 qubits.
        """
        return self.clifford.to_unitary(endian)

    def apply(
        self, states: ArrayLike, *, inverse: bool = False, endian: str = "little"
    ) -> NDArray[Any]:
        """Applies the matrix of `to_unitary` to state vectors, in O(m 2^m) steps for each.

        Parameters
        ----------
        states : array_like
            One vector or several, along a last axis of 2^m entries. They are not changed. Qiskit's
            ``DensityMatrix`` ρ gives the array UρU†.
        inverse : bool, default False
            Whether to apply the adjoint of that matrix instead.
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            A new array of the same shape: complex64 for single precision, and else complex128.

        Raises
        ------
        ValueError
            If the last axis has another length, or the result would not fit in memory.
        """
        return self.clifford.apply(states, inverse=inverse, endian=endian)

    def to_state_vector(self, *, endian: str = "little") -> Dense:
        """The state that it makes of ``|0...0>``. Its first entry that is not zero is positive.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            The first column of `to_unitary`, with 2^m entries.

        Raises
        ------
        TooLargeError
            If the result would not fit in memory.
        """
        return self.clifford.to_state_vector(endian=endian)

    def circuit(
        self,
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
    ) -> Circuit:
        """A circuit that equals this element, signs and qubit order included.

        Parameters
        ----------
        method : str, default "auto"
            How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
            "paper".
        free_swaps : bool, default False
            Whether a final permutation costs nothing. It is then left as SWAP gates at the end.
        beam : int, default 1
            How many partial circuits "search" keeps at each step. With "auto" it multiplies the
            effort.
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".

        Returns
        -------
        Circuit
            The gates.

        Raises
        ------
        ValueError
            If the options do not go together, or cannot serve an operation of this size and sort.

        Examples
        --------
        >>> element = kd.KerdockDesign(100).sample(1, seed=1)[0]
        >>> element.circuit("layers").clifford == element.clifford
        True
        """
        options = Request(method, free_swaps, beam, coupling_map, minimize).checked(
            self._design.m, are_elements=True
        )
        return Circuit._wrap(_core.synthesize(self._native, options))

    def map_basis(self, z: int) -> int:
        """Where the element takes one of the `KerdockMUBs`.

        Parameters
        ----------
        z : int
            The index of a basis. Index 2^m stands for infinity.

        Returns
        -------
        int
            The index of its image.

        Examples
        --------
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

    def _position(self, paulis: bool) -> int:
        """Its place in `design.elements`, by the digits that the core's `enumerate` reads."""
        field, m, x, y = self._design.field, self._design.m, self.a, self.b
        if self.c:
            x, y = (field.mul(corner ^ 1, field.inv(self.c)) for corner in (self.a, self.d))
        place = (self.c << m | x) - 1 << m | y
        return (
            place << 2 * m | self.signs if paulis else place
        ) * self._design._powers + self.power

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
