"""A user's preparation, a basis's circuit and the measurement, in each library.

A preparation on at most m qubits is in our numbering, and is moved to the chosen qubits. A wider
one is in the device's numbering already.
"""

from __future__ import annotations

from typing import Any

from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._interop import frameworks
from kerdock._interop import gates as _gates
from kerdock._interop.device import Device
from kerdock._support.arguments import comes_from, wrong_type
from kerdock._support.extras import require

_MEASURES = "the preparation already measures; leave that out, as each circuit adds its own"


def _own(preparation: Any, library: str, kind: str) -> Any:
    if isinstance(preparation, Circuit):
        return getattr(preparation, f"to_{library}")()
    if not comes_from(preparation, library, kind):
        raise wrong_type("preparation", f"a kerdock circuit or a {library}.{kind}", preparation)
    return preparation


def _qiskit_places(preparation: Any, wires: tuple[int, ...]) -> list[int]:
    size = preparation.num_qubits
    if any(instruction.clbits for instruction in preparation.data):
        raise ValueError(_MEASURES)
    if preparation.layout is not None:
        ends = tuple(preparation.layout.final_index_layout())
        if len(ends) == len(wires) and ends != wires:
            raise ValueError(
                f"the transpiler left the preparation's qubits on {list(ends)}, and the tomography "
                f"is of {list(wires)}; make it with qubits={list(ends)}"
            )
    elif size <= len(wires):
        return list(wires[:size])
    return list(range(size))


def to_qiskit(
    preparation: Any,
    circuits: Circuits,
    wires: tuple[int, ...],
    backend: Any,
    marks: list[dict[str, str]],
) -> list[Any]:
    tools, preparation = require("qiskit.circuit"), _own(preparation, "qiskit", "QuantumCircuit")
    places = _qiskit_places(preparation, wires)
    device, bits = (
        Device(backend, wires, max(places, default=0) + 1),
        tools.ClassicalRegister(len(wires), "c"),
    )
    start = tools.QuantumCircuit(device.register, bits, global_phase=preparation.global_phase)
    moved = dict(zip(preparation.qubits, (device.register[place] for place in places), strict=True))
    for instruction in preparation.data:
        start.append(instruction.replace(qubits=[moved[qubit] for qubit in instruction.qubits]))
    start.barrier(device.qubits)
    blocks = device.blocks(circuits._selected(), "make the tomography with coupling_map=backend")
    final, made = device.measured(range(len(wires)), bits), []
    for block, own in zip(blocks, marks, strict=True):
        circuit = start.copy(f"basis-{own['kerdock_basis']}")
        circuit.metadata = own
        frameworks.extend(circuit, [*block, *final])
        made.append(circuit)
    return made


def _moved(circuit: Any, wires: tuple[int, ...]) -> Any:
    stim = require("stim")

    def target(old: Any) -> Any:
        if old.qubit_value is None:
            return old
        return stim.target_pauli(
            wires[old.qubit_value], old.pauli_type, old.is_inverted_result_target
        )

    moved = stim.Circuit()
    for item in circuit:
        if item.name == "REPEAT":
            moved.append(
                stim.CircuitRepeatBlock(
                    item.repeat_count, _moved(item.body_copy(), wires), tag=item.tag
                )
            )
        else:
            moved.append(
                item.name,
                list(map(target, item.targets_copy())),
                item.gate_args_copy(),
                tag=item.tag,
            )
    return moved


def to_stim(preparation: Any, circuits: Circuits, wires: tuple[int, ...]) -> list[Any]:
    stim, preparation = require("stim"), _own(preparation, "stim", "Circuit")
    if preparation.num_measurements:
        raise ValueError(_MEASURES)
    start = _moved(preparation, wires) if preparation.num_qubits <= len(wires) else preparation
    final = "M " + " ".join(map(str, wires))
    return [
        start + stim.Circuit(f"TICK\n{text}{final}")
        for text in circuits._selected().texts("stim", wires, [0, 0])
    ]


def to_cirq(preparation: Any, circuits: Circuits, wires: tuple[int, ...]) -> list[Any]:
    cirq, start = require("cirq"), _own(preparation, "cirq", "AbstractCircuit").unfreeze()
    if start.has_measurements():
        raise ValueError(_MEASURES)
    own, qubits = sorted(start.all_qubits()), [cirq.LineQubit(wire) for wire in wires]
    if not all(isinstance(qubit, cirq.LineQubit) for qubit in own):
        if len(own) != len(wires):
            raise ValueError(
                f"a preparation on other than line qubits must use {len(wires)}, got {len(own)}"
            )
        qubits = own
    elif all(0 <= qubit.x < len(wires) for qubit in own):
        start = start.transform_qubits(lambda qubit: qubits[qubit.x])
    final = cirq.Circuit(cirq.measure(*qubits, key="c"))
    return [
        start
        + cirq.Circuit(frameworks.cirq_operations(_gates.codes(circuit._native), qubits))
        + final
        for circuit in circuits
    ]
