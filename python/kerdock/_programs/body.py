"""Shortens one program, or one block of a loop or branch."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kerdock import _core
from kerdock._interop import gates as _gates
from kerdock._interop.device import Device, Wires, components, edges_among, undirected
from kerdock._interop.device_gates import native_codes, words_in
from kerdock._interop.program import Operation, Program, Role, circuit_of
from kerdock._programs import rotations
from kerdock._programs.phases import phase_over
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

    def inside(self, wires: Wires) -> Task:
        """For a block on these qubits, or on the same ones if none are given."""
        task, coupling = self._replace(from_zero=False), self.options.coupling
        if wires and coupling is not None:
            edges = tuple(sorted(undirected(edges_among(coupling.edges, wires))))
            task = task._replace(
                options=task.options._replace(coupling=Coupling(len(wires), edges))
            )
        outer = tuple(self.wires[wire] for wire in wires)
        return task._replace(device=self.device.among(wires), wires=outer) if wires else task

    def lacks(self, op: Operation) -> bool:
        """Whether it is a Clifford that the device cannot run as it is written."""
        if op.role is not Role.CLIFFORD or not self.device.letters:
            return False
        pairs, wires = self.device.pairs, op.within(self.wires).qubits
        if op.name in ("cx", "ecr") and op.qubits not in pairs and op.qubits[::-1] in pairs:
            return True
        return bool(self.device.fault(op.title, wires, op.params, op.unit))


def _short_block(block: Program, task: Task) -> Program:
    """A block cannot route through qubits that it lacks, so a gate that needs them stays."""
    if block.wires and task.options.coupling is not None:
        parts = components(task.options.coupling.edges, range(len(block.wires)))
        operations = [
            op._replace(role=Role.GATE, matrix=None)
            if op.role is Role.CLIFFORD and not parts[op.qubits[0]].issuperset(op.qubits)
            else op
            for op in block.operations
        ]
        block = block._replace(operations=operations)
    return shortened(block, task)


def _with_short_blocks(op: Operation, task: Task) -> Operation:
    blocks = tuple(_short_block(block, task.inside(block.wires)) for block in op.blocks)
    # A gate that is routed may touch more qubits than it did.
    inner = (q for b in blocks if not b.wires for found in b.operations for q in found.qubits)
    return op._replace(blocks=blocks, qubits=tuple(dict.fromkeys([*op.qubits, *inner])))


def _opened(
    operations: Iterable[Operation], task: Task, phases: list[float]
) -> Iterator[Operation]:
    """With each wide Clifford as its parts, whose global phase is added to `phases`.

    A gate that the device lacks loses its source, so that it is spelled anew.
    """
    for op in operations:
        if op.role is Role.CLIFFORD and op.parts:
            phases.append(op.phase)
            yield from _opened((part.within(op.qubits) for part in op.parts), task, phases)
        elif op.role is not Role.PAUSE or task.keep_barriers:
            yield op.on(op.qubits) if task.lacks(op) else op


def _by_the_core(program: Program, given: Sequence[Operation], task: Task) -> list[Operation]:
    """Each of the result is one of those `given`, or a new gate with only its codes."""
    bodies: dict[tuple[int, ...], int] = {}

    def sort(op: Operation) -> int | str:
        if op.role is Role.CLIFFORD:
            return bodies.setdefault(op.codes or (0,), len(bodies))
        return "reset" if op.role is Role.RESET else "diagonal" * rotations.is_diagonal(op)

    sorts = [(sort(op), op.qubits) for op in given]
    circuits = [_core.Circuit(2, _gates.to_bytes(codes)) for codes in bodies]
    costs = list(map(len, words_in(task.device.letters or program.language)[:24]))
    found = _core.shorten_program(
        program.num_qubits, circuits, sorts, costs, task.from_zero, task.options
    )
    return [
        given[each] if isinstance(each, int) else _new(each[0]).on(tuple(each[1])) for each in found
    ]


@functools.cache
def _new(kind: int) -> Operation:
    qubits = range(1 + (kind >= _gates.FIRST_TWO_QUBIT_KIND))
    return Operation((), None, Role.CLIFFORD, (_gates.code(_gates.GATE_NAMES[kind], qubits),))


def spelled(
    program: Program, operations: Iterable[Operation], device: Device
) -> Iterator[Operation]:
    """With each new Clifford in gates that the program's writer has, which are a device's if it
    has `letters`."""
    words, spell = words_in(device.letters or program.language), functools.cache(program.spell)

    @functools.cache
    def gates(code: int) -> list[Operation]:
        kind, qubits = _gates.unpack(code)
        return [op.within(qubits) for letter in words[kind] for op in spell(letter)]

    def codes(run: Iterable[Operation]) -> list[int]:
        return [code for code in _gates.codes(circuit_of(run, program.num_qubits)) if code & 0xFF]

    def is_new(op: Operation) -> bool:
        return op.role is Role.CLIFFORD and op.source is None

    # On a device, the core chooses the one-qubit gates of a whole stretch for the fewest pulses.
    key = (lambda op: op.role is Role.CLIFFORD) if device.letters else is_new
    for run in (list(run) for _, run in itertools.groupby(operations, key)):
        if not any(map(is_new, run)):
            yield from run
            continue
        stretch = codes(run)
        if device.letters:
            pairs = device.gates_on({at for _, at in map(_gates.unpack, stretch) if len(at) == 2})
            circuit = _core.Circuit(program.num_qubits, _gates.to_bytes(stretch))
            (stretch,) = native_codes(_core.CircuitList([circuit]), pairs)
        yield from itertools.chain.from_iterable(map(gates, stretch))


def _iswaps(operations: Iterable[Operation]) -> int:
    return sum(op.name == "iswap" for op in operations)


def shortened(program: Program, task: Task) -> Program:
    width, phases = program.num_qubits, list[float]()
    kept = [
        _with_short_blocks(op, task) if op.blocks else op
        for op in program.operations
        if op.role is not Role.PAUSE or task.keep_barriers
    ]
    opened = list(_opened(kept, task, phases))
    given = opened if program.language == "stim" else rotations.merged(opened)
    if not any(op.role is Role.CLIFFORD for op in given):
        return program._replace(operations=kept)
    found = _by_the_core(program, given, task)
    fits = not any(map(task.lacks, kept))
    if fits and list(map(id, found)) == list(map(id, opened)):
        return program._replace(operations=kept)
    written = list(spelled(program, found, task.device))
    # An iSWAP counts as two CX and a CX takes two iSWAPs, so fewer CX can be more gates.
    if fits and task.device.letters and 0 < _iswaps(kept) < _iswaps(written):
        before, after = (circuit_of(each, width).cost() for each in (given, found))
        if after[0] + 3 * after[1] <= before[0] + 3 * before[1]:
            return program._replace(operations=kept)
    if program.language == "qasm3":
        phases.append(phase_over(given, written, width))
    return program._replace(operations=written, phase=sum(phases))
