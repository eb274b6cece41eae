"""Shortens a circuit that a user already has."""

from __future__ import annotations

from typing import Any

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._interop import gates as _gates
from kerdock._interop.circuits import read_circuit
from kerdock._interop.device import Device
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._support.arguments import wrong_type
from kerdock._synthesis.coupling import InUse, size_of
from kerdock._synthesis.options import searched


def as_circuit(circuit: object, device: Device | None) -> Circuit:
    if isinstance(circuit, Circuit):
        return circuit
    if (native := read_circuit(circuit, size_of(device))) is None:
        raise wrong_type("circuit", "a kerdock, Stim or Qiskit circuit", circuit)
    return Circuit._wrap(native)


def joined(circuit: _core.Circuit) -> InUse:
    return lambda: (q for _, at in map(_gates.unpack, _gates.codes(circuit)) if at[1:] for q in at)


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
    options = searched(given.num_qubits, device, minimize, beam, joined(given))
    return Circuit._wrap(_core.shorten(given, options))
