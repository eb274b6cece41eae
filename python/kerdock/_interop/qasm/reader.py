"""Reads OpenQASM into operations that know their statements. The core scans the text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kerdock import _core
from kerdock._interop.device import Wires
from kerdock._interop.program import (
    NotCliffordError,
    Operation,
    Program,
    Role,
    circuit_of,
    composite,
    of_matrix,
    refusal,
    standard,
)
from kerdock._interop.qasm.dialects import Dialect
from kerdock._interop.standard import QUARTER, SHAPES, controlled, matrix_of
from kerdock._support.arguments import Dense

Span = tuple[int, int]
# Its span and line, the qubits that it may touch or None for all, its form, and what that form has:
# a call its gate, its runs of qubits and where its operands start, and a loop or branch its blocks.
Statement = tuple[Span, int, Wires | None, str, Any]

# How many more gates than it has statements a file may come to, once definitions are opened.
MAX_OPENED = 10**6
_KEYWORD = re.compile(
    r"^[ \t]*(?:OPENQASM|qreg|qubit|include|gate|def|defcal|const)\b", re.MULTILINE
)
_MODIFIERS = ("inv", "pow", "ctrl", "negctrl")
_ROLES = {"reset": Role.RESET, "barrier": Role.PAUSE, "delay": Role.PAUSE, "unclear": Role.GATE}


class Place(NamedTuple):
    """The source of an operation: which statement of its body it is, or which part of that."""

    statement: int
    line: int
    # For a gate, its call without the qubits.
    head: str = ""
    part: int = 0
    parts: int = 1


class Body(NamedTuple):
    """The source of a program or a block."""

    file: File
    span: Span
    statements: Sequence[Statement]
    # What was read, before any change.
    operations: Sequence[Operation]


def is_qasm(text: str) -> bool:
    return bool(_KEYWORD.search(text))


def equal_but_for_phase(a: Dense, b: Dense) -> bool:
    return a.shape == b.shape and np.abs(a * np.vdot(a, b) / len(a) - b).max() < 1e-11


def _modified(name: str, angles: Sequence[float], size: int, base: Dense) -> Dense | None:
    if name in ("ctrl", "negctrl"):
        return controlled(base, name == "ctrl") if size == len(base) == 2 else None
    if (power := angles[0] if name == "pow" else -1.0).is_integer() and abs(power) <= 1000:
        return np.linalg.matrix_power(base, int(power))
    # The angle of -1 is taken as π, whatever its rounding.
    turns = np.angle(base.diagonal() * np.exp(-1e-9j)) + 1e-9
    return (
        np.diag(np.exp(1j * power * turns))
        if np.allclose(abs(base.diagonal()), 1, 0, 1e-15)
        else None
    )


class File:
    """With `opens_all`, each definition on more than two qubits is opened, and no gate is fixed."""

    def __init__(self, data: bytes, opens_all: bool = False) -> None:
        version, includes, self.qubits, is_physical, table, defined, declared, statements = (
            _core.scan_qasm(data)
        )
        self.data, self.language, self._opens_all = data, f"qasm{version}", opens_all
        self.dialect, self.declared = Dialect(version, includes, dict(defined), declared), declared
        self.everywhere = tuple(range(len(self.qubits)))
        self._left = MAX_OPENED
        # Each different gate with its head as its source, and the parts of those that are opened.
        self._gates: list[Operation] = []
        self._parts: list[tuple[list[tuple[int, Wires]], int] | None] = []
        # The gates whose phase differs between the specification and Qiskit, which a control shows.
        self._doubtful: set[int] = set()
        self._misfits: dict[int, str] = {}
        self.has_closed_definitions = False
        for entry in table:
            self._gates.append(self._gate(*entry))
        self.program = self._program((0, len(data)), statements, False)
        self.program = self.program._replace(is_placed=is_physical)

    def _gate(self, word: str, angles: list[float] | None, size: int, parts: Any) -> Operation:
        index, head = len(self._gates), self.dialect.head(word, angles or ())
        given = [self._gates[at].on(tuple(qubits)) for at, qubits in parts or ()]
        unknown = Operation(tuple(range(size)), head, Role.GATE, label=word)
        self._parts.append(None)
        if any(at in self._doubtful for at, _ in parts or ()) or (
            word in ("u2", "u3") or (word == "U" and angles and angles[0])
        ):
            self._doubtful.add(index)
        if parts is None:
            self.has_closed_definitions |= word in self.dialect.defined
            return self._named(word, angles, unknown)
        if word in _MODIFIERS and word not in self.dialect.defined:
            base, head = given[0].matrix, f"{head}@ {self._gates[parts[0][0]].source}"
            is_doubtful = "ctrl" in word and index in self._doubtful
            matrix = (
                None if base is None or is_doubtful else _modified(word, angles or (), size, base)
            )
            found = unknown if matrix is None else of_matrix(matrix)
            return found._replace(source=head, label=head.strip())
        op = composite(size, given)._replace(source=head, label=word)
        if op.parts or (self._opens_all and size > 2):
            count = sum((self._parts[at] or ((), 1))[1] for at, _ in parts)
            self._parts[index] = (
                ([(at, tuple(qubits)) for at, qubits in parts], count) if count else None
            )
        is_like = SHAPES.get(word) == (size, len(angles or ()))
        if (
            is_like
            and op.matrix is not None
            and equal_but_for_phase(matrix_of(word, angles or ()), op.matrix)
        ):
            # Qiskit writes a device's gate with a definition, which counts as that one gate.
            known = standard(word, tuple(angles or ()))
            op = of_matrix(op.matrix)._replace(source=head, name=word, params=known.params)
            self.dialect.learn(word, op)
        return op._replace(parts=())

    def _named(self, word: str, angles: list[float] | None, unknown: Operation) -> Operation:
        """A gate that the file does not define."""
        name, size = self.dialect.meanings.get(word, ""), len(unknown.qubits)
        if word == "gphase" and not size and angles:
            return unknown._replace(role=Role.OPAQUE, codes=(), phase=sum(angles))
        if word == "barrier":
            return unknown._replace(role=Role.PAUSE, codes=(), name=word)
        if (
            word == "ZZ"
            and self.dialect.vendor == "quantinuum"
            and word not in self.dialect.defined
        ):
            name, angles = "rzz", [QUARTER]
        if name not in SHAPES:
            return unknown._replace(label=name or word)
        if SHAPES[name] != (size, SHAPES[name][1] if angles is None else len(angles)):
            self._misfits[len(self._gates)] = "{} takes {} qubit(s) and {} angle(s)".format(
                word, *SHAPES[name]
            )
            return unknown
        if angles is None:
            return unknown._replace(name=name)
        op = standard(name, tuple(angles))._replace(source=unknown.source)
        self.dialect.learn(word, op)
        return op

    def _opened(self, index: int, qubits: Wires, head: str | None = None) -> Iterator[Operation]:
        """A gate on these qubits, or its parts, each with its head as its source."""
        gate, parts = self._gates[index], self._parts[index]
        if parts is None:
            yield gate.on(qubits, head or gate.source)
            return
        for at, places in parts[0]:
            yield from self._opened(at, tuple(qubits[place] for place in places))

    def _calls(self, number: int, statement: Statement) -> list[Operation]:
        (start, _), line, _, _, (index, runs, operands) = statement
        gate, parts = self._gates[index], self._parts[index]
        if index in self._misfits:
            raise ValueError(f"line {line}: {self._misfits[index]}")
        if parts is None and len(runs) == 1:
            return [gate.on(runs[0], Place(number, line))]
        self._left -= len(runs) * (parts[1] if parts else 1)
        if self._left < 0 or not runs:
            qubits = statement[2] or ()
            return [Operation(qubits, Place(number, line), Role.GATE, label=gate.title)]
        head = self.data[start:operands].decode(errors="replace")
        found = [op for run in runs for op in self._opened(index, run, head)]
        return [
            op.on(op.qubits, Place(number, line, str(op.source), part, len(found)))
            for part, op in enumerate(found)
        ]

    def _program(self, span: Span, statements: Sequence[Statement], is_fixed: bool) -> Program:
        operations: list[Operation] = []
        has_gates = False
        for number, statement in enumerate(statements):
            _, line, qubits, form, detail = statement
            has_gates |= form in ("call", "blocks", "unclear")
            if form == "call":
                operations += self._calls(number, statement)
                continue
            # A gate must stay after the declaration of its qubits, which at the top it always does.
            qubits = (
                self.everywhere if qubits is None else qubits * (has_gates or form != "declaration")
            )
            op = Operation(qubits, Place(number, line), _ROLES.get(form, Role.OPAQUE), label=form)
            if form == "blocks":
                blocks = (
                    self._program(at, inner, is_fixed or fixed) for at, inner, fixed in detail
                )
                op = op._replace(role=Role.BLOCK, blocks=tuple(blocks))
            operations.append(op._replace(label=detail) if form == "unclear" else op)
        if is_fixed and not self._opens_all:
            roles = {Role.CLIFFORD: Role.GATE, Role.PAUSE: Role.OPAQUE}
            operations = [
                op._replace(role=roles.get(op.role, op.role), matrix=None) for op in operations
            ]
        source = Body(self, span, statements, operations)
        return Program(
            len(self.qubits) or 1, operations, self.language, source, spell=self.dialect.spell
        )


def read_circuit(file: File) -> _core.Circuit:
    """For a file of Clifford gates alone."""
    acting = (op for op in file.program.operations if op.qubits and op.label != "declaration")
    for position, op in enumerate(acting):
        if op.codes is None and op.role is not Role.PAUSE:
            place: Any = op.source
            if op.role is not Role.GATE:
                op = op._replace(label="a statement", fault="it is no gate")
            where = f"instruction {position}, counting from 0, on line {place.line}"
            raise NotCliffordError(refusal(op, where))
    return circuit_of(file.program.operations, file.program.num_qubits)
