"""Clifford operations as signed tableaux."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kerdock import _core
from kerdock._algebra.pauli import Pauli, PauliLike, as_pauli
from kerdock._circuits.circuit import Circuit
from kerdock._interop.circuits import read_operation, read_tableau
from kerdock._interop.cirq import writer as cirq_writer
from kerdock._interop.maps import CouplingLike
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.qiskit.operators import read_density_matrix
from kerdock._interop.stim.tableau import stim_tableau
from kerdock._support import bits as _bits
from kerdock._support import dense as _dense
from kerdock._support.arguments import (
    Bits,
    flag,
    integer,
    listed,
    qubit_count,
    symbols,
    wrong_type,
)
from kerdock._support.value import PickledFields, Value
from kerdock._synthesis.options import Request

if TYPE_CHECKING:
    import cirq
    import qiskit
    import stim

    from kerdock._designs.element import Element

ARRAY_NAMES = ("x2x", "x2z", "z2x", "z2z", "x_signs", "z_signs")
_new = object.__new__


class Clifford(Value):
    """A Clifford operation up to a global phase: the signed images of each X_j and Z_j.

    >>> h = kd.Clifford.from_symplectic([[0, 1], [1, 0]])
    >>> h("Y"), h.then(h) == kd.Clifford.identity(1)
    (kerdock.Pauli('-Y'), True)
    """

    __slots__ = ("_native",)
    _native: _core.Tableau

    def __init__(self, *arguments: object) -> None:
        raise TypeError("make a Clifford with Clifford.identity or one of Clifford.from_*")

    @staticmethod
    def identity(m: int) -> Clifford:
        """The operation that does nothing.

        Parameters
        ----------
        m : int
            The number of qubits.

        Returns
        -------
        Clifford
            The identity on m qubits.
        """
        return wrap_tableau(_core.Tableau.identity(qubit_count(m)))

    @staticmethod
    def from_symplectic(F: ArrayLike, signs: int | ArrayLike | None = None) -> Clifford:
        """The Clifford that takes the row ``[x | z]`` to ``[x | z] F``.

        Parameters
        ----------
        F : array_like
            A symplectic matrix of 0 and 1, of shape (2m, 2m).
        signs : int or array_like, optional
            2m bits, or an int that holds them. Bit j negates the image of X_j, and bit m + j that
            of Z_j.

        Returns
        -------
        Clifford
            The operation with that matrix and those signs.

        Raises
        ------
        ValueError
            If the matrix is not symplectic, or the shapes do not fit.
        """
        matrix = symbols("F", F)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or len(matrix) % 2:
            raise ValueError(f"F must have shape (2m, 2m), got {matrix.shape}")
        m = qubit_count(len(matrix) // 2)
        if signs is None or isinstance(signs, int | np.integer):
            signs = _bits.from_int(integer("signs", signs or 0, 0, 4**m - 1), 2 * m)
        negative = symbols("signs", signs)
        if negative.shape != (2 * m,):
            raise ValueError(f"signs must have shape ({2 * m},) to match F, got {negative.shape}")
        parts = (
            matrix[:m, :m],
            matrix[:m, m:],
            matrix[m:, :m],
            matrix[m:, m:],
            negative.reshape(2, m),
        )
        return Clifford._restore(m, _bits.pack(np.vstack(parts)).tobytes())

    @staticmethod
    def from_conjugated_generators(*, xs: Iterable[PauliLike], zs: Iterable[PauliLike]) -> Clifford:
        """The Clifford that takes X_j to `xs[j]` and Z_j to `zs[j]`.

        Parameters
        ----------
        xs : iterable of Pauli or str
            The image of each X_j.
        zs : iterable of Pauli or str
            The image of each Z_j.

        Returns
        -------
        Clifford
            The operation with those images.

        Raises
        ------
        ValueError
            If the images are not Hermitian, or do not commute as the X_j and Z_j do.
        """
        xs, zs = (
            listed(name, images, "Paulis", _core.MAX_QUBITS)
            for name, images in [("xs", xs), ("zs", zs)]
        )
        m = qubit_count(len(xs), "the number of xs")
        if len(zs) != m:
            raise ValueError(f"xs and zs must be equally long, got {m} and {len(zs)}")
        images = [as_pauli(image, m) for image in xs + zs]
        if any(image._phase % 2 for image in images):
            raise ValueError("each image must be Hermitian, with the sign + or -")
        rows = [_bits.from_int(image._x | image._z << m, 2 * m) for image in images]
        return Clifford.from_symplectic(rows, [image._phase // 2 for image in images])

    @staticmethod
    def from_stim(tableau: stim.Tableau | stim.Circuit) -> Clifford:
        """The Clifford of a Stim tableau or circuit.

        Parameters
        ----------
        tableau : stim.Tableau or stim.Circuit
            The operation.

        Returns
        -------
        Clifford
            The same operation.

        Raises
        ------
        ValueError
            If a circuit holds a measurement or noise. The message gives its name and position.
        """
        return _imported("tableau", "a stim.Tableau or a stim.Circuit", tableau, "stim")

    @staticmethod
    def from_qiskit(clifford: qiskit.quantum_info.Clifford | qiskit.QuantumCircuit) -> Clifford:
        """The Clifford of a Qiskit Clifford, circuit or gate.

        Parameters
        ----------
        clifford : qiskit.quantum_info.Clifford or qiskit.QuantumCircuit
            The operation. A gate counts as a Clifford by what it does, whatever its name.

        Returns
        -------
        Clifford
            The same operation.

        Raises
        ------
        ValueError
            If a circuit holds anything but Clifford gates. The message gives its name and position.
        """
        return _imported("clifford", "a Qiskit Clifford, circuit or gate", clifford, "qiskit")

    @property
    def num_qubits(self) -> int:
        """The number of qubits on which it acts."""
        return self._native.num_qubits

    @property
    def symplectic(self) -> Bits:
        """The paper's F: row j is the image of X_j and row m + j that of Z_j, as ``[x | z]``."""
        x2x, x2z, z2x, z2z, _, _ = self.to_numpy()
        return np.block([[x2x, x2z], [z2x, z2z]]).view(np.uint8)

    @property
    def signs(self) -> Bits:
        """For each row of `symplectic`, 1 if that image is negative."""
        return np.concatenate(self.to_numpy()[4:]).view(np.uint8)

    def then(self, other: Clifford | Element) -> Clifford:
        """This operation followed by another.

        Parameters
        ----------
        other : Clifford or Element
            The operation that comes second.

        Returns
        -------
        Clifford
            The product, whose matrix is F_self F_other.

        Raises
        ------
        ValueError
            If they act on different numbers of qubits.
        """
        if type(other) is not Clifford:
            other = as_clifford("other", other)
        product = _new(Clifford)
        product._native = self._native.then(other._native)
        return product

    def inverse(self) -> Clifford:
        """The operation that undoes this one.

        Returns
        -------
        Clifford
            The inverse, with exact signs.
        """
        return wrap_tableau(self._native.inverse())

    def __call__(self, pauli: PauliLike) -> Pauli:
        """Conjugates a Pauli.

        Parameters
        ----------
        pauli : Pauli or str
            A Pauli on as many qubits, such as "XZ_Y".

        Returns
        -------
        Pauli
            C P C†, with its sign.
        """
        given = as_pauli(pauli, self.num_qubits)
        x, z, negated = self._native.conjugate(given._x, given._z)
        return Pauli._from_bits(len(given), x, z, given._phase + 2 * negated)

    def circuit(
        self,
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
    ) -> Circuit:
        """A circuit that equals this Clifford, signs and qubit order included.

        Parameters
        ----------
        method : str, default "auto"
            How the circuit is found: "auto", "search" or "can".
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
        >>> clifford = kd.random_cliffords(5, 1, seed=1)[0]
        >>> clifford.circuit("search", beam=8).clifford == clifford
        True
        """
        options = Request(
            method, free_swaps, beam, coupling_map, minimize, self._entangled
        ).checked(self.num_qubits, are_elements=False)
        return Circuit._wrap(_core.synthesize(self._native, options))

    def decompose(self) -> tuple[Factor, ...]:
        """Can's decomposition into elementary factors.

        Returns
        -------
        tuple of Factor
            At most six factors, the product of whose matrices is `symplectic`.

        Examples
        --------
        >>> [factor.kind for factor in kd.random_cliffords(9, 1, seed=3)[0].decompose()]
        ['L', 'Omega', 'T', 'G', 'T', 'L']
        """
        return tuple(Factor(kind, wrap_tableau(part)) for kind, part in self._native.decompose())

    def to_numpy(self, bit_packed: bool = False) -> tuple[NDArray[Any], ...]:
        """The tableau as Stim's six arrays.

        Parameters
        ----------
        bit_packed : bool, default False
            Whether each byte holds eight bits, lowest first. Otherwise the arrays are boolean.

        Returns
        -------
        tuple of numpy.ndarray
            x2x, x2z, z2x, z2z, x_signs and z_signs.
        """
        arrays = self._native.arrays()
        if flag("bit_packed", bit_packed):
            return arrays
        return tuple(_bits.unpack(array, self.num_qubits).view(np.bool_) for array in arrays)

    def to_stim(self) -> stim.Tableau:
        """The operation as Stim's.

        Returns
        -------
        stim.Tableau
            The same images and signs.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return stim_tableau(self._native.num_qubits, self._native.to_bytes())

    def to_qiskit(self) -> qiskit.quantum_info.Clifford:
        """The operation as Qiskit's.

        Returns
        -------
        qiskit.quantum_info.Clifford
            The same images and signs.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return qiskit_writer.write_tableau(self.symplectic, self.signs)

    def to_cirq(self) -> cirq.CliffordTableau:
        """The operation as Cirq's.

        Returns
        -------
        cirq.CliffordTableau
            The same images and signs.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return cirq_writer.write_tableau(self.symplectic, self.signs)

    def to_unitary(self, endian: str = "little") -> _dense.Dense:
        """The dense matrix. In its first column, the first entry that is not zero is positive.

        Parameters
        ----------
        endian : str, default "little"
            With "little", qubit 0 is the lowest bit of an index; with "big", the highest.

        Returns
        -------
        numpy.ndarray
            A complex matrix of shape (2^m, 2^m).

        Raises
        ------
        ValueError
            If there are more than 12 qubits.
        """
        return _dense.unitary(self._native, endian)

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
        if (matrix := read_density_matrix(states)) is not None:
            return _dense.evolved(lambda v: self.apply(v, inverse=inverse, endian=endian), matrix)
        return _dense.applied(
            _dense.alone(self._native), self.num_qubits, None, states, inverse, endian
        )

    def to_state_vector(self, *, endian: str = "little") -> _dense.Dense:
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
        return _dense.state_vector(self._native, endian)

    def _entangled(self) -> list[int]:
        """The qubits whose images are not on them alone."""
        linked = np.logical_or.reduce(self.to_numpy()[:4]) & ~np.eye(self.num_qubits, dtype=bool)
        return list(map(int, np.flatnonzero(linked.any(axis=1))))

    def _images(self) -> tuple[list[Pauli], list[Pauli]]:
        m = self.num_qubits
        units = [1 << qubit for qubit in range(m)]
        return (
            [self(Pauli._from_bits(m, unit, 0)) for unit in units],
            [self(Pauli._from_bits(m, 0, unit)) for unit in units],
        )

    def _key(self) -> _core.Tableau:
        return self._native

    def _state(self) -> tuple[Any, ...]:
        return self.num_qubits, self._native.to_bytes()

    @classmethod
    def _restore(cls, *state: Any) -> Clifford:
        return wrap_tableau(_core.Tableau(*state))

    def __repr__(self) -> str:
        xs, zs = ([str(image) for image in images] for images in self._images())
        return f"kerdock.Clifford.from_conjugated_generators(xs={xs}, zs={zs})"


@dataclasses.dataclass(frozen=True)
class Factor(PickledFields):
    """An elementary factor from the paper's Table I, with positive signs.

    Attributes
    ----------
    kind : str
        "L" (CNOTs), "T" (S and CZ), "Omega" (H on all qubits) or "G" (H on the first few).
    clifford : Clifford
        What the factor does.
    """

    kind: str
    clifford: Clifford

    @property
    def symplectic(self) -> Bits:
        """The factor's 2m × 2m binary matrix."""
        return self.clifford.symplectic


def wrap_tableau(native: _core.Tableau) -> Clifford:
    clifford = _new(Clifford)
    clifford._native = native
    return clifford


def _imported(name: str, wanted: str, value: object, library: str) -> Clifford:
    if (native := read_operation(value, library)) is None:
        raise wrong_type(name, wanted, value)
    return wrap_tableau(native)


def as_clifford(name: str, value: object) -> Clifford:
    """A Clifford, or that of an element or circuit, or one of Stim's or Qiskit's."""
    clifford = getattr(value, "clifford", value)
    if isinstance(clifford, Clifford):
        return clifford
    if (native := read_tableau(value)) is not None:
        return wrap_tableau(native)
    raise wrong_type(name, "a Clifford or a design element", value)
