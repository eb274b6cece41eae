"""Reads Qiskit's backends, targets and coupling maps."""

import functools
import math
from typing import Any

from kerdock._interop.device import Device, Native
from kerdock._support.arguments import comes_from, wrong_type


def _native(target: Any, name: str) -> Native:
    size = getattr(target.operation_from_name(name), "num_qubits", None)
    # Vendors mark a gate that does not work with an error of 1.
    places = {at: (getattr(data, "error", 0) or 0) >= 1 for at, data in target[name].items()}
    # Only None stands for every place, as on a simulator.
    return Native(size if isinstance(size, int) else None, None if None in places else places)


def read_backend(backend: Any) -> Device:
    target = getattr(backend, "target", backend)
    if not comes_from(target, "qiskit", "Target"):
        raise wrong_type("backend", "a Qiskit backend or Target", backend)
    natives = {name: _native(target, name) for name in target.operation_names}
    joining = [native.places for native in natives.values() if native.size == 2]
    return Device(
        [] if None in joining else [(a, b) for places in joining for a, b in places or ()],
        size=target.num_qubits or 0,
        is_directed=True,
        natives=natives,
        allows_angles=functools.cache(
            lambda name, at, angles: target.instruction_supported(name, at, parameters=[*angles])
        ),
        dt=target.dt,
        grid=math.lcm(target.pulse_alignment or 1, target.acquire_alignment or 1),
    )


def read_device(given: Any) -> Device | None:
    """None if it is not one of Qiskit's."""
    if comes_from(given, "qiskit", "CouplingMap"):
        return Device(list(given.get_edges()), size=given.size(), is_directed=True)
    return read_backend(given) if comes_from(given, "qiskit", "Backend", "Target") else None
