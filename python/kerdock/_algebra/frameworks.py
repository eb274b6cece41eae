"""Circuits as Qiskit's and Cirq's objects."""

import functools
from collections.abc import Callable
from typing import Any

from kerdock import _core
from kerdock._algebra import gates as _gates
from kerdock._support.extras import require


@functools.cache
def standard_words() -> dict[str, list[str]]:
    """Each gate in the standard gates of OpenQASM 3, whose names Qiskit shares."""
    return dict(zip(_gates.GATE_NAMES, _core.spellings("qasm3"), strict=True))


@functools.lru_cache(maxsize=4)
def _qiskit_instructions(num_qubits: int) -> Callable[[int], list[Any]]:
    """From a gate's code to instructions. They are cached, as making one is the slow part."""
    circuit = require("qiskit.circuit")
    standard = require("qiskit.circuit.library").get_standard_gate_name_mapping()
    register = list(circuit.QuantumRegister(num_qubits, "q"))

    @functools.lru_cache(maxsize=1 << 14)
    def instructions(code: int) -> list[Any]:
        name, qubits = _gates.decode(code)
        targets = [register[qubit] for qubit in qubits]
        return [
            circuit.CircuitInstruction(standard[word], targets) for word in standard_words()[name]
        ]

    return instructions


def append_to_qiskit(target: Any, circuit: _core.Circuit) -> None:
    """Appends to a circuit whose one quantum register is named q."""
    instructions = _qiskit_instructions(circuit.num_qubits)
    # Qiskit documents _append as the fast path for arguments that are known to be valid.
    append = target._append
    for code in _gates.codes(circuit):
        for instruction in instructions(code):
            append(instruction)


def to_cirq(circuit: _core.Circuit) -> Any:
    cirq = require("cirq")
    gates = {
        "id": cirq.I, "x": cirq.X, "y": cirq.Y, "z": cirq.Z, "h": cirq.H, "s": cirq.S,
        "sdg": cirq.S**-1, "sx": cirq.X**0.5, "cx": cirq.CNOT, "cz": cirq.CZ, "swap": cirq.SWAP,
    }  # fmt: skip
    line = cirq.LineQubit.range(circuit.num_qubits)
    operations, idle = [], set(range(circuit.num_qubits))
    for name, qubits in map(_gates.decode, _gates.codes(circuit)):
        idle.difference_update(qubits)
        operations += [
            gates[word].on(*(line[q] for q in qubits)) for word in standard_words()[name]
        ]
    return cirq.Circuit([cirq.I(line[qubit]) for qubit in sorted(idle)] + operations)
