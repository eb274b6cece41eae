"""Writes a changed program into its OpenQASM file."""

import math
import re
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any, cast

from kerdock._interop.editing import Editor
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qasm.reader import File
from kerdock._interop.text import Body, Place


def _touched(op: Operation, file: File) -> Iterator[int]:
    if op.blocks:
        for block in op.blocks:
            for inner in block.operations:
                yield from _touched(inner, file)
    elif op.qubits is not file.everywhere and op.role is not Role.PAUSE:
        yield from () if op.label in ("declaration", "naming") else op.qubits


def _with_idle_qubits(program: Program, file: File) -> Program:
    """Braket leaves a qubit without any gate out of the outcomes."""
    busy = {qubit for op in program.operations for qubit in _touched(op, file)}
    # For each qubit that is now idle, the first statement that touched it.
    idle: dict[int, int] = {}
    for op in file.program.operations:
        for qubit in set(_touched(op, file)) - busy:
            idle.setdefault(qubit, cast(Place, op.source).statement)
    if not idle:
        return program
    # The file may have taken the name of the identity for something else.
    identity = program.spell(("id", ())) or program.spell(("rz", (0.0,)))
    waiting, operations = deque(idle), list[Operation]()

    def catch_up(statement: float) -> None:
        while waiting and idle[waiting[0]] <= statement:
            qubit = waiting.popleft()
            operations.extend(gate.within([qubit]) for gate in identity)

    for op in program.operations:
        if op.role is not Role.CLIFFORD:
            catch_up(cast(Place, op.source).statement)
        operations.append(op)
    catch_up(math.inf)
    return program._replace(operations=operations)


def _with_phases(program: Program, file: File) -> Program:
    """With the global phase of each body as a statement."""
    if program.operations is cast(Body, program.source).operations:
        return program
    operations = [
        op._replace(blocks=tuple(_with_phases(b, file) for b in op.blocks)) if op.blocks else op
        for op in program.operations
    ]
    if abs(phase := math.remainder(program.phase, math.tau)) > 1e-12 and file.language == "qasm3":
        eighths = round(phase * 4 / math.pi) * math.pi / 4
        head = file.dialect.head("gphase", [eighths if abs(eighths - phase) < 1e-12 else phase])
        operations = [Operation((), head), *operations]
    return program._replace(operations=operations)


def edited(file: File, program: Program) -> bytes:
    comma = "," if re.search(rb"[\]\d],[a-z$]", file.data) else ", "

    def statements(operations: Sequence[Operation], position: Sequence[Any]) -> Iterator[bytes]:
        (start, _), line = position[:2]
        for op in operations:
            for qubit in op.qubits:
                if file.declared_at.get(qubit, 0) > start:
                    raise ValueError(
                        f"line {line}: a gate must be routed through {file.qubits[qubit]}, which "
                        "is declared later; move that declaration up"
                    )
            head = op.source.head if isinstance(op.source, Place) else str(op.source).encode()
            yield (head + comma.join(file.qubits[q] for q in op.qubits).encode()).rstrip() + b";"

    if file.dialect.vendor == "braket":
        program = _with_idle_qubits(program, file)
    return Editor(file.data, statements).edited(_with_phases(program, file))
