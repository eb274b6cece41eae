"""Picks the reader for a circuit or a tableau, and keeps an operation as plain values."""

import json
from typing import Any

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.cirq import reader as cirq
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import MAX_OPERATIONS, Operation, Program, circuit_of
from kerdock._interop.qiskit import preparations
from kerdock._interop.qiskit import reader as qiskit
from kerdock._interop.qiskit.saved_gates import described
from kerdock._interop.stim import gates as stim_gates
from kerdock._interop.stim import reader as stim
from kerdock._support.arguments import comes_from, wrong_type

_SAVED = ("qubits", "codes", "name", "params", "stim", "label", "unit", "qpy", "custom", "tag")
_STIM_OF_QISKIT = {spelling: name for name, spelling in stim_gates.QISKIT_OF_STIM.items()}


def read_tableau(value: object) -> _core.Tableau | None:
    """None if it is not a Stim tableau or a Qiskit Clifford."""
    return stim_gates.read_tableau(value) or qiskit.read_tableau(value)


def read_circuit(value: object, at_least: int = 1) -> _core.Circuit | None:
    """The Clifford gates of a Stim or Qiskit circuit; None if it is neither."""
    if stim.is_circuit(value):
        return stim.read_circuit(value, at_least)
    if (program := qiskit.read_cliffords(value, MAX_OPERATIONS)) is None:
        return None
    qiskit.check_layout(program)
    return circuit_of(program.operations, program.num_qubits)


def read_operation(value: object, library: str = "") -> _core.Tableau | None:
    """A tableau, or that of a circuit; None if it is neither, or is not of this library."""
    if library and library != (
        "stim" if comes_from(value, "stim", "Circuit", "Tableau") else "qiskit"
    ):
        return None
    circuit = read_circuit(value)
    return read_tableau(value) if circuit is None else circuit.tableau()


def read_cliffords(value: object, limit: int) -> Program | None:
    """The same circuits as `read_circuit` takes, with each gate as the user wrote it."""
    reader = stim if stim.is_circuit(value) else qiskit
    program: Program | None = reader.read_cliffords(value, limit)
    return program


def fields_of(op: Operation) -> dict[str, Any]:
    """What is saved of a Clifford or a pause, in values that JSON can hold."""
    return {name: getattr(op, name) for name in _SAVED}


def with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON gives lists back."""
    return {name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()}


def of_fields(fields: dict[str, Any]) -> Operation:
    if unknown := fields.keys() - {*_SAVED}:
        raise ValueError(f"an operation has the unknown field {min(unknown)}")
    return Operation(**with_tuples(fields))


def portable(op: Operation, width: int) -> Operation:
    """A Clifford or a pause as every library's writer takes it, without its source."""
    if op.name == "barrier":
        op = op._replace(stim="TICK", qubits=tuple(range(width)) if op.stim else op.qubits)
    elif not op.codes:
        # An idle qubit is still there to be benchmarked.
        op = op._replace(codes=tuple(_gates.code("I", [q]) for q in range(len(op.qubits))))
    if op.name == "delay" and not op.params:
        raise ValueError("an interleaved delay must have a number as its duration")
    if not op.name and not op.stim:
        op = op._replace(custom=json.dumps(described(getattr(op.source, "operation", None))))
    stim_name = op.stim or _STIM_OF_QISKIT.get((op.name, op.params), "")
    return of_fields(fields_of(op._replace(stim=stim_name)))


def read_preparation(value: object, library: str) -> Preparation:
    kind, read = {
        "qiskit": ("QuantumCircuit", preparations.read_preparation),
        "stim": ("Circuit", stim.read_preparation),
        "cirq": ("AbstractCircuit", cirq.read_preparation),
    }[library]
    if not comes_from(value, library, kind):
        raise wrong_type("preparation", f"a kerdock circuit or a {library}.{kind}", value)
    return read(value)
