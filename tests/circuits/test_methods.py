import kerdock as kd
import numpy as np
import pytest
from oracles import WORD_BOUNDARIES, simulated

METHODS = ["paper", "can", "layers", "search", "auto"]
BOTH = [False, True]


def assert_exact(items, circuits):
    for item, circuit in zip(items, circuits, strict=True):
        assert simulated(circuit) == getattr(item, "clifford", item).to_stim()


def mean(circuits, count="cx_count"):
    return np.mean([getattr(circuit, count) for circuit in circuits])


@pytest.mark.parametrize("free", BOTH)
@pytest.mark.parametrize("method", METHODS)
def test_every_element_up_to_three_qubits(method, free):
    batches = [kd.KerdockDesign(m, frobenius=True).elements(paulis=m < 3) for m in (1, 2, 3)]
    if not free:
        batches.append(kd.KerdockDesign(3).elements(paulis=True))
    for batch in batches:
        assert_exact(batch, batch.circuits(method, free_swaps=free))


LARGE = [pytest.param(m, marks=pytest.mark.slow) for m in WORD_BOUNDARIES if m != 129]


@pytest.mark.parametrize("m", [*range(4, 41), *LARGE, 129, 257])
def test_samples(m):
    design = kd.KerdockDesign(m, frobenius=True)
    plain, a = kd.KerdockDesign(m), design.sample(1, seed=m)[0].a or 1
    diagonal = [
        design.element(a, 5, 0, design.field.inv(a), power=power, signs=9) for power in (0, 2)
    ]
    elements = [*design.sample(1, seed=m), *plain.sample(1, seed=m), *diagonal]
    for item in [*elements, *kd.random_cliffords(m, 1, seed=m)]:
        methods = METHODS if item in elements else ["can", "search", "auto"]
        for method in set(methods) - ({"search"} if m > 40 else set()):
            circuits = [item.circuit(method, free_swaps=free) for free in BOTH]
            assert_exact([item, item], circuits)
            assert method == "paper" or circuits[0].swap_count == 0


def test_search_across_a_word_boundary():
    batch = kd.random_cliffords(65, 2, seed=1)
    assert_exact(batch, batch.circuits("search"))


@pytest.mark.parametrize("m", [4, 12, 36, 100, 268])
def test_layers_with_a_dense_modulus(m):
    batch = kd.KerdockDesign(m, modulus=2 ** (m + 1) - 1).sample(4, seed=1)
    circuits = batch.circuits("layers")
    assert_exact(batch, circuits)
    assert mean(circuits) < 8 * m**1.585


@pytest.mark.parametrize(
    ("m", "free", "total"), [(2, True, 54), (2, False, 90), (3, True, 1306), (3, False, 1777)]
)
def test_optimal_up_to_three_qubits(m, free, total):
    circuits = kd.KerdockDesign(m).elements().circuits(free_swaps=free)
    assert sum(c.entangling_count if free else c.cx_count for c in circuits) == total


def test_paper_method_has_the_reference_counts():
    # The reference mean is over the elements that the paper's form covers.
    circuits = [g.circuit("paper") for g in kd.KerdockDesign(4).elements() if g.c]
    assert mean(circuits, "entangling_count") == pytest.approx(13.1, abs=0.1)


@pytest.mark.parametrize("free", BOTH)
@pytest.mark.parametrize("frobenius", BOTH)
@pytest.mark.parametrize("m", [4, 7, 20, 70])
def test_auto_is_no_worse_than_the_plain_methods(m, frobenius, free):
    batch = kd.KerdockDesign(m, frobenius=frobenius).sample(8, seed=1)
    count = "entangling_count" if free else "cx_count"
    means = {
        name: mean(batch.circuits(name, free_swaps=free), count)
        for name in ["auto", "paper", "can", "layers"]
    }
    assert means["auto"] == min(means.values())


def test_a_wider_beam_finds_shorter_circuits():
    batch = kd.random_cliffords(10, 20, seed=1)
    wide = batch.circuits("search", beam=16)
    assert_exact(batch, wide)
    assert mean(wide) < mean(batch.circuits("search")) and wide == batch.circuits("search", beam=16)


@pytest.mark.parametrize("m", [4, 9, 30, 70])
def test_permutations_and_sparse_cliffords(m):
    rng = np.random.default_rng(m)
    swaps = kd.Circuit(m, [("SWAP", rng.choice(m, 2, replace=False)) for _ in range(m)]).clifford
    free, paid = swaps.circuit(free_swaps=True), swaps.circuit()
    assert_exact([swaps, swaps], [free, paid])
    assert free.entangling_count == 0 and free.depth <= 2 and paid.cx_count <= 3 * free.swap_count
    assert kd.Circuit(m, [("CZ", [0, m - 1])]).clifford.circuit().cx_count == 1
    assert len(kd.Clifford.identity(m).circuit()) == 0


@pytest.mark.parametrize("method", METHODS)
def test_one_qubit_gates_are_merged(method):
    for circuit in kd.KerdockDesign(10).sample(10, seed=1).circuits(method, free_swaps=True):
        just_turned = set()
        for name, qubits in circuit:
            assert name != "I" and (len(qubits) == 2 or qubits[0] not in just_turned)
            just_turned = (
                just_turned - set(qubits) if len(qubits) == 2 else just_turned | set(qubits)
            )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kd.Clifford.identity(4).circuit("layers"), "for design elements.*'auto'"),
        (lambda: kd.random_cliffords(4, 0).circuits("paper"), "for design elements"),
        (
            lambda: kd.KerdockDesign(129).sample(1)[0].circuit("search"),
            "at most 128 qubits.*'layers'",
        ),
        (lambda: kd.Clifford.identity(4).circuit("best"), "unknown method 'best'"),
        (lambda: kd.Clifford.identity(4).circuit("search", beam=0), "beam"),
        (lambda: kd.Clifford.identity(4).circuit("search", beam=10**6), "beam must be from 1 to"),
        (lambda: kd.Clifford.identity(256).circuit(beam=65), "beam must be from 1 to 64"),
        (lambda: kd.Clifford.identity(4096).circuit(beam=2), "beam must be from 1 to 1"),
        (
            lambda: kd.Clifford.identity(129).circuit(
                "search", coupling_map=[(a, b) for a in range(129) for b in range(a)]
            ),
            "at most 128 qubits",
        ),
        (lambda: kd.Clifford.identity(4).circuit("can", beam=2), "beam is for"),
    ],
)
def test_a_method_that_cannot_serve_says_so(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("m", [*range(2, 58), 65, 67, 100, 131, 259, 515])
@pytest.mark.parametrize("frobenius", [False, True])
def test_signs_of_layers_are_those_that_stim_finds(m, frobenius):
    design = kd.KerdockDesign(m, frobenius=frobenius)
    g = design.sample(1, seed=m)[0]
    singular = design.element(g.a or 1, g.b, 0, design.field.inv(g.a or 1), power=g.power, signs=5)
    for element in g, singular, design.element(1, g.b, 0, 1), design.element(1, 0, g.c, 1):
        assert simulated(element.circuit("layers")) == element.to_stim()
