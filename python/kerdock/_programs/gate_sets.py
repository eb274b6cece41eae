"""The gates in which a program's new parts are written."""

import dataclasses

from kerdock._interop.device import Device, Edge
from kerdock._interop.device_gates import TWO_QUBIT_GATES, Word, quarter_turns, shortest_words
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.standard import QUARTER

# A circuit whose one-qubit gates are all among these is in a device's own gates.
_PULSES = {"rz", "sx", "sxdg", "x", "id", "rx", "ry", "r", "p", "u", "u1", "u2", "u3"}


def _letters(gates: list[Operation]) -> Word:
    """The angles that the circuit uses come first, as a device may allow no others."""
    names, calls = {op.name for op in gates}, {(op.name, op.params) for op in gates}
    seen = {(name, tuple(round(a / QUARTER, 6) % 4 for a in angles)) for name, angles in calls}
    every = quarter_turns(names)
    used = tuple(
        (name, angles)
        for name, angles in every
        if name == "rz" or (name, tuple(round(a / QUARTER) % 4 for a in angles)) in seen
    )
    return next(filter(shortest_words, (used, every, quarter_turns(names | {"rz", "sx"}))))


def with_gates_for(program: Program, device: Device | None) -> tuple[Device, bool]:
    """A backend with its gates, or else the gates that the program shows itself to be written in.

    With it comes whether the program was compiled for a device, whose other pairs may not interact.
    """
    if program.language == "stim":
        return Device(), False
    if device is not None and device.natives is not None:
        wires = tuple(range(program.num_qubits))
        return device.with_gates_of(wires, device.working(wires)), True
    gates = [op for op in program.walk() if op.role in (Role.CLIFFORD, Role.GATE) and op.qubits]
    single = [op for op in gates if len(op.qubits) == 1]
    names, joining = {op.name for op in single}, {op.name for op in gates if len(op.qubits) > 1}
    used = [((op.qubits[0], op.qubits[1]), op.name) for op in gates if len(op.qubits) == 2]
    is_native = names <= _PULSES and joining <= TWO_QUBIT_GATES.keys()
    if not is_native or not (names - {"x", "id"} or joining - {"cx", "cz"}):
        return Device(pairs={pair: "cx" for pair, _ in used}), program.is_placed
    is_placed = program.is_placed or "ecr" in joining or {"sx", "rz"} <= names
    pairs: dict[Edge, str] = {}
    for best in reversed(TWO_QUBIT_GATES):
        pairs |= {pair: name for pair, name in used if name == best}
    usual = next((name for name in TWO_QUBIT_GATES if name in joining), "cx")
    found = Device(letters=_letters(single), pairs=pairs if is_placed else {}, usual=usual)
    if device is not None and device.is_directed:
        found = dataclasses.replace(found, pairs={e: pairs.get(e, usual) for e in device.edges})
    return found, is_placed
