"""Shortens a Qiskit circuit."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from kerdock import _core
from kerdock._interop import frameworks
from kerdock._interop import gates as _gates
from kerdock._interop.device_gates import Translator, shortest_words
from kerdock._interop.qiskit.saved_gates import definition_of
from kerdock._interop.qiskit_actions import Action, Actions, Skeleton
from kerdock._programs import rotations
from kerdock._programs.gate_sets import GateSet
from kerdock._programs.listing import DIAGONAL, FENCE, RESET, Item, Task
from kerdock._support.arguments import comes_from


class Entry(NamedTuple):
    # None for a Clifford that is still to be written.
    instruction: Any
    qubits: tuple[int, ...]
    action: Action | None = None

    @property
    def codes(self) -> tuple[int, ...] | None:
        return None if self.action is None else self.action.codes

    @property
    def item(self) -> Item:
        if self.codes is not None:
            return Item(self.codes, self.qubits)
        if self.action is not None and self.action.is_diagonal:
            return Item(DIAGONAL, self.qubits)
        operation = self.instruction.operation
        is_reset = comes_from(operation, "qiskit", "Reset") and not getattr(
            operation, "condition", None
        )
        return Item(RESET if is_reset else FENCE, self.qubits)


def _iswaps(instructions: list[Any]) -> int:
    return sum(instruction.operation.name == "iswap" for instruction in instructions)


class Body:
    """One circuit, or one block of a loop or branch. `dialect` spells the standard gates."""

    def __init__(
        self, circuit: Any, task: Task, gates: GateSet, actions: Actions, dialect: str
    ) -> None:
        self._circuit, self._task, self._gates = circuit, task, gates
        self._actions, self._dialect = actions, dialect
        self._places = {qubit: place for place, qubit in enumerate(circuit.qubits)}
        # That of the definitions which have been opened.
        self._phase, self._is_merged = 0.0, False

    def _kept(self) -> Iterator[Any]:
        """The instructions with their blocks shortened, and without what is dropped."""
        for instruction in self._circuit.data:
            operation = instruction.operation
            if comes_from(operation, "qiskit", "ControlFlowOp") and instruction.qubits:
                wires = [self._places[qubit] for qubit in instruction.qubits]
                inner = (
                    self._task.inside(wires),
                    self._gates.among(wires),
                    self._actions,
                    self._dialect,
                )
                blocks = [Body(block, *inner).shortened() for block in operation.blocks]
                yield instruction.replace(operation=operation.replace_blocks(blocks))
            elif self._task.keep_barriers or not comes_from(
                operation, "qiskit", "Barrier", "Delay"
            ):
                yield instruction

    def _parts(self, operation: Any, wires: tuple[int, ...]) -> tuple[list[Entry], float] | None:
        """A wide Clifford as gates on one or two qubits, and the phase that those lack."""
        is_gate = comes_from(operation, "qiskit", "Gate", "Clifford") and not getattr(
            operation, "condition", None
        )
        if (
            not is_gate
            or getattr(operation, "is_parameterized", bool)()
            or (definition := definition_of(operation)) is None
        ):
            return None
        try:
            self._actions.reader.codes(operation)
        except ValueError:
            return None
        entries, phase = [], float(definition.global_phase)
        moved = dict(zip(definition.qubits, wires, strict=True))
        for part in definition.data:
            own, action = (
                tuple(moved[qubit] for qubit in part.qubits),
                self._actions.of(part.operation),
            )
            if action is not None and action.codes is not None:
                entries.append(Entry(None, own, action))
            elif inner := self._parts(part.operation, own):
                entries, phase = entries + inner[0], phase + inner[1]
            else:
                return None
        return entries, phase

    def _entries(self, instructions: list[Any]) -> list[Entry]:
        entries, coupling = [], self._task.options.coupling
        edges = None if coupling is None else set(coupling.edges)
        for instruction in instructions:
            operation, wires = (
                instruction.operation,
                tuple(self._places[q] for q in instruction.qubits),
            )
            # A label may mean anything, as to a noise model, so a gate that has one is kept.
            is_free = not getattr(operation, "label", None) or comes_from(
                operation, "qiskit", "PauliEvolutionGate"
            )
            if is_free and len(wires) > 2 and (parts := self._parts(operation, wires)):
                entries += parts[0]
                self._phase += parts[1]
                continue
            entries.append(
                Entry(instruction, wires, self._actions.of(operation) if is_free else None)
            )
            is_kept_gate = (
                len(wires) > 1
                and entries[-1].codes is None
                and comes_from(operation, "qiskit", "Gate")
            )
            if (
                is_kept_gate
                and edges is not None
                and not self._gates.is_placed
                and tuple(sorted(wires)) not in edges
            ):
                warnings.warn(
                    f"{operation.name} on qubits {list(wires)} stays as it is, and is not on an "
                    "edge of the coupling map",
                    stacklevel=5,
                )
        changes = rotations.merged(
            [entry.action for entry in entries], [entry.qubits for entry in entries]
        )
        self._is_merged = bool(changes)
        return [
            Entry(None, entry.qubits, changes[place]) if place in changes else entry
            for place, entry in enumerate(entries)
            if changes.get(place, entry) is not None
        ]

    def _written(self, entries: list[Entry], result: list[int]) -> Iterator[Any]:
        qubits, gates = self._circuit.qubits, self._gates
        standard = frameworks.Instructions(frameworks.standard_templates(self._dialect), qubits)
        translator = Translator(gates.letters, qubits) if gates.letters else None

        def codes(number: int) -> list[int]:
            if number < 0:
                return [-1 - number]
            part = entries[number].codes or (), entries[number].qubits
            return [
                code
                for code in _gates.codes(_core.Circuit.joined(len(qubits), [part]))
                if code & 0xFF
            ]

        for is_clifford, run in itertools.groupby(
            result, lambda own: own < 0 or entries[own].codes is not None
        ):
            numbers = list(run)
            old = [entries[number].instruction if number >= 0 else None for number in numbers]
            if translator is not None and is_clifford and any(own is None for own in old):
                # The core chooses the one-qubit gates of a whole stretch for the fewest pulses.
                stretch = [code for number in numbers for code in codes(number)]
                pairs = gates.on({own for _, own in map(_gates.unpack, stretch) if len(own) == 2})
                yield from translator.blocks(
                    _core.CircuitList([_core.Circuit(len(qubits), _gates.to_bytes(stretch))]), pairs
                )[0]
                continue
            for number, instruction in zip(numbers, old, strict=True):
                yield from standard.of(codes(number)) if instruction is None else [instruction]

    def _skeleton(self, entries: list[Entry]) -> Skeleton:
        skeleton = Skeleton(self._circuit.num_qubits)
        for entry in entries:
            if entry.action is not None and entry.codes is not None:
                skeleton.add(entry.action, entry.qubits)
            elif entry.item.action == RESET:
                skeleton.reset(entry.qubits[0])
        return skeleton

    def _phase_lost(self, entries: list[Entry], written: list[Any]) -> float:
        fences = {id(entry.instruction): entry for entry in entries if entry.codes is None}
        new = [
            fences.get(id(own))
            or Entry(
                own, tuple(self._places[q] for q in own.qubits), self._actions.of(own.operation)
            )
            for own in written
        ]
        before, after = self._skeleton(entries), self._skeleton(new)
        # After so many resets the phase means nothing, and could not be followed.
        return self._phase + (
            before.phase_over(after) if max(before.size, after.size) <= _core.MAX_QUBITS else 0
        )

    def shortened(self) -> Any:
        instructions, result = list(self._kept()), self._circuit.copy_empty_like()
        entries, letters = self._entries(instructions), self._gates.letters
        words = shortest_words(letters) if letters else _core.spellings(self._dialect)[:24]
        costs = [len(word) for word in words or [[]] * 24]
        order, (before, after) = self._task.shortened(
            max(result.num_qubits, 1), (entry.item for entry in entries), costs
        )
        if order != list(range(len(entries))) or self._is_merged:
            written = list(self._written(entries, order))
            # An iSWAP counts as two CX and a CX takes two iSWAPs, so fewer CX can be more gates.
            if 0 < _iswaps(instructions) < _iswaps(written) and after[0] <= before[0]:
                after = before
            else:
                result.global_phase += self._phase_lost(entries, written)
                instructions = written
        self._task.tally.add(before, after)
        frameworks.extend(result, instructions)
        return result
