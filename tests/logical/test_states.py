from statistics import fmean

import kerdock as kd
import networkx as nx
import numpy as np
import pytest
import stim
import structured
from oracles import assert_answers_ctrl_c, posix_only
from qiskit.quantum_info import StabilizerState

DEPTH = {"minimize": "depth"}
BOTH = ["gates", "depth"]


def assert_prepares(circuit, stabilizers, edges=None):
    simulator = stim.TableauSimulator()
    simulator.do(circuit.to_stim())
    assert {
        simulator.peek_observable_expectation(stim.PauliString(str(p))) for p in stabilizers
    } == {1}
    pairs = {tuple(sorted(gate.qubits)) for gate in circuit if len(gate.qubits) == 2}
    assert edges is None or pairs <= set(edges)


def stabilizers_of(item):
    tableau = item.to_stim()
    return [kd.Pauli(tableau.z_output(q)) for q in range(len(tableau))]


@pytest.mark.parametrize("minimize", BOTH)
@pytest.mark.parametrize("m", [*range(1, 12), 33, 63, 64, 65, 129, 257])
def test_signs_are_exact(m, minimize):
    count = 8 if m < 12 else 1
    for batch in (
        kd.random_cliffords(m, count, seed=m),
        kd.KerdockDesign(m, frobenius=True).sample(count, seed=m),
    ):
        for item, circuit in zip(batch, batch.state_circuits(minimize=minimize), strict=True):
            assert_prepares(circuit, stabilizers_of(item))


@pytest.mark.parametrize("minimize", BOTH)
@pytest.mark.parametrize("seed", range(12))
def test_any_connected_map(seed, minimize):
    m = [2, 3, 5, 9, 14, 70][seed % 6]
    edges = [tuple(sorted(e)) for e in nx.random_labeled_tree(m, seed=seed).edges]
    edges += [(a, a + 2) for a in range(0, m - 2, 3) if seed >= 6]
    for clifford in (
        kd.random_cliffords(m, 1, seed=seed)[0],
        structured.brickwork(m, 2, seed).clifford,
    ):
        circuit = kd.prepare(clifford, coupling_map=edges, minimize=minimize)
        assert_prepares(circuit, stabilizers_of(clifford), edges)


@pytest.mark.parametrize(
    ("m", "n", "coupling_map", "gates", "depth"),
    [
        (8, 200, None, 8.5, 3.5),
        (16, 60, None, 26, 6.6),
        (32, 20, None, 84, 11.5),
        (64, 4, None, 305, 24),
        (128, 1, None, 1400, None),
        (256, 1, None, 8500, None),
        (16, 30, "line", 66, 21),
        (32, 10, "line", 272, 48),
        (16, 30, "grid:4x4", 42, None),
        (27, 10, structured.HEAVY_HEX_27, 162, None),
    ],
)
def test_mean_gates_and_depth(m, n, coupling_map, gates, depth):
    batch = kd.random_cliffords(m, n, seed=1)
    assert fmean(c.cx_count for c in batch.state_circuits(coupling_map=coupling_map)) <= gates
    if depth:
        assert (
            fmean(c.depth for c in batch.state_circuits(coupling_map=coupling_map, **DEPTH))
            <= depth
        )


def test_every_form_of_a_state_gives_the_same_circuit():
    element = kd.KerdockDesign(7).sample(1, seed=2)[0]
    rows = stabilizers_of(element)
    forms = [element.clifford, element.to_stim(), element.to_qiskit(), element.circuit(), rows]
    forms += [
        StabilizerState(element.to_qiskit()),
        kd.StabilizerCode(rows),
        structured.scrambled(rows),
    ]
    forms += [[*map(str, rows), rows[0] * rows[1]], iter(rows)]
    assert {kd.prepare(form) for form in forms} == {kd.prepare(element)}


@pytest.mark.parametrize(
    "edges",
    [None, structured.line_edges(64), structured.grid_edges(5, 7), structured.heavy_hex_115()],
    ids=["free", "line", "grid", "heavy-hex"],
)
def test_a_ghz_state_takes_the_fewest_gates(edges):
    m = 64 if edges is None else np.max(edges) + 1
    rows = structured.scrambled(structured.ghz(m))
    circuit = kd.prepare(rows, coupling_map=edges)
    assert_prepares(circuit, rows, edges)
    assert circuit.cx_count == m - 1
    if m == 64:
        assert kd.prepare(rows, coupling_map=edges, **DEPTH).depth == (6 if edges is None else 32)


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(6, 6), nx.petersen_graph(), nx.cycle_graph(300)], ids=len
)
def test_a_graph_state_takes_at_most_its_edges(graph):
    numbered = nx.convert_node_labels_to_integers(graph)
    m, edges = len(graph), [tuple(sorted(edge)) for edge in numbered.edges]
    rows = [
        "".join("X" if q == a else "Z" if q in numbered[a] else "I" for q in range(m))
        for a in range(m)
    ]
    for coupling_map in [None, edges] if m <= 256 else [None]:
        circuit = kd.prepare(graph, coupling_map=coupling_map)
        assert_prepares(circuit, rows, coupling_map)
        assert circuit.cx_count <= len(edges)


@pytest.mark.parametrize(
    ("code", "gates", "depth", "encoder"),
    [
        (kd.StabilizerCode.named("15-7-3"), 22, 4, 46),
        (structured.golay_code(), 45, 6, 59),
        (structured.bicycle_code(6), 150, 10, 294),
        (structured.bicycle_code(12), 330, 16, 575),
    ],
    ids=["15-7-3", "golay", "72-12-6", "144-12-12"],
)
def test_real_codes(code, gates, depth, encoder):
    rows = [*code.stabilizers, *code.logical_z]
    short, shallow = kd.prepare(structured.scrambled(rows)), kd.prepare(code, **DEPTH)
    for circuit in short, shallow, code.encoder():
        assert_prepares(circuit, rows)
    assert short.cx_count <= gates and shallow.depth <= depth and circuit.cx_count <= encoder


