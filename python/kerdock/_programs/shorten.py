"""The call that shortens a program of either library."""

from __future__ import annotations

from typing import Any

from kerdock import _core
from kerdock._circuits.shorten import joined
from kerdock._interop.device import Device, undirected
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._interop.program import Program, Role
from kerdock._interop.qiskit import reader as qiskit_reader
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim import reader as stim_reader
from kerdock._interop.stim import writer as stim_writer
from kerdock._programs import audit, body
from kerdock._programs.gate_sets import with_gates_for
from kerdock._support.arguments import flag, wrong_type
from kerdock._synthesis.coupling import Coupling, size_of
from kerdock._synthesis.options import searched


def shortened(
    program: Program,
    keep_barriers: bool,
    from_zero: bool,
    device: Device | None,
    minimize: str,
    beam: int | None,
) -> Program:
    width, (gates, is_placed) = program.num_qubits, with_gates_for(program, device)
    joining = (op for op in program.walk() if op.role in (Role.CLIFFORD, Role.GATE))
    used = Coupling(width, tuple(sorted(undirected(gates.pairs)))) if is_placed else None
    options = searched(
        width,
        device or used,
        minimize,
        beam,
        lambda: {qubit for op in joining if len(op.qubits) > 1 for qubit in op.qubits},
    )
    task = body.Task(options, keep_barriers, from_zero, gates, tuple(range(width)))
    result = body.shortened(program, task)
    if options.coupling is not None and device is not None:
        audit.warn_of_misfits(result, options.coupling, device)
    if program.language == "stim":
        audit.warn_of_faults(program, result, keep_barriers)
    return result


def shorten_program(
    program: Any,
    *,
    keep_barriers: bool = False,
    from_zero: bool = False,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Any:
    """Shortens the Clifford parts of a circuit that may hold anything.

    Whatever is not a Clifford gate stays as it is and in its order, and so does a gate with a tag
    or label. The body of a loop is shortened in place. Registers, global phase and layout are kept.
    A circuit in a device's own gates comes back in them, and without a map it keeps to the pairs
    that it uses. A warning names whatever stays and does not fit the map. Fault tolerance is not
    kept, so there is a warning too if the two-qubit gates of a program with detectors change.

    Parameters
    ----------
    program : stim.Circuit or qiskit.QuantumCircuit
        The circuit, which is not changed.
    keep_barriers : bool, default False
        Whether barriers, delays and TICKs stay, and stop gates. By default they are dropped.
    from_zero : bool, default False
        A promise that the qubits start in ``|0>``. The result is then equal only on that input.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap`` or
        backend, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.

    Returns
    -------
    stim.Circuit or qiskit.QuantumCircuit
        A circuit of the same library.

    Raises
    ------
    ValueError
        If the map does not connect qubits that the circuit's gates join.

    Examples
    --------
    >>> import stim
    >>> print(kd.shorten_program(stim.Circuit("H 0\\nCX 0 1 0 1 0 1\\nM 0 1")))
    H 0
    CX 0 1
    M 0 1
    """
    flags = flag("keep_barriers", keep_barriers), flag("from_zero", from_zero)
    device = read_device(coupling_map)
    if qiskit_reader.is_circuit(program):
        given = qiskit_reader.Reader().program(program)
        return qiskit_writer.write_program(shortened(given, *flags, device, minimize, beam))
    if not stim_reader.is_circuit(program):
        raise wrong_type("program", "a stim.Circuit or a qiskit.QuantumCircuit", program)
    if not any(flags) and (long := stim_reader.read_long(program, size_of(device))):
        found = _core.shorten(long, searched(long.num_qubits, device, minimize, beam, joined(long)))
        return stim_writer.write_program(None if found == long else found, program)
    given = stim_reader.read_program(program, size_of(device))
    return stim_writer.write_program(shortened(given, *flags, device, minimize, beam), program)
