"""Where the operations of a program stand in the text from which it was read."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from kerdock._interop.program import Operation, Role

# The first byte of something, and the byte after its last.
Span = tuple[int, int]


class Place(NamedTuple):
    """The source of an operation: which statement of its body it is, or which part of that."""

    statement: int
    line: int
    # For a gate, its call without the qubits. Otherwise all its text that shortening must keep.
    head: bytes
    part: int = 0
    parts: int = 1
    # For a gate of Stim, its targets as they were written.
    targets: bytes = b""


class Body(NamedTuple):
    """The source of a program or a block."""

    span: Span
    # Each starts with its span and its line.
    statements: Sequence[Sequence[Any]]
    # What was read, before any change.
    operations: Sequence[Operation]


def identity(op: Operation) -> object:
    """What two fences have in common if they are the same."""
    place = cast(Place, op.source)
    # The qubits of these follow from other statements, which may have been shortened. The text of
    # Stim names its own.
    is_indirect = op.role is Role.BLOCK or op.label in ("naming", "declaration") or op.stim
    return place.head, place.targets, () if is_indirect else op.qubits
