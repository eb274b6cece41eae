"""Which of a device's qubits a circuit uses, and which gates run there."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._interop import frameworks, targets
from kerdock._interop.device_gates import Letter, Translator, quarter_turns
from kerdock._support.arguments import integer, listed
from kerdock._support.extras import require
from kerdock._synthesis.coupling import MAX_DEVICE_QUBITS, CouplingLike, Edge, edges_among, edges_of


def chosen_qubits(qubits: Any, width: int, ancillas: int) -> tuple[int, ...] | None:
    if qubits is None:
        return None
    given = listed("qubits", qubits, "qubit numbers", MAX_DEVICE_QUBITS)
    wires = tuple(integer("a qubit", qubit, 0, MAX_DEVICE_QUBITS - 1) for qubit in given)
    if len(wires) not in (width, width + ancillas) or len(set(wires)) != len(wires):
        more = f", or {width + ancillas} with the ancillas" if ancillas else ""
        raise ValueError(f"qubits must name {width} different qubits{more}, got {list(wires[:20])}")
    return wires


def _check_qubits(target: Any, wires: Iterable[int]) -> None:
    for wire in wires:
        if (fault := targets.faults(target, wire)) and "no gate" in fault:
            raise ValueError(f"qubit {wire} is faulty: {fault}")
        if fault:
            warnings.warn(f"qubit {wire} is faulty: {fault}", stacklevel=4)


def placed(
    coupling_map: CouplingLike, chosen: tuple[int, ...] | None, width: int
) -> tuple[tuple[int, ...] | None, list[Edge] | None]:
    """The device's qubits, if they are not its first, and the edges among them numbered as ours.

    Where none are chosen and the map has gaps or starts at 1, they are the lowest that it has.
    """
    if coupling_map is None:
        return chosen, None
    wires = chosen or tuple(range(width))
    if targets.is_backend(coupling_map):
        target = targets.target_of(coupling_map)
        targets.check_on_device(wires, target.num_qubits)
        _check_qubits(target, wires)
    device = edges_of(coupling_map, max(wires) + 1, wires)
    if not targets.is_backend(coupling_map):
        lowest = tuple(sorted({qubit for edge in device for qubit in edge})[:width])
        if chosen is None and len(lowest) == width and lowest != wires:
            chosen = wires = lowest
        targets.check_on_device(wires, max(map(max, device), default=-1) + 1)
    edges = edges_among(device, wires)
    reached = targets.joined(edges, range(len(wires)))[0]
    if lost := [wire for index, wire in enumerate(wires) if index not in reached]:
        raise ValueError(
            f"the chosen qubits are disconnected: no path among them joins qubits {wires[0]} "
            f"and {lost[0]}"
        )
    return chosen, edges


def own_gates(target: Any, wires: tuple[int, ...]) -> dict[Edge, str]:
    """For each directed pair of our qubits that has one, the name of the device's gate."""
    gates = targets.gates_between(target, wires)
    return dict(zip(edges_among(gates, wires), gates.values(), strict=True))


def iswap_pairs(backend: CouplingLike, wires: tuple[int, ...]) -> tuple[Edge, ...]:
    """Those among a backend's qubits. There, unlike elsewhere, a CX is not one of its gates."""
    if not targets.is_backend(backend):
        return ()
    gates = targets.gates_between(targets.target_of(backend), wires)
    return tuple(sorted(pair for pair, name in gates.items() if name == "iswap"))


def letters_of(target: Any, wires: Iterable[int]) -> list[Letter]:
    """The one-qubit Cliffords that all of these qubits have."""
    letters = quarter_turns(target.operation_names)
    for wire in wires:
        letters = [
            own for own in letters if targets.has_gate(target, own[0], (wire,), list(own[1]))
        ]
    return letters


