"""Refuses a program that does not fit a map or a backend."""

import itertools
from collections.abc import Iterator

from kerdock._interop.device import Device, Edge
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.text import Body, Place

ADVICE = "transpile the circuit for that device first"
UNCONNECTED = "has no path of the coupling map through the qubits of its own circuit or branch"


def qubits_in_use(program: Program) -> Iterator[int]:
    # A statement of OpenQASM that we do not know has every qubit that it may touch.
    is_qasm = program.language != "stim" and isinstance(program.source, Body)
    for op in program.walk():
        is_sure = not is_qasm or op.role is not Role.OPAQUE or op.label == "measure"
        if is_sure and op.role is not Role.BLOCK and "barrier" not in (op.name, op.label):
            yield from op.qubits


def _misfit(op: Operation, edges: set[Edge], device: Device) -> str | None:
    if device.natives is not None and op.qubits[1:] and op.role in (Role.CLIFFORD, Role.GATE):
        pair = tuple(sorted(op.qubits))
        if pair not in edges and (pair in device.edges or pair[::-1] in device.edges):
            return f"on qubits {list(op.qubits)} needs a dead coupler or a faulty qubit"
    if op.fault == UNCONNECTED:
        return f"on qubits {list(op.qubits[:20])} {UNCONNECTED}"
    # Only Qiskit's operations have names that a backend knows.
    if device.natives is not None and not op.stim and op.qubits:
        if fault := device.fault(op.title, op.qubits, op.params, op.unit):
            return f"on qubits {list(op.qubits[:20])} cannot run on the backend, as {fault}"
        if len(op.qubits) > 2:
            return None
    groups = [tuple(op.qubits[place] for place in group) for group in op.joins]
    for group in groups or [op.qubits] * (op.role in (Role.CLIFFORD, Role.GATE)):
        if not edges.issuperset(itertools.combinations(sorted(group), 2)):
            return f"on qubits {list(group[:20])} is not on an edge of the coupling map"
    return None


def refuse_misfits(program: Program, edges: set[Edge], device: Device) -> None:
    for op in program.walk():
        if cause := _misfit(op, edges, device):
            line = f"line {op.source.line}: " if isinstance(op.source, Place) else ""
            advice = "transpile it onto other qubits" if "dead" in cause else ADVICE
            raise ValueError(
                f"{line}{op.stim or op.title} {cause}, and we cannot make it fit; {advice}"
            )
