"""Describes a Qiskit circuit that makes a state. No gate of it is opened to be judged."""

import hashlib
import itertools
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from kerdock._interop.device import Wires
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import Operation, Role
from kerdock._interop.qiskit.reader import MAX_DEPTH, MAX_GATES, definition_of, read_layout


def _operations(circuit: Any, wires: Wires, depth: int = 0) -> Iterator[Operation]:
    places = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        operation, qubits = (
            instruction.operation,
            tuple(map(places.__getitem__, instruction.qubits)),
        )
        name, params = operation.name, getattr(operation, "params", ())
        angles = tuple(params) if all(isinstance(p, numbers.Real) for p in params) else ()
        role = Role.PAUSE if name in ("barrier", "delay") else Role.OPAQUE
        unit = operation.unit if name == "delay" else ""
        op = Operation(qubits, None, role, name=name, params=angles, unit=unit)
        # A subcircuit with bits may end by measuring.
        inner = definition_of(operation) if instruction.clbits and depth < MAX_DEPTH else None
        yield (
            op
            if inner is None
            else op._replace(parts=(*_operations(inner, (*range(len(qubits)),), depth + 1),))
        )
        for block in getattr(operation, "blocks", ()):
            yield from _operations(block, qubits, depth)


def _descriptions(circuit: Any, depth: int = 0) -> Iterator[object]:
    """All that tells two circuits apart, without the names that Qiskit makes up by counting."""
    for instruction in circuit.data:
        operation, inner = instruction.operation, list[Any]()
        params = [] if hasattr(operation, "blocks") else getattr(operation, "params", [])
        # The circuit of a vector or a matrix takes long to make, and says no more than they do.
        if len(params) < 4 and not any(isinstance(p, np.ndarray) for p in params):
            inner = getattr(operation, "blocks", None) or [definition_of(operation)]
        blocks = [block for block in inner if block is not None and depth < MAX_DEPTH]
        yield [circuit.find_bit(bit).index for bit in (*instruction.qubits, *instruction.clbits)]
        yield [p.tobytes() if isinstance(p, np.ndarray) else str(p) for p in params]
        condition = getattr(operation, "condition", None)
        yield condition[1] if isinstance(condition, tuple) else len(blocks) or operation.name
        for block in blocks:
            yield from _descriptions(block, depth + 1)


def read_preparation(circuit: Any) -> Preparation:
    size = circuit.num_qubits
    described = repr(list(itertools.islice(_descriptions(circuit), 3 * MAX_GATES)))
    return Preparation(
        size,
        list(_operations(circuit, tuple(range(size)))),
        circuit.num_clbits,
        read_layout(circuit),
        digest=hashlib.sha256(described.encode()).hexdigest()[:16],
        has_parameters=bool(circuit.num_parameters),
        is_sized=True,
    )
