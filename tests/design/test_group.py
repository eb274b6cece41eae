import itertools

import kerdock as kd
import numpy as np
import pytest
from oracles import WORD_BOUNDARIES, bits, from_listing, product

PHASES = "H 1 2 3 4; P 1 2 3 4; CZ 1 3; CZ 2 4; CZ 3 4"
CKT1 = f"Permute 4 1 2 3; CNOT 1 2; Permute 4 3 2 1; CNOT 1 4; {PHASES}"
CKT2 = f"Permute 3 2 1 4; CNOT 4 3; CNOT 1 4; {PHASES}"


def test_the_papers_example():
    design = kd.KerdockDesign(4)
    element = design.element(*(design.field.pow(2, e) for e in (3, 8, 7)), 0)
    expected = bits("00000010 00000100 00001001 00000011 10110110 01000101 10001010 10011101")
    assert np.array_equal(element.clifford.symplectic, expected)
    assert from_listing(CKT1) == from_listing(CKT2)
    assert np.array_equal(kd.Clifford.from_stim(from_listing(CKT1)).symplectic, expected)


@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [1, 2, 5, 8, 9, 16, 17, 32, *WORD_BOUNDARIES, 256, 300])
def test_matrix_is_that_of_the_structure_lemma(m, frobenius):
    design = kd.KerdockDesign(m, frobenius=frobenius)
    field, w = design.field, design.field.trace_matrix
    for g in design.sample(3, seed=m):
        a, b, c, d = (field.mul_matrix(field.mul(z, z)) for z in (g.a, g.b, g.c, g.d))
        r = product(np.eye(m), *[field.frobenius_matrix] * g.power)
        f = g.clifford.symplectic
        # Each block of the lemma, with its inverses moved to the other side.
        assert np.array_equal(product(r, f[:m, :m]), d)
        assert np.array_equal(product(r, f[:m, m:]), product(b, w))
        assert np.array_equal(product(r, w, f[m:, :m]), c)
        assert np.array_equal(f[m:, m:], product(a, r).T)
        assert list(g.clifford.signs) == [g.signs >> j & 1 for j in range(2 * m)]


@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [1, 2, 3, 16, 64, 65, 129])
def test_products_and_inverses_are_elements_with_exact_signs(m, frobenius):
    design = kd.KerdockDesign(m, frobenius=frobenius)
    for g, h in itertools.pairwise(design.sample(12, seed=2)):
        assert g.then(h).clifford.to_stim() == g.clifford.to_stim().then(h.clifford.to_stim())
        assert g.inverse().clifford.to_stim() == g.clifford.to_stim().inverse()


@pytest.mark.parametrize(
    ("m", "frobenius"), [(1, False), (2, True), (3, False), (3, True), (4, False)]
)
def test_enumeration_is_the_group_that_the_generators_make(m, frobenius):
    design = kd.KerdockDesign(m, frobenius=frobenius)
    generators = [g.clifford for g in design.generators()]
    queue = [kd.Clifford.identity(m)]
    reached = {queue[0].symplectic.tobytes()}
    for clifford in queue:
        for image in map(clifford.then, generators):
            if (key := image.symplectic.tobytes()) not in reached:
                reached.add(key)
                queue.append(image)
    listed = [g.clifford.symplectic.tobytes() for g in design.elements()]
    assert len(listed) == len(reached) == design.group_order and set(listed) == reached


def test_enumeration_with_paulis():
    elements = kd.KerdockDesign(2).elements(paulis=True)
    assert len({g.clifford for g in elements}) == len(elements) == 960


def test_enumeration_of_a_huge_group_is_lazy():
    design = kd.KerdockDesign(70, frobenius=True)
    elements = design.elements(paulis=True)
    assert elements.size == design.size and elements[0] == design.element(1, 0, 0, 1)
    far = elements[10**90 : 10**80 : -(10**89)]
    assert list(far) == [elements[10**90 - i * 10**89] for i in range(10)]
    last = elements[-1]
    assert design.element(last.a, last.b, last.c, last.d, power=69, signs=4**70 - 1) == last
    assert last in elements and last not in design.elements()


@pytest.mark.parametrize(("m", "frobenius"), [(1, False), (2, False), (2, True), (3, False)])
def test_two_fold_twirl_is_haars(m, frobenius):
    n, rng = 2**m, np.random.default_rng(m)
    operator = rng.normal(size=(n * n, n * n)) + 1j * rng.normal(size=(n * n, n * n))
    design = kd.KerdockDesign(m, frobenius=frobenius)

    def twirl(matrix, elements):
        doubled = [np.kron(u, u) for u in (g.clifford.to_unitary() for g in elements)]
        return np.mean([u @ matrix @ u.conj().T for u in doubled], axis=0)

    # Each element is a Pauli and then one with positive signs.
    paulis = [design.element(1, 0, 0, 1, signs=signs) for signs in range(n * n)]
    swap = np.eye(n * n).reshape(n, n, -1).transpose(1, 0, 2).reshape(n * n, -1)
    projectors = [(np.eye(n * n) + sign * swap) / 2 for sign in (1, -1)]
    haar = sum(p * np.trace(p @ operator) / np.trace(p) for p in projectors)
    assert np.allclose(twirl(twirl(operator, paulis), design.elements()), haar)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda d: d.element(1, 1, 1, 1), ValueError, r"ad \+ bc must be 1"),
        (lambda d: d.element(8, 0, 0, 1), ValueError, "a must be from 0 to 7"),
        (lambda d: d.element(1, 0, 0, 1, power=1), ValueError, "frobenius=True"),
        (lambda d: d.element(1, 0, 0, 1, signs=64), ValueError, "signs"),
        (lambda d: d.sample(-1), ValueError, "n must be at least 0"),
        (lambda d: d.sample(1, seed=-1), ValueError, "seed"),
        (lambda d: d.sample(1, seed=1.5), TypeError, "seed"),
        (lambda d: d.sample(2, start=2**63), ValueError, "start"),
        (lambda d: d.sample(10**15).to_numpy(), MemoryError, "too large for memory"),
        (lambda d: d.sample(10**15).circuits(), ValueError, "too large for memory"),
        (lambda d: d.sample(3)[3], IndexError, "out of range"),
        (
            lambda d: d.sample(1)[0].then(kd.KerdockDesign(4).sample(1)[0]),
            ValueError,
            "cannot compose",
        ),
    ],
)
def test_bad_input(call, error, cause):
    with pytest.raises(error, match=cause):
        call(kd.KerdockDesign(3))
