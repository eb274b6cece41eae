"""Shortens one program, or one block of a loop or branch."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import (
    Device,
    Edge,
    Wires,
    components,
    edges_among,
    path_between,
    undirected,
)
from kerdock._interop.device_gates import words_in
from kerdock._interop.program import Operation, Program, Role, circuit_of, cost_of
from kerdock._programs import rotations
from kerdock._programs.audit import UNCONNECTED
from kerdock._programs.phases import phase_over
from kerdock._programs.spelling import spelled
from kerdock._synthesis.coupling import Coupling
from kerdock._synthesis.options import Synthesis


class Task(NamedTuple):
    """What holds for one body of a program."""

    options: Synthesis
    keep_barriers: bool
    from_zero: bool
    # The gates in which new parts are written.
    device: Device
    # The device's qubit for each of the body's.
    wires: Wires
    # Those of the options' coupling map, if there is one.
    edges: set[Edge] | None
    # Each qubit's neighbours on the map of the whole program.
    neighbours: Mapping[int, Sequence[int]]
    # It gathers the rotations that were merged, as `rotations.merged` gives them, for the check.
    merges: dict[int, int]

    def among(self, wires: Wires) -> Task:
        """For a body on these qubits, numbered by their places."""
        task = self._replace(
            device=self.device.among(wires), wires=tuple(self.wires[wire] for wire in wires)
        )
        if self.edges is None:
            return task
        edges = undirected(edges_among(self.edges, wires))
        options = self.options._replace(coupling=Coupling(len(wires), tuple(sorted(edges))))
        return task._replace(options=options, edges=edges)

    def is_off_map(self, op: Operation) -> bool:
        """Whether it is a Clifford that has to be routed."""
        if self.edges is None or op.role is not Role.CLIFFORD or len(op.qubits) < 2:
            return False
        return op.qubits not in self.edges and op.qubits[::-1] not in self.edges

    def lacks(self, op: Operation) -> bool:
        """Whether it is a Clifford that the device cannot run as it is written."""
        if op.role is not Role.CLIFFORD or not self.device.letters:
            return False
        pairs, wires = self.device.pairs, op.within(self.wires).qubits
        if op.name in ("cx", "ecr") and op.qubits not in pairs and op.qubits[::-1] in pairs:
            return True
        return bool(self.device.fault(op.title, wires, op.params, op.unit))


@functools.cache
def _new(kind: int) -> Operation:
    qubits = range(1 + (kind >= _gates.FIRST_TWO_QUBIT_KIND))
    return Operation((), None, Role.CLIFFORD, (_gates.code(_gates.GATE_NAMES[kind], qubits),))


@functools.lru_cache(maxsize=1024)
def _separate(codes: tuple[int, ...]) -> list[Operation] | None:
    """The one-qubit gates of a Clifford on several qubits, if it has no others."""
    gates = [_new(kind).on(qubits) for kind, qubits in map(_gates.unpack, codes)]
    return None if any(gate.qubits[1:] for gate in gates) else gates


class _Opening:
    """Each wide Clifford as its parts, so that the core sees only gates on one or two qubits."""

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
            is_whole = _are_same(found[at : at + len(parts)], parts)
            result.append(whole if is_whole else found[at])
            at += len(parts) if is_whole else 1
        return result


def _has_pause(op: Operation) -> bool:
    return op.role is Role.PAUSE or any(map(_has_pause, op.parts))


def _are_same(first: Sequence[Operation], second: Sequence[Operation]) -> bool:
    return list(map(id, first)) == list(map(id, second))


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
    return [
        given[each] if isinstance(each, int) else _new(each[0]).on(tuple(each[1])) for each in found
    ]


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
    opening = _Opening(kept, task)
    given, merges = rotations.merged(opening.operations)
    has_cliffords = any(op.role is Role.CLIFFORD for op in given)
    found = _by_the_core(program, given, task) if has_cliffords else given
    fits = not is_routed and not any(map(task.lacks, kept))
    if _are_same(found := opening.closed(found), kept) and fits:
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
    reopened = _Opening(written, task._replace(device=Device()))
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
    if not _are_same(kept, program.operations):
        program = program._replace(operations=kept)
    has_all_qubits = is_block and not program.wires
    return _on_its_own_qubits(program, task) if has_all_qubits else _with_short_gates(program, task)
