"""A tomography measures the state that the user meant, and only one."""

import pickle

import cirq
import kerdock as kd
import networkx
import numpy as np
import pytest
import stim
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm3, transpile
from qiskit.circuit import Clbit, Parameter, Qubit
from qiskit.circuit.classical import expr
from qiskit.primitives import DataBin, SamplerPubResult, StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RUNNERS = {
    "backend": lambda circuits: AerSimulator(seed_simulator=1).run(circuits, shots=200).result(),
    "sampler": lambda circuits: SamplerV2(seed=1).run(circuits, shots=200).result(),
}


def turned(angle, wrapped=False):
    circuit, outer = QuantumCircuit(1), QuantumCircuit(1)
    circuit.rx(angle, 0)
    outer.append(circuit.to_gate(), [0])
    return outer if wrapped else circuit


def sampled(circuits):
    return StatevectorSampler(seed=np.random.default_rng(1)).run(circuits, shots=200).result()


@pytest.mark.parametrize("wrapped", [False, True])
def test_two_preparations_are_refused_and_repeats_pool(wrapped):
    tomography = kd.Tomography(1)
    up, again, down = (tomography.to_qiskit(turned(a, wrapped)) for a in (0, 0, np.pi))
    assert "1200 shots" in repr(tomography.estimate(sampled(up + again)))
    with pytest.raises(ValueError, match=r"two different preparations.*list\(result\)"):
        tomography.estimate(result := sampled(down + up))
    assert tomography.estimate(list(result)[:3]).expectation("Z")[0] == -1


def test_results_without_the_mark_of_a_preparation_still_read():
    tomography = kd.Tomography(1)
    up, down = (tomography.to_qiskit(turned(angle)) for angle in (0, np.pi))
    for circuit in up + down:
        del circuit.metadata["kerdock_preparation"]
    assert tomography.estimate(sampled(up + up)).expectation("Z")[0] == 1
    with pytest.raises(ValueError, match="not of one state"):
        tomography.estimate(sampled(up + down))


def test_a_sweep_is_refused_however_its_values_are_given():
    tomography = kd.Tomography(1)
    circuits = tomography.to_qiskit(turned(Parameter("a")))
    with pytest.raises(ValueError, match=r"sweep over 2 values.*pub\.data\.c\[0\]"):
        tomography.estimate(result := sampled([(c, [[0], [np.pi]]) for c in circuits]))
    assert tomography.estimate([pub.data.c[1] for pub in result]).expectation("Z")[0] == -1
    with pytest.raises(ValueError, match="different values"):
        tomography.estimate(sampled([(c, [a]) for a in (0, np.pi) for c in circuits]))
    assert tomography.estimate(sampled([(c, [0]) for c in circuits * 2])).expectation("Z")[0] == 1


def test_the_layout_of_a_preparation_with_an_ancilla_is_checked():
    given = QuantumCircuit(3)
    given.x(0)
    given.swap(0, 2)
    placed = transpile(given, basis_gates=["x", "cx"], optimization_level=2)
    with pytest.raises(ValueError, match=r"qubits=\[2, 1\]"):
        kd.Tomography(2).to_qiskit(placed)
    with pytest.raises(ValueError, match=r"hold its qubits \[2, 0\]"):
        kd.Tomography(2, qubits=[0, 2]).to_qiskit(placed)
    placed.id(1)
    for tomography, each in (kd.Tomography(2), given), (kd.Tomography(2, qubits=[2, 1]), placed):
        assert tomography.estimate(sampled(tomography.to_qiskit(each))).expectation("ZI")[0] == 1


def test_a_preparation_beside_the_measured_qubits_is_refused():
    wide = QuantumCircuit(12)
    wide.x(10)
    wide.barrier()
    preparations = {
        "to_qiskit": wide,
        "to_stim": stim.Circuit("X 10\nTICK"),
        "to_cirq": cirq.Circuit(cirq.X.on_each(cirq.LineQubit.range(10, 12))),
    }
    for export, preparation in preparations.items():
        with pytest.raises(ValueError, match=r"touches none of the measured qubits \[0, 1\]"):
            getattr(kd.Tomography(2), export)(preparation)
        assert len(getattr(kd.Tomography(2, qubits=[10, 11]), export)(preparation)) == 5


