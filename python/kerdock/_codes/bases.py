"""The Kerdock mutually unbiased bases."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any, TypeVar

from kerdock._algebra.pauli import Pauli, PauliLike, as_pauli
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford
from kerdock._designs.design import KerdockDesign
from kerdock._interop.maps import CouplingLike
from kerdock._support import dense as _dense
from kerdock._support.arguments import listed, show
from kerdock._support.sequence import RangeView
from kerdock._support.value import PickledFields, Value
from kerdock._synthesis.options import Request

P = TypeVar("P", bound=PauliLike)


@dataclasses.dataclass(frozen=True)
class Basis(PickledFields):
    """One of the `KerdockMUBs`. State w has the eigenvalue (-1)^w_j for stabilizer j.

    Attributes
    ----------
    design : KerdockDesign
        The design whose field numbers the bases.
    index : int
        Its position among the bases.
    """

    design: KerdockDesign
    index: int

    @property
    def _is_computational(self) -> bool:
        return self.index == 1 << self.design.m

    @property
    def clifford(self) -> Clifford:
        """The operation that takes computational state w to state w of this basis."""
        m = self.design.m
        if self._is_computational:
            return Clifford.identity(m)
        hadamards = Circuit(m, [("H", [qubit]) for qubit in range(m)])
        return hadamards.clifford.then(self.design.element(1, self.index, 0, 1))

    @property
    def stabilizers(self) -> tuple[Pauli, ...]:
        """m commuting Paulis: the rows of ``[I | A_z² W]``, or of ``[0 | I]``."""
        return tuple(self.clifford._images()[1])

    def to_unitary(self, endian: str = "little") -> _dense.Dense:
        """The states of the basis as a dense matrix.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            A complex matrix whose column w is state w.

        Raises
        ------
        ValueError
            If there are more than 12 qubits.
        """
        return self.clifford.to_unitary(endian)

    def circuit(self, *, coupling_map: CouplingLike = None, minimize: str = "gates") -> Circuit:
        """A short circuit for `clifford`.

        Its inverse measures in this basis, but ``diagonalize(basis.stabilizers)`` does so in far
        fewer gates.

        Parameters
        ----------
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".

        Returns
        -------
        Circuit
            The gates.
        """
        options = Request(coupling_map=coupling_map, minimize=minimize).checked(
            self.design.m, are_elements=False
        )
        if self._is_computational:
            return Circuit(self.design.m)
        return Circuit._wrap(self.design._native.basis_circuit(self.index, options))


class KerdockMUBs(Value, RangeView[Basis]):
    """The 2^m + 1 mutually unbiased bases, as a sequence that is made on demand.

    Index z < 2^m is the eigenbasis of ``[I | A_z² W]``, and index 2^m is the computational basis.

    Parameters
    ----------
    m : int
        The number of qubits.
    modulus : int, optional
        The modulus of the design whose `Element.map_basis` is to apply.

    Examples
    --------
    >>> bases = kd.KerdockMUBs(2)
    >>> len(bases), bases[1].stabilizers
    (5, (kerdock.Pauli('+XZ'), kerdock.Pauli('+ZY')))
    >>> bases.group(["XX", "ZI", "IX", "ZZ"])
    {0: ['XX', 'IX'], 4: ['ZI', 'ZZ']}
    """

    __slots__ = ("_design",)

    def __init__(self, m: int, *, modulus: int | None = None) -> None:
        self._design = KerdockDesign(m, modulus=modulus)
        self._positions = range((1 << self._design.m) + 1)

    @property
    def m(self) -> int:
        """The number of qubits."""
        return self._design.m

    def _at(self, position: int) -> Basis:
        return Basis(self._design, position)

    def _view(self, positions: range) -> KerdockMUBs:
        return KerdockMUBs._restore(self._design, positions)

    def _position_of(self, value: object) -> int:
        return value.index if isinstance(value, Basis) else -1

    def index_of(self, pauli: PauliLike) -> int:
        """The one basis in which a Pauli is diagonal.

        Parameters
        ----------
        pauli : Pauli or str
            A Pauli on as many qubits, such as "XZ_Y".

        Returns
        -------
        int
            The index of that basis.

        Raises
        ------
        ValueError
            If the Pauli is the identity.
        """
        given = as_pauli(pauli, self.m, is_signed=False)
        if not given.weight:
            raise ValueError("the identity is diagonal in every basis, so it has no index")
        return self._index(given)

    def _index(self, pauli: Pauli) -> int:
        index = self._design.field._native.basis_index(pauli._x, pauli._z)
        return 1 << self.m if index is None else index

    def group(self, paulis: Iterable[P]) -> dict[int, list[P]]:
        """Sorts Paulis into sets that one basis measures together.

        The identity goes with the computational basis.

        Parameters
        ----------
        paulis : iterable of Pauli or str
            Paulis on m qubits.

        Returns
        -------
        dict
            For the index of each basis that is needed, its Paulis as they were given.
        """
        m = self.m
        groups: dict[int, list[P]] = {}
        for item in listed("paulis", getattr(paulis, "terms", paulis), "Paulis"):
            groups.setdefault(self._index(as_pauli(item, m, is_signed=False)), []).append(item)
        return groups

    def _key(self) -> tuple[KerdockDesign, range]:
        return self._design, self._positions

    def _state(self) -> tuple[Any, ...]:
        return self._key()

    @classmethod
    def _restore(cls, *state: Any) -> KerdockMUBs:
        bases = object.__new__(KerdockMUBs)
        bases._design, bases._positions = state
        return bases

    def __repr__(self) -> str:
        if self._positions != range((1 << self.m) + 1):
            return f"<{show(self.size)} of the Kerdock bases on {self.m} qubits>"
        return repr(self._design).replace("KerdockDesign", "KerdockMUBs")
