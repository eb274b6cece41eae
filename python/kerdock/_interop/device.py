"""A coupling map or a backend as a plain value: its qubits, edges, own gates and timing."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from kerdock._interop.device_gates import TWO_QUBIT_GATES, Word, quarter_turns
from kerdock._interop.device_gates import Edge as Edge
from kerdock._interop.standard import SHAPES

Wires = tuple[int, ...]

SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}
_NOT_GATES = ("delay", "measure", "reset", "id", "barrier")


def undirected(pairs: Iterable[Sequence[int]]) -> set[Edge]:
    return {(min(pair), max(pair)) for pair in pairs}


def edges_among(edges: Iterable[Edge], qubits: Iterable[int]) -> list[Edge]:
    """The edges that join two of these qubits, each numbered by its place among them."""
    places = {qubit: place for place, qubit in enumerate(qubits)}
    if isinstance(edges, Set) and len(places) ** 2 < len(edges):
        edges = [pair for pair in itertools.permutations(places, 2) if pair in edges]
    return [(places[a], places[b]) for a, b in edges if a in places and b in places]


def components(edges: Iterable[Edge], wires: Iterable[int]) -> dict[int, set[int]]:
    """For each qubit, those that the edges connect it with."""
    parts = {wire: {wire} for wire in wires}
    for a, b in edges:
        if parts[a] is not parts[b]:
            smaller, larger = sorted((parts[a], parts[b]), key=len)
            larger |= smaller
            parts.update(dict.fromkeys(smaller, larger))
    return parts


def path_between(neighbours: Mapping[int, Iterable[int]], start: int, goal: int) -> list[int]:
    """The qubits of a shortest path, or none if there is no path."""
    before, reached = {start: start}, [start]
    for qubit in reached:
        if qubit == goal:
            path = [goal]
            while path[-1] != start:
                path.append(before[path[-1]])
            return path
        for other in neighbours.get(qubit, ()):
            if other not in before:
                before[other] = qubit
                reached.append(other)
    return []


class Native(NamedTuple):
    """An instruction of a backend."""

    # The number of its qubits, if that is fixed.
    size: int | None
    # Each place where it runs, and whether it is dead there. None stands for everywhere.
    places: Mapping[Wires, bool] | None


@dataclasses.dataclass(frozen=True)
class Device:
    """Only a backend has `natives`. A line or a ring has a name, and no size of its own."""

    edges: Collection[Edge] = ()
    name: str | None = None
    size: int = 0
    # Its qubits, if they are not all those below its size.
    nodes: frozenset[int] = frozenset()
    # Whether each edge has the direction of its gate.
    is_directed: bool = False
    # What the user calls each qubit, if not by its number.
    labels: Sequence[Hashable] = ()
    natives: Mapping[str, Native] | None = None
    allows_angles: Callable[[str, Wires, Sequence[float]], bool] | None = None
    # The seconds of one step of time, and the steps of which a delay must be a multiple.
    dt: float | None = None
    grid: int = 1
    # New gates are written in these one-qubit letters, or without any in the standard gates.
    letters: Word = ()
    # The two-qubit gate of each directed pair of our qubits, and that of any other pair.
    pairs: Mapping[Edge, str] = dataclasses.field(default_factory=dict)
    usual: str = "cx"

    def with_gates_of(self, wires: Wires, working: Iterable[int] | None = None) -> Device:
        """A backend with the `pairs` of these qubits, and the `letters` of all that are working."""
        letters = quarter_turns(self.natives or ())
        for wire in wires if working is None else working:
            letters = tuple(each for each in letters if self.has_gate(each[0], (wire,), each[1]))
        return dataclasses.replace(self, letters=letters, pairs=self.gates_between(wires)).among(
            wires
        )

    def among(self, qubits: Sequence[int]) -> Device:
        """With the `pairs` that join these qubits, numbered by their places."""
        inside = edges_among(self.pairs.keys(), qubits)
        pairs = {(a, b): self.pairs[qubits[a], qubits[b]] for a, b in inside}
        return dataclasses.replace(self, pairs=pairs)

    def gates_on(self, used: Iterable[Wires]) -> dict[Edge, str]:
        """The gates of these pairs, in each direction that they have."""
        gates: dict[Edge, str] = {}
        for a, b in used:
            known = {pair: self.pairs[pair] for pair in ((a, b), (b, a)) if pair in self.pairs}
            gates |= known or {(a, b): self.usual, (b, a): self.usual}
        return gates

    def has_qubit(self, qubit: int) -> bool:
        return qubit in self.nodes if self.nodes else qubit < self.size or not self.size

    def check_range(self, wires: Iterable[int]) -> None:
        if self.size and (highest := max(wires, default=0)) >= self.size:
            raise ValueError(
                f"qubit {highest} is out of range: the device's qubits are 0 to {self.size - 1}"
            )

    def has_gate(self, name: str, wires: Wires, angles: Sequence[float] = ()) -> bool:
        if not self.natives or not self.allows_angles or name not in self.natives:
            return False
        size, places = self.natives[name]
        is_there = size in (None, len(wires)) if places is None else wires in places
        return is_there and (not angles or self.allows_angles(name, wires, angles))

    def is_dead(self, name: str, wires: Wires) -> bool:
        native = (self.natives or {}).get(name)
        return bool(native and native.places and native.places.get(wires))

    def fault(self, name: str, wires: Wires, angles: Sequence[float], unit: str) -> str | None:
        """Why a backend cannot run an instruction, if it cannot. A delay's length is its angle."""
        if name == "barrier" or self.natives is None:
            return None
        if name not in self.natives:
            return "it has no such instruction"
        if not self.has_gate(name, wires):
            if self.has_gate(name, wires[::-1]):
                return "it has that gate in the other direction"
            return "it has that instruction only on other qubits"
        if self.is_dead(name, wires):
            return "it marks that gate as dead, with an error of 1"
        if name in SHAPES and not self.has_gate(name, wires, angles):
            return f"it does not allow the angles {list(angles)} in that gate"
        if name != "delay" or not angles or (unit in SECONDS and not self.dt):
            return None
        steps = round(angles[0] * SECONDS[unit] / (self.dt or 1)) if unit in SECONDS else angles[0]
        if steps % self.grid == 0:
            return None
        return (
            f"it lasts {steps} dt, and the backend's timing grid needs a multiple of {self.grid} dt"
        )

    def _gates_of(self, wire: int) -> list[str]:
        sized = (name for name, native in (self.natives or {}).items() if native.size == 1)
        return [name for name in sized if name not in _NOT_GATES and self.has_gate(name, (wire,))]

    def _dead_gate(self, wire: int, *more: str) -> str | None:
        names = [*self._gates_of(wire), *more]
        return next((name for name in names if self.is_dead(name, (wire,))), None)

    def working(self, wires: Iterable[int]) -> list[int]:
        """The qubits of a backend that are not faulty."""
        return [
            wire for wire in wires if self._gates_of(wire) and not self._dead_gate(wire, "measure")
        ]

    def check_qubits(self, wires: Wires) -> None:
        """Refuses a qubit that a backend lacks, or that is dead."""
        self.check_range(wires)
        for wire in wires:
            if not self._gates_of(wire):
                raise ValueError(f"qubit {wire} is faulty: the backend lists no gate on it")
            if dead := self._dead_gate(wire, "measure"):
                raise ValueError(
                    f"qubit {wire} is faulty: the backend gives its {dead} an error of 1"
                )

    def gates_between(self, wires: Collection[int]) -> dict[Edge, str]:
        """For each directed pair of a backend's qubits, its best gate. One that works wins."""
        natives, chosen, found = self.natives or {}, set(wires), []
        names = [name for name in TWO_QUBIT_GATES if name in natives]
        if len(chosen) > 1 and not names and self.natives is not None:
            raise ValueError(f"the backend has none of the gates {', '.join(TWO_QUBIT_GATES)}")
        for name in names:
            every = ((a, b) for a in wires for b in wires if a != b)
            places = natives[name].places
            for a, b in filter(chosen.issuperset, every if places is None else places):
                if self.has_gate(name, (a, b), TWO_QUBIT_GATES[name]):
                    found.append(((a, b), name, self.is_dead(name, (a, b))))
        working = {frozenset(pair) for pair, _, is_dead in found if not is_dead}
        return {
            pair: name
            for pair, name, is_dead in reversed(found)
            if not (is_dead and frozenset(pair) in working)
        }

    def iswaps(self, wires: Wires) -> tuple[Edge, ...]:
        """The pairs whose gate is iSWAP. There, unlike elsewhere, a CX is not one gate."""
        gates = self.gates_between(wires)
        return tuple(
            sorted(
                pair for pair in gates if gates[pair] == gates.get(pair[::-1], "iswap") == "iswap"
            )
        )

    def edges_for(self, size: int, wires: Sequence[int] | None = None) -> set[Edge]:
        """The edges without direction. A line or a ring is given `size` qubits.

        A backend's are those among its `wires`, or else its first qubits, without dead couplers
        and those of faulty qubits.
        """
        if self.name in ("line", "ring"):
            line = {(qubit - 1, qubit) for qubit in range(1, size)}
            return line | {(0, size - 1)} if self.name == "ring" and size > 2 else line
        if self.natives is None:
            return undirected(self.edges)
        wires = range(size) if wires is None else wires
        self.check_range(wires)
        gates = self.gates_between(wires)
        faulty = set(filter(self._dead_gate, wires))
        return undirected(
            pair
            for pair in gates
            if faulty.isdisjoint(pair) and not self.is_dead(gates[pair], pair)
        )

    def check_couplers(
        self, working: set[Edge], wires: Sequence[int], needed: Iterable[int]
    ) -> None:
        """Refuses `needed` qubits that only a dead coupler among a backend's `wires` would join.

        `working` is what `edges_for` gives for those wires.
        """
        every = undirected(self.gates_between(wires))
        if not (dead := every - working):
            return
        parts, wholes = components(working, wires), components(every, wires)
        for a, b in itertools.pairwise(sorted(needed, key=lambda wire: min(wholes[wire]))):
            if b in wholes[a] and b not in parts[a]:
                cut = (f"{x}-{y}" for x, y in sorted(dead) if (x in parts[a]) != (y in parts[a]))
                raise ValueError(
                    f"no working coupler joins qubits {a} and {b}: the backend marks "
                    f"{', '.join(cut)} as dead, or a qubit there as faulty; choose other qubits"
                )