def test_grid_qubits_are_placed_by_their_device():
    grid = networkx.relabel_nodes(networkx.grid_2d_graph(3, 3), lambda at: cirq.GridQubit(*at))
    ends = [cirq.GridQubit(*at) for at in ((1, 1), (0, 1), (1, 2))]
    preparation = cirq.Circuit(cirq.X(ends[0]), cirq.H(ends[1]), cirq.I(ends[2]))
    tomography = kd.Tomography(3, qubits=[4, 1, 5], coupling_map=grid)
    circuits = tomography.to_cirq(preparation)
    pairs = [op.qubits for c in circuits for op in c.all_operations() if len(op.qubits) == 2]
    assert pairs and all(grid.has_edge(*pair) for pair in pairs)
    runs = [cirq.Simulator(seed=1).run(circuit, repetitions=50) for circuit in circuits]
    assert tomography.estimate(runs).expectation("ZXZ")[0] == -1
    numbered = kd.Tomography(3, qubits=[4, 1, 5], coupling_map="grid:3x3").to_cirq(preparation)
    assert {qubit.x for circuit in numbered for qubit in circuit.all_qubits()} == {4, 1, 5}
    apart = cirq.Circuit(cirq.X.on_each(cirq.GridQubit(0, 0), cirq.GridQubit(2, 2)))
    with pytest.raises(ValueError, match=r"qubits=\[0, 8\]"):
        kd.Tomography(2, coupling_map=grid).to_cirq(apart)


def test_a_preparation_is_checked_against_the_backend():
    backend, given = GenericBackendV2(3, coupling_map=[[0, 1], [1, 2]], seed=1), QuantumCircuit(3)
    given.cx(0, 2)
    with pytest.raises(ValueError, match=r"preparation's cx on qubits \[0, 2\]"):
        kd.Tomography(3, coupling_map=backend).to_qiskit(given, backend)


@pytest.mark.parametrize("runner", RUNNERS)
@pytest.mark.parametrize("is_loose", [False, True])
def test_feed_forward_in_qiskit(runner, is_loose):
    given = (
        QuantumCircuit([Qubit(), Qubit(), Clbit(), Clbit()]) if is_loose else QuantumCircuit(2, 2)
    )
    given.h(0)
    given.measure(0, 1)
    given.add_var("unused", expr.lift(3))
    with given.if_test((1, True)):
        given.x(0)
    given.x(1)
    tomography = kd.Tomography(2, qubits=[3, 1])
    result = RUNNERS[runner](tomography.to_qiskit(given))
    estimate = pickle.loads(pickle.dumps(tomography)).estimate(result)
    assert [estimate.expectation(pauli)[0] for pauli in ("ZI", "IZ")] == [1, -1]


def test_feed_forward_in_stim_and_cirq():
    tomography, (a, b) = kd.Tomography(2, qubits=[3, 1]), cirq.LineQubit.range(2)
    circuits = tomography.to_stim(stim.Circuit("H 0\nM 0\nCX rec[-1] 0\nX 1"))
    samples = [circuit.compile_sampler(seed=1).sample(50) for circuit in circuits]
    steps = cirq.H(a), cirq.measure(a, key="m"), cirq.X(a).with_classical_controls("m"), cirq.X(b)
    circuits = tomography.to_cirq(cirq.Circuit(steps))
    for shots in samples, [cirq.Simulator(seed=1).run(c, repetitions=20) for c in circuits]:
        assert [tomography.estimate(shots).expectation(p)[0] for p in ("ZI", "IZ")] == [1, -1]
    with pytest.raises(ValueError, match="leave out any bits of your own"):
        kd.Tomography(2).estimate(samples)


def test_a_last_measurement_of_every_qubit_is_refused():
    given = QuantumCircuit(2)
    given.measure_all()
    with pytest.raises(ValueError, match="already measures"):
        kd.Tomography(2).to_qiskit(given)
    with pytest.raises(ValueError, match="already measures"):
        kd.Tomography(2).to_stim(stim.Circuit("H 0\nM 0 1"))


@pytest.mark.parametrize("export", ["to_stim", "to_cirq"])
def test_a_preparation_in_either_numbering_is_refused(export):
    def measured(qubits, *idle):
        line = cirq.LineQubit.range(3)
        given = {
            "to_stim": stim.Circuit(f"X 1\nI {' '.join(map(str, idle))}"),
            "to_cirq": cirq.Circuit(cirq.X(line[1]), (cirq.I(line[q]) for q in idle)),
        }[export]
        circuits = getattr(tomography := kd.Tomography(2, qubits=qubits), export)(given)
        run = cirq.Simulator(seed=1).run if export == "to_cirq" else None
        shots = [run(c, repetitions=9) if run else c.compile_sampler().sample(9) for c in circuits]
        return tomography.estimate(shots).expectation("ZI")[0]

    with pytest.raises(ValueError, match=r"on qubit 2 for the first meaning, or on qubit 0"):
        measured([1, 2])
    assert [measured([1, 2], 2), measured([1, 2], 0), measured([1, 0])] == [-1, 1, 1]


