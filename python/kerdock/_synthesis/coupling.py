"""Coupling maps, from the forms in which users give them."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from kerdock import _core
from kerdock._support.arguments import comes_from, integer, listed, show, wrong_type

# A name, pairs, a Qiskit CouplingMap or a networkx graph.
CouplingLike: TypeAlias = Any
Edge = tuple[int, int]

NAMES = '"line", "ring" or a grid such as "grid:3x4"'
MAX_DEVICE_QUBITS = 10**5
_MAX_PAIRS = 10**6
_GRID = re.compile(r"grid:(\d{1,6})[x×](\d{1,6})")


class Coupling(NamedTuple):
    """A checked map. Each edge has its lower qubit first, and the edges are sorted."""

    num_qubits: int
    edges: tuple[Edge, ...]
    # The name by which it was given, if any.
    name: str | None = None

    def __str__(self) -> str:
        return self.name or " ".join(f"{a}-{b}" for a, b in self.edges)


@functools.lru_cache(maxsize=64)
def native_map(coupling: Coupling) -> _core.CouplingMap:
    """It is kept, as it remembers the order in which synthesis takes the qubits."""
    return _core.CouplingMap(coupling.num_qubits, coupling.edges)


def is_name(text: str) -> bool:
    return text.lower() in ("line", "ring") or text.lower().startswith("grid:")


def _grid_shape(name: str) -> tuple[int, int]:
    match = _GRID.fullmatch(name)
    if match is None or not 1 <= int(match[1]) * int(match[2]) <= MAX_DEVICE_QUBITS:
        raise ValueError(f"unknown coupling map {show(name)}; a name is {NAMES}")
    return int(match[1]), int(match[2])


def _named_edges(name: str, size: int) -> list[Edge]:
    rows, columns = (1, size) if name in ("line", "ring") else _grid_shape(name)
    across = [(q - 1, q) for q in range(rows * columns) if q % columns]
    down = [(q - columns, q) for q in range(columns, rows * columns)]
    return across + down + [(0, size - 1)] * (name == "ring" and size > 2)


def _edge(pair: object) -> Edge:
    ends = listed("an edge of the coupling map", pair, "qubits", 100)
    if len(ends) != 2:
        raise ValueError(f"an edge of the coupling map is two qubits, got {show(pair)}")
    a, b = (integer("a qubit of the coupling map", end) for end in ends)
    if a == b:
        raise ValueError(f"the coupling map has a loop: it joins qubit {show(a)} to itself")
    return min(a, b), max(a, b)


def edges_of(given: CouplingLike, size: int) -> set[Edge]:
    """The pairs without direction. A line or a ring is given `size` qubits."""
    if isinstance(given, str):
        return set(_named_edges(given.lower(), size))
    if isinstance(given, Coupling):
        return set(given.edges)
    if comes_from(given, "qiskit", "CouplingMap"):
        given = given.get_edges()
    elif comes_from(given, "networkx", "Graph"):
        given = given.edges()
    elif isinstance(given, dict):
        raise wrong_type("coupling_map", "a name, pairs of qubits or a graph", given)
    return set(map(_edge, listed("coupling_map", given, "pairs of qubits", _MAX_PAIRS)))


def edges_among(edges: Iterable[Edge], qubits: Iterable[int]) -> list[Edge]:
    """The edges that join two of these qubits, each numbered by its place among them."""
    places = {qubit: place for place, qubit in enumerate(qubits)}
    return [(places[a], places[b]) for a, b in edges if a in places and b in places]


def reusable(given: CouplingLike) -> CouplingLike:
    """The same map, but as a set if it could be read only once."""
    return edges_of(given, 0) if isinstance(given, Iterator) else given


def size_of(given: CouplingLike) -> int:
    """The number of qubits that a map implies, which is 1 if it implies none."""
    edges = () if given is None else edges_of(given, 1)
    return 1 + max(itertools.chain.from_iterable(edges), default=0)


def as_coupling(given: CouplingLike, num_qubits: int) -> Coupling:
    if num_qubits > _core.MAX_MAP_QUBITS:
        raise ValueError(
            f"a coupling map may have at most {_core.MAX_MAP_QUBITS} qubits, got {num_qubits}"
        )
    name = given.lower() if isinstance(given, str) else None
    if (
        name
        and name not in ("line", "ring")
        and (size := math.prod(_grid_shape(name))) != num_qubits
    ):
        raise ValueError(f"the coupling map {name} has {size} qubits, and the circuit {num_qubits}")
    edges = tuple(sorted(edges_of(given, num_qubits)))
    for qubit in itertools.chain.from_iterable(edges):
        if not 0 <= qubit < num_qubits:
            raise ValueError(
                f"the coupling map names qubit {show(qubit)}, which is out of range: "
                f"the qubits are 0 to {num_qubits - 1}"
            )
    coupling = Coupling(num_qubits, edges, name)
    native_map(coupling)
    return coupling
