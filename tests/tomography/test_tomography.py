import pickle
import warnings
from collections import Counter

import cirq
import kerdock as kd
import numpy as np
import pytest
import stim
import structured
from oracles import SAVED, assert_answers_ctrl_c
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import StatevectorSampler
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import (
    DensityMatrix,
    Pauli,
    SparsePauliOp,
    Statevector,
    random_density_matrix,
    random_statevector,
)
from qiskit_aer import AerSimulator

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def probabilities(tomography, state, readout=None):
    """From Qiskit, with qubit 0 as the lowest bit of an index."""
    rows = np.array([state.evolve(c.to_qiskit()).probabilities() for c in tomography.circuits])
    confusion = np.eye(1)
    for up, down in [] if readout is None else readout:
        confusion = np.kron([[1 - up, down], [up, 1 - down]], confusion)
    rows = rows if readout is None else rows @ confusion.T
    return rows / rows.sum(axis=1, keepdims=True)


def nearly_exact(tomography, state, readout=None):
    counts = np.rint(1e13 * probabilities(tomography, state, readout))
    return tomography.estimate(counts, bit_order="qiskit", readout_errors=readout)


def lopsided():
    """A preparation that no exchange of qubits keeps."""
    circuit = QuantumCircuit(3)
    circuit.ry(0.7, 0)
    circuit.cx(0, 1)
    circuit.rx(1.9, 1)
    circuit.t(0)
    circuit.cry(2.2, 1, 2)
    return circuit


@pytest.mark.parametrize("has_errors", [False, True])
@pytest.mark.parametrize("m", range(1, 6))
def test_exact_probabilities_give_the_state(m, has_errors):
    state, rng = random_density_matrix(2**m, 2, seed=m), np.random.default_rng(m)
    readout = rng.uniform(0, 0.2, (m, 2)) if has_errors else None
    estimate = nearly_exact(kd.Tomography(m, coupling_map="line"), state, readout)
    assert np.allclose(estimate.density_matrix(physical=False), state.data)
    assert np.allclose(estimate.density_matrix(endian="big"), state.reverse_qargs().data)
    vector, labels = (
        random_statevector(2**m, seed=1),
        ["".join(rng.choice(list("IXYZ"), m)) for _ in range(9)],
    )
    operator = SparsePauliOp(labels, rng.normal(size=9))
    terms = Counter()
    for label, weight in operator.to_list():
        terms[label[::-1]] += weight
    for form in operator, operator.to_matrix(), dict(terms):
        assert estimate.expectation(form)[0] == pytest.approx(
            state.expectation_value(operator).real
        )
    assert estimate.expectation(operator)[1] == pytest.approx(
        estimate.expectation(operator.to_matrix())[1]
    )
    assert estimate.expectation(f"-{labels[0][::-1]}") == estimate.expectation(-Pauli(labels[0]))
    assert estimate.fidelity(vector)[0] == pytest.approx(
        (vector.data.conj() @ state.data @ vector.data).real
    )
    element = kd.KerdockDesign(m).sample(1, seed=1)[0]
    assert estimate.fidelity(element) == pytest.approx(
        estimate.fidelity(element.to_unitary()[:, 0])
    )


@pytest.mark.parametrize("is_uneven", [False, True])
@pytest.mark.parametrize("readout", [None, [[0.02, 0.1], [0.05, 0.01], [0.0, 0.2]]])
def test_two_error_bars_cover_the_truth(readout, is_uneven):
    tomography, rng, vector = kd.Tomography(3), np.random.default_rng(1), Statevector(lopsided())
    state = DensityMatrix(0.9 * DensityMatrix(vector).data + 0.1 * np.eye(8) / 8)
    chances, operator = (
        probabilities(tomography, state, readout),
        SparsePauliOp(["XYZ", "IZZ", "ZII"], [1, -2, 0.5]),
    )
    truths = [state.expectation_value(o).real for o in (operator, Pauli("YIX"))] + [0.9125]
    shots, misses = rng.integers(60, 2000, 9) if is_uneven else 300, []
    for _ in range(600):
        estimate = tomography.estimate(
            rng.multinomial(shots, chances), bit_order="qiskit", readout_errors=readout
        )
        found = np.array(
            [estimate.expectation(operator), estimate.expectation("XIY"), estimate.fidelity(vector)]
        )
        misses.append(abs(found[:, 0] - truths) / found[:, 1])
    covered = np.mean(np.array(misses) <= 2, axis=0)
    assert ((covered >= 0.92) & (covered <= 0.98)).all()


def noisy(vector, share):
    matrix = DensityMatrix(vector).data
    return DensityMatrix((1 - share) * matrix + share * np.eye(len(matrix)) / len(matrix))


GHZ = Statevector([2**-0.5, *[0] * 6, 2**-0.5])


