"""Shortens a program of any language, and checks what was written."""

from __future__ import annotations

import contextlib
import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from kerdock import _core
from kerdock._circuits.shorten import check_circuits, options_for, routed
from kerdock._interop import text
from kerdock._interop.device import Device, undirected
from kerdock._interop.maps import CouplingLike, read_device
from kerdock._interop.program import Program
from kerdock._interop.qasm import editor as qasm_editor
from kerdock._interop.qasm import reader as qasm_reader
from kerdock._interop.qiskit import reader as qiskit_reader
from kerdock._interop.qiskit import writer as qiskit_writer
from kerdock._interop.stim import reader as stim_reader
from kerdock._interop.stim import statements as stim_statements
from kerdock._interop.stim import writer as stim_writer
from kerdock._interop.stim.gates import parse_bytes
from kerdock._programs import audit, body
from kerdock._programs.check import Check
from kerdock._programs.gate_sets import with_gates_for
from kerdock._programs.task import Task
from kerdock._support.arguments import flag, wrong_type
from kerdock._support.faults import OwnFaultError
from kerdock._support.memory import collector_paused
from kerdock._synthesis.coupling import Coupling, size_of
from kerdock._synthesis.options import in_place, searched

File: TypeAlias = qasm_reader.File | stim_statements.File


class Settings(NamedTuple):
    keep_barriers: bool
    from_zero: bool
    device: Device | None
    minimize: str
    beam: int | None


@contextlib.contextmanager
def read_back() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise OwnFaultError(f"it cannot be read back ({error})") from error


def _shortened(program: Program, settings: Settings) -> tuple[Program, dict[int, int]]:
    """With the rotations that were merged."""
    keep_barriers, from_zero, device, minimize, beam = settings
    width, (gates, is_placed) = program.num_qubits, with_gates_for(program, device)
    if device is None and is_placed:
        used = Coupling(width, tuple(sorted(undirected(gates.pairs))))
        options = searched(width, used, minimize, beam)
    else:
        options = in_place(width, device, minimize, beam, lambda: audit.qubits_in_use(program))
    edges = None if options.coupling is None else set(options.coupling.edges)
    neighbours = defaultdict[int, list[int]](list)
    for a, b in sorted(edges or ()):
        neighbours[a].append(b)
        neighbours[b].append(a)
    wires = tuple(range(width))
    task = Task(options, keep_barriers, from_zero, gates, wires, edges, neighbours, {})
    result = body.shortened(program, task)
    if edges is not None and device is not None:
        audit.refuse_misfits(result, edges, device)
    return result, task.merges


def _shorten_plain(file: stim_statements.File, gates: _core.Circuit, settings: Settings) -> File:
    found = routed(gates, options_for([gates], settings.device, settings.minimize, settings.beam))
    if found == gates and b"TICK" not in file.data:
        return file
    with read_back():
        written = file.reread(stim_writer.edited(file, found))
        back = written.plain or stim_reader.read_circuit(
            parse_bytes(written.data), gates.num_qubits
        )
    check_circuits([gates], [back])
    return written


def shorten_file(file: File, settings: Settings) -> File:
    """The file as it is read back after the edit."""
    if file.doubt and settings.device is not None:
        raise ValueError(f"{file.doubt}, so we cannot make it fit the map; {audit.ADVICE}")
    if isinstance(file, stim_statements.File) and not settings.from_zero and file.plain:
        return _shorten_plain(file, file.plain, settings)
    result, merges = _shortened(file.program, settings)
    if isinstance(file, qasm_reader.File):
        data = qasm_editor.edited(file, result)
    else:
        with read_back():
            data = stim_writer.edited(file, result)
    if data == file.data:
        return file
    with read_back():
        written = file.reread(data)
    check = Check(text.identity, settings.keep_barriers, merges)
    check.run(file.program, written.program, settings.from_zero)
    return written


def _shorten_qiskit(circuit: Any, settings: Settings) -> Any:
    # The result shares its gates with what it is made from, and binding changes a gate in place.
    circuit = copy.deepcopy(circuit) if circuit.num_parameters else circuit
    reader = qiskit_reader.Reader(keeps_barriers=settings.keep_barriers)
    given = reader.program(circuit)
    result, merges = _shortened(given, settings)
    written = qiskit_writer.write_program(result)
    check = Check(qiskit_reader.identity, settings.keep_barriers, merges)
    check.run(given, reader.program(written), settings.from_zero)
    return written


def _shorten_stim(circuit: Any, settings: Settings) -> Any:
    file = stim_reader.read_program(circuit, size_of(settings.device), settings.keep_barriers)
    written = shorten_file(file, settings)
    return circuit.copy() if written is file else parse_bytes(written.data)


def shorten_program(
    program: Any,
    *,
    keep_barriers: bool = True,
    from_zero: bool = False,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Any:
    """Shortens the Clifford parts of a circuit that may hold anything.

    Whatever is not a Clifford gate stays as it is and in its order, and so does a gate with a tag
    or label. The body of a loop is shortened in place. Registers, global phase and layout are kept.
    A circuit in a device's own gates comes back in them, and without a map it keeps to the pairs
    that it uses. The result is read back and proved equal to the input before it is returned.

    Parameters
    ----------
    program : stim.Circuit or qiskit.QuantumCircuit
        The circuit, which is not changed.
    keep_barriers : bool, default True
        Whether timing and fault tolerance are kept. No gate then passes a barrier, a delay, a TICK,
        or a box with a label, a duration or an annotation, and a program with detectors or
        observables keeps its two-qubit gates. With False, barriers, delays and TICKs are dropped,
        and the rest is shortened too.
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
        If the map lacks a qubit of the circuit, or an operation cannot be made to fit the map or
        the backend.
    RuntimeError
        If the result fails its check, which is a fault of kerdock's.

    Examples
    --------
    >>> import stim
    >>> print(kd.shorten_program(stim.Circuit("H 0\\nCX 0 1 0 1 0 1\\nM 0 1")))
    H 0
    CX 0 1
    M 0 1
    """
    flags = flag("keep_barriers", keep_barriers), flag("from_zero", from_zero)
    settings = Settings(*flags, read_device(coupling_map), minimize, beam)
    with collector_paused():
        if qiskit_reader.is_circuit(program):
            return _shorten_qiskit(program, settings)
        if stim_reader.is_circuit(program):
            return _shorten_stim(program, settings)
    raise wrong_type("program", "a stim.Circuit or a qiskit.QuantumCircuit", program)
