"""Where a user's preparation stands among a device's qubits, in any library.

One that uses only the numbers below m is in our numbering, and is moved to the measured qubits.
Any other is in the device's numbering already, and stays: a wider one, a transpiled one, or one on
named qubits that the coupling map has. Other named qubits stand for ours in their order.
"""

import warnings
from collections.abc import Hashable, Iterable, Sequence

from kerdock._interop.device import Device, Edge, Wires, undirected
from kerdock._interop.preparation import Preparation
from kerdock._interop.program import Operation, Role


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=6)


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
        _warn(f"{cause}, which hold its qubits {held}")


def _check_reach(operations: Iterable[Operation], wires: Wires) -> None:
    latest = {q: op.name for op in operations if op.role is not Role.PAUSE for q in op.qubits}
    if latest and latest.keys().isdisjoint(wires):
        _warn(
            f"the preparation touches none of the measured qubits {list(wires)}, as it is on "
            f"{sorted(latest)[:20]}; choose them with qubits="
        )
    if all(latest.get(wire) == "measure" for wire in wires):
        _warn(
            "the preparation already measures every qubit at its end, which destroys the state; "
            "leave that out, as each circuit adds its own"
        )


def _check_backend(operations: Sequence[Operation], backend: Device) -> None:
    for op in operations:
        fault = op.qubits and backend.fault(op.title, op.qubits, op.params, op.unit)
        if fault or backend.is_dead(op.title, op.qubits):
            _warn(
                f"the backend cannot run the preparation's {op.title} on qubits {list(op.qubits)}: "
                f"{fault or 'it marks that gate as dead'}; transpile the preparation for it first"
            )
            return


def places_of(found: Preparation, wires: Wires, backend: Device | None = None) -> Wires | None:
    """The device's qubit for each of the preparation's, or None if it stays."""
    places = wires[: found.size] if found.size <= len(wires) and not found.layout else None
    operations = [op.within(places) if places else op for op in found.operations]
    if found.layout:
        _check_layout(*found.layout, wires)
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
        _check_reach((op.within(places) for op in found.operations), wires)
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
