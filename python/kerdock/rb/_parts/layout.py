"""A sequence as its exports see it: blocks, the user's own gate, and where the qubits stand."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._circuits.circuit import Circuits
from kerdock._interop.circuits import fields_of, of_fields, with_tuples
from kerdock._interop.program import Operation, circuit_of
from kerdock._interop.schedule import Schedule, map_runs
from kerdock._logical.code import StabilizerCode
from kerdock.rb._parts.rounds import Round, round_of


class Setup(NamedTuple):
    """What all the sequences of an experiment share."""

    # The device's qubit for each of ours, and then perhaps for each ancilla.
    qubits: tuple[int, ...] | None = None
    # The interleaved gate, if it is the user's own and not synthesised.
    steps: tuple[Operation, ...] = ()
    # Whether the gate's blocks come one place later, after an encoder.
    encoded: bool = False
    # Those to measure after each block, if there are rounds.
    stabilizers: tuple[str, ...] = ()

    @staticmethod
    def of(
        qubits: tuple[int, ...] | None,
        steps: tuple[Operation, ...],
        code: StabilizerCode | None,
        syndromes: bool,
    ) -> Setup:
        stabilizers = tuple(map(str, code.stabilizers)) if code and syndromes else ()
        return Setup(qubits, steps, bool(steps and code), stabilizers)

    def fields(self) -> dict[str, Any]:
        return {**self._asdict(), "steps": list(map(fields_of, self.steps))}

    @staticmethod
    def of_fields(fields: dict[str, Any]) -> Setup:
        steps = tuple(map(of_fields, fields["steps"]))
        return Setup(**with_tuples(fields))._replace(steps=steps)


class Layout(NamedTuple):
    width: int
    blocks: Circuits
    # The positions in `blocks` of the interleaved gate.
    gate_positions: range
    setup: Setup
    # With rounds and free swaps, `standing` as little-endian bytes.
    places: bytes

    @property
    def wires(self) -> tuple[int, ...]:
        return (self.setup.qubits or tuple(range(self.width)))[: self.width]

    @property
    def round(self) -> Round | None:
        return round_of(self.setup.stabilizers) if self.setup.stabilizers else None

    @property
    def standing(self) -> NDArray[np.uint16]:
        """For each block, where each of the code's qubits stands after it."""
        if not self.places:
            straight = np.arange(self.width, dtype=np.uint16)
            return np.broadcast_to(straight, (len(self.blocks), self.width))
        every = np.frombuffer(self.places, "<u2").reshape(-1, self.width)
        return every.take(self.blocks._positions, axis=0)

    @property
    def ancillas(self) -> tuple[int, ...]:
        """The ancillas that the user has not named are the lowest qubits that are free."""
        count, wires = len(self.setup.stabilizers), set(self.wires)
        free = (qubit for qubit in itertools.count() if qubit not in wires)
        return (self.setup.qubits or ())[self.width :] or tuple(itertools.islice(free, count))

    @property
    def round_bits(self) -> int:
        """They come before the final bits. The decoder, which is the last block, has no round."""
        return (len(self.blocks) - 1) * len(self.setup.stabilizers)

    @property
    def steps(self) -> tuple[Operation, ...]:
        return self.setup.steps if self.gate_positions else ()

    def _checks(self, round_: Round) -> Iterator[tuple[tuple[str, ...], tuple[Any, ...]]]:
        rows = map(tuple, self.standing[:-1].tolist())
        products = map_runs(lambda places: round_.products([self.wires[q] for q in places]), rows)
        yield from zip(
            products, round_.detectors(self.blocks[:-1], self.standing[:-1]), strict=False
        )

    @property
    def schedule(self) -> Schedule:
        blocks, gate = self.blocks._selected(), circuit_of(self.steps, self.width)
        marked = (i for i, at in enumerate(self.blocks._positions) if at in self.gate_positions)
        places = {place for place in marked if blocks.get(place) == gate} if self.steps else set()
        schedule = Schedule(self.wires, blocks, True, self.steps, places, self.ancillas)
        if (round_ := self.round) is None:
            return schedule
        extractions = map(round_.circuit, map(tuple, self.standing[:-1].tolist()))
        return schedule._replace(extractions=extractions, checks=self._checks(round_))
