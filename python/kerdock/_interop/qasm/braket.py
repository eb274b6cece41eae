"""Braket measures just the qubits that have gates, so shortening must keep that set."""

import math
from collections import deque
from typing import cast

from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qasm.reader import File
from kerdock._interop.text import Body, Place

_GATES = (Role.CLIFFORD, Role.GATE)


def _is_sure(op: Operation, file: File) -> bool:
    """Whether it is a gate that acts on all its qubits. A definition may leave some out."""
    is_unclear = isinstance(op.source, Place) and op.source.head.endswith(b";")
    return op.role in _GATES and not is_unclear and op.label not in file.dialect.defined


def _with_identities(program: Program, file: File, busy: set[int]) -> Program:
    """With an identity on each qubit that has lost its gates. Those that are `busy` have others."""
    given = cast(Body, program.source).operations
    if program.operations is given:
        return program
    own = {q for op in program.operations if _is_sure(op, file) for q in op.qubits} - busy
    staying = {id(op.source) for op in program.operations}
    # For each idle qubit, the first statement that it has lost.
    idle: dict[int, int] = {}
    for op in given:
        if op.role in _GATES and id(op.source) not in staying:
            for qubit in {*op.qubits} - own - busy:
                idle.setdefault(qubit, cast(Place, op.source).statement)
    # The file may have taken the name of the identity for something else.
    identity = program.spell(("id", ())) or program.spell(("rz", (0.0,)))
    waiting, operations = deque(idle), list[Operation]()

    def catch_up(statement: float) -> None:
        while waiting and idle[waiting[0]] <= statement:
            qubit = waiting.popleft()
            operations.extend(gate.within([qubit]) for gate in identity)

    busy |= own
    for op in program.operations:
        if op.role is not Role.CLIFFORD:
            catch_up(cast(Place, op.source).statement)
        blocks = tuple(_with_identities(block, file, busy) for block in op.blocks)
        operations.append(op._replace(blocks=blocks) if blocks else op)
    catch_up(math.inf)
    busy -= own
    return program._replace(operations=operations)


def with_same_outcomes(program: Program, file: File) -> Program:
    given = list(file.program.walk())
    if not any(op.label == "measure" for op in given):
        before, after = (
            {qubit for op in operations if op.role in _GATES for qubit in op.qubits}
            for operations in (given, program.walk())
        )
        if added := after - before:
            raise ValueError(
                f"a gate must be routed through {file.qubits[min(added)]}, which Braket would then "
                "measure too; give that qubit a gate, or measure the others explicitly"
            )
    return _with_identities(program, file, set())
