"""Circuits in a device's own gates.

The core picks the direction of each two-qubit gate and the one-qubit Cliffords between them. Each
of those 24 Cliffords is then a shortest word in the gates that the device has.
"""

import functools
import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kerdock import _core
from kerdock._interop import frameworks, gates
from kerdock._interop.targets import TWO_QUBIT_GATES
from kerdock._interop.unitaries import one_qubit_kind
from kerdock._support.extras import require

# The names of the core's kinds from the first on two qubits.
_KIND_NAMES = ["cx", "cz", "swap", *_core.DEVICE_GATES]
_QUARTERS = (math.pi / 2, -math.pi / 2, math.pi, 0.0)
# A standard gate's name, and its angles.
Letter = tuple[str, tuple[float, ...]]


def standard_gate(name: str, angles: Iterable[float] = ()) -> Any:
    return frameworks.standard_gates()[name].base_class(*angles)


def quarter_turns(names: Iterable[str]) -> list[Letter]:
    """The standard one-qubit gates among these, each with every choice of quarter turns."""
    known = frameworks.standard_gates()
    own = [name for name in names if name in known and known[name].num_qubits == 1]
    return [
        (name, angles)
        for name in sorted(set(own) - {"measure", "reset", "delay"})
        for angles in itertools.product(_QUARTERS, repeat=len(known[name].params))
    ]


@functools.lru_cache(maxsize=16)
def shortest_words(letters: tuple[Letter, ...]) -> list[tuple[Letter, ...]] | None:
    """For each one-qubit kind a word with the fewest pulses, or None if some kind has none.

    A Z rotation is a change of frame, and no pulse.
    """
    matrices = [standard_gate(*letter).to_matrix() for letter in letters]
    steps = [
        (letter, matrix)
        for letter, matrix in zip(letters, matrices, strict=True)
        if one_qubit_kind(matrix)
    ]
    words: dict[int | None, tuple[Letter, ...]] = {}
    order, identity = itertools.count(1), standard_gate("id").to_matrix()
    waiting: list[tuple[int, int, int, tuple[Letter, ...], Any]] = [(0, 0, 0, (), identity)]
    while waiting:
        pulses, _, _, word, product = heapq.heappop(waiting)
        if (kind := one_qubit_kind(product)) not in words:
            words[kind] = word
            for letter, matrix in steps:
                cost = pulses + int(abs(matrix[0, 1]) > 0.1), len(word) + 1, next(order)
                heapq.heappush(waiting, (*cost, (*word, letter), matrix @ product))
    count = gates.FIRST_TWO_QUBIT_KIND
    return [words[kind] for kind in range(count)] if len(words) == count else None


@functools.lru_cache(maxsize=16)
def _templates(letters: tuple[Letter, ...]) -> list[list[Any]]:
    if (words := shortest_words(letters)) is None:
        raise ValueError(f"the one-qubit gates {sorted(dict(letters))} do not make every Clifford")
    words = [*words, *(((name, tuple(TWO_QUBIT_GATES.get(name, ()))),) for name in _KIND_NAMES)]
    make = require("qiskit.circuit").CircuitInstruction
    return [[make(standard_gate(*letter)) for letter in word] for word in words]


def native_codes(
    circuits: _core.CircuitList, pairs: Mapping[tuple[int, int], str]
) -> list[list[int]]:
    """`pairs` names the gate of each directed pair of our qubits."""
    first = gates.FIRST_TWO_QUBIT_KIND
    return _core.native_gates(
        circuits, {pair: first + _KIND_NAMES.index(name) for pair, name in pairs.items()}
    )


def iswap_counts(circuits: _core.CircuitList, iswaps: Iterable[tuple[int, int]]) -> list[int]:
    """The two-qubit gates of each circuit, on a device that has iSWAP on these pairs."""
    pairs = dict.fromkeys(itertools.combinations(range(circuits.get(0).num_qubits), 2), "cz")
    pairs |= {(min(pair), max(pair)): "iswap" for pair in iswaps}
    kinds = (np.array(codes, np.uint32) & 0xFF for codes in native_codes(circuits, pairs))
    return [int(np.count_nonzero(own >= gates.FIRST_TWO_QUBIT_KIND)) for own in kinds]


class Translator:
    """Writes circuits in these one-qubit gates, on Qiskit's `wires`.

    `check` sees each different instruction once.
    """

    def __init__(
        self,
        letters: Iterable[Letter],
        wires: Sequence[Any],
        check: Callable[[Any], None] | None = None,
    ) -> None:
        self._instructions = frameworks.Instructions(_templates(tuple(letters)), wires, check)

    def blocks(
        self, circuits: _core.CircuitList, pairs: Mapping[tuple[int, int], str]
    ) -> list[Iterator[Any]]:
        """Qiskit's instructions for each circuit."""
        return list(map(self._instructions.of, native_codes(circuits, pairs)))
