"""Shortens a circuit that a user already has."""

from __future__ import annotations

from typing import Any

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._interop import importing
from kerdock._support.arguments import comes_from, wrong_type
from kerdock._synthesis.coupling import CouplingLike, reusable, size_of
from kerdock._synthesis.options import searched


def as_circuit(circuit: Any, coupling_map: CouplingLike = None) -> Circuit:
    if comes_from(circuit, "stim", "Circuit"):
        return Circuit._wrap(importing.native_of_stim(circuit, size_of(coupling_map)))
    if importing.is_qiskit_program(circuit):
        return Circuit._wrap(importing.of_qiskit(circuit).native())
    if isinstance(circuit, Circuit):
        return circuit
    raise wrong_type("circuit", "a kerdock, Stim or Qiskit circuit", circuit)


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
    coupling_map = reusable(coupling_map)
    given = as_circuit(circuit, coupling_map)
    options = searched(
        given.num_qubits,
        coupling_map,
        minimize,
        beam,
        lambda: (q for gate in given for q in gate.qubits if len(gate.qubits) == 2),
    )
    return Circuit._wrap(_core.shorten(given._native, options))
