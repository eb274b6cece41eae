"""Shortens one program, or one block of a loop or branch."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import (
    Device,
    components,
    path_between,
)
from kerdock._interop.device_gates import words_in
from kerdock._interop.program import Operation, Program, Role, circuit_of, cost_of
from kerdock._programs import rotations
from kerdock._programs.audit import UNCONNECTED
from kerdock._programs.opening import Opening, are_same, new_gate
from kerdock._programs.phases import phase_over
from kerdock._programs.spelling import spelled
from kerdock._programs.task import Task


def _by_the_core(program: Program, given: Sequence[Operation], task: Task) -> list[Operation]:
    """Each of the result is one of those `given`, or a new gate with only its codes."""
    bodies: dict[tuple[int, ...], int] = {}

    def sort(op: Operation) -> int | str:
        if op.role is Role.CLIFFORD:
            return bodies.setdefault(op.codes or (0,), len(bodies))
        return "reset" if op.role is Role.RESET else "diagonal" * op.is_diagonal

    sorts = [(sort(op), op.qubits) for op in given]
    circuits = [_core.Circuit(2, _gates.to_bytes(codes)) for codes in bodies]
    costs = list(map(len, words_in(task.device.letters or program.language)[:24]))
    found = _core.shorten_program(
        program.num_qubits, circuits, sorts, costs, task.from_zero, task.options
    )
    return [given[at] if isinstance(at, int) else new_gate(at[0]).on(tuple(at[1])) for at in found]


def _iswaps(operations: Iterable[Operation]) -> int:
    return sum(op.name == "iswap" for op in operations)


def _with_short_gates(program: Program, task: Task) -> Program:
    """It leaves the blocks alone, and returns the same program if nothing is gained."""
    kept, width = program.operations, program.num_qubits
    is_routed = any(map(task.is_off_map, kept))
    if is_routed:
        # A gate between parts of the map that no path joins stays, for the audit to name.
        parts = components(task.edges or (), range(width))
        kept = [
            op.fenced()._replace(fault=UNCONNECTED)
            if task.is_off_map(op) and cost_of([op])[0] and {*op.qubits} - parts[op.qubits[0]]
            else op
            for op in kept
        ]
    opening = Opening(kept, task)
    given, merges = rotations.merged(opening.operations)
    has_cliffords = any(op.role is Role.CLIFFORD for op in given)
    found = _by_the_core(program, given, task) if has_cliffords else given
    fits = not is_routed and not any(map(task.lacks, kept))
    if are_same(found := opening.closed(found), kept) and fits:
        return program
    written = list(spelled(program, found, task.device))
    # An iSWAP counts as two CX and a CX takes two iSWAPs, so fewer CX can be more gates.
    if fits and task.device.letters and 0 < _iswaps(kept) < _iswaps(written):
        before, after = (circuit_of(each, width).cost() for each in (given, found))
        if after[0] + 3 * after[1] <= before[0] + 3 * before[1]:
            return program
    task.merges.update(merges)
    if program.language != "qasm3":
        return program._replace(operations=written)
    reopened = Opening(written, task._replace(device=Device()))
    phase = opening.phase - reopened.phase + phase_over(given, reopened.operations, width)
    return program._replace(operations=written, phase=phase)


def _on_its_own_qubits(block: Program, task: Task) -> Program:
    """The core's time grows with the qubits, and a block of text has all those of its file."""
    used = {qubit for op in block.operations for qubit in op.qubits}
    for start, *goals in {op.qubits for op in block.operations if task.is_off_map(op)}:
        used.update(*(path_between(task.neighbours, start, goal) for goal in goals))
    if not (wires := tuple(sorted(used))):
        return block
    places = {wire: place for place, wire in enumerate(wires)}
    narrow = block._replace(
        num_qubits=len(wires), operations=[op.within(places) for op in block.operations]
    )
    if (found := _with_short_gates(narrow, task.among(wires))) is narrow:
        return block
    operations = [op.within(wires) for op in found.operations]
    return block._replace(operations=operations, phase=found.phase)


def _with_short_blocks(op: Operation, task: Task) -> Operation:
    task = task._replace(from_zero=False)
    blocks = [shortened(b, task.among(b.wires) if b.wires else task, True) for b in op.blocks]
    if all(new is old for new, old in zip(blocks, op.blocks, strict=True)):
        return op
    # A gate that is routed may touch more qubits than it did.
    inner = (q for b in blocks if not b.wires for found in b.operations for q in found.qubits)
    return op._replace(blocks=tuple(blocks), qubits=tuple(dict.fromkeys([*op.qubits, *inner])))


def shortened(program: Program, task: Task, is_block: bool = False) -> Program:
    """It returns the same program if nothing changes."""
    if program.is_fixed:
        return program
    kept = [
        _with_short_blocks(op, task) if op.blocks else op
        for op in program.operations
        if op.role is not Role.PAUSE or task.keep_barriers
    ]
    if not are_same(kept, program.operations):
        program = program._replace(operations=kept)
    has_all_qubits = is_block and not program.wires
    return _on_its_own_qubits(program, task) if has_all_qubits else _with_short_gates(program, task)
