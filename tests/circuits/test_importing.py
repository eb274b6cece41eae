import kerdock as kd
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit import library as gates
from qiskit.quantum_info import Clifford, Operator, random_clifford

STIM_GATES = [
    name for name, data in stim.gate_data().items() if data.is_unitary and "SPP" not in name
]


@pytest.mark.parametrize("name", STIM_GATES)
def test_every_unitary_gate_of_stim(name):
    circuit = stim.Circuit(f"H 0\nREPEAT 3 {{\n{name} 2 0\nTICK\nS 2\n}}\nSPP_DAG !X0*Y1*Z2")
    assert kd.Clifford.from_stim(circuit).to_stim() == circuit.to_tableau()


def twice_t():
    circuit = QuantumCircuit(2, name="cz")
    circuit.t([0, 0])
    circuit.cy(1, 0)
    return circuit.to_gate()


QISKIT_GATES = [
    *(gates.ECRGate(), gates.iSwapGate(), gates.DCXGate(), gates.CYGate(), gates.SXdgGate()),
    *(gates.RZGate(np.pi / 2), gates.RZZGate(-np.pi / 2), gates.UGate(np.pi / 2, 0, 3.141593)),
    *(gates.CXGate(ctrl_state=0), gates.PauliGate("XZY"), gates.PermutationGate([1, 2, 0])),
    *(
        twice_t(),
        random_clifford(3, seed=1),
        gates.UnitaryGate(random_clifford(3, seed=2).to_matrix()),
    ),
]


@pytest.mark.parametrize("gate", QISKIT_GATES, ids=lambda gate: gate.name)
def test_qiskits_gates_by_what_they_do(gate):
    circuit = QuantumCircuit(3)
    circuit.append(gate, [2, 0, 1][: gate.num_qubits])
    circuit.barrier()
    circuit.delay(10, 0)
    assert Operator(kd.Clifford.from_qiskit(circuit).to_unitary()).equiv(
        Operator(circuit), atol=1e-5
    )
    assert kd.Clifford.from_qiskit(gate).num_qubits == gate.num_qubits


def test_a_qiskit_clifford_keeps_its_signs():
    clifford = random_clifford(9, seed=1)
    assert (
        kd.Clifford.from_qiskit(clifford).to_qiskit() == clifford == Clifford(clifford.to_circuit())
    )


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda c: c.t(1), r"'t' \(instruction 1.*\[1\].*not a Clifford"),
        (lambda c: c.rz(np.pi / 2 + 1e-4, 0), "'rz'.*not a Clifford"),
        (lambda c: c.measure(0, 0), "'measure'.*measurement"),
        (lambda c: c.rz(Parameter("a"), 0), "without a value"),
        (lambda c: c.if_test((0, 1), QuantumCircuit(1), [0], []), "condition"),
        (lambda c: c.append(Gate("h", 1, []), [0]), "no unitary matrix"),
    ],
)
def test_qiskits_other_operations_are_refused_by_name_and_position(add, cause):
    circuit = QuantumCircuit(2, 1)
    circuit.h(0)
    add(circuit)
    with pytest.raises(ValueError, match=cause):
        kd.Clifford.from_qiskit(circuit)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("H 0\nM 0", r"M \(instruction 1.*measurement"),
        ("X_ERROR(0.1) 0", "X_ERROR.*noise"),
        ("CX sweep[0] 1", "condition"),
        ("REPEAT 1000000000 {\nH 0\n}", "too long"),
        ("H 5000", "4096"),
    ],
)
def test_stims_other_operations_are_refused_by_name_and_position(text, cause):
    with pytest.raises(ValueError, match=cause):
        kd.Clifford.from_stim(stim.Circuit(text))
