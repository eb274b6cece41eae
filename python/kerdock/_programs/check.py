"""Proves that a program, as it is read back from what was written, equals the input.

This compares the fences, and lists the steps for the core's `check` module, which does the rest.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from kerdock import _core
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.text import Place
from kerdock._support.faults import OwnFaultError


class Check(NamedTuple):
    # What two fences have in common if they are the same.
    identity: Callable[[Operation], object]
    keep_barriers: bool
    # By the id of its source, each rotation that the search says it has merged, with how many of
    # them end there. The core verifies that claim.
    merges: Mapping[int, int]

    def _add(
        self, operations: Iterable[Operation], steps: list[object], fences: list[Operation]
    ) -> None:
        for op in operations:
            if op.role is Role.CLIFFORD and op.parts:
                self._add((part.within(op.qubits) for part in op.parts), steps, fences)
            elif op.role is Role.CLIFFORD:
                steps.append((op.codes, op.qubits))
            elif op.matrix is not None and id(op.source) in self.merges:
                entries = [(entry.real, entry.imag) for entry in op.matrix.ravel().tolist()]
                steps.append((entries, op.qubits[0], self.merges[id(op.source)]))
            elif op.role is Role.PAUSE and not self.keep_barriers:
                continue
            elif op.qubits or op.label != "gphase":
                steps.append(None)
                fences.append(op)

    def run(self, given: Program, written: Program, from_zero: bool, inside: str = "") -> None:
        steps: tuple[list[object], list[object]] = [], []
        old, new = list[Operation](), list[Operation]()
        self._add(given.operations, steps[0], old)
        self._replace(merges={})._add(written.operations, steps[1], new)

        def where(place: int) -> str:
            if place >= len(old):
                return f"the end{inside}"
            op = old[place]
            if isinstance(op.source, Place):
                return f"{op.stim or op.title} on line {op.source.line}"
            return f"{op.title} on qubits {list(op.qubits[:20])}, which is fence {place}{inside}"

        for place, (a, b) in enumerate(itertools.zip_longest(old, new)):
            if a is None or b is None or self.identity(a) != self.identity(b):
                raise OwnFaultError(f"what should have stayed has changed at {where(place)}")
        if any(steps[0]) or any(steps[1]):
            fences = [(op.qubits, op.is_diagonal, op.role is Role.RESET) for op in old]
            if found := _core.find_difference(given.num_qubits, steps, fences, from_zero):
                place, qubit = found
                raise OwnFaultError(f"it differs from the input on qubit {qubit} at {where(place)}")
        for place, (a, b) in enumerate(zip(old, new, strict=True)):
            # A fixed block is part of the identity.
            for first, second in zip(a.blocks, b.blocks, strict=True) if a.blocks else ():
                if not first.is_fixed:
                    self.run(first, second, False, f" in {where(place)}")
