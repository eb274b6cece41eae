"""Cliffords on dense vectors, against Qiskit and Stim."""

import os

import kerdock as kd
import numpy as np
import pytest
import stim
from oracles import assert_answers_ctrl_c, python
from qiskit.quantum_info import Operator, Statevector, random_density_matrix, random_statevector


def with_hadamards(m, count, seed):
    """A random Clifford whose first column has 2^count entries that are not 0."""
    rng = np.random.default_rng(seed)

    def monomial():
        names = rng.choice(["X", "Z", "S", *["CX", "CZ"] * 2 * (m > 1)], 6 * m)
        return [(str(name), rng.choice(m, len(name), replace=False).tolist()) for name in names]

    hadamards = [("H", [qubit]) for qubit in rng.choice(m, count, replace=False).tolist()]
    return kd.Circuit(m, monomial() + hadamards + monomial())


def vectors(*shape):
    return np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]


def by_convention(matrix):
    column = matrix.reshape(len(matrix), -1)[:, 0]
    return np.exp(-1j * np.angle(column[np.flatnonzero(abs(column) > 1e-6)[0]]))


@pytest.mark.parametrize("m", range(1, 7))
@pytest.mark.parametrize("endian", ["little", "big"])
def test_every_number_of_hadamards_gives_qiskits_matrix(m, endian):
    states = vectors(3, 2**m)
    for count, seed in np.ndindex(m + 1, 4):
        circuit = with_hadamards(m, count, seed)
        operator, clifford = Operator(circuit.to_qiskit()), circuit.clifford
        operator *= by_convention(operator.data)
        matrix = (operator if endian == "little" else operator.reverse_qargs()).data
        assert np.allclose(clifford.to_unitary(endian), matrix)
        assert np.allclose(clifford.to_state_vector(endian=endian), matrix[:, 0])
        assert np.allclose(clifford.apply(states, endian=endian), states @ matrix.T)
        undone = clifford.apply(states, inverse=True, endian=endian)
        assert np.allclose(undone, states @ matrix.conj())


@pytest.mark.parametrize(("m", "count"), [(13, 12), (14, 14), *((15, k) for k in range(0, 16, 3))])
def test_vectors_of_many_chunks(m, count):
    circuit, state = with_hadamards(m, count, m), random_statevector(2**m, seed=1)
    first = Statevector(circuit.to_qiskit()).data
    assert np.allclose(circuit.clifford.to_state_vector(), first * by_convention(first))
    wanted = state.evolve(circuit.to_qiskit()).data * by_convention(first)
    assert np.allclose(circuit.clifford.apply(state), wanted)
    assert np.allclose(circuit.clifford.apply(wanted, inverse=True), state.data)
    assert np.allclose(circuit.clifford.apply(state.data.astype("F")), wanted, atol=1e-7)


@pytest.mark.parametrize("m", [19, 21])
def test_a_large_vector_is_moved_as_the_paulis_are(m):
    def times(pauli, vector):
        xs, zs = (int(bits @ (1 << np.arange(m))) for bits in pauli.to_numpy())
        signs = 1 - 2.0 * (np.bitwise_count((sources := np.arange(2**m) ^ xs) & zs) & 1)
        return pauli.sign * 1j ** (xs & zs).bit_count() * signs * vector[sources]

    element, state = kd.KerdockDesign(m).sample(1, seed=1)[0], vectors(2**m)
    pauli = stim.PauliString(("XZY_" * m)[:m])
    image = element.to_stim()(pauli)
    assert np.allclose(element.apply(times(pauli, state)), times(image, element.apply(state)))


STATES = vectors(2, 3, 16)
FORMS = {
    "strided": (STATES[:, ::-1, ::2], complex),
    "one strided": (STATES[0, 0, ::2], complex),
    "transposed": (np.asfortranarray(STATES[..., :8]), complex),
    "read-only": (np.frombuffer(STATES.tobytes(), complex).reshape(-1, 8), complex),
    "unaligned": (np.frombuffer(b"\0" + STATES.tobytes(), complex, 8, 1), complex),
    "other byte order": (STATES[..., :8].astype(">c8"), np.complex64),
    "real": (STATES.real[..., :8], complex),
    "single": (STATES.real[..., :8].astype("f"), np.complex64),
    "half": (STATES.real[..., :8].astype("e"), complex),
    "integers": ([[1, 2, 3, 4, 5, 6, 7, 8]], complex),
    "none": (np.empty((0, 8)), complex),
}


