"""A circuit to run, as every writer sees it: blocks in order, and then a measurement."""

import itertools
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from kerdock import _core
from kerdock._interop.device import Wires
from kerdock._interop.program import Operation

T = TypeVar("T")
U = TypeVar("U")


class Schedule(NamedTuple):
    """Our qubit q is on ``wires[q]``. The bits of all the rounds come before the final ones."""

    wires: Wires
    blocks: _core.CircuitList
    # Whether a barrier follows each block and each round.
    has_barriers: bool = False
    # The user's own gate, which stands in for the blocks at these places.
    gate: Sequence[Operation] = ()
    gate_places: Container[int] = ()
    # A round follows each block but the last. It is a circuit that leaves a syndrome on the
    # ancillas, or for Stim the products to measure and the earlier bits that each detector adds.
    ancillas: Wires = ()
    extractions: Iterable[_core.Circuit] = ()
    checks: Iterable[tuple[tuple[str, ...], tuple[tuple[int, ...], ...]]] = ()

    @property
    def round_bits(self) -> int:
        return (len(self.blocks) - 1) * len(self.ancillas)

    def parts(self, blocks: Iterable[T], gate: T, rounds: Iterable[T]) -> Iterator[T]:
        """A writer's form of each block and then of its round, for as long as there are rounds."""
        remaining = iter(rounds)
        for place, block in enumerate(blocks):
            yield gate if place in self.gate_places else block
            yield from itertools.islice(remaining, 1)


def map_runs(convert: Callable[[T], U], items: Iterable[T]) -> Iterator[U]:
    """Converts each run of equal items only once."""
    for item, run in itertools.groupby(items):
        yield from itertools.repeat(convert(item), len(list(run)))


def text_of(
    circuit: _core.Circuit, language: str, wires: Sequence[int], noise: Sequence[float] = (0, 0)
) -> str:
    """Only the gates, on these wires. The noise is by one-qubit and two-qubit gate."""
    return _core.CircuitList([circuit]).texts(language, wires, noise)[0]
