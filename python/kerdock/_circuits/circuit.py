"""Circuits, alone and in sequences."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._circuits.diagram import draw
from kerdock._interop import gates as _gates
from kerdock._interop.cirq import writer as cirq_writer
from kerdock._interop.gates import Gate
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim.gates import parse as parse_stim
from kerdock._support.arguments import instance, integer, qubit_count
from kerdock._support.dense import Dense, check_dense_size
from kerdock._support.sequence import RangeView
from kerdock._support.value import Value

if TYPE_CHECKING:
    import cirq
    import qiskit
    import stim

    from kerdock._circuits.clifford import Clifford

MAX_DIAGRAM_CELLS = 10**7
# A notebook draws a circuit by itself up to here, and a repr lists this many gates.
_DRAWN_CELLS = 10**5
_LISTED_GATES = 1000


def qasm_dialect(version: object) -> str:
    return f"qasm{integer('the OpenQASM version', version, 2, 3)}"


class Circuit(Value):
    """A sequence of one-qubit Cliffords, CX, CZ and SWAP. Iterating gives each `Gate`.

    Parameters
    ----------
    num_qubits : int
        The number of qubits.
    gates : iterable of (str, list of int), optional
        Each gate's name, as Stim spells it, and its qubits.

    Raises
    ------
    ValueError
        If a gate is unknown, or its qubits do not suit it.

    Examples
    --------
    >>> bell = kd.Circuit(2, [("H", [0]), ("CX", [0, 1])])
    >>> bell.cx_count, bell.clifford("Z_")
    (1, kerdock.Pauli('+XX'))
    >>> print(bell.to_qasm(), end="")
    OPENQASM 2.0;
    include "qelib1.inc";
    qreg q[2];
    h q[0];
    cx q[0], q[1];
    """

    __slots__ = ("_native",)

    def __init__(self, num_qubits: int, gates: Iterable[tuple[str, Sequence[int]]] = ()) -> None:
        size = qubit_count(num_qubits, "num_qubits")
        self._native = _core.Circuit(size, _gates.encode(size, gates))

    @staticmethod
    def _wrap(native: _core.Circuit) -> Circuit:
        circuit = object.__new__(Circuit)
        circuit._native = native
        return circuit

    @property
    def num_qubits(self) -> int:
        """The number of qubits, including idle ones."""
        return self._native.num_qubits

    @property
    def clifford(self) -> Clifford:
        """What the gates do, found by simulating them."""
        # Cliffords make circuits, so that module imports this one.
        from kerdock._circuits.clifford import wrap_tableau

        return wrap_tableau(self._native.tableau())

    @property
    def entangling_count(self) -> int:
        """The number of CX and CZ gates."""
        return self._native.cost()[0]

    @property
    def swap_count(self) -> int:
        """The number of SWAP gates."""
        return self._native.cost()[1]

    @property
    def cx_count(self) -> int:
        """Entangling gates, and three for each swap."""
        entangling, swaps, _ = self._native.cost()
        return entangling + 3 * swaps

    @property
    def depth(self) -> int:
        """The number of layers of two-qubit gates, a SWAP being one gate."""
        return self._native.cost()[2]

    @property
    def entangling_depth(self) -> int:
        """The number of layers of CX and CZ gates, where each SWAP is a free relabelling."""
        return self._native.entangling_depth()

    def inverse(self) -> Circuit:
        """The circuit that undoes this one, gate by gate.

        Returns
        -------
        Circuit
            The inverse of each gate, in reverse order.
        """
        return Circuit._wrap(self._native.inverse())

    def then(self, other: Circuit) -> Circuit:
        """These gates, and after them those of another circuit. Nothing is cancelled.

        Parameters
        ----------
        other : Circuit
            The circuit that comes second.

        Returns
        -------
        Circuit
            The gates of both.

        Raises
        ------
        ValueError
            If the numbers of qubits differ.
        """
        if instance("other", other, Circuit).num_qubits != self.num_qubits:
            raise ValueError(
                f"cannot join circuits on {self.num_qubits} and {other.num_qubits} qubits"
            )
        return Circuit._restore(self.num_qubits, self._native.to_bytes() + other._native.to_bytes())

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
        check_dense_size(self.num_qubits)
        return self.clifford.to_unitary(endian)

    def diagram(self) -> str:
        """A drawing as text, with a line for each qubit. A control is an @.

        Returns
        -------
        str
            The lines, for `print`.

        Raises
        ------
        ValueError
            If the qubits times the gates are more than 10^7.

        Examples
        --------
        >>> print(kd.Circuit(2, [("H", [0]), ("CX", [0, 1])]).diagram())
        q0: -H-@-
               |
        q1: ---X-
        """
        if self.num_qubits * len(self) > MAX_DIAGRAM_CELLS:
            raise ValueError(
                f"a diagram is limited to 10^7 qubits times gates, got {self.num_qubits} and "
                f"{len(self)}"
            )
        return draw(self.num_qubits, self)

    def _repr_html_(self) -> str:
        text = (
            self.diagram() if self.num_qubits * max(len(self), 1000) <= _DRAWN_CELLS else repr(self)
        )
        return f'<pre style="white-space: pre; overflow-x: auto">{html.escape(text)}</pre>'

    def to_stim(self) -> stim.Circuit:
        """The circuit as Stim's.

        Returns
        -------
        stim.Circuit
            The same gates, with an identity on the last qubit if that is idle.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return parse_stim(str(self))

    def to_qasm(self, version: int = 2) -> str:
        """The circuit as OpenQASM.

        Version 2 has no standard swap, so there a swap is three ``cx``.

        Parameters
        ----------
        version : int, default 2
            The version of OpenQASM, 2 or 3.

        Returns
        -------
        str
            A whole program, with the register ``q``.
        """
        return self._native.text(qasm_dialect(version))

    def to_qiskit(self) -> qiskit.QuantumCircuit:
        """The circuit as Qiskit's.

        Returns
        -------
        qiskit.QuantumCircuit
            The same gates, spelled in Qiskit's standard ones.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return qiskit_writer.write_circuit(self._native)

    def to_cirq(self) -> cirq.Circuit:
        """The circuit as Cirq's.

        Returns
        -------
        cirq.Circuit
            The gates on line qubits, with an identity gate on each idle one.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return cirq_writer.write_circuit(self._native)

    def __iter__(self) -> Iterator[Gate]:
        return map(_gates.decode, _gates.codes(self._native))

    def __len__(self) -> int:
        return len(self._native)

    def _key(self) -> _core.Circuit:
        return self._native

    def _state(self) -> tuple[Any, ...]:
        return self.num_qubits, self._native.to_bytes()

    @classmethod
    def _restore(cls, *state: Any) -> Circuit:
        return Circuit._wrap(_core.Circuit(*state))

    def __str__(self) -> str:
        """The circuit in Stim's language."""
        return self._native.text("stim")

    def __repr__(self) -> str:
        if len(self) <= _LISTED_GATES:
            return f"kerdock.Circuit({self.num_qubits}, {[tuple(gate) for gate in self]})"
        packed = self._native.to_bytes()
        ends = (Circuit._restore(self.num_qubits, part) for part in (packed[:12], packed[-12:]))
        first, last = (", ".join(str(tuple(gate)) for gate in end) for end in ends)
        return f"kerdock.Circuit({self.num_qubits}, [{first}, ..., {last}], {len(self)} gates)"


class Circuits(Value, RangeView[Circuit]):
    """The circuits of a batch, as a sequence that stores four bytes a gate.

    `Batch.circuits` and `StabilizerCode.lift_all` make it.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _core.CircuitList, positions: range | None = None) -> None:
        self._native = native
        self._positions = range(len(native)) if positions is None else positions

    def _at(self, position: int) -> Circuit:
        return Circuit._wrap(self._native.get(position))

    def _selected(self) -> _core.CircuitList:
        """The native list of just these circuits, where this is a slice of more."""
        if self._positions == range(len(self._native)):
            return self._native
        return _core.CircuitList([self._native.get(position) for position in self._positions])

    def _view(self, positions: range) -> Circuits:
        return Circuits(self._native, positions)

    def _key(self) -> tuple[Circuit, ...]:
        return tuple(self)

    def _state(self) -> tuple[Any, ...]:
        return (list(self),)

    @classmethod
    def _restore(cls, *state: Any) -> Circuits:
        return Circuits(_core.CircuitList([circuit._native for circuit in state[0]]))

    def __repr__(self) -> str:
        return f"<{len(self)} kerdock circuits>"
