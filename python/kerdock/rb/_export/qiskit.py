"""Sequences as Qiskit circuits, in standard gates or in a backend's own."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any

from kerdock import _core
from kerdock._interop import frameworks
from kerdock._interop.device import Device, fault_of, iswap_pairs
from kerdock._support.extras import require
from kerdock.rb._parts.layout import Layout, with_rounds
from kerdock.rb._parts.rounds import Places, Round
from kerdock.rb._parts.steps import Step

_SYMMETRIC = ("cz", "swap", "iswap", "rxx", "ryy", "rzz")
# These are changes of frame, which no device does as a pulse.
_Z_ANGLES = {"z": math.pi, "s": math.pi / 2, "sdg": -math.pi / 2}


class Exporter:
    """Serves all the sequences of one experiment."""

    def __init__(self, layout: Layout, backend: Any, digest: str = "") -> None:
        self._tools, self._device = (
            require("qiskit.circuit"),
            Device(backend, layout.wires + layout.ancillas),
        )
        self._wires, self._qubits = self._device.wires, self._device.qubits
        self._gate: list[Any] = []
        self._marks: dict[str, Any] = {"kerdock_experiment": digest} if digest else {}
        if iswaps := iswap_pairs(backend, self._wires):
            self._marks["kerdock_iswaps"] = list(map(list, iswaps))
        self._advice = (
            "syndrome rounds need a backend with gates between all qubits"
            if layout.ancillas
            else "make the experiment with coupling_map=backend"
        )

    def _on_backend(self, step: Step) -> tuple[Any, tuple[int, ...]]:
        """The user's operation as the backend has it. It is never translated."""
        operation, target = step.to_qiskit(), self._device.target
        if target is None or step.name == "barrier":
            return operation, step.qubits
        forms = [(operation, step.qubits)]
        if step.name in _SYMMETRIC:
            forms.append((operation, step.qubits[::-1]))
        if step.name in _Z_ANGLES:
            forms.append(
                (require("qiskit.circuit.library").RZGate(_Z_ANGLES[step.name]), step.qubits)
            )
        faults = [
            fault_of(target, gate, tuple(self._wires[q] for q in qubits)) for gate, qubits in forms
        ]
        if None in faults:
            return forms[faults.index(None)]
        advice = "; to have it translated into the backend's gates, interleave its Clifford"
        raise ValueError(
            f"the backend cannot run the interleaved {step.title} on qubits "
            f"{[self._wires[qubit] for qubit in step.qubits]} as it is: {faults[0]}"
            + advice
            * (step.name != "delay")
        )

    def _own_gate(self, layout: Layout) -> list[Any]:
        if layout.steps and not self._gate:
            self._gate = list(
                itertools.starmap(self._device.instruction, map(self._on_backend, layout.steps))
            )
        return self._gate

    def _extraction(self, round_: Round, places: Places) -> list[Any]:
        return list(
            self._device.blocks(_core.CircuitList([round_.circuit(places)._native]), self._advice)[
                0
            ]
        )

    def _rounds(self, layout: Layout, bits: Any) -> Iterator[list[Any]]:
        ancillas = range(layout.width, len(self._qubits))
        resets = [self._device.instruction(self._tools.Reset(), [ancilla]) for ancilla in ancillas]
        for index, extract in enumerate(layout.rounds(self._extraction)):
            own_bits = bits[index * len(ancillas) : (index + 1) * len(ancillas)]
            yield [
                *extract,
                *self._device.measured(ancillas, own_bits),
                *resets,
            ]

    def circuit(self, layout: Layout, expected: str) -> Any:
        tools, gate = self._tools, self._own_gate(layout)
        bits = tools.ClassicalRegister(layout.round_bits + layout.width, "c")
        marks = {"kerdock_sequence": layout.id, "kerdock_expected": expected, **self._marks}
        circuit = tools.QuantumCircuit(self._device.register, bits, name=layout.id, metadata=marks)
        barrier = [tools.CircuitInstruction(tools.Barrier(len(self._qubits)), self._qubits)]
        blocks = with_rounds(
            layout.assembled(self._device.blocks(layout.native, self._advice), gate),
            self._rounds(layout, bits),
        )
        parts = (part for block in blocks for part in (block, barrier))
        frameworks.extend(circuit, itertools.chain.from_iterable(parts))
        frameworks.extend(
            circuit, self._device.measured(range(layout.width), bits[layout.round_bits :])
        )
        return circuit
