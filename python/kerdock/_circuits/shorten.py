"""Shortens a circuit that a user already has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._interop import gates as _gates
from kerdock._interop.circuits import read_circuit
from kerdock._interop.device import Device, components
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._support.arguments import wrong_type
from kerdock._support.faults import OwnFaultError
from kerdock._synthesis.coupling import size_of
from kerdock._synthesis.options import Synthesis, in_place


def as_circuit(circuit: object, device: Device | None) -> Circuit:
    if isinstance(circuit, Circuit):
        return circuit
    if (native := read_circuit(circuit, size_of(device))) is None:
        raise wrong_type("circuit", "a kerdock, Stim or Qiskit circuit", circuit)
    return Circuit._wrap(native)


def options_for(
    circuits: Sequence[_core.Circuit], device: Device | None, minimize: object, beam: object
) -> Synthesis:
    """For a user's circuits, which have one size."""

    def in_use() -> Iterator[int]:
        codes = {code for circuit in circuits for code in _gates.codes(circuit)}
        return (qubit for kind, qubits in map(_gates.unpack, codes) if kind for qubit in qubits)

    return in_place(circuits[0].num_qubits, device, minimize, beam, in_use)


def check_circuits(
    given: Sequence[_core.Circuit], written: Sequence[_core.Circuit], from_zero: bool = False
) -> None:
    """For two programs of Cliffords, each as its parts between barriers on all qubits."""
    if len(given) != len(written):
        raise OwnFaultError(f"it has {len(written) - 1} barriers in place of {len(given) - 1}")
    width = given[0].num_qubits
    bodies = [[step for part in parts for step in (None, part)][1:] for parts in (given, written)]
    barriers = [(range(width), False, False)] * (len(given) - 1)
    if found := _core.find_difference(width, bodies, barriers, from_zero):
        where = "the end" if found[0] == len(barriers) else f"barrier {found[0]}, counting from 0"
        raise OwnFaultError(f"it differs from the input on qubit {found[1]} at {where}")


def routed(circuit: _core.Circuit, options: Synthesis) -> _core.Circuit:
    """Shortens it, or names a gate that no path of the map can serve."""
    try:
        return _core.shorten(circuit, options)
    except ValueError:
        if options.coupling is not None:
            parts = components(options.coupling.edges, range(circuit.num_qubits))
            for name, qubits in map(_gates.decode, _gates.codes(circuit)):
                if qubits[-1] not in parts[qubits[0]]:
                    raise ValueError(
                        f"{name} on qubits {list(qubits)} cannot be routed, as the coupling map is "
                        "disconnected between them; transpile the circuit for that map first"
                    ) from None
        raise


def shorten(
    circuit: Any,
    *,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Circuit:
    """A circuit that equals a given one, and is no worse wherever that already fits the map.

    Gates are counted as CX: an iSWAP is two and a SWAP three. Barriers and delays are dropped.
    For a circuit that holds anything but Cliffords, use `shorten_program`.

    Parameters
    ----------
    circuit : Circuit, stim.Circuit or qiskit.QuantumCircuit
        Any Clifford gates of those libraries.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap``, a
        networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.

    Returns
    -------
    Circuit
        The best circuit found, which may be the given one.

    Raises
    ------
    ValueError
        If the circuit holds a T gate, a measurement, noise or the like, or the map does not suit
        it.

    Examples
    --------
    >>> wasteful = kd.Circuit(2, [("CX", [0, 1]), ("S", [0]), ("CX", [0, 1])])
    >>> kd.shorten(wasteful)
    kerdock.Circuit(2, [('S', (0,))])
    """
    device = read_device(coupling_map)
    given = as_circuit(circuit, device)._native
    found = routed(given, options_for([given], device, minimize, beam))
    check_circuits([given], [found])
    return Circuit._wrap(found)
