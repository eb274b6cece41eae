"""The plugin `clifford.kerdock` for Qiskit's transpiler. Only Qiskit imports this module."""

from typing import Any

from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from kerdock import _core
from kerdock._circuits.clifford import Clifford
from kerdock._interop import gates as _gates
from kerdock._interop.device import Device, Edge, components, edges_among, undirected
from kerdock._interop.device_gates import TWO_QUBIT_GATES, quarter_turns
from kerdock._interop.maps import read_device
from kerdock._interop.program import Operation, Program, Role
from kerdock._interop.qiskit import reader, writer
from kerdock._programs.phases import phase_over
from kerdock._programs.spelling import spelled
from kerdock._support.arguments import flag
from kerdock._synthesis.options import Request


def _edges(m: int, given: Device | None, backend: Device | None, qubits: Any) -> list[Edge] | None:
    """The directed edges among the Clifford's qubits, if its place is known and connected."""
    if qubits is None:
        # Before layout the map is the whole device's, and says nothing of these qubits.
        if backend or not given or given.size != m:
            return None
        qubits = range(m)
    if not (device := given or backend) or not 1 < m <= _core.MAX_MAP_QUBITS:
        return None
    edges = device.edges
    # A target whose gates we do not know still has its edges.
    if backend and TWO_QUBIT_GATES.keys() & (backend.natives or {}).keys():
        working = backend.edges_for(m, list(qubits))
        edges = [edge for edge in edges if undirected([edge]) <= working]
    edges = edges_among(edges, qubits)
    return edges if len(components(edges, range(m))[0]) == m else None


def _with_basis(names: Any, m: int, edges: list[Edge] | None) -> Device:
    gate = next((name for name in TWO_QUBIT_GATES if name in names), "")
    if not (letters := quarter_turns(names)) or (m > 1 and not gate):
        raise ValueError("these gates make no Clifford")
    return Device(letters=letters, pairs=dict.fromkeys(edges or (), gate), usual=gate)


class CliffordPlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Takes the options `method`, `beam`, `minimize` and `phase`, and `basis_gates` as
    qiskit-experiments passes it. Where it cannot serve, it returns None for the next plugin."""

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> Any:
        chosen = {name: options[name] for name in ("method", "beam", "minimize") if name in options}
        # Options that suit no Clifford at all are the user's mistake, and are an error.
        Request(**chosen).checked(1, are_elements=True)
        has_phase, basis = flag("phase", options.get("phase", True)), options.get("basis_gates")
        try:
            clifford = Clifford.from_qiskit(high_level_object)
            m = clifford.num_qubits
            edges = _edges(m, read_device(coupling_map), read_device(target), qubits)
            codes = tuple(_gates.codes(clifford.circuit(coupling_map=edges, **chosen)._native))
            whole = Operation(tuple(range(m)), None, Role.CLIFFORD, codes)
            program = Program(m, [whole])
            gates = list(
                spelled(program, [whole], _with_basis(basis, m, edges) if basis else Device())
            )
        except ValueError:
            return None
        if has_phase:
            # Qiskit defines a Clifford's global phase by its own circuit.
            theirs = reader.read_definition(high_level_object)
            program = program._replace(phase=theirs.phase + phase_over(theirs.operations, gates, m))
        return writer.write_program(program._replace(operations=gates))