@pytest.mark.parametrize("shots", [10, 100, 1000, [10, 900, 30, 10, 200, 15, 60, 1000, 12]])
@pytest.mark.parametrize("share", [0.002, 0.01, 0.2])
@pytest.mark.parametrize("vector", [GHZ, random_statevector(8, seed=1)], ids=["GHZ", "random"])
def test_error_bars_cover_on_good_states_and_are_never_0(vector, share, shots):
    tomography, rng, state = kd.Tomography(3), np.random.default_rng(1), noisy(vector, share)
    truths = [1 - share * 7 / 8, state.expectation_value(Pauli("IZZ")).real]
    chances, found = probabilities(tomography, state), []
    for _ in range(200):
        estimate = tomography.estimate(rng.multinomial(shots, chances), bit_order="qiskit")
        found.append([estimate.fidelity(vector.data), estimate.expectation("ZZI")])
    values, bars = np.transpose(found, (2, 0, 1))
    assert bars.min() > 0 and np.mean(abs(values - truths) <= 2 * bars, axis=0).min() >= 0.92
    if shots == 1000 and share == 0.2:
        assert bars.mean(axis=0) == pytest.approx(values.std(axis=0), rel=0.15)


def test_the_density_matrix_answers_ctrl_c():
    setup = "e = kd.Tomography(10).estimate([{0: 1, 3: 1}] * 1025, bit_order='stim')"
    assert_answers_ctrl_c("[e.density_matrix() for _ in range(99)]", setup)


def test_the_projection_is_the_nearest_density_matrix():
    tomography, state = kd.Tomography(3), Statevector(lopsided())
    counts = np.random.default_rng(1).multinomial(100, probabilities(tomography, state))
    estimate = tomography.estimate(counts, bit_order="qiskit")
    linear, nearest = estimate.density_matrix(physical=False), estimate.density_matrix()
    assert np.linalg.eigvalsh(linear)[0] < -0.01 and DensityMatrix(nearest).is_valid()
    # No state lies further along the residual than the projection does.
    residual = linear - nearest
    assert np.linalg.eigvalsh(residual)[-1] == pytest.approx(np.trace(residual @ nearest).real)


def assert_near(estimate, vector):
    value, error = estimate.fidelity(vector)
    assert abs(value - 1) <= 4 * error + 1e-9 and error < 0.02
    assert np.linalg.norm(estimate.density_matrix() - np.outer(vector, np.conj(vector))) < 0.1


def test_qiskit_results_in_any_order_and_counts_in_both_bit_orders():
    tomography, vector = kd.Tomography(3, qubits=[3, 0, 2]), Statevector(lopsided()).data
    circuits = tomography.to_qiskit(lopsided())
    assert_near(
        tomography.estimate(
            StatevectorSampler(seed=np.random.default_rng(1))
            .run(circuits[::-1], shots=3000)
            .result()
        ),
        vector,
    )
    result = AerSimulator(seed_simulator=1).run(circuits, shots=3000).result()
    counts, estimate = result.get_counts(), tomography.estimate(result)
    assert_near(estimate, vector)
    assert tomography.estimate(counts, bit_order="qiskit") == estimate
    mirrored = [{key[::-1]: count for key, count in own.items()} for own in counts]
    array = [[own.get(f"{index:03b}", 0) for index in range(8)] for own in mirrored]
    for form in mirrored, array:
        assert np.allclose(
            tomography.estimate(form, bit_order="stim").density_matrix(), estimate.density_matrix()
        )
        with pytest.raises(ValueError, match='try bit_order="stim"'):
            tomography.estimate(form, bit_order="qiskit")
    with pytest.raises(ValueError, match="another tomography"):
        kd.Tomography(3).estimate(result)


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
def test_on_a_backend(gate):
    edges, wires = structured.line_edges(6), [4, 3, 2]
    backend = GenericBackendV2(
        6, ["rz", "sx", "x", gate], coupling_map=list(map(list, edges)), seed=1
    )
    tomography = kd.Tomography(3, qubits=wires, coupling_map=backend)
    placed = transpile(lopsided(), backend, initial_layout=wires, optimization_level=1)
    circuits = tomography.to_qiskit(placed, backend)
    for circuit in circuits:
        assert circuit.data[: len(placed.data)] == list(placed.data)
        for item in circuit.data:
            places = tuple(circuit.find_bit(qubit).index for qubit in item.qubits)
            assert item.name == "barrier" or backend.target.instruction_supported(item.name, places)
    assert_near(
        tomography.estimate(AerSimulator(seed_simulator=1).run(circuits, shots=3000).result()),
        Statevector(lopsided()).data,
    )
    with pytest.raises(ValueError, match=r"qubits=\[4, 3, 2\]"):
        kd.Tomography(3, coupling_map=backend).to_qiskit(placed, backend)


def as_counts(shots):
    return Counter("".join(map(str, row)) for row in np.asarray(shots, int))


