"""The part of a device on which a circuit runs."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from kerdock import _core
from kerdock._interop.device import Device, Edge, Wires, components, edges_among
from kerdock._interop.maps import MAX_DEVICE_QUBITS, CouplingLike, read_device
from kerdock._support.arguments import integer, listed, show

InUse: TypeAlias = Callable[[], Iterable[int]] | None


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


def size_of(device: Device | None) -> int:
    """The number of qubits that a map implies, which is 1 if it implies none or too many."""
    edges = () if device is None or device.natives is not None else device.edges
    size = 1 + max(map(max, edges), default=0)
    return size if size <= _core.MAX_QUBITS else 1


def as_coupling(given: CouplingLike, num_qubits: int, in_use: InUse = None) -> Coupling | None:
    """The map on qubits 0 to `num_qubits` - 1. The core checks that what it needs is connected.

    `in_use` gives the qubits that take part in two-qubit gates, which by default are all.
    """
    if isinstance(given, Coupling) and given.num_qubits == num_qubits:
        return given
    if (device := read_device(given.edges if isinstance(given, Coupling) else given)) is None:
        return None
    if device.name and 0 < device.size < num_qubits:
        raise ValueError(
            f"the coupling map {device.name} has {device.size} qubits, and the circuit {num_qubits}"
        )
    edges = device.edges_for(num_qubits)
    nodes = {qubit for edge in edges for qubit in edge}
    if device.natives is not None:
        wires = range(num_qubits)
        device.check_couplers(edges, wires, wires if in_use is None else in_use())
    elif nodes and max(nodes) >= len(nodes) and num_qubits > 1:
        used = set(range(num_qubits) if in_use is None else in_use())
        if not used <= nodes and max(used) < len(nodes):
            raise ValueError(
                f"the coupling map has no qubit {min(used - nodes)}, which the circuit uses; "
                f"number its qubits from 0 without gaps, and not {show(sorted(nodes))}"
            )
    inside = sorted(edge for edge in edges if edge[1] < num_qubits)
    return Coupling(num_qubits, tuple(inside), device.name)


def chosen_qubits(qubits: object, width: int, ancillas: int = 0) -> Wires | None:
    if qubits is None:
        return None
    given = listed("qubits", qubits, "qubit numbers", MAX_DEVICE_QUBITS)
    wires = tuple(integer("a qubit", qubit, 0, MAX_DEVICE_QUBITS - 1) for qubit in given)
    if len(wires) not in (width, width + ancillas) or len(set(wires)) != len(wires):
        more = f", or {width + ancillas} with the ancillas" if ancillas else ""
        raise ValueError(f"qubits must name {width} different qubits{more}, got {list(wires[:20])}")
    return wires


def placed(
    device: Device | None, chosen: Wires | None, width: int
) -> tuple[Wires | None, list[Edge] | None]:
    """The device's qubits, if they are not its first, and the edges among them numbered as ours.

    Where none are chosen and the map has gaps or starts at 1, they are the lowest that it has.
    """
    if device is None:
        return chosen, None
    wires = chosen or tuple(range(width))
    lowest = tuple(sorted({qubit for edge in device.edges for qubit in edge})[:width])
    if device.natives is not None:
        device.check_qubits(wires)
    elif chosen is None and len(lowest) == width and lowest != wires:
        chosen = wires = lowest
    device.check_range(wires)
    working = device.edges_for(max(wires) + 1, wires)
    if device.natives is not None:
        device.check_couplers(working, wires, wires)
    edges = edges_among(working, wires)
    reached = components(edges, range(len(wires)))[0]
    if lost := [wire for index, wire in enumerate(wires) if index not in reached]:
        raise ValueError(
            f"the chosen qubits are disconnected: no path among them joins qubits {wires[0]} "
            f"and {lost[0]}"
        )
    return chosen, edges