def _delay_fault(target: Any, delay: Any) -> str | None:
    seconds = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12}.get(delay.unit)
    if seconds and not target.dt:
        return None
    steps = round(delay.duration * seconds / target.dt) if seconds else delay.duration
    grid = math.lcm(target.pulse_alignment or 1, target.acquire_alignment or 1)
    if steps % grid == 0:
        return None
    return f"it lasts {steps} dt, and the backend's timing grid needs a multiple of {grid} dt"


def fault_of(target: Any, operation: Any, wires: tuple[int, ...]) -> str | None:
    """Why the backend cannot run an operation on these of its qubits, if it cannot."""
    name = operation.name
    if name == "barrier":
        return None
    if name not in target.operation_names:
        return "it has no such instruction"
    if not targets.has_gate(target, name, wires):
        return (
            "it has that gate in the other direction"
            if targets.has_gate(target, name, wires[::-1])
            else "it has that instruction only on other qubits"
        )
    if name == "delay":
        return _delay_fault(target, operation)
    if name in frameworks.standard_gates() and not targets.has_gate(
        target, name, wires, operation.params
    ):
        angles = [float(angle) for angle in operation.params]
        return f"it does not allow the angles {angles} in that gate"
    return None


class Device:
    """Qiskit's qubits for ours, and the gates in which circuits run there.

    Without a backend these are Qiskit's standard gates, on at least `size` qubits.
    """

    def __init__(self, backend: Any, wires: tuple[int, ...], size: int = 0) -> None:
        self.wires, size = wires, max(size, max(wires) + 1)
        self.target = target = None if backend is None else targets.target_of(backend)
        if target is not None:
            targets.check_on_device((size - 1,), target.num_qubits)
            # A simulator's size is that of its memory, and only a device's qubits are places.
            size = target.num_qubits if target.qargs else size
        self.register = frameworks.qiskit_register(size)
        self.qubits = [self.register[wire] for wire in wires]
        self._warned: set[tuple[int, ...]] = set()
        if target is not None:
            _check_qubits(target, wires)
            self.pairs = own_gates(target, wires)
            self._places = dict(zip(self.qubits, wires, strict=True))
            self._translator = Translator(letters_of(target, wires), self.qubits, self._check)

    def _check(self, instruction: Any) -> None:
        """Every instruction that we write for a backend comes through here."""
        name, wires = (
            instruction.operation.name,
            tuple(map(self._places.__getitem__, instruction.qubits)),
        )
        if fault := fault_of(self.target, instruction.operation, wires):
            raise ValueError(f"the backend cannot run {name} on qubits {list(wires)}: {fault}")
        if (
            len(wires) == 2
            and name != "barrier"
            and wires not in self._warned
            and targets.is_dead(self.target, name, wires)
        ):
            self._warned.add(wires)
            warnings.warn(
                f"the circuits use the coupler {wires[0]}-{wires[1]}, which the backend marks as "
                "dead",
                stacklevel=2,
            )

    def instruction(self, operation: Any, places: Iterable[int], bits: Iterable[Any] = ()) -> Any:
        """The operation on these of our qubits."""
        made = require("qiskit.circuit").CircuitInstruction(
            operation, [self.qubits[q] for q in places], list(bits)
        )
        if self.target is not None:
            self._check(made)
        return made

    def blocks(self, circuits: _core.CircuitList, advice: str) -> list[Any]:
        """Qiskit's instructions for each circuit. `advice` says how to avoid a missing edge."""
        if self.target is None:
            instructions = frameworks.standard_instructions(self.register.size, self.wires)
            return list(map(instructions.of, circuits.codes()))
        try:
            return self._translator.blocks(circuits, self.pairs)
        except ValueError as error:
            raise ValueError(f"{error}; {advice}") from None

    def measured(self, places: Iterable[int], bits: Iterable[Any]) -> list[Any]:
        measure = require("qiskit.circuit").Measure()
        return [self.instruction(measure, [q], [bit]) for q, bit in zip(places, bits, strict=True)]
