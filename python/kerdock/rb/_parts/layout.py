"""A sequence as its exports see it: blocks, the user's own gate, and where the qubits stand."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._logical.code import StabilizerCode
from kerdock.rb._parts.rounds import Places, Round, round_of
from kerdock.rb._parts.steps import Step, with_tuples

T = TypeVar("T")


def circuit_of(steps: Iterable[Step], width: int) -> Circuit:
    return Circuit._wrap(_core.Circuit.joined(width, [(step.codes, step.qubits) for step in steps]))


def text_of(
    circuit: Circuit, dialect: str, wires: Sequence[int], noise: Sequence[float] = (0, 0)
) -> str:
    """Only the gates, on these wires. The noise is by one-qubit and two-qubit gate."""
    return _core.CircuitList([circuit._native]).texts(dialect, wires, noise)[0]


class Setup(NamedTuple):
    """What all the sequences of an experiment share."""

    # The device's qubit for each of ours, and then perhaps for each ancilla.
    qubits: tuple[int, ...] | None = None
    # The interleaved gate, if it is the user's own and not synthesised.
    steps: tuple[Step, ...] = ()
    # Whether the gate's blocks come one place later, after an encoder.
    encoded: bool = False
    # Those to measure after each block, if there are rounds.
    stabilizers: tuple[str, ...] = ()

    @staticmethod
    def of(
        qubits: tuple[int, ...] | None,
        steps: tuple[Step, ...],
        code: StabilizerCode | None,
        syndromes: bool,
    ) -> Setup:
        stabilizers = tuple(map(str, code.stabilizers)) if code and syndromes else ()
        return Setup(qubits, steps, bool(steps and code), stabilizers)

    def fields(self) -> dict[str, Any]:
        return {**self._asdict(), "steps": [step._asdict() for step in self.steps]}

    @staticmethod
    def of_fields(fields: dict[str, Any]) -> Setup:
        return Setup(**with_tuples(fields))._replace(
            steps=tuple(map(Step.of_fields, fields["steps"]))
        )


class Layout(NamedTuple):
    id: str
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

    def rounds(self, export: Callable[[Round, Places], T]) -> Iterator[T]:
        """An export's form of each round, which is made again only when the qubits have moved."""
        if (round_ := self.round) is not None:
            for places, run in itertools.groupby(map(tuple, self.standing[:-1].tolist())):
                yield from itertools.repeat(export(round_, places), len(list(run)))

    @property
    def ancillas(self) -> tuple[int, ...]:
        """Those that the user has not named are the lowest qubits that are free."""
        count, wires = len(self.setup.stabilizers), set(self.wires)
        free = (qubit for qubit in itertools.count() if qubit not in wires)
        return (self.setup.qubits or ())[self.width :] or tuple(itertools.islice(free, count))

    @property
    def round_bits(self) -> int:
        """They come before the final bits. The decoder, which is the last block, has no round."""
        return (len(self.blocks) - 1) * len(self.setup.stabilizers)

    @property
    def native(self) -> _core.CircuitList:
        return self.blocks._selected()

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.setup.steps if self.gate_positions else ()

    def assembled(self, blocks: Iterable[T], gate: T) -> Iterator[T]:
        """An export's form of each block, with `gate` where the user's own stands."""
        own = circuit_of(self.steps, self.width)._native if self.steps else None
        for position, block in zip(self.blocks._positions, blocks, strict=True):
            is_own = own is not None and position in self.gate_positions
            yield gate if is_own and self.blocks._native.get(position) == own else block


def with_rounds(blocks: Iterable[T], rounds: Iterable[T]) -> Iterator[T]:
    """Each block and then its round, for as long as there are rounds."""
    remaining = iter(rounds)
    for block in blocks:
        yield block
        yield from itertools.islice(remaining, 1)