def test_a_circuit_of_the_right_size_is_in_our_numbering():
    tomography, given = kd.Tomography(2, qubits=[1, 2]), kd.Circuit(2, [("X", [1])])
    assert str(tomography.to_stim(given)[0]).startswith("X 2")
    circuits = tomography.to_qiskit(given.to_qiskit())
    assert tomography.estimate(sampled(circuits)).expectation("IZ")[0] == -1


def test_the_values_of_mpad_are_not_moved():
    given = stim.Circuit("MPAD 1\nCX rec[-1] 0\nI 1")
    assert "MPAD 1\nCX rec[-1] 1" in str(kd.Tomography(2, qubits=[1, 0]).to_stim(given)[0])


@pytest.mark.parametrize("runner", RUNNERS)
@pytest.mark.parametrize("name", ["c", "c_", "a", "z"])
def test_our_register_is_found_by_its_name(runner, name):
    given, tomography = (
        QuantumCircuit(QuantumRegister(2), ClassicalRegister(2, name)),
        kd.Tomography(2),
    )
    given.measure([0, 1], [0, 1])
    given.x(0)
    circuits = tomography.to_qiskit(given)
    for circuit in circuits:
        circuit.reset([0, 1])
        circuit.measure_all()
    result = RUNNERS[runner](circuits)
    if runner == "sampler":
        with pytest.raises(ValueError, match="our register alone"):
            tomography.estimate([pub.join_data() for pub in result])
        data = [DataBin(**dict(reversed(pub.data.items()))) for pub in result]
        result = list(map(SamplerPubResult, data))
    assert kd.Tomography(2).estimate(result).expectation("ZI")[0] == -1


def test_keys_and_bytes_that_hide_the_preparations_bits_are_refused():
    tomography, given = kd.Tomography(2), QuantumCircuit(2, 1)
    given.measure(0, 0)
    given.x(0)
    result = RUNNERS["backend"](tomography.to_qiskit(given))
    assert tomography.estimate(result.get_counts(), bit_order="qiskit").expectation("ZI")[0] == -1
    for shots in [result.data(i)["counts"] for i in range(5)], [np.ones((9, 1), np.uint8)] * 5:
        with pytest.raises(ValueError, match="preparation's own bits"):
            tomography.estimate(shots, bit_order="qiskit")


@pytest.mark.parametrize("angle", [np.pi, 2.5])
@pytest.mark.parametrize("layout", [[1, 0], [30, 29], [3, 5]])
def test_a_targets_layout_is_applied(angle, layout):
    given, tomography = QuantumCircuit(2), kd.Tomography(2)
    given.ry(angle, 0)
    given.cx(1, 0)
    options = {"basis_gates": ["ry", "cx"], "optimization_level": 0, "seed_transpiler": 1}
    placed = transpile(
        given, coupling_map=CouplingMap.from_line(40), initial_layout=layout, **options
    )
    estimate = tomography.estimate(sampled(tomography.to_qiskit(given)))
    assert estimate.fidelity(placed) == pytest.approx(estimate.fidelity(given))
    if angle == np.pi and layout != [3, 5]:
        assert kd.prepare(placed) == kd.prepare(given)


def test_a_target_that_resets_is_refused():
    estimate = kd.Tomography(1).estimate(sampled(kd.Tomography(1).to_qiskit(turned(np.pi))))
    fresh, again, reset, outer = QuantumCircuit(1), turned(1), turned(1), QuantumCircuit(1)
    for circuit in fresh, again:
        circuit.initialize([0, 1])
    reset.reset(0)
    outer.append(reset.to_instruction(), [0])
    assert estimate.fidelity(fresh)[0] == pytest.approx(1)
    for target in again, reset, outer:
        with pytest.raises(ValueError, match="one pure state"):
            estimate.fidelity(target)


