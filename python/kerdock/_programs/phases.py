"""The global phase between two lists of operations that differ only in their Cliffords."""

import math
from collections.abc import Iterable

from kerdock import _core
from kerdock._interop.program import Operation, Role, circuit_of


def _cliffords(operations: Iterable[Operation], width: int) -> tuple[list[Operation], int]:
    """The Cliffords alone, and their number of qubits. A qubit that is reset becomes a new one."""
    wires, used, found = list(range(width)), set[int](), []
    for op in operations:
        if op.role is Role.CLIFFORD:
            found.append(op.within(wires))
            used.update(found[-1].qubits)
        elif op.role is Role.RESET:
            for qubit in op.qubits:
                if wires[qubit] in used:
                    wires[qubit], width = width, width + 1
    return found, width


def phase_over(first: Iterable[Operation], second: Iterable[Operation], width: int) -> float:
    """The angle by which the first leads the second. Both take |0…0> to the same state."""
    (leading, size), (following, other_size) = _cliffords(first, width), _cliffords(second, width)
    if (size := max(size, other_size)) > _core.MAX_QUBITS:
        # After so many resets the phase means nothing, and could not be followed.
        return 0.0
    eighths = circuit_of(leading, size).phase_over(circuit_of(following, size))
    angles = [op.phase for op in leading] + [-op.phase for op in following]
    return math.fsum(angles) + math.pi / 4 * eighths
