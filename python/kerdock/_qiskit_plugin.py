"""The plugin `clifford.kerdock` for Qiskit's transpiler. Only Qiskit imports this module."""

import contextlib
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford
from kerdock._interop import frameworks, targets
from kerdock._interop.device_gates import Translator, quarter_turns
from kerdock._interop.qiskit_actions import Actions, Skeleton
from kerdock._support.arguments import flag
from kerdock._synthesis.coupling import Edge, edges_among
from kerdock._synthesis.options import Request


def _own_edges(m: int, coupling_map: Any, target: Any, qubits: Any) -> list[Edge] | None:
    """The directed edges among the Clifford's qubits, if its place is known and connected."""
    if qubits is None:
        # Before layout the map is the whole device's, and says nothing of these qubits.
        if target is not None or coupling_map is None or coupling_map.size() != m:
            return None
        qubits = range(m)
    elif coupling_map is None and target is not None:
        coupling_map = target.build_coupling_map()
    if coupling_map is None or not 1 < m <= _core.MAX_MAP_QUBITS:
        return None
    device = list(coupling_map.get_edges())
    if target is not None:
        # A target whose gates we do not know still has its edges.
        with contextlib.suppress(ValueError):
            working = targets.working_edges(target, list(qubits))
            device = [edge for edge in device if tuple(sorted(edge)) in working]
    edges = edges_among(device, qubits)
    return edges if len(targets.joined(edges, range(m))[0]) == m else None


def _in_basis(circuit: Circuit, basis: Any, edges: list[Edge] | None) -> Any:
    gate = next((name for name in targets.TWO_QUBIT_GATES if name in basis), None)
    used = [(own.qubits[0], own.qubits[1]) for own in circuit if len(own.qubits) == 2]
    pairs = dict.fromkeys(edges or [*used, *((b, a) for a, b in used)], gate) if gate else {}
    result = QuantumCircuit(circuit.num_qubits)
    (block,) = Translator(quarter_turns(basis), result.qubits).blocks(
        _core.CircuitList([circuit._native]), pairs
    )
    frameworks.extend(result, block)
    return result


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
        own = {name: options[name] for name in ("method", "beam", "minimize") if name in options}
        # Options that suit no Clifford at all are the user's mistake, and are an error.
        Request(**own).checked(1, are_elements=True)
        has_phase, basis = flag("phase", options.get("phase", True)), options.get("basis_gates")
        try:
            clifford = Clifford.from_qiskit(high_level_object)
            edges = _own_edges(clifford.num_qubits, coupling_map, target, qubits)
            circuit = clifford.circuit(coupling_map=edges, **own)
            result = _in_basis(circuit, basis, edges) if basis else circuit.to_qiskit()
        except ValueError:
            return None
        if has_phase:
            # Qiskit defines a Clifford's global phase by its own circuit.
            actions = Actions()
            result.global_phase = Skeleton.of(high_level_object.to_circuit(), actions).phase_over(
                Skeleton.of(result, actions)
            )
        return result
