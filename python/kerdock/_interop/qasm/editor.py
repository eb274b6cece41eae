"""Writes a changed program into its OpenQASM file."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, cast

from kerdock._interop.editing import Editor
from kerdock._interop.program import Operation, Program
from kerdock._interop.qasm.braket import with_same_outcomes
from kerdock._interop.qasm.reader import File
from kerdock._interop.text import Body, Place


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
        program = with_same_outcomes(program, file)
    return Editor(file.data, statements).edited(_with_phases(program, file))
