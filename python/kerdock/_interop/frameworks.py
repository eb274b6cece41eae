"""Circuits as Qiskit's and Cirq's objects."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._support.extras import require


@functools.cache
def standard_words() -> dict[str, list[str]]:
    """Each gate in the standard gates of OpenQASM 3, whose names Qiskit shares."""
    return dict(zip(_gates.GATE_NAMES, _core.spellings("qasm3"), strict=True))


class Instructions(dict[int, list[Any]]):
    """From a gate's code to Qiskit's instructions. They are kept, as making one is slow.

    `templates` has the instructions of each kind of gate on any qubits, and `wires` Qiskit's
    object for each of our qubits. `check` sees each instruction when it is made.
    """

    _MOST_KEPT = 1 << 16

    def __init__(
        self,
        templates: Sequence[Sequence[Any]],
        wires: Sequence[Any],
        check: Callable[[Any], None] | None = None,
    ) -> None:
        self._templates, self._wires, self._check = templates, wires, check

    def __missing__(self, code: int) -> list[Any]:
        if len(self) >= self._MOST_KEPT:
            self.clear()
        kind, places = _gates.unpack(code)
        qubits = [self._wires[place] for place in places]
        made = [template.replace(qubits=qubits) for template in self._templates[kind]]
        if self._check is not None:
            for instruction in made:
                self._check(instruction)
        self[code] = made
        return made

    def of(self, codes: Iterable[int]) -> Iterator[Any]:
        return itertools.chain.from_iterable(map(self.__getitem__, codes))


@functools.cache
def standard_gates() -> dict[str, Any]:
    return dict(require("qiskit.circuit.library").get_standard_gate_name_mapping())


@functools.cache
def standard_templates(dialect: str = "qasm3") -> list[list[Any]]:
    make = require("qiskit.circuit").CircuitInstruction
    words = [*_core.spellings(dialect)[:-1], ["swap"]]
    return [[make(standard_gates()[name]) for name in word] for word in words]


@functools.lru_cache(maxsize=4)
def qiskit_register(num_qubits: int) -> Any:
    return require("qiskit").QuantumRegister(num_qubits, "q")


@functools.lru_cache(maxsize=4)
def standard_instructions(width: int, wires: Sequence[int]) -> Instructions:
    """For a circuit on `qiskit_register(width)`, with our qubit q on `wires[q]`."""
    return Instructions(standard_templates(), [qiskit_register(width)[wire] for wire in wires])


def extend(circuit: Any, instructions: Iterable[Any]) -> None:
    """Qiskit's public ways check each instruction in Python, which takes many times as long."""
    if quick := getattr(getattr(circuit, "_data", None), "extend", None):
        quick(instructions)
    else:
        for instruction in instructions:
            circuit.append(instruction)


def to_qiskit(circuit: _core.Circuit) -> Any:
    m = circuit.num_qubits
    result = require("qiskit").QuantumCircuit(qiskit_register(m))
    extend(result, standard_instructions(m, range(m)).of(_gates.codes(circuit)))
    return result


@functools.cache
def cirq_gates() -> dict[str, Any]:
    """By Qiskit's names."""
    cirq = require("cirq")
    return {
        "id": cirq.I, "x": cirq.X, "y": cirq.Y, "z": cirq.Z, "h": cirq.H, "s": cirq.S,
        "sdg": cirq.S**-1, "sx": cirq.X**0.5, "sxdg": cirq.X**-0.5, "cx": cirq.CNOT,
        "cy": cirq.Y.controlled(), "cz": cirq.CZ, "swap": cirq.SWAP, "iswap": cirq.ISWAP,
    }  # fmt: skip


def cirq_operations(codes: Iterable[int], wires: Sequence[Any]) -> list[Any]:
    gates, words = cirq_gates(), standard_words()
    return [
        gates[word].on(*(wires[qubit] for qubit in qubits))
        for name, qubits in map(_gates.decode, codes)
        for word in words[name]
    ]


def to_cirq(circuit: _core.Circuit) -> Any:
    cirq = require("cirq")
    line = cirq.LineQubit.range(circuit.num_qubits)
    operations = cirq_operations(_gates.codes(circuit), line)
    idle = set(line).difference(*(operation.qubits for operation in operations))
    return cirq.Circuit([*map(cirq.I, sorted(idle)), *operations])
