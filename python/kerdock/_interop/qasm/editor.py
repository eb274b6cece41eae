"""Writes a changed program into the text from which it was read. All else keeps its bytes."""

import bisect
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import cast

from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qasm.reader import Body, Place

_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")


def _statement_of(op: Operation) -> int | None:
    return op.source.statement if isinstance(op.source, Place) else None


def _positions(operations: Sequence[Operation], body: Body) -> list[int]:
    """For each operation, the statement where it is written. Those with one position keep their
    order, and so do any two on one qubit.

    What stays is where it was unless that order forbids it, and a new gate takes the place of one
    that has gone.
    """
    staying, gone = {op.source for op in operations}, defaultdict[int, list[int]](list)
    for op in body.operations:
        for qubit in op.qubits if op.source not in staying else ():
            gone[qubit].append(cast(int, _statement_of(op)))
    # No operation may come after one that follows it on a qubit.
    latest, bounds = [], defaultdict[int, int](lambda: len(body.statements) - 1)
    for op in reversed(operations):
        at, bound = _statement_of(op), min(map(bounds.__getitem__, op.qubits), default=math.inf)
        latest.append(
            int(bound if at is None else min(at, bound) if op.role is Role.CLIFFORD else at)
        )
        bounds.update(dict.fromkeys(op.qubits, latest[-1]))
    first = next(_statement_of(op) or 0 for op in body.operations if op.role is not Role.OPAQUE)
    positions, reached = [], defaultdict[int, int](lambda: -1)
    for op, bound in zip(operations, reversed(latest), strict=True):
        earliest = max(map(reached.__getitem__, op.qubits), default=-1)
        if (wanted := _statement_of(op)) is None:
            free = (
                gone[q][i]
                for q in op.qubits
                if (i := bisect.bisect_left(gone[q], earliest)) < len(gone[q])
            )
            wanted = min(free, default=max(earliest, first))
        positions.append(max(earliest, min(wanted, bound)))
        reached.update(dict.fromkeys(op.qubits, positions[-1]))
    return positions


def _is_whole(run: Sequence[Operation]) -> bool:
    """Whether these are all the parts of one statement, in an order that does the same."""
    places = [op.source for op in run if isinstance(op.source, Place)]
    if (
        len({place.statement for place in places}) != 1
        or not len(places) == len(run) == places[0].parts
    ):
        return False
    qubits = [qubit for op in run for qubit in op.qubits]
    return places == sorted(places) or len(set(qubits)) == len(qubits)


class _Editor:
    def __init__(self, body: Body) -> None:
        self._data, self._names = body.file.data, body.file.qubits
        self._head = body.file.dialect.head
        self._line_end = b"\r\n" if b"\r\n" in self._data else b"\n"
        self._comma = "," if re.search(rb"[\]\d],[a-z$]", self._data) else ", "
        # How many qubits have been declared so far.
        self._declared = len(self._names) * body.file.program.is_placed

    def _statement(self, op: Operation, body: Body, line: int) -> bytes:
        if isinstance(op.source, Place) and op.source.parts == 1:
            start, end = body.statements[op.source.statement][0]
            text = b""
            for block in op.blocks:
                before, after = cast(Body, block.source).span
                text, start = text + self._data[start:before] + self.edited(block), after
            return text + self._data[start:end]
        if (highest := max(op.qubits, default=-1)) >= self._declared:
            raise ValueError(
                f"line {line}: a gate must be routed through {self._names[highest]}, which is "
                "declared later; move that declaration up"
            )
        head = op.source.head if isinstance(op.source, Place) else str(op.source)
        return (
            f"{head}{self._comma.join(self._names[q] for q in op.qubits)}".rstrip().encode() + b";"
        )

    def _texts(self, operations: list[Operation], body: Body, line: int) -> Iterator[bytes]:
        """The statements for the operations that have one position."""
        at = 0
        while at < len(operations):
            op = operations[at]
            count = op.source.parts if isinstance(op.source, Place) else 1
            is_start = at == 0 or _statement_of(operations[at - 1]) != _statement_of(op)
            if count > 1 and is_start and _is_whole(operations[at : at + count]):
                op, at = op.on((), cast(Place, op.source)._replace(parts=1)), at + count - 1
            at += 1
            yield self._statement(op, body, line)

    def edited(self, program: Program) -> bytes:
        body, data = cast(Body, program.source), self._data
        placed = defaultdict[int, list[Operation]](list)
        is_same = [op.source for op in program.operations] == [op.source for op in body.operations]
        positions = (
            map(_statement_of, program.operations)
            if is_same
            else _positions(program.operations, body)
        )
        for op, position in zip(program.operations, positions, strict=True):
            placed[position or 0].append(op)
        if abs(phase := math.remainder(program.phase, math.tau)) > 1e-12:
            staying = {op.source for op in program.operations}
            gone = (
                op
                for op in body.operations
                if op.source not in staying and op.role is not Role.PAUSE
            )
            eighths = round(phase * 4 / math.pi) * math.pi / 4
            head = self._head("gphase", [eighths if abs(eighths - phase) < 1e-12 else phase])
            placed[_statement_of(next(gone, body.operations[-1])) or 0].insert(
                0, Operation((), head)
            )
        pieces, done = [], body.span[0]
        for number, ((start, end), line, qubits, form, _) in enumerate(body.statements):
            self._declared += len(qubits or ()) * (form == "declaration")
            gap, done = data[done:start], end
            before, newline, indent = gap.rpartition(b"\n")
            starts_line = bool(newline) and not indent.strip()
            if texts := list(self._texts(placed.get(number, []), body, line)):
                pieces += [gap, (self._line_end + indent * starts_line).join(texts)]
            elif starts_line and _REST_OF_LINE.match(data, end):
                pieces.append(before.removesuffix(b"\r"))
            else:
                pieces.append(gap)
        return b"".join([*pieces, data[done : body.span[1]]])


def _touched(program: Program) -> set[int]:
    everywhere = cast(Body, program.source).file.everywhere
    acting = (op for op in program.walk() if op.role not in (Role.BLOCK, Role.PAUSE))
    return {
        q
        for op in acting
        if op.qubits is not everywhere and op.label != "declaration"
        for q in op.qubits
    }


def edited(program: Program) -> bytes:
    body = cast(Body, program.source)
    if body.file.dialect.vendor == "braket":
        # Braket leaves a qubit without any gate out of the outcomes.
        (identity,) = program.spell(("id", ()))
        idle = sorted(_touched(body.file.program) - _touched(program))
        program = program._replace(
            operations=[*program.operations, *(identity.within([q]) for q in idle)]
        )
    return _Editor(body).edited(program)
