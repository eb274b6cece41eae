"""Writes Cirq's objects."""

import functools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device_gates import words_in
from kerdock._interop.program import Operation
from kerdock._interop.schedule import Schedule, map_runs
from kerdock._support.arguments import Bits
from kerdock._support.extras import require

_NANOSECONDS = {"ps": 1e-3, "ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}


@functools.cache
def _named_gates() -> dict[str, Any]:
    """By Qiskit's names."""
    cirq = require("cirq")
    return {
        "id": cirq.I, "x": cirq.X, "y": cirq.Y, "z": cirq.Z, "h": cirq.H, "s": cirq.S,
        "sdg": cirq.S**-1, "sx": cirq.X**0.5, "sxdg": cirq.X**-0.5, "cx": cirq.CNOT,
        "cy": cirq.Y.controlled(), "cz": cirq.CZ, "swap": cirq.SWAP, "iswap": cirq.ISWAP,
    }  # fmt: skip


def _operations(codes: Iterable[int], qubits: Sequence[Any]) -> list[Any]:
    gates, words = _named_gates(), words_in("qasm3")
    return [
        gates[name].on(*(qubits[place] for place in places))
        for kind, places in map(_gates.unpack, codes)
        for name, _ in words[kind]
    ]


def write_tableau(symplectic: Bits, signs: Bits) -> Any:
    xs, zs = np.hsplit(symplectic.astype(bool), 2)
    return require("cirq").CliffordTableau(len(signs) // 2, rs=signs.astype(bool), xs=xs, zs=zs)


def write_circuit(circuit: _core.Circuit) -> Any:
    cirq = require("cirq")
    line = cirq.LineQubit.range(circuit.num_qubits)
    operations = _operations(_gates.codes(circuit), line)
    idle = set(line).difference(*(operation.qubits for operation in operations))
    return cirq.Circuit([*map(cirq.I, sorted(idle)), *operations])


def _gate(op: Operation) -> Any:
    cirq = require("cirq")
    if op.name == "delay":
        if op.unit not in _NANOSECONDS:
            raise ValueError(f"Cirq cannot spell the interleaved delay in {op.unit}; give it in ns")
        return cirq.WaitGate(cirq.Duration(nanos=op.params[0] * _NANOSECONDS[op.unit]))
    if op.name in ("rx", "ry", "rz", "rxx", "ryy", "rzz"):
        return getattr(cirq, op.name[1:].upper()) ** (op.params[0] / math.pi)
    if op.name in _named_gates():
        return _named_gates()[op.name]
    return cirq.MatrixGate(op.unitary("big"), name=op.title)


def _moments(gate: Sequence[Operation], wires: Sequence[Any]) -> list[Any]:
    """Cirq has no barrier, so what follows one starts a new moment."""
    runs: list[list[Any]] = [[]]
    for op in gate:
        if op.name == "barrier":
            runs.append([])
        else:
            runs[-1].append(_gate(op).on(*(wires[qubit] for qubit in op.qubits)))
    return [moment for run in runs for moment in require("cirq").Circuit(run)]


def _rounds(schedule: Schedule, qubits: Sequence[Any]) -> Iterator[list[Any]]:
    cirq = require("cirq")
    ancillas = list(map(cirq.LineQubit, schedule.ancillas))
    extractions = map_runs(
        lambda circuit: cirq.Circuit(_operations(_gates.codes(circuit), [*qubits, *ancillas])),
        schedule.extractions,
    )
    for index, extraction in enumerate(extractions):
        measure = cirq.measure(*ancillas, key=f"round{index}")
        yield [*extraction, cirq.Moment(measure), cirq.Moment(cirq.reset_each(*ancillas))]


def write_schedule(schedule: Schedule, start: Any = (), qubits: Sequence[Any] = ()) -> Any:
    """After the circuit `start`, and on line qubits unless others are given."""
    cirq = require("cirq")
    qubits = qubits or list(map(cirq.LineQubit, schedule.wires))
    blocks = (cirq.Circuit(_operations(codes, qubits)) for codes in schedule.blocks.codes())
    parts = schedule.parts(blocks, _moments(schedule.gate, qubits), _rounds(schedule, qubits))
    moments = [moment for part in parts for moment in part]
    return cirq.Circuit([*start, *moments, cirq.Moment(cirq.measure(*qubits, key="c"))])


def moved(circuit: Any, places: Sequence[int], labels: Sequence[Any]) -> Any:
    """A user's circuit with qubit q on line qubit ``places[q]``. They may have `labels`."""
    line = require("cirq").LineQubit
    old = labels or line.range(len(places))
    return circuit.unfreeze().transform_qubits(dict(zip(old, map(line, places), strict=True)))
