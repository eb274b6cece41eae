"""Every call that takes a Pauli or a state takes it in every form."""

import types

import kerdock as kd
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit
from qiskit.quantum_info import Pauli, SparseObservable, SparsePauliOp, Statevector

# Each is -X on qubit 0 and Z on qubit 2, of three.
FORMS = [
    "-XIZ",
    "-X0 Z2",
    "-Z2*X0",
    stim.PauliString("-X_Z"),
    Pauli("-ZIX"),
    SparsePauliOp("ZIX", -1),
    SparseObservable.from_list([("ZIX", -1)]),
    {((0, "X"), (2, "Z")): -1},
]


@pytest.fixture(scope="module")
def estimate():
    tomography = kd.Tomography(3)
    circuits = tomography.to_stim(kd.prepare(["-XII", "IZI", "IIZ"]))
    return tomography.estimate(
        [circuit.compile_sampler(seed=1).sample(200) for circuit in circuits]
    )


@pytest.mark.parametrize("pauli", FORMS, ids=str)
def test_every_call_takes_every_form(pauli, estimate):
    batch, bases = kd.KerdockDesign(3).sample(5, seed=1), kd.KerdockMUBs(3)
    assert batch[0].clifford(pauli) == batch[0].clifford("-XIZ")
    assert all(map(np.array_equal, batch.conjugate(pauli), batch.conjugate("-XIZ")))
    assert bases.index_of(pauli) == bases.index_of("XIZ") and not kd.Pauli("ZII").commutes(pauli)
    assert kd.StabilizerCode([pauli, "I0 Z1 I2"]).stabilizers[0] == kd.Pauli("-XIZ")
    assert estimate.expectation(pauli)[0] == 1
    assert kd.Tomography(3, observables=pauli).bases == (bases.index_of("XIZ"),)


def test_a_sum_has_its_terms_in_any_library(estimate):
    terms = {(): 2, ((0, "X"),): 0.5, ((1, "Z"), (2, "Z")): 0.25}
    labels = [("III", 2), ("IIX", 0.5), ("ZZI", 0.25)]
    sums = terms, types.SimpleNamespace(terms=terms), SparseObservable.from_list(labels)
    assert {estimate.expectation(each)[0] for each in sums} == {1.75}


def test_diagonalize_takes_a_commuting_group():
    hamiltonian = SparsePauliOp(["XXI", "YYI", "ZIZ", "IIX"], [0.3, -0.2, 0.7, 1.5])
    for group in hamiltonian.group_commuting():
        clifford = kd.diagonalize(group).clifford
        assert all(set(str(clifford(pauli))) <= set("+-Z_") for pauli in group.paulis)
    with pytest.raises(ValueError, match="must be a sign"):
        kd.StabilizerCode(SparsePauliOp("ZZ", 0.5))


@pytest.mark.parametrize("pauli", ["Z4 Z3", "Z3", {"X0 Z3": 1}, {((3, "Z"),): 1}], ids=str)
def test_a_qubit_past_the_end_is_refused(pauli, estimate):
    with pytest.raises(ValueError, match="there are 3 qubits"):
        estimate.expectation(pauli)


def test_a_circuit_of_any_library_is_a_state(estimate):
    circuit = QuantumCircuit(3)
    circuit.x(0)
    circuit.h(0)
    for state in circuit, stim.Circuit("X 0\nH 0\nI 2"):
        assert Statevector(kd.prepare(state).to_qiskit()).equiv(Statevector(circuit))
        assert estimate.fidelity(state)[0] == pytest.approx(1)
    circuit.t(0)
    assert estimate.fidelity(circuit) == estimate.fidelity(Statevector(circuit))


@pytest.mark.parametrize("state", [3, None, "ZZ", Statevector([1, 0]), [0.6, 0.8]], ids=repr)
def test_a_wrong_type_of_state_is_named(state):
    with pytest.raises(TypeError, match=f"state must be .* got {type(state).__name__}"):
        kd.prepare(state)
