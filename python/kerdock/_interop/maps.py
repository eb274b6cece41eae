"""The one reader of devices: coupling maps and backends, in the forms that users give."""

import numbers
import re
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, cast

import numpy as np

from kerdock._interop.cirq import reader as cirq
from kerdock._interop.device import Device
from kerdock._interop.qiskit import backends
from kerdock._support.arguments import comes_from, integer, listed, show, wrong_type

# A name, pairs, a Qiskit CouplingMap or backend, a Cirq device or a networkx graph.
CouplingLike: TypeAlias = Any

NAMES = '"line", "ring" or a grid such as "grid:3x4"'
MAX_DEVICE_QUBITS = 10**5
_MAX_PAIRS = 10**6
_GRID = re.compile(r"grid:(\d{1,6})[x×](\d{1,6})")


def is_name(text: str) -> bool:
    return text.lower() in ("line", "ring") or text.lower().startswith("grid:")


def _named(name: str) -> Device:
    if name in ("line", "ring"):
        return Device(name=name)
    match = _GRID.fullmatch(name)
    if match is None or not 1 <= (size := int(match[1]) * int(match[2])) <= MAX_DEVICE_QUBITS:
        raise ValueError(f"unknown coupling map {show(name)}; a name is {NAMES}")
    columns = int(match[2])
    across = [(q - 1, q) for q in range(size) if q % columns]
    return Device(across + [(q - columns, q) for q in range(columns, size)], name, size)


def _natural(label: object) -> list[Any]:
    """Sorts QB2 before QB10, and Cirq's grid qubits row by row."""
    parts = re.split(r"((?:(?<!\w)-)?\d{1,30})", str(label))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _number(label: Any) -> int | None:
    """That of a qubit which is named by a whole number, however that is written."""
    if (number := cirq.line_number(label)) is not None:
        return number
    if isinstance(label, str):
        return int(label) if re.fullmatch(r"\d{1,9}", label, re.ASCII) else None
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return int(label)
    is_number = isinstance(label, numbers.Number | np.bool_)
    return integer("a qubit of the coupling map", label) if is_number else None


def _numbered(pairs: Any, nodes: Iterable[Any] = ()) -> Device:
    """Labels other than numbers are numbered in natural order."""
    ends = []
    for pair in listed("coupling_map", pairs, "pairs of qubits", _MAX_PAIRS):
        if len(both := listed("an edge of the coupling map", pair, "qubits", 100)) != 2:
            raise ValueError(f"an edge of the coupling map is two qubits, got {show(pair)}")
        ends += both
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
            raise ValueError(f"the coupling map's qubit {show(min(a, b))} is out of range")
        edges.add((min(a, b), max(a, b)))
    known = range(len(labels)) or [*qubits, *(node for node in nodes if isinstance(node, int))]
    size = max(map(max, edges), default=-1) + 1
    return Device(edges, size=size, nodes=frozenset(cast(list[int], known)), labels=labels)


def read_device(given: CouplingLike) -> Device | None:
    """A device that has been read already comes back as it is."""
    if given is None or isinstance(given, Device):
        return given
    if isinstance(given, str):
        return _named(given.lower())
    if device := backends.read_device(given):
        return device
    if (given := cirq.graph_of(given)) is None:
        return None
    if comes_from(given, "networkx", "Graph"):
        return _numbered(given.edges(), given.nodes)
    if isinstance(given, dict):
        raise wrong_type("coupling_map", "a name, pairs of qubits or a graph", given)
    return _numbered(given)
