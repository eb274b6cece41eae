"""Reads OpenQASM into operations that know their statements. The core scans the text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from kerdock import _core
from kerdock._interop.device import Wires
from kerdock._interop.program import Operation, Program, Role, places_of
from kerdock._interop.qasm.dialects import Dialect
from kerdock._interop.qasm.gates import Gate, Table
from kerdock._interop.standard import SHAPES, Letter
from kerdock._interop.text import Body, Place, Span

# Its span and line, the qubits that it may touch or None for all, its form, and what that form has:
# a call its gate, its runs of qubits and where its operands start, a measurement its qubits in
# order, and a loop or branch its blocks.
Statement = tuple[Span, int, Wires | None, str, Any]

# The most gates that a file's calls may come to, of those that are more than one.
MAX_OPENED = 10**6
# Stim has none of these words, and no operand such as q[0] or $0 before a comma or a semicolon.
_MARK = re.compile(
    r"^[ \t]*(?:OPENQASM|qreg|qubit|include|gate|def|defcal|const|creg|bit|input)\b"
    r"|^[^#\n]*?(?:\$\d+|\w\[\d+\])[ \t]*[,;]",
    re.MULTILINE,
)
_ROLES = {"reset": Role.RESET, "barrier": Role.PAUSE, "delay": Role.PAUSE, "unclear": Role.GATE}
_PHASE = re.compile(rb"gphase\b")
_BRAKETS_GATE = re.compile(rb"pragma[ \t]+braket[ \t]+unitary[^\n]*\)[^\n,)]*,[^\n)]*(?m:$)")
_PRELUDE = re.compile(rb"(?:include|gate|const)\b")


def is_qasm(text: str) -> bool:
    return bool(_MARK.search(text))


def _opened_length(statements: Sequence[Statement], gates: Table) -> int:
    total = 0
    for _, _, _, form, detail in statements:
        if form == "call" and (length := len(detail[1]) * gates[detail[0]].length) > 1:
            total += length
        elif form == "blocks":
            total += sum(_opened_length(block[1], gates) for block in detail)
    return total


class File:
    """If it `keeps_barriers`, a box with a duration is fixed. `opens_all` is as for `Table`.

    A file that is an edit of an `earlier` one is read with the same limits.
    """

    # Only Stim has long files of plain gates that the core reads by itself.
    plain = None
    keeps_joins = False

    def __init__(
        self,
        data: bytes,
        keeps_barriers: bool = True,
        opens_all: bool = False,
        earlier: File | None = None,
    ) -> None:
        found = _core.scan_qasm(data)
        version, includes, self.qubits, is_physical, entries, defined, declared = found[:7]
        self.statements: list[Statement] = found[7]
        is_fixed, self.doubt = found[8:]
        if self.doubt is None and (pragma := _BRAKETS_GATE.search(data)):
            line = data.count(b"\n", 0, pragma.start()) + 1
            self.doubt = f"line {line}: the pragma of a unitary joins qubits"
        self.data, self.language, self._keeps_barriers = data, f"qasm{version}", keeps_barriers
        called = {entry[0] for entry in entries}
        self.dialect = Dialect(version, includes, dict(defined), declared, called, self._own_gate)
        self.everywhere = tuple(range(len(self.qubits)))
        # For each qubit, the byte at which it is declared.
        self.declared_at: dict[int, int] = {}
        self._known: dict[object, Gate] = earlier._known if earlier else {}
        self._gates = Table(entries, self.dialect, opens_all, self._known)
        self._opens: bool = (
            earlier._opens
            if earlier
            else _opened_length(self.statements, self._gates) <= MAX_OPENED
        )
        is_fixed |= not self.dialect.can_write
        program = self._program((0, len(data)), self.statements, is_fixed)
        self.program = program._replace(is_placed=is_physical)

    def reread(self, data: bytes) -> File:
        return File(data, self._keeps_barriers, earlier=self)

    def _own_gate(self, letter: Letter) -> Operation | None:
        """The file's definition of a standard gate with these angles, if it is that gate."""
        texts = [f"OPENQASM {self.language[-1]}.0;".encode()]
        for (start, end), _, _, form, _ in self.statements:
            if form == "call":
                break
            if _PRELUDE.match(self.data, start):
                texts.append(self.data[start:end])
        head, qubits = self.dialect.head(*letter), tuple(range(SHAPES[letter[0]][0]))
        operands = ", ".join(f"kerdock_trial[{qubit}]" for qubit in qubits)
        texts.append(f"qreg kerdock_trial[2]; {head}{operands};".encode())
        op = File(b"\n".join(texts)).program.operations[-1]
        return op.on(qubits, head) if (op.name, op.role) == (letter[0], Role.CLIFFORD) else None

    def _calls(self, number: int, statement: Statement) -> list[Operation]:
        (start, end), line, qubits, _, (index, runs, operands) = statement
        gate, head = self._gates[index], self.data[start:operands]
        if gate.error:
            raise ValueError(f"line {line}: {gate.error}")
        if len(runs) == 1 and not gate.parts:
            return [gate.op.on(runs[0], Place(number, line, head))]
        if not self._opens or not runs:
            place = Place(number, line, self.data[start:end])
            joins = places_of(runs, qubits or ()) if gate.op.qubits[1:] else ()
            role = Role.GATE if joins else Role.OPAQUE
            return [Operation(qubits or (), place, role, label=gate.op.title, joins=joins)]
        found = [op for run in runs for op in gate.opened(run)]
        operations = []
        for part, op in enumerate(found):
            own = str(op.source).encode() if gate.parts else head
            # The core sorts the qubits of a barrier, which is how this one would be read back.
            wires = tuple(sorted(op.qubits)) if op.role is Role.PAUSE else op.qubits
            operations.append(op.on(wires, Place(number, line, own, part, len(found))))
        return operations

    def _compound(self, number: int, statement: Statement, qubits: Wires) -> Operation:
        (start, end), line, _, _, detail = statement
        blocks, outside = [], []
        for span, inner, is_fixed, is_timed in detail:
            block = self._program(span, inner, is_fixed)
            if is_timed and self._keeps_barriers and not is_fixed:
                block = block._replace(is_fixed=True, is_timed=True)
            blocks.append(block)
            if not blocks[-1].is_fixed:
                outside.append(self.data[start : span[0]])
                start = span[1]
        place = Place(number, line, b"".join([*outside, self.data[start:end]]))
        return Operation(qubits, place, Role.BLOCK, label="block", blocks=tuple(blocks))

    def _program(self, span: Span, statements: Sequence[Statement], is_fixed: bool) -> Program:
        operations: list[Operation] = []
        has_gates = False
        for number, statement in enumerate(statements):
            (start, end), line, qubits, form, detail = statement
            has_gates |= form in ("call", "blocks", "unclear")
            if form == "call":
                operations += self._calls(number, statement)
                continue
            qubits = self.everywhere if qubits is None else qubits
            if form == "blocks":
                operations.append(self._compound(number, statement, qubits))
                continue
            head = b"barrier " if form == "barrier" else self.data[start:end]
            if form == "declaration":
                self.declared_at |= dict.fromkeys(qubits, start)
                # A gate must stay after the declaration of its qubits. At the top it always does.
                qubits = qubits if has_gates else ()
            label = detail if form == "unclear" else "gphase" if _PHASE.match(head) else form
            role = _ROLES.get(form, Role.OPAQUE)
            operations.append(Operation(qubits, Place(number, line, head), role, label=label))
        return Program(
            len(self.qubits) or 1,
            operations,
            self.language,
            Body(span, statements, operations),
            spell=self.dialect.spell,
            is_fixed=is_fixed,
        )
