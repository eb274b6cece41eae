"""The plugin `clifford.kerdock` for Qiskit's transpiler. Only Qiskit imports this module."""

import itertools
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from kerdock import _core
from kerdock._circuits.circuit import Circuit
from kerdock._circuits.clifford import Clifford
from kerdock._interop import frameworks
from kerdock._interop.device_gates import TWO_QUBIT_KINDS, Translator
from kerdock._synthesis.coupling import edges_among

Edges = list[tuple[int, int]]


def _own_edges(m: int, coupling_map: Any, target: Any, qubits: Any) -> Edges | None:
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
    edges = edges_among(coupling_map.get_edges(), qubits)
    reduced = CouplingMap(edges)
    return edges if reduced.size() == m and reduced.is_connected() else None


def _in_basis(circuit: Circuit, basis: Any, edges: Edges | None) -> Any:
    m, gate = circuit.num_qubits, next((name for name in TWO_QUBIT_KINDS if name in basis), None)
    if gate is None:
        directed = None if edges is None else CouplingMap(edges)
        settings = {"layout_method": "trivial", "routing_method": "none", "optimization_level": 1}
        return transpile(
            circuit.to_qiskit(), basis_gates=list(basis), coupling_map=directed, **settings
        )
    result = QuantumCircuit(m)
    pairs = dict.fromkeys(edges or itertools.product(range(m), range(m)), gate)
    (block,) = Translator(basis, pairs, result.qubits).blocks(_core.CircuitList([circuit._native]))
    frameworks.extend(result, block)
    return result


class CliffordPlugin(HighLevelSynthesisPlugin):  # type: ignore[misc]
    """Takes the options `method`, `beam` and `minimize`, and `basis_gates` as qiskit-experiments
    passes it."""

    def run(
        self,
        high_level_object: Any,
        coupling_map: Any = None,
        target: Any = None,
        qubits: Any = None,
        **options: Any,
    ) -> Any:
        clifford = Clifford.from_qiskit(high_level_object)
        edges = _own_edges(clifford.num_qubits, coupling_map, target, qubits)
        own = {name: options[name] for name in ("method", "beam", "minimize") if name in options}
        circuit = clifford.circuit(coupling_map=edges, **own)
        basis = options.get("basis_gates")
        return _in_basis(circuit, basis, edges) if basis else circuit.to_qiskit()
