"""Exports against what a Qiskit Target says of its device."""

from math import pi

import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import rb
from qiskit import QuantumCircuit
from qiskit.circuit import Delay, Measure, Parameter
from qiskit.circuit import library as gates
from qiskit.quantum_info import Clifford, Operator
from qiskit.transpiler import InstructionProperties, Target
from qiskit.transpiler.passes import HighLevelSynthesis, HLSConfig

LINE = [(0, 1), (1, 2), (2, 3)]


def target_with(gate, edges=LINE, dead=(), **options):
    """Its only pulse is rx(π/2), and it cannot reset."""
    target = Target(num_qubits=4, **options)
    for own in gates.RZGate(Parameter("a")), gates.RXGate(pi / 2), Measure(), Delay(Parameter("t")):
        target.add_instruction(own, {(qubit,): None for qubit in range(4)})
    errors = {edge: InstructionProperties(error=1 if edge in dead else 0.01) for edge in edges}
    target.add_instruction(gate, errors)
    return target


def experiment(m=2, **options):
    return rb.Experiment(kd.KerdockDesign(m), [3], num_sequences=2, seed=1, **options)


def pairs(circuit):
    own = [gate for gate in circuit.data if len(gate.qubits) == 2 and gate.name != "barrier"]
    return [tuple(circuit.find_bit(qubit).index for qubit in gate.qubits) for gate in own]


@pytest.mark.parametrize(
    "gate",
    [gates.ECRGate(), gates.iSwapGate(), gates.RXXGate(pi / 2), gates.RZZGate(Parameter("b"))],
)
def test_sequences_run_in_the_devices_own_gates(gate):
    target = target_with(gate)
    own = experiment(4, coupling_map=target)
    for sequence, circuit in zip(own.sequences, own.to_qiskit(target), strict=True):
        assert set(pairs(circuit)) <= set(LINE)
        assert {g.operation.params[0] for g in circuit.data if g.name == "rx"} == {pi / 2}
        plain = sequence.to_qiskit().remove_final_measurements(inplace=False)
        assert Operator(circuit.remove_final_measurements(inplace=False)).equiv(Operator(plain))


def test_a_pair_of_qubits_takes_one_and_a_half_iswaps():
    own = rb.Experiment(kd.CliffordGroup(2), [4000], num_sequences=1, seed=1)
    (circuit,) = own.to_qiskit(target_with(gates.iSwapGate()))
    assert circuit.count_ops()["iswap"] / 4001 == pytest.approx(1.5, abs=0.03)


def test_a_dead_coupler_is_avoided_or_named():
    ring = target_with(gates.CZGate(), [*LINE, (0, 3)], dead=[(1, 2)])
    assert (1, 2) not in pairs(experiment(4, coupling_map=ring).to_qiskit(ring)[0])
    line, clifford = (
        target_with(gates.CZGate(), dead=[(1, 2)]),
        kd.random_cliffords(4, 1, seed=1)[0],
    )
    for call in (
        lambda: experiment(4, coupling_map=line),
        lambda: kd.Tomography(2, qubits=[2, 1], coupling_map=line),
        lambda: clifford.circuit(coupling_map=line),
    ):
        with pytest.raises(ValueError, match="marks 1-2 as dead"):
            call()
    with pytest.raises(ValueError, match="dead"):
        experiment(4, coupling_map="line").to_qiskit(line)
    apart = kd.Circuit(4, [("CZ", [0, 1]), ("CZ", [2, 3])])
    assert kd.shorten(apart, coupling_map=line).clifford == apart.clifford


def test_a_faulty_qubit_is_named():
    target = target_with(gates.CZGate())
    target.update_instruction_properties("rx", (1,), InstructionProperties(error=1))
    with pytest.raises(ValueError, match="qubit 1 is faulty"):
        experiment(coupling_map=target)


