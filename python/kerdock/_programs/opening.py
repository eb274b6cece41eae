"""Opens a body's Cliffords into gates on one or two qubits, which is all that the core takes."""

import functools
from collections.abc import Iterable, Sequence

from kerdock._interop import gates as _gates
from kerdock._interop.program import Operation, Role
from kerdock._programs.task import Task


@functools.cache
def new_gate(kind: int) -> Operation:
    qubits = range(1 + (kind >= _gates.FIRST_TWO_QUBIT_KIND))
    return Operation((), None, Role.CLIFFORD, (_gates.code(_gates.GATE_NAMES[kind], qubits),))


@functools.lru_cache(maxsize=1024)
def _separate(codes: tuple[int, ...]) -> list[Operation] | None:
    """The one-qubit gates of a Clifford on several qubits, if it has no others."""
    gates = [new_gate(kind).on(qubits) for kind, qubits in map(_gates.unpack, codes)]
    return None if any(gate.qubits[1:] for gate in gates) else gates


class Opening:
    """The operations with each wide Clifford as its parts, and the way back."""

    def __init__(self, operations: Iterable[Operation], task: Task) -> None:
        self._task = task
        # By the id of its first part, each gate that could stay whole, with all its parts.
        self._wholes: dict[int, tuple[Operation, list[Operation]]] = {}
        self.operations: list[Operation] = []
        # The angle by which the gates that were opened lead their parts.
        self.phase = 0.0
        for op in operations:
            start = len(self.operations)
            self._add(op)
            if op.parts and not task.is_off_map(op) and not task.lacks(op):
                parts = self.operations[start:]
                if parts and (task.keep_barriers or not any(map(_has_pause, op.parts))):
                    self._wholes[id(parts[0])] = op, parts

    def _add(self, op: Operation) -> None:
        parts: Sequence[Operation] | None = None
        if op.role is Role.CLIFFORD and (op.parts or len(op.qubits) > 1):
            parts = op.parts or _separate(op.codes)
        if parts is not None:
            self.phase += op.phase
            for part in parts:
                self._add(part.within(op.qubits))
        elif op.role is not Role.PAUSE or self._task.keep_barriers:
            # A gate that the device lacks loses its source, so that it is spelled anew.
            self.operations.append(op.on(op.qubits) if self._task.lacks(op) else op)

    def closed(self, found: list[Operation]) -> list[Operation]:
        """With each gate whole again whose parts still follow one another."""
        if not self._wholes:
            return found
        result, at = [], 0
        while at < len(found):
            whole, parts = self._wholes.get(id(found[at]), (found[at], [found[at]]))
            is_whole = are_same(found[at : at + len(parts)], parts)
            result.append(whole if is_whole else found[at])
            at += len(parts) if is_whole else 1
        return result


def _has_pause(op: Operation) -> bool:
    return op.role is Role.PAUSE or any(map(_has_pause, op.parts))


def are_same(first: Sequence[Operation], second: Sequence[Operation]) -> bool:
    return list(map(id, first)) == list(map(id, second))
