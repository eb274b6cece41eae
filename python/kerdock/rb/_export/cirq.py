"""A sequence as a Cirq circuit."""

import math
from collections.abc import Iterator
from typing import Any

from kerdock._interop import frameworks
from kerdock._interop import gates as _gates
from kerdock._support.extras import require
from kerdock.rb._parts.layout import Layout, with_rounds
from kerdock.rb._parts.rounds import Places, Round
from kerdock.rb._parts.steps import Step

_NANOSECONDS = {"ps": 1e-3, "ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9}


def _gate(step: Step) -> Any:
    cirq = require("cirq")
    if step.name == "delay":
        if step.unit not in _NANOSECONDS:
            raise ValueError(
                f"Cirq cannot spell the interleaved delay in {step.unit}; give it in ns"
            )
        return cirq.WaitGate(cirq.Duration(nanos=step.params[0] * _NANOSECONDS[step.unit]))
    if step.name in ("rx", "ry", "rz", "rxx", "ryy", "rzz"):
        return getattr(cirq, step.name[1:].upper()) ** (step.params[0] / math.pi)
    if step.name in frameworks.cirq_gates():
        return frameworks.cirq_gates()[step.name]
    return cirq.MatrixGate(step.circuit.clifford.to_unitary("big"), name=step.title)


def _moments(steps: tuple[Step, ...], wires: list[Any]) -> list[Any]:
    """Cirq has no barrier, so what follows one starts a new moment."""
    runs: list[list[Any]] = [[]]
    for step in steps:
        if step.name == "barrier":
            runs.append([])
        else:
            runs[-1].append(_gate(step).on(*(wires[qubit] for qubit in step.qubits)))
    return [moment for run in runs for moment in require("cirq").Circuit(run)]


def _rounds(layout: Layout) -> Iterator[list[Any]]:
    cirq = require("cirq")
    wires = list(map(cirq.LineQubit, layout.wires + layout.ancillas))
    ancillas = wires[layout.width :]

    def extraction(round_: Round, places: Places) -> Any:
        codes = _gates.codes(round_.circuit(places)._native)
        return cirq.Circuit(frameworks.cirq_operations(codes, wires))

    for index, extract in enumerate(layout.rounds(extraction)):
        measure = cirq.measure(*ancillas, key=f"round{index}")
        yield [*extract, cirq.Moment(measure), cirq.Moment(cirq.reset_each(*ancillas))]


def to_cirq(layout: Layout) -> Any:
    cirq = require("cirq")
    wires = list(map(cirq.LineQubit, layout.wires))
    blocks = (
        cirq.Circuit(frameworks.cirq_operations(codes, wires)) for codes in layout.native.codes()
    )
    parts = with_rounds(layout.assembled(blocks, _moments(layout.steps, wires)), _rounds(layout))
    moments = [moment for block in parts for moment in block]
    return cirq.Circuit([*moments, cirq.Moment(cirq.measure(*wires, key="c"))])