def test_counts_that_fit_no_state_are_refused_unless_gate_noise_explains_them():
    tomography = kd.Tomography(2)
    circuits = tomography.to_stim(stim.Circuit("H 0\nCX 0 1"))
    shots = [circuit.compile_sampler(seed=1).sample(10**5) for circuit in circuits]
    with pytest.warns(UserWarning, match="slightly off"):
        tomography.estimate(shots, readout_errors=[[0.02, 0.02]] * 2)
    with pytest.raises(ValueError, match="fit no state"):
        tomography.estimate(shots, readout_errors=[[0.2, 0.2]] * 2)


def test_an_observable_or_target_need_not_be_aligned():
    def misaligned(array):
        return np.frombuffer(b"." + array.tobytes(), complex, offset=1).reshape(array.shape)

    estimate = kd.Tomography(1).estimate(sampled(kd.Tomography(1).to_qiskit(turned(1))))
    matrix, vector = np.array([[0, 1j], [-1j, 0]]), np.array([0.6, 0.8j])
    assert estimate.expectation(misaligned(matrix)) == estimate.expectation(matrix)
    assert estimate.fidelity(misaligned(vector)) == estimate.fidelity(vector)


def test_a_measurement_or_another_place_is_seen_behind_noise_resets_and_subcircuits():
    inner, outer, line = QuantumCircuit(2), QuantumCircuit(2, 2), cirq.LineQubit.range(4)
    inner.measure_all()
    outer.append(inner, [1, 0], [0, 1])
    measured = cirq.FrozenCircuit(cirq.measure(line[2:], key="m"))
    moved = cirq.CircuitOperation(measured).with_qubits(*line[:2])
    endings = ["MR 0 1", "M 0 1\nDEPOLARIZE1(0.1) 0 1", "REPEAT 2 {\nMX 0 1\n}"]
    for export, given, cause in [
        ("to_qiskit", outer, "already measures"),
        ("to_cirq", cirq.Circuit(moved), "already measures"),
        ("to_cirq", cirq.Circuit(moved).with_noise(cirq.depolarize(0.1)), "already measures"),
        *(("to_stim", stim.Circuit(f"H 0\n{ending}"), "already measures") for ending in endings),
        ("to_stim", stim.Circuit("R 0 1 2 3\nH 3\nX_ERROR(0.1) 0 1 2 3"), "touches none"),
    ]:
        with pytest.raises(ValueError, match=cause):
            getattr(kd.Tomography(2), export)(given)
    for text in "R 0 1 2", "M 0 1\nR 0 1", "MPP X0*X1", "HERALDED_ERASE(0.1) 0 1", "SPP X0*Z1":
        assert len(kd.Tomography(2).to_stim(stim.Circuit(text))) == 5


def test_a_sweeps_way_out_names_our_register():
    given, tomography = QuantumCircuit(1, 1), kd.Tomography(1)
    given.rx(Parameter("a"), 0)
    with pytest.raises(ValueError, match=r"pub\.data\.c_\[0\]"):
        tomography.estimate(sampled([(c, [[0], [1]]) for c in tomography.to_qiskit(given)]))


def test_a_copy_with_few_bases_cannot_know_the_width_of_hexadecimal_keys():
    tomography, counts = kd.Tomography(2, observables=["ZI"]), [{"0x1": 9}]
    tomography.to_qiskit(QuantumCircuit(2))
    assert tomography.estimate(counts, bit_order="qiskit").expectation("ZI")[0] == -1
    with pytest.raises(ValueError, match="preparation's own bits"):
        pickle.loads(pickle.dumps(tomography)).estimate(counts, bit_order="qiskit")


def test_physical_qubits_from_openqasm_stay_where_they_are():
    given = qasm3.loads('include "stdgates.inc"; x $2; cx $2, $1;')
    tomography = kd.Tomography(2, qubits=[2, 0])
    estimate = tomography.estimate(sampled(tomography.to_qiskit(given)))
    assert [estimate.expectation(pauli)[0] for pauli in ("ZI", "IZ")] == [-1, 1]
    assert kd.Clifford.from_qiskit(given) == kd.Clifford.from_stim(stim.Circuit("X 2\nCX 2 1"))


def test_a_noisy_state_in_the_wrong_bit_order_is_refused():
    tomography, given = kd.Tomography(3), stim.Circuit("H 0\nCX 0 1\nH 2\nDEPOLARIZE1(0.2) 0 1 2")
    shots = [c.compile_sampler(seed=1).sample(20_000) for c in tomography.to_stim(given)]
    assert tomography.estimate(shots).expectation("XXX")[0] > 0.3
    with pytest.raises(ValueError, match="bits reversed"):
        tomography.estimate(shots, bit_order="qiskit")
