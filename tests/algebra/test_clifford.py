import itertools
import sys
from concurrent.futures import ThreadPoolExecutor

import cirq
import kerdock as kd
import numpy as np
import pytest
import stim
from oracles import WORD_BOUNDARIES, dense_pauli, equal_up_to_phase, product
from qiskit.quantum_info import Operator

SIZES = [1, 2, 3, 5, 16, 33, *WORD_BOUNDARIES, 200]


@pytest.mark.parametrize("m", [*SIZES, 257, 600])
def test_group_operations_agree_with_stim(m):
    a, b = kd.random_cliffords(m, 2, seed=m)
    assert a.then(b).to_stim() == a.to_stim().then(b.to_stim())
    assert a.inverse().to_stim() == a.to_stim().inverse()
    assert np.array_equal(a.then(b).symplectic, product(a.symplectic, b.symplectic))
    pauli = 1j * b.to_stim().y_output(0)
    assert a(kd.Pauli(pauli)).to_stim() == a.to_stim()(pauli)


@pytest.mark.parametrize("m", SIZES)
def test_conversions(m):
    clifford = kd.random_cliffords(m, 1, seed=m)[0]
    assert kd.Clifford.from_stim(clifford.to_stim()) == clifford
    assert kd.Clifford.from_qiskit(clifford.to_qiskit()) == clifford
    assert kd.Clifford.from_symplectic(clifford.symplectic, clifford.signs) == clifford
    for packed in (False, True):
        theirs = clifford.to_stim().to_numpy(bit_packed=packed)
        for own, peer in zip(clifford.to_numpy(packed), theirs, strict=True):
            assert own.dtype == peer.dtype and np.array_equal(own, peer)


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_unitaries_agree_with_the_peers(m):
    for clifford in kd.random_cliffords(m, 8, seed=1):
        unitary = clifford.to_unitary()
        assert equal_up_to_phase(unitary, Operator(clifford.to_qiskit()).data)
        gate = cirq.CliffordGate.from_clifford_tableau(clifford.to_cirq())
        assert equal_up_to_phase(clifford.to_unitary(endian="big"), cirq.unitary(gate))
        for letters in itertools.islice(itertools.product("XYZ_", repeat=m), 20):
            pauli = kd.Pauli("".join(letters))
            image = unitary @ dense_pauli(pauli) @ unitary.conj().T
            assert np.allclose(image, dense_pauli(clifford(pauli)))


def test_array_likes_are_ordinary_input():
    clifford = kd.random_cliffords(np.int8(5), np.uint64(1), seed=np.int64(3))[np.int16(0)]
    matrix, signs = clifford.symplectic, clifford.signs
    strided = np.repeat(matrix, 2, axis=1)[:, ::2]
    for form in (
        matrix.astype(bool),
        matrix.astype(float),
        np.asfortranarray(matrix),
        strided,
        matrix.tolist(),
    ):
        assert kd.Clifford.from_symplectic(form, signs.astype(bool)) == clifford
    as_int = sum(int(bit) << i for i, bit in enumerate(signs))
    assert kd.Clifford.from_symplectic(matrix, as_int) == clifford


def has_elementary_form(factor, m):
    f, one = factor.symplectic, np.eye(m, dtype=int)
    a, b, c, d = f[:m, :m], f[:m, m:], f[m:, :m], f[m:, m:]
    if factor.kind == "L":
        return not b.any() and not c.any() and np.array_equal(product(a, d.T), one)
    if factor.kind == "T":
        return np.array_equal(f, np.block([[one, b.T], [0 * one, one]]))
    upper = np.diag(np.arange(m) < (m if factor.kind == "Omega" else b.sum()))
    return np.array_equal(f, np.block([[one - upper, upper], [upper, one - upper]]))


@pytest.mark.parametrize("m", SIZES)
def test_can_decomposition(m):
    design = kd.KerdockDesign(m)
    special = [kd.Clifford.identity(m), *(g.clifford for g in design.generators())]
    for clifford in [*special, *kd.random_cliffords(m, 200 if m < 6 else 3, seed=m)]:
        factors = clifford.decompose()
        assert len(factors) <= 6 and all(has_elementary_form(factor, m) for factor in factors)
        matrices = [factor.symplectic for factor in factors]
        assert np.array_equal(product(np.eye(2 * m), *matrices), clifford.symplectic)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (
            lambda: kd.Clifford.from_symplectic([[1, 1], [1, 1]]),
            ValueError,
            "not symplectic: rows 0 and 1",
        ),
        (lambda: kd.Clifford.from_symplectic([[1, 2], [0, 1]]), ValueError, "only 0 or 1, got 2"),
        (lambda: kd.Clifford.from_symplectic([[1, 256], [0, 1]]), ValueError, "only 0 or 1"),
        (lambda: kd.Clifford.from_symplectic([[1, np.nan], [0, 1]]), ValueError, "only 0 or 1"),
        (lambda: kd.Clifford.from_symplectic(np.eye(3)), ValueError, r"\(2m, 2m\), got \(3, 3\)"),
        (lambda: kd.Clifford.from_symplectic([[1, 0], [1]]), ValueError, "ragged"),
        (lambda: kd.Clifford.from_symplectic(np.eye(2), [1]), ValueError, "signs must have shape"),
        (lambda: kd.Clifford.from_symplectic("XZ"), TypeError, "array"),
        (lambda: kd.Clifford.from_stim(stim.PauliString("X")), TypeError, "stim.Tableau"),
        (lambda: kd.Clifford.identity(2).then(kd.Clifford.identity(3)), ValueError, "2 and on 3"),
        (lambda: kd.Clifford.identity(2)("X"), ValueError, "on 2 qubits"),
        (lambda: kd.Clifford.identity(13).to_unitary(), ValueError, "12 qubits"),
        (lambda: kd.Clifford.identity(2).to_unitary(endian="middle"), ValueError, "little, big"),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("m", [3, 64, 65])
def test_threads_that_convert_at_once_get_their_own_tableaux(m):
    tableaux = [kd.random_cliffords(m, 1, seed=seed)[0].to_stim() for seed in range(8)]
    assert len(set(map(str, tableaux))) == 8

    def converts_rightly(tableau):
        clifford = kd.Clifford.from_stim(tableau)
        return all(clifford.to_stim() == tableau for _ in range(30_000 // m**2))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(converts_rightly, tableaux))
    finally:
        sys.setswitchinterval(interval)
