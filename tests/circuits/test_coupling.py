import itertools
import json
from pathlib import Path

import kerdock as kd
import networkx
import numpy as np
import pytest
import stim
import structured
from oracles import simulated
from qiskit.transpiler import CouplingMap
from structured import HEAVY_HEX_27, grid_edges, line_edges


def assert_on_map(circuit, edges):
    allowed = set(map(frozenset, edges))
    assert all(frozenset(qubits) in allowed for _, qubits in circuit if len(qubits) == 2)


def assert_exact_on_map(item, circuit, edges):
    assert_on_map(circuit, edges)
    assert simulated(circuit) == getattr(item, "clifford", item).to_stim()


MAPS = {
    "line 4": line_edges(4),
    "ring 9": [*line_edges(9), (8, 0)],
    "star 7": [(0, q) for q in range(1, 7)],
    "grid 3x4": grid_edges(3, 4),
    "heavy-hex 27": HEAVY_HEX_27,
    "grid 5x13": grid_edges(5, 13),
    "line 129": line_edges(129),
}


@pytest.mark.parametrize("method", ["auto", "search"])
@pytest.mark.parametrize("name", MAPS)
def test_circuits_use_only_edges_and_are_exact(name, method):
    m = np.max(MAPS[name]) + 1
    for batch in kd.random_cliffords(m, 2, seed=1), kd.KerdockDesign(m).sample(2, seed=1):
        for item, circuit in zip(
            batch, batch.circuits(method, coupling_map=MAPS[name]), strict=True
        ):
            assert_exact_on_map(item, circuit, MAPS[name])


@pytest.mark.parametrize("seed", range(30))
def test_any_connected_map_and_any_density(seed):
    rng = np.random.default_rng(seed)
    m = int(rng.integers(2, 15))
    edges = [(q, int(rng.integers(q))) for q in range(1, m)]
    edges += [tuple(rng.choice(m, 2, replace=False)) for _ in range(seed % 6)]
    gates = [
        (rng.choice(["CX", "CZ", "SWAP"]), rng.choice(m, 2, replace=False)) for _ in range(seed)
    ]
    clifford = kd.Circuit(m, [("C_XYZ", [0]), *gates]).clifford
    assert_exact_on_map(clifford, clifford.circuit(coupling_map=edges, beam=1 + seed % 3), edges)


def test_every_form_of_a_map_gives_the_same_circuit():
    clifford, edges = kd.random_cliffords(6, 1, seed=1)[0], grid_edges(2, 3)
    forms = [
        "grid:2x3",
        np.array(edges),
        [e[::-1] for e in edges],
        CouplingMap.from_grid(2, 3),
        networkx.Graph(edges),
    ]
    assert {clifford.circuit(coupling_map=form) for form in forms} == {
        clifford.circuit(coupling_map=edges)
    }
    assert clifford.circuit(coupling_map=itertools.combinations(range(6), 2)) == clifford.circuit()


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2)], [(0, 1), (0, 2)], [(0, 2), (1, 2)]])
def test_optimal_on_three_qubits(edges):
    def class_of(tableau):
        # One-qubit gates after it only mix the x and z columns of each qubit.
        x2x, x2z, z2x, z2z, _, _ = tableau.to_numpy()
        xs, zs = np.vstack([x2x, z2x]).T, np.vstack([x2z, z2z]).T
        return tuple(
            frozenset(v.tobytes() for v in (x, z, x ^ z)) for x, z in zip(xs, zs, strict=True)
        )

    names = [f"{p}C{q}" for p in "XYZ" for q in "XYZ"]
    gates = [stim.Circuit(f"I 2\n{name} {a} {b}").to_tableau() for name in names for a, b in edges]
    frontier, distances = [stim.Tableau(3)], {class_of(stim.Tableau(3)): 0}
    for distance in range(1, 5):
        reached = {class_of(t): t for t in (old.then(gate) for old in frontier for gate in gates)}
        frontier = [tableau for key, tableau in reached.items() if key not in distances]
        distances = dict.fromkeys(reached, distance) | distances
    batch = kd.random_cliffords(3, 300, seed=1)
    for clifford, circuit in zip(batch, batch.circuits(coupling_map=edges), strict=True):
        assert min(circuit.cx_count, 5) == distances.get(class_of(clifford.to_stim()), 5)


def test_the_numbering_hardly_matters():
    batch, order = kd.random_cliffords(12, 40, seed=1), np.random.default_rng(1).permutation(12)
    for edges in line_edges(12), grid_edges(3, 4):
        plain, shuffled = (
            sum(c.cx_count for c in batch.circuits(coupling_map=e))
            for e in (edges, order[np.array(edges)])
        )
        assert shuffled == pytest.approx(plain, rel=0.03)


@pytest.mark.parametrize("layers", [2, 4, 6])
@pytest.mark.parametrize("edges", [line_edges(40), grid_edges(6, 6), HEAVY_HEX_27], ids=len)
def test_brickwork_on_the_map_stays_about_as_short(edges, layers):
    given = structured.brickwork(np.max(edges) + 1, layers, edges=edges)
    circuit = given.clifford.circuit(coupling_map=edges)
    assert_exact_on_map(given, circuit, edges)
    assert circuit.cx_count <= (1.05 if layers <= 4 else 1.3) * given.cx_count


