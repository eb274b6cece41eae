"""Writes a changed program into the text from which it was read. All else keeps its bytes."""

import bisect
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import cast

from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.text import Body, Place

_REST_OF_LINE = re.compile(rb"[ \t]*\r?\n")

# It makes statements of new gates, and of parts of old statements. It is also given the statement
# in whose place they will stand.
Writer = Callable[[Sequence[Operation], Sequence[object]], Iterable[bytes]]


def _statement_of(op: Operation) -> int | None:
    return op.source.statement if isinstance(op.source, Place) else None


def _positions(operations: Sequence[Operation], body: Body) -> list[int]:
    """For each operation, the statement where it is written. Those with one position keep their
    order, and so do any two on one qubit.

    What stays is where it was unless that order forbids it, and a new gate takes the place of one
    that has gone.
    """
    staying = {id(op.source) for op in operations}
    gates = [op for op in body.operations if op.role in (Role.CLIFFORD, Role.GATE)]
    lost = [op for op in gates if id(op.source) not in staying]
    vacant = defaultdict[int, list[int]](list)
    for op in lost:
        for qubit in op.qubits:
            vacant[qubit].append(cast(Place, op.source).statement)
    # No operation may come after one that follows it on a qubit.
    last = len(body.statements) - 1
    own, latest, bounds = list(map(_statement_of, operations)), [], dict[int, int]()
    for op, at in zip(reversed(operations), reversed(own), strict=True):
        bound = last if at is None else at
        for qubit in op.qubits if op.role is Role.CLIFFORD else ():
            bound = min(bound, bounds.get(qubit, last))
        bounds.update(dict.fromkeys(op.qubits, bound))
        latest.append(bound)
    first = next((cast(Place, op.source).statement for op in lost or gates), last)
    positions, reached = [], dict[int, int]()
    for op, at, position in zip(operations, own, reversed(latest), strict=True):
        earliest = 0
        for qubit in op.qubits if op.role is Role.CLIFFORD else ():
            earliest = max(earliest, reached.get(qubit, 0))
        if at is None:
            free = (
                vacant[q][i]
                for q in op.qubits
                if (i := bisect.bisect_left(vacant[q], earliest)) < len(vacant[q])
            )
            position = min(position, min(free, default=max(earliest, first)))
        positions.append(max(position, earliest))
        reached.update(dict.fromkeys(op.qubits, positions[-1]))
    return positions


def _is_whole(run: Sequence[Operation]) -> bool:
    """For parts of one statement, whether they are all of it, in an order that does the same."""
    place = run[0].source
    if not isinstance(place, Place) or len(run) != place.parts:
        return False
    if all(cast(Place, op.source).part == part for part, op in enumerate(run)):
        return True
    qubits = [qubit for op in run for qubit in op.qubits]
    return len(set(qubits)) == len(qubits)


class Editor:
    def __init__(self, data: bytes, write: Writer) -> None:
        self._data, self._write = data, write
        self.line_end = b"\r\n" if b"\r\n" in data else b"\n"

    def _kept(self, op: Operation, body: Body) -> bytes:
        start, end = body.statements[cast(Place, op.source).statement][0]
        pieces = []
        for block in op.blocks:
            before, after = cast(Body, block.source).span
            pieces += [self._data[start:before], self.edited(block)]
            start = after
        return b"".join([*pieces, self._data[start:end]])

    def _texts(self, operations: list[Operation], body: Body, position: int) -> Iterator[bytes]:
        """The statements for the operations that have one position."""
        loose: list[Operation] = []
        for _, group in itertools.groupby(operations, _statement_of):
            if _is_whole(run := list(group)):
                yield from self._write(loose, body.statements[position]) if loose else ()
                yield self._kept(run[0], body)
                loose = []
            else:
                loose += run
        yield from self._write(loose, body.statements[position]) if loose else ()

    def edited(self, program: Program) -> bytes:
        body, data = cast(Body, program.source), self._data
        if program.operations is body.operations:
            return data[slice(*body.span)]
        placed = defaultdict[int, list[Operation]](list)
        positions = _positions(program.operations, body)
        for op, position in zip(program.operations, positions, strict=True):
            placed[position].append(op)
        pieces, done = list[bytes](), body.span[0]
        for number, ((start, end), *_) in enumerate(body.statements):
            line_start = data.rfind(b"\n", max(done - 1, 0), start) + 1
            starts_line = bool(line_start or not done) and not data[line_start:start].strip()
            if number in placed:
                between = self.line_end + (data[line_start:start] if starts_line else b"")
                pieces += data[done:start], between.join(self._texts(placed[number], body, number))
                # In Stim another statement may share its line with a brace, but not with a gate.
                has_lost_brace = data.endswith(b"}", 0, end) and not pieces[-1].endswith(b"}")
                if has_lost_brace and not _REST_OF_LINE.match(data, end):
                    pieces.append(self.line_end)
            elif starts_line and (rest := _REST_OF_LINE.match(data, end)):
                pieces.append(data[done:line_start])
                end = rest.end()
            else:
                pieces.append(data[done:start])
            done = end
        return b"".join([*pieces, data[done : body.span[1]]])
