"""Circuits in a device's own gates.

The core picks the direction of each two-qubit gate and the one-qubit Cliffords between them. Each
of those 24 Cliffords is then a shortest word in the gates that the device has.
"""

import functools
import heapq
import itertools
import math
from collections.abc import Iterable, Mapping

import numpy as np

from kerdock import _core
from kerdock._interop.gates import FIRST_TWO_QUBIT_KIND
from kerdock._interop.standard import QUARTER, SHAPES, Letter, codes_of_matrix, matrix_of
from kerdock._support.arguments import Dense

Edge = tuple[int, int]
Word = tuple[Letter, ...]

# The two-qubit gates that circuits can be written in, the preferred first, with their angles.
TWO_QUBIT_GATES: dict[str, tuple[float, ...]] = {
    "cz": (), "ecr": (), "cx": (), "rzz": (QUARTER,), "rxx": (QUARTER,), "iswap": (),
}  # fmt: skip
# The names of the core's kinds from the first on two qubits.
_KIND_NAMES = ["cx", "cz", "swap", *_core.DEVICE_GATES]


def quarter_turns(names: Iterable[str]) -> Word:
    """The standard one-qubit gates among these, each with every choice of quarter turns."""
    return tuple(
        (name, angles)
        for name in sorted(SHAPES.keys() & names)
        for angles in itertools.product((QUARTER, -QUARTER, math.pi, 0.0), repeat=SHAPES[name][1])
        if SHAPES[name][0] == 1
    )


@functools.lru_cache(maxsize=16)
def shortest_words(letters: Word) -> list[Word] | None:
    """For each one-qubit kind a word with the fewest pulses, or None if some kind has none.

    A Z rotation is a change of frame, and no pulse.
    """
    steps = [(letter, matrix_of(*letter)) for letter in letters]
    steps = [(letter, matrix) for letter, matrix in steps if codes_of_matrix(matrix)]
    words: dict[int, Word] = {}
    order = itertools.count(1)
    waiting: list[tuple[int, int, int, Word, Dense]] = [(0, 0, 0, (), matrix_of("id"))]
    while waiting:
        pulses, _, _, word, product = heapq.heappop(waiting)
        # The code of a gate on qubit 0 is its kind.
        if (kind := sum(codes_of_matrix(product) or ())) not in words:
            words[kind] = word
            for letter, matrix in steps:
                cost = pulses + int(abs(matrix[0, 1]) > 0.1), len(word) + 1, next(order)
                heapq.heappush(waiting, (*cost, (*word, letter), matrix @ product))
    return [words[kind] for kind in sorted(words)] if len(words) == FIRST_TWO_QUBIT_KIND else None


@functools.lru_cache(maxsize=16)
def words_in(letters: Word | str) -> list[Word]:
    """The word for each kind of gate: in a device's one-qubit letters, or in a language."""
    if isinstance(letters, str):
        names = _core.spellings(letters)
        if letters == "qasm2":
            names[-1] = ["swap"]
        return [tuple((name, ()) for name in word) for word in names]
    if (words := shortest_words(letters)) is None:
        raise ValueError(f"the one-qubit gates {sorted(dict(letters))} do not make every Clifford")
    return [*words, *(((name, TWO_QUBIT_GATES.get(name, ())),) for name in _KIND_NAMES)]


def native_codes(circuits: _core.CircuitList, pairs: Mapping[Edge, str]) -> list[list[int]]:
    """`pairs` names the gate of each directed pair of our qubits."""
    kinds = {pair: FIRST_TWO_QUBIT_KIND + _KIND_NAMES.index(name) for pair, name in pairs.items()}
    return _core.native_gates(circuits, kinds)


def iswap_counts(circuits: _core.CircuitList, iswaps: Iterable[Edge]) -> list[int]:
    """The two-qubit gates of each circuit, on a device that has iSWAP on these pairs."""
    pairs = dict.fromkeys(itertools.combinations(range(circuits.get(0).num_qubits), 2), "cz")
    pairs |= {(min(pair), max(pair)): "iswap" for pair in iswaps}
    each = (np.array(codes, np.uint32) & 0xFF for codes in native_codes(circuits, pairs))
    return [int(np.count_nonzero(kinds >= FIRST_TWO_QUBIT_KIND)) for kinds in each]
