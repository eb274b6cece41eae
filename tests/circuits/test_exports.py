import itertools

import cirq
import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock._interop.gates import GATE_NAMES
from oracles import dense_pauli, equal_up_to_phase, simulated
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Clifford, Operator


def cirq_tableau(circuit):
    qubits = sorted(circuit.all_qubits())
    state = cirq.CliffordTableauSimulationState(cirq.CliffordTableau(len(qubits)), qubits=qubits)
    for operation in circuit.all_operations():
        cirq.act_on(operation, state)
    return state.tableau


def assert_every_export_is(circuit, clifford, parse_qasm3=qasm3.loads):
    assert simulated(circuit) == clifford.to_stim()
    for parsed in (
        circuit.to_qiskit(),
        qasm2.loads(circuit.to_qasm(), strict=True),
        parse_qasm3(circuit.to_qasm(3)),
    ):
        assert Clifford(parsed) == clifford.to_qiskit()
    assert cirq_tableau(circuit.to_cirq()) == clifford.to_cirq()


@pytest.mark.parametrize("name", GATE_NAMES)
def test_each_gate_acts_rightly_on_every_pauli(name):
    peer = stim.Tableau.from_named_gate(name)
    circuit = kd.Circuit(len(peer), [(name, range(len(peer)))])
    unitary = peer.to_unitary_matrix(endian="little")
    for letters in itertools.product("_XYZ", repeat=len(peer)):
        pauli = kd.Pauli("".join(letters))
        image = unitary @ dense_pauli(pauli) @ unitary.conj().T
        assert np.allclose(image, dense_pauli(circuit.clifford(pauli)), atol=1e-6)
    assert equal_up_to_phase(unitary, Operator(circuit.to_qiskit()).data)
    assert_every_export_is(circuit, circuit.clifford)


@pytest.mark.parametrize("method", ["paper", "can", "layers", "search", "auto"])
@pytest.mark.parametrize("m", [1, 2, 3, 6])
def test_exports_on_few_qubits(m, method):
    for element, free in zip(kd.KerdockDesign(m).sample(4, seed=m), itertools.cycle([True, False])):
        assert_every_export_is(element.circuit(method, free_swaps=free), element.clifford)


@pytest.mark.parametrize(
    ("m", "method"), [(63, "paper"), (64, "can"), (65, "auto"), (129, "layers")]
)
@pytest.mark.filterwarnings("ignore::qiskit.exceptions.ExperimentalWarning")
def test_exports_across_word_boundaries(m, method):
    element = kd.KerdockDesign(m).sample(1, seed=m)[0]
    circuit = element.circuit(method, free_swaps=True)
    # The reference parser, which the small sizes use, takes minutes over this many gates.
    assert_every_export_is(circuit, element.clifford, qasm3.loads_experimental)


def test_idle_qubits_are_kept():
    for circuit in kd.Circuit(5, [("H", [1])]), kd.Clifford.identity(5).circuit():
        assert_every_export_is(circuit, circuit.clifford)


def test_counts_agree_with_qiskits():
    circuit = kd.KerdockDesign(9).sample(1, seed=1)[0].circuit("paper")
    peer = circuit.to_qiskit()
    counts = peer.count_ops()
    assert (circuit.entangling_count, circuit.swap_count) == (
        counts["cx"] + counts["cz"],
        counts["swap"],
    )
    assert circuit.cx_count == circuit.entangling_count + 3 * circuit.swap_count
    assert circuit.depth == peer.depth(lambda gate: len(gate.qubits) == 2)
    assert kd.Circuit(9, circuit) == circuit


@pytest.mark.parametrize(
    "gate", [("T", [0]), ("CX", [0]), ("CX", [1, 1]), ("H", [2]), ("H", [0, 0])]
)
def test_bad_gates(gate):
    with pytest.raises(ValueError, match=r"gate|qubit"):
        kd.Circuit(2, [gate])