def test_no_route_leads_through_a_faulty_qubit():
    ring, far = target_with(gates.CZGate(), [*LINE, (0, 3)]), kd.Circuit(4, [("CZ", [0, 2])])
    for faulty in 1, 3:
        ring.update_instruction_properties("rx", (4 - faulty,), InstructionProperties(error=0))
        ring.update_instruction_properties("rx", (faulty,), InstructionProperties(error=1))
        assert all(faulty not in gate.qubits for gate in kd.shorten(far, coupling_map=ring))
        assert kd.shorten_program(far.to_qiskit(), coupling_map=ring).num_nonlocal_gates() > 1
        with pytest.raises(ValueError, match="faulty"):
            kd.random_cliffords(4, 1, seed=1)[0].circuit(coupling_map=ring)


def test_shortening_names_a_dead_coupler():
    line, given = target_with(gates.CZGate(), dead=[(1, 2)]), kd.Circuit(4, [("CZ", [1, 2])])
    with pytest.raises(ValueError, match=r"dead coupler.*onto other qubits"):
        kd.shorten_program(given.to_qiskit(), coupling_map=line)


def holding(gate, qubits):
    circuit = QuantumCircuit(2)
    circuit.append(gate, qubits)
    return circuit


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        (holding(gates.ECRGate(), [1, 0]), "other direction"),
        (holding(gates.RXGate(pi), [0]), "angles"),
        (holding(Delay(20), [0]), "timing grid"),
        (holding(gates.CZGate(), [0, 1]), "no such instruction"),
    ],
)
def test_an_interleaved_gate_is_refused_with_the_true_cause(gate, cause):
    with pytest.raises(ValueError, match=cause):
        experiment(interleave=gate).to_qiskit(target_with(gates.ECRGate(), pulse_alignment=16))


def test_what_the_target_lacks_is_never_written():
    every = [(a, b) for a in range(4) for b in range(a)]
    rounds = experiment(1, code=kd.StabilizerCode(["ZZ"]), syndromes=True)
    with pytest.raises(ValueError, match="reset"):
        rounds.to_qiskit(target_with(gates.CZGate(), every))
    with pytest.raises(ValueError, match="disconnected"):
        experiment(coupling_map=target_with(gates.CZGate(), []))


def test_durations_tags_and_custom_gates_survive_saving(tmp_path):
    custom = QuantumCircuit(2, name="mine")
    custom.h(0)
    custom.cx(0, 1)
    given = holding(custom.to_gate(), [1, 0])
    given.delay(np.float64(0.5), 0, "us")
    for index, gate in enumerate([stim.Circuit("CZ[slow] 0 1"), given]):
        experiment(interleave=gate).save(tmp_path / str(index), format="qasm3")
    tagged, timed = (rb.Experiment.load(tmp_path / name).sequences[-1] for name in "01")
    assert "CZ[slow] 0 1" in str(tagged.to_stim()) and "delay[0.5us]" in timed.to_qasm(3)
    mine = next(gate.operation for gate in timed.to_qiskit().data if gate.name == "mine")
    assert Operator(mine) == Operator(custom)


@pytest.mark.parametrize("m", [1, 2, 3, 5])
def test_the_plugin_matches_qiskits_phase(m):
    synthesis = HighLevelSynthesis(HLSConfig(clifford=["kerdock"]))
    for clifford in kd.random_cliffords(m, 10, seed=1):
        circuit = QuantumCircuit(m)
        circuit.append(clifford.to_qiskit(), range(m))
        assert Operator(synthesis(circuit)) == Operator(clifford.to_qiskit().to_circuit())


def test_the_plugin_lets_the_next_one_try():
    circuit, clifford = QuantumCircuit(4), kd.random_cliffords(4, 1, seed=1)[0].to_qiskit()
    circuit.append(clifford, range(4))
    config = HLSConfig(clifford=[("kerdock", {"method": "can"}), "greedy"])
    line = target_with(gates.CZGate()).build_coupling_map()
    assert Clifford(HighLevelSynthesis(config, line, use_qubit_indices=True)(circuit)) == clifford
