import itertools

import kerdock as kd
import numpy as np
import pytest
from oracles import product
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def gate(m, name, *qubits):
    return kd.Circuit(m, [(name, qubits)]).clifford


def local_gates(m):
    return [gate(m, name, qubit) for name in "HS" for qubit in range(m)]


def component_labels(maps):
    size = len(maps[0])
    sources = np.tile(np.arange(size), len(maps))
    graph = coo_array((np.ones(len(sources)), (sources, np.concatenate(maps))), (size, size))
    return connected_components(graph, directed=False)[1]


def vertex_maps(cliffords):
    places = np.arange(2 * cliffords[0].num_qubits)
    vectors = np.arange(1 << len(places))[:, None] >> places & 1
    return vectors, [product(vectors, c.symplectic) @ (1 << places) for c in cliffords]


def orbits_by_scipy(cliffords):
    vectors, maps = vertex_maps(cliffords)
    size = len(vectors)
    pairs = component_labels([(size * image[:, None] + image).ravel() for image in maps])
    pairs = pairs.reshape(size, size)[1:, 1:]
    crossing = product(vectors, np.roll(vectors, cliffords[0].num_qubits, axis=1).T)[1:, 1:] == 1
    edges = ~crossing & ~np.eye(size - 1, dtype=bool)
    return component_labels(maps).max(), len(set(pairs[edges])), len(set(pairs[crossing]))


@pytest.mark.parametrize(("m", "count"), list(itertools.product([1, 2, 3, 4], [1, 2])))
def test_orbits_of_any_generators_agree_with_scipy(m, count):
    for seed in range(4):
        generators = kd.random_cliffords(m, count, seed=seed)
        check = kd.check_design(generators)
        found = check.vertex_orbits, check.edge_orbits, check.non_edge_orbits
        assert found == orbits_by_scipy(list(generators))


def test_orbits_that_outgrow_a_list_agree_with_scipy():
    block = kd.random_cliffords(8, 2, seed=1).circuits()
    generators = [kd.Circuit(9, circuit).clifford for circuit in block]
    expected = component_labels(vertex_maps(generators)[1]).max()
    assert kd.check_design(generators).vertex_orbits == expected == 7


@pytest.mark.parametrize("frobenius", [False, True])
@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_kerdock_groups_are_transitive_on_vertices_but_not_on_edges(m, frobenius):
    check = kd.check_design(kd.KerdockDesign(m, frobenius=frobenius).generators())
    assert check.vertex_orbits == 1 and check.is_2_design
    assert check.edge_orbits > 1 and not check.is_3_design


@pytest.mark.parametrize("m", [6, 8, 10, 11])
def test_larger_kerdock_groups_are_2_designs(m):
    assert kd.check_design(kd.KerdockDesign(m).generators()).is_2_design


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_the_clifford_group_is_a_3_design(m):
    chain = [gate(m, "CX", qubit, qubit + 1) for qubit in range(m - 1)]
    assert kd.check_design(local_gates(m) + chain).is_3_design


@pytest.mark.parametrize("m", [2, 3, 4])
def test_subgroups_that_are_no_2_design(m):
    triangular = [g for g in kd.KerdockDesign(m).elements() if g.c == 0]
    assert kd.check_design(triangular).vertex_orbits == 2
    local = kd.check_design(local_gates(m))
    assert local.vertex_orbits == 2**m - 1 and not local.is_2_design and not local.is_3_design


def test_bad_input():
    with pytest.raises(ValueError, match="limited to m = 16"):
        kd.check_design(kd.KerdockDesign(17).generators())
    with pytest.raises(ValueError, match="limited to m = 8"):
        _ = kd.check_design(kd.KerdockDesign(9).generators()).edge_orbits
    with pytest.raises(ValueError, match="same number of qubits"):
        kd.check_design([kd.Clifford.identity(1), kd.Clifford.identity(2)])
    with pytest.raises(ValueError, match="empty"):
        kd.check_design([])


@pytest.mark.parametrize(
    ("options", "status", "line"),
    [
        ("-m 8", 0, "2-design         yes"),
        ("-m 3 -t 3", 1, "3-design         no"),
        ("-m 3 -t 3 --group clifford", 0, "3-design         yes"),
        ("-m 3 --group triangular", 1, "vertex orbits    2"),
        ("-m 3 --group local", 1, "2-design         no"),
    ],
)
def test_verify_command(cli, options, status, line):
    outcome = cli(f"verify {options}")
    assert outcome.status == status and line in outcome.out


def test_verify_refuses_past_its_limit(cli):
    assert cli("verify -m 17").is_one_line_error("limited to m = 16")
    assert cli("verify -m 12 -t 3").is_one_line_error("limited to m = 8")