@pytest.mark.parametrize("options", [{}, DEPTH, {"coupling_map": "ring"}, {"beam": 2}], ids=str)
@pytest.mark.parametrize(("n", "k"), [(6, 0), (6, 6), (9, 1), (12, 5), (20, 16)])
def test_an_encoder_has_the_codes_own_logicals(n, k, options):
    tableau = kd.random_cliffords(n, 1, seed=k)[0].to_stim()
    xs, zs = ([image(q) for q in range(n)] for image in (tableau.x_output, tableau.z_output))
    code = kd.StabilizerCode(zs[k:], xs[:k], zs[:k])
    back = code.encoder(**options).to_stim().to_tableau().inverse()
    for index, pauli in enumerate([*xs[:k], *zs]):
        text = str(back(pauli))
        wanted = "".join(
            "XZ"[index >= k] if q == index % max(k, 1) and index < 2 * k else "_" for q in range(k)
        )
        assert text[: k + 1] == f"+{wanted}" and set(text[k + 1 :]) <= {"_", "Z"}


def test_a_lift_to_a_code_with_few_stabilizers_goes_through_its_decoder():
    code = kd.StabilizerCode(stabilizers_of(kd.random_cliffords(40, 1, seed=1)[0])[:4])
    gate = kd.random_cliffords(36, 1, seed=2)[0]
    lift = code.lift(gate)
    assert code._native.logical_action(lift.clifford._native) == gate._native
    assert lift.cx_count < 1.5 * gate.circuit().cx_count


@pytest.mark.parametrize(("coupling_map", "most"), [(None, 340), ("line", 530)])
def test_all_bases_on_six_qubits(coupling_map, most):
    assert (
        sum(
            kd.diagonalize(b.stabilizers, coupling_map=coupling_map).cx_count
            for b in kd.KerdockMUBs(6)
        )
        <= most
    )


@pytest.mark.parametrize("m", [5, 40, 130, 161, 300])
def test_a_state_of_the_design_takes_at_most_its_hankel_layer(m):
    design = kd.KerdockDesign(m)
    g = design.sample(1, seed=1)[0]
    index = design.field.mul(g.a, design.field.inv(g.c))
    most = design.element(1, index, 0, 1).circuit("layers").cx_count
    assert kd.prepare(g).cx_count <= most
    assert kd.diagonalize(kd.KerdockMUBs(m)[index].stabilizers).cx_count <= most


@pytest.mark.parametrize("coupling_map", [None, "line"])
@pytest.mark.parametrize(
    ("m", "count"), [(1, 1), (5, 1), (9, 3), (20, 8), (20, 20), (70, 5), (300, 4)]
)
def test_diagonalize(m, count, coupling_map):
    rows = stabilizers_of(kd.random_cliffords(m, 1, seed=count)[0])[:count]
    rows += [-(rows[0] * rows[-1]), rows[0]]
    circuit = kd.diagonalize(rows, coupling_map=coupling_map if m <= 256 else None).to_stim()
    assert all(set(str(row.to_stim().after(circuit))) <= set("+-_Z") for row in rows)


def test_diagonalize_does_only_what_the_paulis_need():
    assert kd.diagonalize(["XYZ" * 5]).cx_count == 0
    assert kd.diagonalize(["X" * 12, "Z" * 12]).cx_count == 6
    assert len(kd.diagonalize(["ZZI", "III"])) == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kd.prepare(["XI", "ZZ"]), "row 0 .* and row 1 .* anticommute"),
        (lambda: kd.diagonalize(["ZZ", "XX", "XI"]), "row 0 .* and row 2 .* anticommute"),
        (lambda: kd.prepare(["XX", "ZZ", "YY"]), "holds -I.*row 0.*row 1.*row 2"),
        (
            lambda: kd.prepare(["XXX", "ZZI"]),
            "needs 3 independent stabilizers, got 2 in rows 0 to 1",
        ),
        (lambda: kd.prepare(["ZZI", "IZZ", "ZIZ"]), r"got 2: rows \[2\] are products"),
        (lambda: kd.prepare(nx.Graph([(0, 1), (1, 1)])), "node 1 has one"),
        (lambda: kd.prepare(nx.DiGraph([(0, 1)])), "simple graph"),
    ],
)
def test_errors_name_the_rows(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_the_result_does_not_depend_on_the_threads():
    threads, code = kd.get_num_threads(), structured.golay_code()
    try:
        circuits = {(kd.set_num_threads(count), kd.prepare(code, beam=3)) for count in (1, 2, 5)}
    finally:
        kd.set_num_threads(threads)
    assert len(circuits) == 1


@posix_only
def test_it_answers_ctrl_c():
    assert_answers_ctrl_c("kd.prepare(kd.random_cliffords(256, 1)[0], beam=64)")


def test_the_command(cli, tmp_path):
    (tmp_path / "bell.txt").write_text("XX\n-ZZ\n")
    assert stim.Circuit(cli("prepare bell.txt").out) == kd.prepare(["XX", "-ZZ"]).to_stim()
    zero = kd.prepare(kd.StabilizerCode.named("steane"), coupling_map="ring", **DEPTH)
    assert cli(
        "prepare steane --coupling-map ring --minimize depth --format qasm3"
    ).out == zero.to_qasm(3)