@pytest.mark.parametrize("name", FORMS)
def test_any_array_of_numbers_is_taken_and_left_alone(name):
    (given, dtype), element = FORMS[name], kd.KerdockDesign(3).sample(1, seed=4)[0]
    before, result = np.array(given), element.apply(given)
    assert result.dtype == dtype and result.shape == before.shape and np.array_equal(given, before)
    assert np.allclose(result, before @ element.to_unitary().T, atol=1e-6)


@pytest.mark.parametrize("shape", [(), (1,), (5,), (1, 2), (5, 2, 3)])
@pytest.mark.parametrize("part", [np.asarray, np.real])
def test_a_batch_takes_one_vector_or_some_for_each_item(shape, part):
    states = part(vectors(*shape, 8))
    for batch in kd.KerdockDesign(3).sample(10, seed=1)[::-2], kd.random_cliffords(3, 5, seed=1):
        each = np.broadcast_to(states, (5, *shape[1:], 8))
        wanted = [own @ item.to_unitary().T for item, own in zip(batch, each, strict=True)]
        assert np.allclose(batch.apply(states), wanted)
        assert np.allclose(batch.apply(wanted, inverse=True), each)
        assert np.array_equal(batch.to_state_vector(endian="big"), batch.to_unitary("big")[..., 0])
    assert batch[:0].apply(states[:1] if shape else states).shape == (0, *shape[1:], 8)


def test_no_vectors_take_no_time():
    assert kd.KerdockDesign(3).sample(10**15).apply(np.ones((1, 0, 8))).shape == (10**15, 0, 8)


def test_refusals_name_their_cause():
    batch = kd.KerdockDesign(3).sample(5, seed=1)
    with pytest.raises(ValueError, match=r"8 entries, got the shape \(8, 4\)"):
        batch[0].apply(np.ones((8, 4)))
    with pytest.raises(ValueError, match="5 items"):
        batch.apply(np.ones((4, 8)))
    with pytest.raises(TypeError, match="numbers"):
        batch.apply(["1"] * 8)
    for call in (
        kd.Clifford.identity(50).to_state_vector,
        kd.KerdockDesign(200).sample(0).to_state_vector,
        lambda: kd.KerdockDesign(3).sample(10**15).apply(np.ones(8)),
        lambda: kd.Clifford.identity(45).apply(np.broadcast_to(1, 2**45)),
    ):
        with pytest.raises(kd.TooLargeError, match="memory"):
            call()


def test_the_bits_depend_neither_on_the_threads_nor_on_the_build():
    code = """
import hashlib, kerdock as kd, numpy as np
state, digest = np.random.default_rng(1).normal(size=2**18), hashlib.sha256()
for m, dtype in (2, "f"), (7, "d"), (18, "f"), (18, "d"):
    digest.update(kd.random_cliffords(m, 3, seed=1).apply(state[:2**m].astype(dtype)))
print(digest.hexdigest())
"""
    settings = {"RAYON_NUM_THREADS": "1", "KERDOCK_PORTABLE": "1"}, {"RAYON_NUM_THREADS": "3"}
    assert len({python(code, env=os.environ | each) for each in settings}) == 1


def test_ctrl_c_is_answered():
    setup = "batch, state = kd.KerdockDesign(21).sample(4), np.ones(2**21, 'F')"
    assert_answers_ctrl_c("batch.apply(state)", setup)


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("count", [1, 3, 8])
def test_a_density_matrix_is_evolved(count, inverse):
    batch, state = kd.KerdockDesign(3).sample(count, seed=1), random_density_matrix(8, seed=1)
    gates = [Operator(matrix) for matrix in batch.to_unitary()]
    wanted = [state.evolve(gate.adjoint() if inverse else gate).data for gate in gates]
    assert np.allclose(batch.apply(state, inverse=inverse), wanted)
    assert np.allclose(batch[0].apply(state, inverse=inverse), wanted[0])
    for matrices in gates[0], batch[0].to_qiskit(), [state] * count:
        with pytest.raises(TypeError, match="one DensityMatrix"):
            batch.apply(matrices)
