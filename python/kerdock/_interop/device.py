"""Which of a device's qubits a circuit uses, and which gates join them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._interop import frameworks
from kerdock._interop.device_gates import TWO_QUBIT_KINDS, Translator
from kerdock._support.arguments import comes_from, integer, listed, wrong_type
from kerdock._support.extras import require
from kerdock._synthesis.coupling import MAX_DEVICE_QUBITS, CouplingLike, edges_among, edges_of


def target_of(backend: Any) -> Any:
    target = getattr(backend, "target", backend)
    if not comes_from(target, "qiskit", "Target"):
        raise wrong_type("backend", "a Qiskit backend or Target", backend)
    return target


def gates_between(target: Any, wires: tuple[int, ...]) -> dict[tuple[int, int], str]:
    """For each directed pair of our qubits that has one, the name of the device's gate."""
    names = [name for name in TWO_QUBIT_KINDS if name in target.operation_names]
    if len(wires) > 1 and not names:
        raise ValueError(f"the backend has none of the gates {', '.join(TWO_QUBIT_KINDS)}")
    pairs: dict[tuple[int, int], str] = {}
    for name in names:
        # A simulator has its gates on every pair.
        everywhere = ((a, b) for a in wires for b in wires if a != b)
        for pair in edges_among(target.qargs_for_operation_name(name) or everywhere, wires):
            pairs.setdefault(pair, name)
    return pairs


def check_on_device(wires: tuple[int, ...], size: int | None) -> None:
    if size and max(wires) >= size:
        raise ValueError(
            f"qubit {max(wires)} is out of range: the device's qubits are 0 to {size - 1}"
        )


def chosen_qubits(qubits: Any, width: int, ancillas: int) -> tuple[int, ...] | None:
    if qubits is None:
        return None
    given = listed("qubits", qubits, "qubit numbers", MAX_DEVICE_QUBITS)
    wires = tuple(integer("a qubit", qubit, 0, MAX_DEVICE_QUBITS - 1) for qubit in given)
    if len(wires) not in (width, width + ancillas) or len(set(wires)) != len(wires):
        more = f", or {width + ancillas} with the ancillas" if ancillas else ""
        raise ValueError(f"qubits must name {width} different qubits{more}, got {list(wires[:20])}")
    return wires


def own_edges(coupling_map: CouplingLike, wires: tuple[int, ...]) -> set[tuple[int, int]]:
    """The edges of a device's map among these qubits, numbered as ours."""
    if comes_from(coupling_map, "qiskit", "Backend", "Target"):
        target = target_of(coupling_map)
        check_on_device(wires, target.num_qubits)
        edges = set(gates_between(target, wires))
    else:
        device = edges_of(coupling_map, max(wires) + 1)
        if (lowest := min(map(min, device), default=0)) < 0:
            raise ValueError(f"the coupling map names qubit {lowest}, which is out of range")
        check_on_device(wires, max(map(max, device), default=-1) + 1)
        edges = set(edges_among(device, wires))
    reached = {0}
    while new := {end for edge in edges if reached.intersection(edge) for end in edge} - reached:
        reached |= new
    if lost := [wire for index, wire in enumerate(wires) if index not in reached]:
        raise ValueError(
            f"the chosen qubits are disconnected: no path among them joins qubits {wires[0]} "
            f"and {lost[0]}"
        )
    return edges


class Device:
    """Qiskit's qubits for ours, and the gates in which circuits run there.

    Without a backend these are Qiskit's standard gates, on at least `size` qubits.
    """

    def __init__(self, backend: Any, wires: tuple[int, ...], size: int = 0) -> None:
        self.wires, size = wires, max(size, max(wires) + 1)
        self.target = target = None if backend is None else target_of(backend)
        if target is not None:
            check_on_device((size - 1,), target.num_qubits)
            # A simulator's size is that of its memory, and only a device's qubits are places.
            size = target.num_qubits if target.qargs else size
        self.register = frameworks.qiskit_register(size)
        self.qubits = [self.register[wire] for wire in wires]
        if target is not None:
            names = target.operation_names
            basis = [n for n in names if all(target.instruction_supported(n, (w,)) for w in wires)]
            self._translator = Translator(basis, gates_between(target, wires), self.qubits)

    def blocks(self, circuits: _core.CircuitList, advice: str) -> list[Any]:
        """Qiskit's instructions for each circuit. `advice` says how to avoid a missing edge."""
        if self.target is None:
            instructions = frameworks.standard_instructions(self.register.size, self.wires)
            return list(map(instructions.of, circuits.codes()))
        try:
            return self._translator.blocks(circuits)
        except ValueError as error:
            raise ValueError(f"{error}; {advice}") from None

    def measured(self, places: Iterable[int], bits: Iterable[Any]) -> list[Any]:
        tools = require("qiskit.circuit")
        make, measure = tools.CircuitInstruction, tools.Measure()
        return [make(measure, [self.qubits[q]], [bit]) for q, bit in zip(places, bits, strict=True)]
