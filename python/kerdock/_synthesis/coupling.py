"""Coupling maps, from the forms in which users give them."""

from __future__ import annotations

import functools
import itertools
import math
import numbers
import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from kerdock import _core
from kerdock._interop import targets
from kerdock._support.arguments import comes_from, integer, listed, show, wrong_type

# A name, pairs, a Qiskit CouplingMap or backend, a Cirq device or a networkx graph.
CouplingLike: TypeAlias = Any
Edge = tuple[int, int]
InUse: TypeAlias = Callable[[], Iterable[int]] | None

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


def _natural(label: object) -> list[Any]:
    """Sorts QB2 before QB10, and Cirq's grid qubits row by row."""
    parts = re.split(r"((?:(?<!\w)-)?\d{1,30})", str(label))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _number(label: Any) -> int | None:
    """That of a qubit which is named by a whole number, however that is written."""
    if comes_from(label, "cirq", "LineQubit"):
        return int(label.x)
    if isinstance(label, str):
        return int(label) if re.fullmatch(r"\d{1,9}", label, re.ASCII) else None
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return int(label)
    return (
        integer("a qubit of the coupling map", label)
        if isinstance(label, numbers.Number | np.bool_)
        else None
    )


def numbered(pairs: Any, nodes: Iterable[Any] = ()) -> tuple[set[Edge], list[Any]]:
    """The edges. Labels other than numbers are numbered in natural order, and returned in it."""
    ends = []
    for pair in listed("coupling_map", pairs, "pairs of qubits", _MAX_PAIRS):
        if len(own := listed("an edge of the coupling map", pair, "qubits", 100)) != 2:
            raise ValueError(f"an edge of the coupling map is two qubits, got {show(pair)}")
        ends += own
    qubits, labels = list(map(_number, ends)), []
    if None in qubits:
        if not all(isinstance(end, Hashable) and end is not None for end in ends):
            raise TypeError("a qubit of the coupling map must be a number or a label")
        labels = sorted({*ends, *nodes}, key=lambda label: (_natural(label), repr(label)))
        qubits = list(map({label: place for place, label in enumerate(labels)}.get, ends))
    edges = set()
    for a, b in zip(*[iter(cast(list[int], qubits))] * 2, strict=True):
        if a == b:
            raise ValueError(
                f"the coupling map has a loop: it joins qubit {show(labels[a] if labels else a)} "
                "to itself"
            )
        if min(a, b) < 0:
            raise ValueError(
                f"the coupling map names qubit {show(min(a, b))}, which is out of range"
            )
        edges.add((min(a, b), max(a, b)))
    return edges, labels


def edges_of(given: CouplingLike, size: int, wires: Sequence[int] | None = None) -> set[Edge]:
    """The pairs without direction. A line or a ring is given `size` qubits.

    A backend's are those that join its `wires`, which by default are its first `size` qubits.
    """
    if isinstance(given, str):
        return set(_named_edges(given.lower(), size))
    if isinstance(given, Coupling):
        return set(given.edges)
    if targets.is_backend(given):
        return targets.working_edges(
            targets.target_of(given), range(size) if wires is None else wires
        )
    if comes_from(given, "cirq", "Device"):
        given = given.metadata.nx_graph
    if comes_from(given, "qiskit", "CouplingMap"):
        given = given.get_edges()
    elif comes_from(given, "networkx", "Graph"):
        return numbered(given.edges(), given.nodes)[0]
    elif isinstance(given, dict):
        raise wrong_type("coupling_map", "a name, pairs of qubits or a graph", given)
    return numbered(given)[0]


def edges_among(edges: Iterable[Edge], qubits: Iterable[int]) -> list[Edge]:
    """The edges that join two of these qubits, each numbered by its place among them."""
    places = {qubit: place for place, qubit in enumerate(qubits)}
    return [(places[a], places[b]) for a, b in edges if a in places and b in places]


def reusable(given: CouplingLike) -> CouplingLike:
    """The same map, but as a set if it could be read only once."""
    return edges_of(given, 0) if isinstance(given, Iterator) else given


def size_of(given: CouplingLike) -> int:
    """The number of qubits that a map implies, which is 1 if it implies none or too many."""
    edges = () if given is None or targets.is_backend(given) else edges_of(given, 1)
    size = 1 + max(itertools.chain.from_iterable(edges), default=0)
    return size if size <= _core.MAX_QUBITS else 1


def as_coupling(given: CouplingLike, num_qubits: int, in_use: InUse = None) -> Coupling:
    """The map on qubits 0 to `num_qubits` - 1. The core checks that what it needs is connected.

    `in_use` gives the qubits that take part in two-qubit gates, which by default are all.
    """
    if isinstance(given, Coupling) and given.num_qubits == num_qubits:
        return given
    name = given.lower() if isinstance(given, str) else None
    if (
        name
        and name not in ("line", "ring")
        and (size := math.prod(_grid_shape(name))) < num_qubits
    ):
        raise ValueError(f"the coupling map {name} has {size} qubits, and the circuit {num_qubits}")
    edges: Iterable[Edge] = edges_of(given, num_qubits)
    nodes = sorted({qubit for edge in edges for qubit in edge})
    if nodes and nodes[-1] >= len(nodes) and not targets.is_backend(given):
        used = set(range(num_qubits) if in_use is None else in_use())
        if num_qubits > 1 and not used <= set(nodes) and max(used) < len(nodes):
            warnings.warn(
                f"the coupling map has no qubit {min(used - set(nodes))}, so the circuit's qubits "
                f"0, 1, ... stand for its qubits {show(nodes[:num_qubits])}",
                stacklevel=4,
            )
            edges = edges_among(edges, nodes)
    return Coupling(num_qubits, tuple(sorted(edge for edge in edges if edge[1] < num_qubits)), name)
