"""The gates in which a Qiskit circuit's new parts are written."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from kerdock._interop import device, targets
from kerdock._interop.device_gates import Letter, quarter_turns, shortest_words
from kerdock._interop.importing import is_standard
from kerdock._synthesis.coupling import Edge, edges_among

# A circuit whose one-qubit gates are all among these is in a device's own gates.
_PULSES = {"rz", "sx", "sxdg", "x", "id", "rx", "ry", "r", "p", "u", "u1", "u2", "u3"}


class GateSet(NamedTuple):
    """Without letters, these are the standard gates."""

    letters: tuple[Letter, ...] = ()
    # The gate of each directed pair that is known to have one, and that of any other pair.
    pairs: dict[Edge, str] = {}  # noqa: RUF012
    usual: str = "cx"
    # Whether it was compiled for a device, whose other pairs may not interact.
    is_placed: bool = False

    def among(self, qubits: Sequence[int]) -> GateSet:
        inside = list(filter(set(qubits).issuperset, self.pairs))
        names = (self.pairs[pair] for pair in inside)
        return self._replace(pairs=dict(zip(edges_among(inside, qubits), names, strict=True)))

    def on(self, used: Iterable[tuple[int, ...]]) -> dict[Edge, str]:
        """The gates of these pairs, in each direction that they have."""
        gates: dict[Edge, str] = {}
        for a, b in used:
            known = {pair: self.pairs[pair] for pair in ((a, b), (b, a)) if pair in self.pairs}
            gates |= known or {(a, b): self.usual, (b, a): self.usual}
        return gates


def _gates_in(circuit: Any, places: Sequence[int]) -> Iterable[tuple[Any, tuple[int, ...]]]:
    own = dict(zip(circuit.qubits, places, strict=True))
    for instruction in circuit.data:
        operation, wires = instruction.operation, tuple(own[qubit] for qubit in instruction.qubits)
        for block in getattr(operation, "blocks", ()):
            yield from _gates_in(block, wires)
        if (
            operation.name not in ("measure", "reset", "delay", "barrier")
            and not hasattr(operation, "blocks")
            and wires
        ):
            yield operation, wires


def _letters(operations: list[Any]) -> tuple[Letter, ...]:
    """The angles that the circuit uses come first, as a device may allow no others."""
    names, seen = {own.name for own in operations}, set()
    for own in operations:
        if not own.is_parameterized():
            seen.add(
                (
                    own.name,
                    tuple(round(float(angle) / (math.pi / 2), 6) % 4 for angle in own.params),
                )
            )
    every = quarter_turns(names)
    used = [
        (name, angles)
        for name, angles in every
        if name == "rz" or (name, tuple(round(a / (math.pi / 2)) % 4 for a in angles)) in seen
    ]
    choices = used, every, quarter_turns(names | {"rz", "sx"})
    return next(own for own in map(tuple, choices) if shortest_words(own))


def gate_set_of(circuit: Any, coupling_map: Any) -> GateSet:
    """A backend's gates, or else those that the circuit shows itself to be written in."""
    wires = tuple(range(circuit.num_qubits))
    gates = list(_gates_in(circuit, wires))
    if targets.is_backend(coupling_map):
        target = targets.target_of(coupling_map)
        working = [wire for wire in wires if not targets.faults(target, wire)]
        return GateSet(
            tuple(device.letters_of(target, working)),
            device.own_gates(target, wires),
            is_placed=True,
        )
    single = [own for own, places in gates if len(places) == 1]
    names, joining = (
        {own.name for own in single},
        {own.name for own, places in gates if len(places) > 1},
    )
    is_native = (
        all(is_standard(own) for own, _ in gates)
        and names <= _PULSES
        and joining <= targets.TWO_QUBIT_GATES.keys()
    )
    if not is_native or not (names - {"x", "id"} or joining - {"cx", "cz"}):
        return GateSet(
            is_placed=circuit.layout is not None,
            pairs={(p[0], p[1]): "cx" for _, p in gates if len(p) == 2},
        )
    is_placed = circuit.layout is not None or "ecr" in joining or {"sx", "rz"} <= names
    pairs: dict[Edge, str] = {}
    for name in reversed(targets.TWO_QUBIT_GATES):
        pairs |= {(places[0], places[1]): name for own, places in gates if own.name == name}
    usual = next((name for name in targets.TWO_QUBIT_GATES if name in joining), "cx")
    if hasattr(coupling_map, "get_edges"):
        pairs = {edge: pairs.get(edge, usual) for edge in coupling_map.get_edges()}
    return GateSet(
        _letters(single),
        pairs if is_placed or hasattr(coupling_map, "get_edges") else {},
        usual,
        is_placed,
    )