@pytest.mark.parametrize(("pair", "most"), [((44, 45), 1), ((44, 46), 4), ((0, 99), 68)])
def test_a_gate_on_two_of_100_qubits(pair, most):
    clifford = kd.Circuit(100, [("CZ", pair)]).clifford
    circuit = clifford.circuit(coupling_map="grid:10x10")
    assert_exact_on_map(clifford, circuit, grid_edges(10, 10))
    assert circuit.cx_count <= most


@pytest.mark.parametrize("name", ["5-1-3", "6-4-2", "15-7-3"])
def test_lifts_and_encoders(name):
    code = kd.StabilizerCode.named(name)
    encoder, batch = code.encoder(coupling_map="line"), kd.KerdockDesign(code.k).sample(4, seed=1)
    assert_on_map(encoder, line_edges(code.n))
    for element, lift in zip(batch, code.lift_all(batch, coupling_map="line"), strict=True):
        assert_on_map(lift, line_edges(code.n))
        # Each data qubit starts as half of a Bell pair, so the state shows the whole action.
        pairs = stim.Circuit("".join(f"H {q}\nCX {q} {code.n + q}\n" for q in range(code.k)))
        lifted, bare = stim.TableauSimulator(), stim.TableauSimulator()
        lifted.do(pairs + encoder.to_stim() + lift.to_stim())
        bare.do(pairs + element.circuit().to_stim() + code.encoder().to_stim())
        assert lifted.canonical_stabilizers() == bare.canonical_stabilizers()


def test_a_basis_on_a_line():
    for basis in kd.KerdockMUBs(6)[::16]:
        assert_exact_on_map(basis, basis.circuit(coupling_map="line"), line_edges(6))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"coupling_map": [(0, 1), (2, 3)]}, "disconnected.*0 and 3"),
        ({"coupling_map": [(0, 1), (1, 2)]}, "disconnected.*0 and 3"),
        ({"coupling_map": [*line_edges(4), (2, 2)]}, "loop.*qubit 2"),
        ({"coupling_map": [(-1, 0)]}, "qubit -1.*out of range"),
        ({"coupling_map": [(0, 1, 2)]}, "two qubits"),
        ({"coupling_map": "grid:1x3"}, "3 qubits"),
        ({"coupling_map": "hexagon"}, "unknown coupling map"),
        ({"coupling_map": "line", "free_swaps": True}, "free_swaps"),
        *(
            ({"coupling_map": "line", "method": m}, f"'{m}' cannot")
            for m in ("can", "layers", "paper")
        ),
    ],
)
def test_a_bad_map_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        kd.KerdockDesign(4).sample(1, seed=1)[0].circuit(**options)


def test_the_size_limit():
    assert len(kd.Clifford.identity(256).circuit("search", coupling_map="ring")) == 0
    with pytest.raises(ValueError, match="at most 256"):
        kd.random_cliffords(257, 1, seed=1)[0].circuit(coupling_map="line")


FILES = [
    "[[0, 1], [1, 2], [2, 3]]",
    json.dumps({"backend_name": "x", "coupling_map": [[0, 1], [1, 0], [2, 1], [3, 2]]}),
    json.dumps(networkx.node_link_data(networkx.path_graph(4), edges="edges")),
    "[(0, 1), (1, 2),\n (2, 3)]",
    "0 1 {}\n1 2 {}\n2 3 {}\n",
    "\ufeffMap of 4 qubits\r\ncontrol;target\r\n0;1\r\n\r\n1;2\r\n2;3\r\n",
    "q0,q1\n0,1\n1,2  # weak\n2,3",
    'a,b,note\n0,1,"weak,\nsince May"\n1,2,ok\n2,3,"\n',
    '"Map of the small chip\nmeasured on May 4, 2026"\n2026-05-04\n0,1\n1,2\n2,3',
    json.dumps({"quantum_architecture": {"qubit_connectivity": [[0, 1], [1, 2], [2, 3]]}}),
    "0-1\n1 -> 2\n2.000000000000000000e+00 3.0",
]


@pytest.mark.parametrize("text", FILES)
def test_map_files_as_people_save_them(cli, text):
    Path("map").write_text(text, encoding="utf-8")
    expected = cli("sample -m 4 -n 5 --seed 1 --coupling-map line").out
    assert cli("sample -m 4 -n 5 --seed 1 --coupling-map map").out == expected != ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1\n1,l\n2,3", "line 2"),
        ("0,0,1\n", "line 1"),
        ("0,1,first edge here\n1,2\n2,3", "line 1"),
        ("weak link here,0,1\n1,2\n2,3", "line 1"),
        ("from,to\nnan,1\n1,2\n2,3\n3,0", "line 2"),
        ("0,1\n-1,2", "line 2"),
        ("[[0, 1.5]]", "two qubit"),
        ("", "no pair"),
    ],
)
def test_a_bad_map_file_is_named(cli, text, cause):
    Path("map").write_text(text)
    assert cli("sample -m 4 --coupling-map map").is_one_line_error(cause)
    assert cli("logical steane --coupling-map absent").is_one_line_error("no file absent")
