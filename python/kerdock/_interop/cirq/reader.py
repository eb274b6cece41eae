"""Reads Cirq's objects."""

import itertools
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from kerdock._interop.preparation import Preparation
from kerdock._interop.program import Operation
from kerdock._support.arguments import Bits, comes_from
from kerdock._support.extras import require


def line_number(label: Any) -> int | None:
    return int(label.x) if comes_from(label, "cirq", "LineQubit") else None


def graph_of(device: Any) -> Any:
    """The networkx graph of a Cirq device, or None if it has no limits. All else comes back."""
    if not comes_from(device, "cirq", "Device"):
        return device
    if device.metadata is None and not comes_from(device, "cirq", "_UnconstrainedDevice"):
        raise ValueError("this Cirq device has no metadata, so its pairs of qubits are unknown")
    return None if device.metadata is None else device.metadata.nx_graph


def _steps(circuit: Any, outer: Mapping[Any, Any]) -> Iterator[tuple[list[Any], str]]:
    """The qubits and kind of each operation, also in subcircuits, whose qubits `outer` maps."""
    cirq = require("cirq")
    for op in circuit.all_operations():
        if isinstance(inner := op.untagged, cirq.CircuitOperation):
            moved = {q: inner.qubit_map.get(q, q) for q in inner.circuit.all_qubits()}
            yield from _steps(inner.circuit, {q: outer.get(to, to) for q, to in moved.items()})
            continue
        name = "other"
        if isinstance(op.gate, cirq.MeasurementGate | cirq.ResetChannel):
            name = "reset" if isinstance(op.gate, cirq.ResetChannel) else "measure"
        elif op.gate is not None and not cirq.has_unitary(op.gate) and cirq.has_kraus(op.gate):
            name = "other" if cirq.is_measurement(op) else "noise"
        yield [outer.get(qubit, qubit) for qubit in op.qubits], name


def read_preparation(circuit: Any) -> Preparation:
    if taken := {"c", "round0"} & circuit.all_measurement_key_names():
        raise ValueError(f'the preparation already measures under "{min(taken)}", a key of ours')
    numbers = {qubit: line_number(qubit) for qubit in sorted(circuit.all_qubits())}
    labels = list(numbers) if None in numbers.values() else []
    places = {q: at if labels else number or 0 for at, (q, number) in enumerate(numbers.items())}
    operations = [
        Operation(tuple(map(places.__getitem__, qubits)), name=name)
        for qubits, name in _steps(circuit, {})
    ]
    # A negative number is a device's, whatever the others are.
    size = max((at + 1 if at >= 0 else sys.maxsize for at in places.values()), default=0)
    return Preparation(size, operations, labels=labels)


def read_samples(result: Any) -> Bits | None:
    """A row for each shot of one of our circuits: the rounds, and then the final bits."""
    # `run_batch` gives each circuit a list, with a result for each value of its parameters.
    results = result if isinstance(result, list | tuple) and result else [result]
    if not comes_from(results[0], "cirq", "Result"):
        return None
    if any(each.params != results[0].params for each in results):
        raise ValueError("it is a sweep over parameters: pass the results for one value")
    if "c" not in (keys := results[0].records):
        raise ValueError('it has no measurement under the key "c"')
    names = [*itertools.takewhile(keys.__contains__, map("round{}".format, itertools.count())), "c"]
    rows = [np.hstack([each.records[name][:, -1] for name in names]) for each in results]
    return np.vstack(rows).astype(np.uint8)
