import kerdock as kd
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford, Operator
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager
from qiskit_experiments.library import StandardRB

CLIFFORD = kd.random_cliffords(4, 1, seed=1)[0]
CONFIG = HLSConfig(clifford=["kerdock"])


def holding(qubits, width=7):
    circuit = QuantumCircuit(width)
    circuit.append(CLIFFORD.to_qiskit(), qubits)
    return circuit


def pairs(circuit):
    gates = [gate for gate in circuit.data if len(gate.qubits) == 2 and gate.name != "barrier"]
    return [tuple(circuit.find_bit(qubit).index for qubit in gate.qubits) for gate in gates]


def test_in_the_transpiler_before_layout():
    circuit = holding([5, 0, 2, 3])
    plain = transpile(circuit, basis_gates=["cx", "u"], hls_config=CONFIG, optimization_level=0)
    assert len(pairs(plain)) == CLIFFORD.circuit().cx_count
    backend = GenericBackendV2(7, coupling_map=CouplingMap.from_line(7), seed=1)
    routed = transpile(circuit, backend, hls_config=CONFIG, seed_transpiler=1)
    assert Operator.from_circuit(routed).equiv(Operator(circuit))


@pytest.mark.parametrize(("qubits", "connected"), [([4, 2, 5, 3], True), ([0, 1, 5, 6], False)])
def test_after_layout(qubits, connected):
    line = CouplingMap.from_line(7)
    result = HighLevelSynthesis(CONFIG, coupling_map=line, use_qubit_indices=True)(holding(qubits))
    assert Clifford(result) == Clifford(holding(qubits))
    assert not connected or {abs(a - b) for a, b in pairs(result)} == {1}


@pytest.mark.parametrize("gate", ["cx", "ecr", "cz", "iswap"])
def test_a_basis_and_directions_are_respected(gate):
    plugin = HighLevelSynthesisPluginManager().method("clifford", "kerdock")
    basis, edges = ["rz", "sx", "x", gate], [(0, 1), (2, 1), (2, 3)]
    edges += [edge[::-1] for edge in edges if gate == "iswap"]
    for clifford in kd.random_cliffords(4, 10, seed=1):
        result = plugin.run(clifford.to_qiskit(), CouplingMap(edges), basis_gates=basis, other=1)
        assert set(result.count_ops()) <= set(basis) and set(pairs(result)) <= set(edges)
        assert Operator(result).equiv(Operator(clifford.to_unitary()))


def test_standard_rb_on_a_directed_line():
    line = CouplingMap.from_line(5, bidirectional=False)
    backend = GenericBackendV2(5, ["ecr", "rz", "sx", "x"], coupling_map=line, seed=1)

    def circuits(**options):
        experiment = StandardRB(range(5), [10], backend=backend, num_samples=3, seed=1)
        experiment.set_experiment_options(**options)
        return experiment._transpiled_circuits()

    ours = circuits(clifford_synthesis_method="kerdock")
    for circuit in ours:
        assert set(circuit.count_ops()) <= {"ecr", "rz", "sx", "x", "barrier", "measure"}
        assert set(pairs(circuit)) <= set(line.get_edges())
        assert Clifford(circuit.remove_final_measurements(False)) == Clifford(QuantumCircuit(5))
    assert 2 * sum(len(pairs(c)) for c in ours) <= sum(len(pairs(c)) for c in circuits())
