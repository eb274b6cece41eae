"""A user's preparation, a basis's circuit and the measurement, in each library."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._interop.circuits import read_preparation
from kerdock._interop.cirq import writer as cirq_writer
from kerdock._interop.preparation import Preparation
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.qiskit.backends import read_backend
from kerdock._interop.schedule import Schedule
from kerdock._interop.stim import writer as stim_writer
from kerdock._tomography.placement import measured_labels, places_of
from kerdock._tomography.shots import marks_of

if TYPE_CHECKING:
    from kerdock._tomography.tomography import Tomography


def _read(tomography: Tomography, given: Any, library: str) -> tuple[Any, Preparation]:
    start = getattr(given, f"to_{library}")() if isinstance(given, Circuit) else given
    found = read_preparation(start, library)
    tomography._own_bits.add(found.bits)
    return start, found._replace(is_sized=True) if isinstance(given, Circuit) else found


def _schedules(tomography: Tomography) -> Iterator[Schedule]:
    wires = tomography.qubits
    return (Schedule(wires, _core.CircuitList([each._native])) for each in tomography.circuits)


def to_qiskit(tomography: Tomography, given: Any, backend: Any) -> list[Any]:
    (start, found), wires = _read(tomography, given, "qiskit"), tomography.qubits
    device = None if backend is None else read_backend(backend)
    places = places_of(found, wires, device) or range(found.size)
    advice = "make the tomography with coupling_map=backend"
    writer = qiskit_writer.Writer(device, wires, advice, max(places, default=0) + 1)
    start, digest = writer.moved(start, places), tomography._digest()
    return [
        writer.write(schedule, f"basis-{hex(basis)}", marks_of(digest, basis, found), start)
        for schedule, basis in zip(_schedules(tomography), tomography.bases, strict=True)
    ]


def to_stim(tomography: Tomography, given: Any) -> list[Any]:
    start, found = _read(tomography, given, "stim")
    if places := places_of(found, tomography.qubits):
        start = stim_writer.moved(start, places)
    return [stim_writer.write_schedule(each, start) for each in _schedules(tomography)]


def to_cirq(tomography: Tomography, given: Any) -> list[Any]:
    (start, found), wires = _read(tomography, given, "cirq"), tomography.qubits
    labels: Any = ()
    if found.labels:
        gates = (gate.qubits for circuit in tomography.circuits for gate in circuit)
        pairs = ((at[0], at[1]) for at in gates if at[1:])
        labels = measured_labels(found, wires, tomography._device, tomography._is_chosen, pairs)
    if not labels and (places := places_of(found, wires)):
        start = cirq_writer.moved(start, places, found.labels)
    return [cirq_writer.write_schedule(each, start, labels) for each in _schedules(tomography)]
