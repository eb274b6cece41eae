"""One benchmarking sequence, and the noise under which it is simulated."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

from kerdock._algebra import frameworks as _frameworks
from kerdock._algebra.circuit import Circuits, qasm_dialect
from kerdock._support.arguments import instance, probability
from kerdock._support.extras import require
from kerdock._support.value import PickledFields

if TYPE_CHECKING:
    import qiskit
    import stim


@dataclasses.dataclass(frozen=True)
class Noise(PickledFields):
    """Depolarising probabilities, as Stim defines them.

    `one_qubit` and `two_qubit` follow each gate, `per_element` hits each qubit after each block,
    and `measure` flips a readout.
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
        """With a TICK after each block."""
        return require("stim").Circuit(self._program("stim", noise))

    def to_qasm(self, version: int = 2) -> str:
        """With a barrier after each block. Qubit j is measured into c[j]."""
        return self._program(qasm_dialect(version))

    def to_qiskit(self) -> qiskit.QuantumCircuit:
        """With a barrier after each block, and the sequence's id as its name."""
        qubits = range(len(self.expected))
        circuit = require("qiskit").QuantumCircuit(len(qubits), len(qubits), name=self.id)
        tools = require("qiskit.circuit")
        barrier = tools.CircuitInstruction(tools.Barrier(len(qubits)), circuit.qubits)
        for block in self.blocks:
            _frameworks.append_to_qiskit(circuit, block._native)
            circuit._append(barrier)
        circuit.measure(qubits, qubits)
        return circuit
