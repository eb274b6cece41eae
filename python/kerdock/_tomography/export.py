"""A user's preparation, a basis's circuit and the measurement, in each library.

A preparation on at most m qubits is in our numbering, and is moved to the chosen qubits. A wider
one is in the device's numbering already.
"""

from collections.abc import Iterator
from typing import Any

from kerdock import _core
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._interop.cirq import reader as cirq_reader
from kerdock._interop.cirq import writer as cirq_writer
from kerdock._interop.device import Wires
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.qiskit.backends import read_backend
from kerdock._interop.schedule import Schedule
from kerdock._interop.stim import writer as stim_writer
from kerdock._support.arguments import comes_from, wrong_type

_MEASURES = "the preparation already measures; leave that out, as each circuit adds its own"


def _in_library(preparation: Any, library: str, kind: str) -> Any:
    if isinstance(preparation, Circuit):
        return getattr(preparation, f"to_{library}")()
    if not comes_from(preparation, library, kind):
        raise wrong_type("preparation", f"a kerdock circuit or a {library}.{kind}", preparation)
    return preparation


def _qiskit_places(preparation: Any, wires: Wires) -> list[int]:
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


def _schedules(circuits: Circuits, wires: Wires) -> Iterator[Schedule]:
    return (Schedule(wires, _core.CircuitList([circuit._native])) for circuit in circuits)


def to_qiskit(
    preparation: Any, circuits: Circuits, wires: Wires, backend: Any, marks: list[dict[str, str]]
) -> list[Any]:
    preparation = _in_library(preparation, "qiskit", "QuantumCircuit")
    places = _qiskit_places(preparation, wires)
    device = None if backend is None else read_backend(backend)
    advice = "make the tomography with coupling_map=backend"
    writer = qiskit_writer.Writer(device, wires, advice, max(places, default=0) + 1)
    start = writer.moved(preparation, places)
    return [
        writer.write(schedule, f"basis-{mark['kerdock_basis']}", mark, start)
        for schedule, mark in zip(_schedules(circuits, wires), marks, strict=True)
    ]


def to_stim(preparation: Any, circuits: Circuits, wires: Wires) -> list[Any]:
    start = _in_library(preparation, "stim", "Circuit")
    if start.num_measurements:
        raise ValueError(_MEASURES)
    start = stim_writer.moved(start, wires) if start.num_qubits <= len(wires) else start
    return [stim_writer.write_schedule(each, start) for each in _schedules(circuits, wires)]


def to_cirq(preparation: Any, circuits: Circuits, wires: Wires) -> list[Any]:
    start = _in_library(preparation, "cirq", "AbstractCircuit")
    if start.has_measurements():
        raise ValueError(_MEASURES)
    numbers = {qubit: cirq_reader.line_number(qubit) for qubit in sorted(start.all_qubits())}
    qubits = list(numbers) if None in numbers.values() else []
    if qubits and len(qubits) != len(wires):
        raise ValueError(
            f"a preparation on other than line qubits must use {len(wires)}, got {len(qubits)}"
        )
    if all(number in range(len(wires)) for number in numbers.values()):
        start = cirq_writer.moved(start, {q: wires[n or 0] for q, n in numbers.items()})
    return [cirq_writer.write_schedule(each, start, qubits) for each in _schedules(circuits, wires)]
