"""Gates, and the four bytes in which the core keeps each."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kerdock import _core
from kerdock._support.arguments import choice, integer, listed, wrong_type

GATE_NAMES = [names[0] for names in _core.spellings("stim")]
KINDS = {name: kind for kind, name in enumerate(GATE_NAMES)}
FIRST_TWO_QUBIT_KIND = KINDS["CX"]


class Gate(NamedTuple):
    """A gate under Stim's name: CX (control first), CZ, SWAP or a one-qubit Clifford.

    Attributes
    ----------
    name : str
        Stim's name for the gate.
    qubits : tuple of int
        The one or two qubits on which it acts.
    """

    name: str
    qubits: tuple[int, ...]


def encode(num_qubits: int, gates: Iterable[Any]) -> bytes:
    codes = []
    for gate in listed("gates", gates, "gates"):
        if not isinstance(gate, tuple | list) or len(gate) != 2:
            raise wrong_type("a gate", "a pair of a name and its qubits", gate)
        kind = KINDS[choice("gate", gate[0], KINDS)]
        qubits = [
            integer("a qubit", q, 0, num_qubits - 1) for q in listed("qubits", gate[1], "qubits", 2)
        ]
        wanted = 1 + (kind >= FIRST_TWO_QUBIT_KIND)
        if len(qubits) != wanted or len(set(qubits)) != wanted:
            raise ValueError(f"{gate[0]} acts on {wanted} different qubit(s), got {qubits}")
        codes.append(code(gate[0], qubits))
    return to_bytes(codes)


def code(name: str, qubits: Sequence[int]) -> int:
    return KINDS[name] | qubits[0] << 8 | sum(qubits[1:]) << 20


def to_bytes(codes: Sequence[int]) -> bytes:
    return np.array(codes, "<u4").tobytes()


def codes(circuit: _core.Circuit) -> Iterator[int]:
    packed = np.frombuffer(circuit.to_bytes(), "<u4")
    runs = (packed[start : start + 4096].tolist() for start in range(0, len(packed), 4096))
    return itertools.chain.from_iterable(runs)


def unpack(code: int) -> tuple[int, tuple[int, ...]]:
    """The kind and the qubits."""
    kind, first, second = code & 0xFF, code >> 8 & 0xFFF, code >> 20
    return kind, (first,) if kind < FIRST_TWO_QUBIT_KIND else (first, second)


@functools.lru_cache(maxsize=1 << 14)
def decode(code: int) -> Gate:
    kind, qubits = unpack(code)
    return Gate(GATE_NAMES[kind], qubits)
