import itertools

import kerdock as kd
import pytest
import structured
from oracles import simulated


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("m", [8, 32, 128])
def test_auto_is_exact_and_no_worse_than_the_plain_methods(m, free):
    def count(circuit):
        return circuit.entangling_count if free else circuit.cx_count

    for name, item in structured.family(m).items():
        circuit = item.circuit(free_swaps=free)
        assert simulated(circuit) == getattr(item, "clifford", item).to_stim(), name
        for method in ["can", "layers"] if isinstance(item, kd.Element) else ["can"]:
            assert count(circuit) <= count(item.circuit(method, free_swaps=free)), name


@pytest.mark.parametrize(
    "given", [structured.ladder(512), structured.tree(1024), structured.brickwork(300, 4)], ids=len
)
def test_a_large_sparse_circuit_comes_back_no_longer(given):
    circuit = given.clifford.circuit()
    assert simulated(circuit) == simulated(given) and circuit.cx_count <= given.cx_count


@pytest.mark.parametrize("m", [256, 1024])
def test_the_designs_sparse_generator(m):
    element = kd.KerdockDesign(m).generators()[1]
    most = element.circuit("can").cx_count
    assert element.circuit().cx_count <= most and element.clifford.circuit().cx_count <= most


@pytest.mark.parametrize("method", ["search", "auto"])
def test_on_structure_a_wider_beam_is_never_worse(method):
    clifford = structured.lattice_evolution(4, 4, 2).clifford
    counts = [clifford.circuit(method, beam=beam).cx_count for beam in (1, 2, 8, 64)]
    assert counts == sorted(counts, reverse=True)


def test_counts_have_no_step_between_sizes():
    sizes = [40, 41, 48, 49, 64, 65, 66, 128, 129, 256, 257]
    shares = [
        sum(c.cx_count for c in kd.random_cliffords(m, 4, seed=1).circuits()) / (4 * m * m)
        for m in sizes
    ]
    assert max(shares) < 0.35
    assert all(later < 1.05 * earlier for earlier, later in itertools.pairwise(shares))


def test_commuting_gates_are_scheduled():
    depths = [structured.brickwork(16, 4, seed).clifford.circuit().depth for seed in range(12)]
    assert sum(depths) <= 7 * len(depths)
    assert structured.lattice_evolution(4, 4, 1).clifford.circuit().depth == 4
