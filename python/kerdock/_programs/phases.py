"""The global phase between two lists of operations that differ only in their Cliffords."""

import math
from collections.abc import Iterable

from kerdock._interop.program import Operation, Role, circuit_of


def _cliffords(operations: Iterable[Operation]) -> tuple[list[Operation], list[tuple[int, int]]]:
    """The Cliffords alone, and for each reset the number of gates before it and its qubit."""
    cliffords, resets, count = [], list[tuple[int, int]](), 0
    for op in operations:
        if op.role is Role.CLIFFORD:
            cliffords.append(op)
            count += len(op.codes or ())
        elif op.role is Role.RESET:
            resets += ((count, qubit) for qubit in op.qubits)
    return cliffords, resets


def phase_over(first: Iterable[Operation], second: Iterable[Operation], width: int) -> float:
    """The angle by which the first leads the second. Both take |0…0> to the same state."""
    (leading, resets), (following, other_resets) = _cliffords(first), _cliffords(second)
    circuits = circuit_of(leading, width), circuit_of(following, width)
    eighths = circuits[0].phase_over(circuits[1], [resets, other_resets])
    angles = [op.phase for op in leading] + [-op.phase for op in following]
    return math.fsum(angles) + math.pi / 4 * eighths
