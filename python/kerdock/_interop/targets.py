"""What a Qiskit backend says of itself: its gates between qubits, and what is broken."""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection, Iterable
from typing import Any

from kerdock._support.arguments import comes_from, wrong_type

Pair = tuple[int, int]

# The two-qubit gates that circuits can be written in, the preferred first, with their angles.
TWO_QUBIT_GATES: dict[str, list[float]] = {
    "cz": [], "ecr": [], "cx": [], "rzz": [math.pi / 2], "rxx": [math.pi / 2], "iswap": [],
}  # fmt: skip


def is_backend(value: object) -> bool:
    return comes_from(value, "qiskit", "Backend", "Target")


def target_of(backend: Any) -> Any:
    target = getattr(backend, "target", backend)
    if not comes_from(target, "qiskit", "Target"):
        raise wrong_type("backend", "a Qiskit backend or Target", backend)
    return target


def check_on_device(wires: Iterable[int], size: int | None) -> None:
    if size and (highest := max(wires, default=0)) >= size:
        raise ValueError(
            f"qubit {highest} is out of range: the device's qubits are 0 to {size - 1}"
        )


def has_gate(target: Any, name: str, wires: tuple[int, ...], angles: Any = ()) -> bool:
    # Older versions of Qiskit ignore the qubits once they are given parameters.
    return bool(
        target.instruction_supported(name, wires)
        and (not len(angles) or target.instruction_supported(name, wires, parameters=angles))
    )


def is_dead(target: Any, name: str, wires: tuple[int, ...]) -> bool:
    """Vendors mark a gate that does not work with an error of 1."""
    return (getattr(target[name].get(wires), "error", None) or 0) >= 1


def gates_between(target: Any, wires: Collection[int]) -> dict[Pair, str]:
    """For each directed pair of these qubits that has one, its best gate. One that works wins."""
    names, own = [name for name in TWO_QUBIT_GATES if name in target.operation_names], set(wires)
    if len(own) > 1 and not names:
        raise ValueError(f"the backend has none of the gates {', '.join(TWO_QUBIT_GATES)}")
    found = []
    for name in names:
        pairs = target.qargs_for_operation_name(name)
        # Only None stands for every pair, as on a simulator.
        for pair in [(a, b) for a in wires for b in wires if a != b] if pairs is None else pairs:
            if own.issuperset(pair) and has_gate(target, name, pair, TWO_QUBIT_GATES[name]):
                found.append((pair, name, is_dead(target, name, pair)))
    working = {frozenset(pair) for pair, _, dead in found if not dead}
    return {
        pair: name
        for pair, name, dead in reversed(found)
        if not (dead and frozenset(pair) in working)
    }


def faults(target: Any, wire: int) -> str | None:
    """Why a qubit is faulty, if it is."""
    names = [
        name
        for name in target.operation_names
        if name not in ("delay", "measure", "reset", "id", "barrier")
    ]
    gates = [
        name
        for name in names
        if isinstance(getattr(target.operation_from_name(name), "num_qubits", None), int)
        and has_gate(target, name, (wire,))
    ]
    if not gates:
        return "the backend lists no gate on it"
    dead = [
        name for name in [*gates, "measure"] if name in target and is_dead(target, name, (wire,))
    ]
    return f"the backend gives its {dead[0]} an error of 1" if dead else None


def joined(edges: Iterable[Pair], wires: Iterable[int]) -> dict[int, set[int]]:
    """For each qubit, those that the edges connect it with."""
    parts = {wire: {wire} for wire in wires}
    for a, b in edges:
        if parts[a] is not parts[b]:
            smaller, larger = sorted((parts[a], parts[b]), key=len)
            larger |= smaller
            parts.update(dict.fromkeys(smaller, larger))
    return parts


def couplers(target: Any, wires: Collection[int]) -> tuple[set[Pair], set[Pair]]:
    """The edges among these qubits that work, and those that are dead."""
    edges: tuple[set[Pair], set[Pair]] = set(), set()
    for pair, name in gates_between(target, wires).items():
        edges[is_dead(target, name, pair)].add((min(pair), max(pair)))
    return edges


def working_edges(target: Any, wires: Collection[int]) -> set[Pair]:
    """Dead couplers are left out, but for those without which the qubits would fall apart."""
    check_on_device(wires, target.num_qubits)
    (edges, dead), needed = couplers(target, wires), []
    for a, b in sorted(dead):
        if b not in joined(edges, wires)[a]:
            edges.add((a, b))
            needed.append(f"{a}-{b}")
    if needed:
        warnings.warn(
            f"the backend marks the couplers {', '.join(needed)} as dead, with an error of 1, but "
            "these qubits are not connected without them; choose other qubits if you can",
            stacklevel=5,
        )
    return edges