@pytest.mark.parametrize("qubits", [None, [2, 0, 1], [7, 1, 4]])
def test_stim_and_cirq(qubits):
    tomography = kd.Tomography(3, qubits=qubits)
    preparation = stim.Circuit("H 0\nREPEAT 3 {\nCX 0 1\nS 1\n}\nSPP !X2*Z0\nX 2")
    counts = [
        as_counts(c.compile_sampler(seed=1).sample(3000)) for c in tomography.to_stim(preparation)
    ]
    assert_near(
        tomography.estimate(counts, bit_order="stim"),
        preparation.to_tableau().to_state_vector(endian="little"),
    )
    for a, b, c in cirq.LineQubit.range(3), cirq.GridQubit.rect(1, 3):
        preparation = cirq.Circuit(cirq.ry(0.7)(a), cirq.CX(a, b), cirq.T(b), cirq.rx(2)(c))
        runs = [
            cirq.Simulator(seed=1).run(own, repetitions=3000)
            for own in tomography.to_cirq(preparation)
        ]
        estimate = tomography.estimate(
            [as_counts(run.measurements["c"]) for run in runs], bit_order="stim"
        )
        assert_near(estimate, preparation.final_state_vector(qubit_order=[c, b, a]))


@pytest.mark.parametrize("m", [5, 63, 64, 65, 256])
def test_observables_on_many_qubits(m):
    terms = {
        "X" * m: 0.5,
        "ZZ" + "I" * (m - 2): 2,
        "-YY" + "X" * (m - 2): 1,
        "I" * m: 3,
        f"Z1 Z{m - 1}": -1,
    }
    tomography = kd.Tomography(m, observables=terms)
    assert len(tomography.bases) == 3 and {c.cx_count for c in tomography.circuits} == {0}
    circuits = tomography.to_stim(kd.prepare(structured.ghz(m)))
    counts = [as_counts(c.compile_sampler(seed=1).sample(20)) for c in circuits]
    estimate = tomography.estimate(counts, bit_order="stim")
    assert estimate.expectation(terms) == pytest.approx((5.5, 2**0.5 * 4 / 20))
    with pytest.raises(ValueError, match=r"Pauli XZ_+ is outside the measured bases"):
        estimate.expectation("X0 Z1")
    with pytest.raises(ValueError, match="needs all the bases"):
        estimate.density_matrix()


def test_a_fidelity_from_just_its_stabilizers():
    bell = Statevector([2**-0.5, 0, 0, 2**-0.5])
    tomography = kd.Tomography(2, observables=DensityMatrix(bell).data)
    assert len(tomography.bases) == 3
    assert nearly_exact(tomography, bell).fidelity(["XX", "ZZ"])[0] == pytest.approx(1)


@pytest.mark.parametrize(("m", "shots"), [(1, 5), (1, 1000), (2, 30), (4, 3), (4, 5000), (6, 200)])
def test_good_counts_draw_no_warning(m, shots):
    tomography, rng, readout = kd.Tomography(m), np.random.default_rng(m), [[0.03, 0.25]] * m
    for state in random_statevector(2**m, seed=1), Statevector.from_int(1, 2**m):
        for errors in None, readout:
            chances = probabilities(tomography, state, errors)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                for _ in range(60):
                    tomography.estimate(
                        rng.multinomial(shots, chances), bit_order="qiskit", readout_errors=errors
                    )
            assert not caught


GOOD = [{"00": 1, "11": 1}] * 5


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda t: t.estimate(GOOD[:4], bit_order="stim"), "missing counts.* 4 circuits"),
        (lambda t: t.estimate(np.ones((6, 4)), bit_order="stim"), "surplus counts"),
        (
            lambda t: t.estimate([*GOOD[:4], {"011": 1}], bit_order="stim"),
            "circuit 4.*bit length: 3",
        ),
        (lambda t: t.estimate([*GOOD[:4], {}], bit_order="stim"), "circuit 4: shots"),
        (lambda t: t.estimate(np.eye(5, 4), bit_order="stim"), "basis 4: it has no shots"),
        (lambda t: t.estimate(np.full((5, 4), 0.25), bit_order="stim"), "not frequencies"),
        (
            lambda t: t.estimate(GOOD, bit_order="stim", readout_errors=[[0, 0], [0.4, 0.6]]),
            "qubit 1 is singular",
        ),
        (lambda t: t.estimate(GOOD, bit_order="stim").expectation("iXX"), "Hermitian"),
        (lambda t: t.estimate(GOOD, bit_order="stim").fidelity([1, 1, 0, 0]), "length 1"),
        (lambda t: kd.Tomography(13), "limited to 12 qubits"),
    ],
)
def test_errors_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(kd.Tomography(2))


def test_saving_and_pickling(tmp_path):
    tomography = kd.Tomography(70, observables=["X0 Y69", "Z0"], qubits=range(70, 0, -1))
    tomography.save(tmp_path / "own.json")
    assert kd.Tomography.load(tmp_path / "own.json") == tomography
    saved = kd.Tomography.load(SAVED / "tomography-v1.json")
    estimate = nearly_exact(saved, Statevector(lopsided()))
    assert saved.qubits == (4, 2, 3) and estimate.fidelity(Statevector(lopsided()))[
        0
    ] == pytest.approx(1)
    assert pickle.loads(pickle.dumps(estimate)) == estimate
    assert estimate.plot().axes[1].get_yticklabels()[6].get_text() == "110"
