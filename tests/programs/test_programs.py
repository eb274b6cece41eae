"""`shorten_program` against dense matrices and Stim's detector error models."""

from math import pi

import kerdock as kd
import numpy as np
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, PermutationGate
from qiskit.quantum_info import Operator, SparsePauliOp, Statevector
from qiskit_ibm_runtime import fake_provider


def joining(circuit):
    return sum(len(gate.qubits) == 2 and gate.name != "barrier" for gate in circuit.data)


def random_program(seed, others=("t", "tdg", "ccx")):
    rng, circuit = np.random.default_rng(seed), QuantumCircuit(5, global_phase=0.3)
    sizes = {"h": 1, "s": 1, "y": 1, "sx": 1, "cx": 2, "cz": 2, "swap": 2, "iswap": 2, "cy": 2}
    for name in rng.choice([*sizes] * 4 + [*others], 90):
        count = sizes.get(name, 3 if name == "ccx" else 1)
        getattr(circuit, name)(*rng.choice(5, count, replace=False).tolist())
    return circuit


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("minimize", ["gates", "depth"])
def test_the_matrix_is_kept_with_its_phase(seed, minimize):
    given = random_program(seed)
    result = kd.shorten_program(given, minimize=minimize)
    assert Operator(result) == Operator(given)
    assert result.count_ops().get("ccx") == given.count_ops().get("ccx")


@pytest.mark.parametrize("seed", range(4))
def test_from_zero_keeps_the_state(seed):
    given = random_program(seed, others=())
    given.t(0)
    result = kd.shorten_program(given, from_zero=True)
    assert Statevector(result) == Statevector(given) and joining(result) <= 6


@pytest.mark.parametrize("rounds", [1, 5000])
def test_the_phase_is_kept_through_resets(rounds):
    given = QuantumCircuit(2)
    for _ in range(rounds):
        given.cx(1, 0)
        given.reset(1)
    given.ecr(1, 0)
    result = kd.shorten_program(given, from_zero=True)
    assert joining(result) < joining(given) and Statevector(result) == Statevector(given)


@pytest.mark.parametrize(
    "task",
    ["repetition_code:memory", "surface_code:rotated_memory_x", "color_code:memory_xyz"],
)
@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize("keep_barriers", [False, True])
def test_stims_circuits_keep_their_error_models(task, noise, keep_barriers):
    given = stim.Circuit.generated(
        task,
        distance=3,
        rounds=5,
        after_clifford_depolarization=noise,
        before_measure_flip_probability=0.01,
        before_round_data_depolarization=0.02,
    )
    result = kd.shorten_program(given, keep_barriers=keep_barriers)
    models = [circuit.detector_error_model(flatten_loops=True) for circuit in (given, result)]
    assert models[0].approx_equals(models[1], atol=1e-12)
    assert result.get_final_qubit_coordinates() == given.get_final_qubit_coordinates()
    assert "REPEAT" in str(result) and result.num_ticks == given.num_ticks * keep_barriers


def test_a_repeat_is_shortened_in_place_and_a_tagged_gate_stays():
    given = stim.Circuit("REPEAT 1000000000 {\nCX 0 1 0 1 0 1\nM 1\n}\nCZ[a] 0 1\nCZ[a] 0 1")
    wanted = "REPEAT 1000000000 {\nCX 0 1\nM 1\n}\nCZ[a] 0 1 0 1"
    assert kd.shorten_program(given) == stim.Circuit(wanted)


def test_conditions_loops_and_parameters_stay():
    given = QuantumCircuit(2, 1)
    given.rx(Parameter("a"), 0)
    given.measure(0, 0)
    for scope in lambda: given.if_test((0, 1)), lambda: given.for_loop(range(5)):
        with scope():
            for _ in range(3):
                given.cx(0, 1)
    result = kd.shorten_program(given)
    assert [gate.name for gate in result.data] == ["rx", "measure", "if_else", "for_loop"]
    assert [joining(gate.operation.blocks[0]) for gate in result.data[2:]] == [1, 1]
    assert result.parameters == given.parameters


def test_a_rotation_passes_a_control_to_meet_its_partner():
    given = QuantumCircuit(2)
    given.cx(0, 1)
    given.rz(0.3, 0)
    given.cx(0, 1)
    given.rz(pi / 2 - 0.3, 0)
    given.cx(0, 1)
    result = kd.shorten_program(given)
    assert joining(result) == 1 and Operator(result) == Operator(given)


@pytest.mark.parametrize("device", ["FakeTorino", "FakeSherbrooke"])
def test_a_transpiled_circuit_keeps_its_layout_and_its_devices_gates(device):
    backend = getattr(fake_provider, device)()
    plain = kd.random_cliffords(5, 1, seed=1)[0].circuit("can").to_qiskit()
    given = transpile(plain, backend, optimization_level=1, seed_transpiler=1)
    result = kd.shorten_program(given)
    assert result.layout == given.layout and joining(result) < joining(given)
    for gate in result.data:
        wires = tuple(result.find_bit(qubit).index for qubit in gate.qubits)
        assert backend.target.instruction_supported(gate.name, wires)
    with pytest.raises(ValueError, match="layout permutes"):
        kd.Clifford.from_qiskit(result)
    bare = [QuantumCircuit(*c.qregs, *c.cregs).compose(c) for c in (result, given)]
    assert kd.Clifford.from_qiskit(bare[0]) == kd.Clifford.from_qiskit(bare[1])


def test_shorten_takes_a_large_permutation_and_a_box():
    pattern, circuit = np.random.default_rng(1).permutation(40).tolist(), QuantumCircuit(40)
    circuit.append(PermutationGate(pattern), range(40))
    with circuit.box():
        circuit.h(0)
    tableau = kd.shorten(circuit).clifford.to_stim()
    assert tableau.z_output(pattern[0]) == stim.PauliString("X" + "_" * 39)
    assert all(tableau.z_output(old)[new] == 3 for new, old in enumerate(pattern) if new)


def test_refusals_name_their_cause():
    circuit = QuantumCircuit(1)
    circuit.append(PauliEvolutionGate(SparsePauliOp(["X", "Z"]), pi / 4), [0])
    with pytest.raises(ValueError, match="commute"):
        kd.shorten(circuit)
    for given in random_program(1), stim.Circuit("M 0"):
        with pytest.raises(ValueError, match="shorten_program"):
            kd.shorten(given)
