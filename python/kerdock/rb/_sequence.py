"""One benchmarking sequence, and the noise under which it is simulated."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

from kerdock._algebra import frameworks as _frameworks
from kerdock._algebra.circuit import Circuits, qasm_dialect
from kerdock._algebra.gates import codes
from kerdock._support.arguments import instance, probability
from kerdock._support.extras import require
from kerdock._support.value import PickledFields

if TYPE_CHECKING:
    import qiskit
    import stim


@dataclasses.dataclass(frozen=True)
class Noise(PickledFields):
    """Depolarising probabilities for `simulate`, as Stim defines them.

    Parameters
    ----------
    one_qubit : float, default 0
        The probability after each one-qubit gate.
    two_qubit : float, default 0
        The probability after each two-qubit gate.
    per_element : float, default 0
        The probability on each qubit after each block.
    measure : float, default 0
        The probability that a measured bit is flipped.
    """

    one_qubit: float = 0
    two_qubit: float = 0
    per_element: float = 0
    measure: float = 0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, probability(name, value))


@dataclasses.dataclass(frozen=True)
class Sequence(PickledFields):
    """`length` random elements and a recovery, each a block; then every qubit is measured.

    In an interleaved sequence the gate follows each random element as a block of its own. On a
    code, the encoder is the first block and the decoder the last. `expected` is the outcome
    without noise, qubit 0 first: on a code, the k logical bits and then a syndrome of zeros.
    """

    id: str
    length: int
    interleaved: bool
    blocks: Circuits
    expected: str

    def _program(self, dialect: str, noise: Noise | None = None) -> str:
        rates = Noise() if noise is None else instance("noise", noise, Noise)
        return self.blocks._native.program(dialect, dataclasses.astuple(rates))

    def to_stim(self, noise: Noise | None = None) -> stim.Circuit:
        """The sequence as a Stim circuit, with a TICK after each block.

        Parameters
        ----------
        noise : Noise, optional
            The noise to put in. By default there is none.

        Returns
        -------
        stim.Circuit
            The circuit, which ends by measuring every qubit.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        return require("stim").Circuit(self._program("stim", noise))

    def to_qasm(self, version: int = 2) -> str:
        """The sequence as OpenQASM, with a barrier after each block.

        Parameters
        ----------
        version : int, default 2
            The version of OpenQASM, 2 or 3.

        Returns
        -------
        str
            A whole program. Qubit j is measured into ``c[j]``.
        """
        return self._program(qasm_dialect(version))

    def to_qiskit(self) -> qiskit.QuantumCircuit:
        """The sequence as a Qiskit circuit, with a barrier after each block.

        Returns
        -------
        qiskit.QuantumCircuit
            The circuit, with the sequence's id as its name.

        Raises
        ------
        ImportError
            If the extra that this needs is not installed.
        """
        qubits = range(len(self.expected))
        circuit = require("qiskit").QuantumCircuit(len(qubits), len(qubits), name=self.id)
        tools = require("qiskit.circuit")
        barrier = tools.CircuitInstruction(tools.Barrier(len(qubits)), circuit.qubits)
        for block in self.blocks:
            _frameworks.extend(
                circuit,
                _frameworks.standard_instructions(len(qubits), qubits).of(codes(block._native)),
            )
            circuit._append(barrier)
        circuit.measure(qubits, qubits)
        return circuit
