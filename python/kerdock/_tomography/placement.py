"""Where a user's preparation stands among a device's qubits, in any library.

One that uses only the numbers below m is in our numbering, and is moved to the measured qubits.
Any other is in the device's numbering already, and stays: a wider one, a transpiled one, or one on
named qubits that the coupling map has. Other named qubits stand for ours in their order. One that
could be in either numbering is refused.
"""

from collections.abc import Hashable, Iterable, Sequence

from kerdock._interop.device import Device, Edge, Wires, undirected
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import WITHOUT_LAYOUT, Operation, Role


def _check_layout(starts: Wires, ends: Wires, wires: Wires) -> None:
    """The transpiler may have left a qubit elsewhere than the user has it."""
    m, held = len(wires), [ends.index(wire) if wire in ends else None for wire in wires]
    if wires[: len(ends)] == ends[:m] or (len(ends) > m and held == list(wires)):
        return
    cause = (
        f"the transpiler left the preparation's qubits on {list(ends)}, and the tomography is of "
        f"{list(wires)}"
    )
    if len(ends) == m or (len(ends) > m and wires == tuple(range(m))):
        raise ValueError(f"{cause}; make it with qubits={list(ends[:m])}")
    # Other qubits may be chosen on purpose, but only some choices cannot be a slip.
    is_slip = any(w in starts and starts.index(w) != at for w, at in zip(wires, held, strict=True))
    if is_slip or None in held or max(wires) < len(ends):
        raise ValueError(
            f"{cause}, which hold its qubits {held}; make it with qubits={list(ends[:m])}, or to "
            f"measure others on purpose, {WITHOUT_LAYOUT}"
        )


def _used(operations: Iterable[Operation], *ignored: str) -> dict[int, str]:
    """The name of the last operation on each qubit that has any, but for the `ignored` names."""
    latest: dict[int, str] = {}
    for op in operations:
        if op.parts:
            latest |= _used((part.within(op.qubits) for part in op.parts), *ignored)
        elif op.role is not Role.PAUSE and op.name not in ignored:
            latest |= dict.fromkeys(op.qubits, op.name)
    return latest


def _check_numbering(found: Preparation, wires: Wires) -> None:
    """One that is about to be moved must not stand on the measured qubits already."""
    used = _used(found.operations)
    is_moved = any(wires[qubit] != qubit for qubit in used)
    is_ours = max(wires) < len(wires) or (found.is_sized and found.size == len(wires))
    if is_moved and used.keys() <= set(wires) and not is_ours:
        free = min(set(range(len(wires))) - set(wires))
        raise ValueError(
            f"the preparation's qubits {sorted(used)} could be the device's, or places in qubits="
            f"{list(wires)}; add an identity on qubit {max(wires)} for the first meaning, or on "
            f"qubit {free} for the second"
        )


def _check_reach(operations: Sequence[Operation], wires: Wires) -> None:
    """A reset or noise on every qubit of a device does not put the state there."""
    if (used := _used(operations, "reset", "noise")) and used.keys().isdisjoint(wires):
        raise ValueError(
            f"the preparation touches none of the measured qubits {list(wires)}, as it is on "
            f"{sorted(used)[:20]}; choose them with qubits=, or add an identity on those to measure"
        )
    last = [name for wire, name in _used(operations, "noise").items() if wire in wires]
    if last.count("measure") == len(last) >= min(len(wires), 2):
        raise ValueError(
            "the preparation already measures its qubits at its end, which destroys the state; "
            "leave that out, as each circuit adds its own"
        )


def _check_backend(operations: Sequence[Operation], backend: Device) -> None:
    for op in operations:
        fault = op.qubits and backend.fault(op.title, op.qubits, op.params, op.unit)
        if fault:
            raise ValueError(
                f"the backend cannot run the preparation's {op.title} on qubits {list(op.qubits)}: "
                f"{fault}; transpile the preparation for it first"
            )


def places_of(found: Preparation, wires: Wires, backend: Device | None = None) -> Wires | None:
    """The device's qubit for each of the preparation's, or None if it stays."""
    places = wires[: found.size] if found.size <= len(wires) and not found.layout else None
    operations = [op.within(places) if places else op for op in found.operations]
    if found.layout:
        _check_layout(*found.layout, wires)
    elif places and not found.labels:
        _check_numbering(found, wires)
    _check_reach(operations, wires)
    if backend is not None:
        _check_backend(operations, backend)
    return places


def measured_labels(
    found: Preparation, wires: Wires, device: Device, is_chosen: bool, pairs: Iterable[Edge]
) -> Sequence[Hashable]:
    """The named qubits to measure, or none if the preparation is moved. `pairs` are our gates'.

    Where no qubits were chosen, they are the preparation's own.
    """
    numbers = {label: number for number, label in enumerate(device.labels)}
    places = tuple(numbers[label] for label in found.labels if label in numbers)
    is_on_device = len(places) == len(found.labels)
    if is_on_device and (is_chosen or len(places) != len(wires)):
        _check_reach([op.within(places) for op in found.operations], wires)
        return [device.labels[wire] for wire in wires]
    if len(found.labels) != len(wires):
        raise ValueError(
            f"a preparation on other than line qubits must use {len(wires)}, got "
            f"{len(found.labels)}, unless the coupling map has its qubits"
        )
    if is_on_device and undirected((places[a], places[b]) for a, b in pairs) - {*device.edges}:
        raise ValueError(
            "the measurements would join qubits of the preparation that the device does not; make "
            f"the tomography with qubits={list(places)}"
        )
    return () if is_chosen else found.labels
