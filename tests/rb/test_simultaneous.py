"""Several groups at once, the order of sequences, and results that know where they came from."""

import itertools
import json
import pickle
from pathlib import Path

import kerdock as kd
import networkx
import numpy as np
import pytest
import stim
from kerdock import rb
from qiskit.circuit.library import ECRGate, iSwapGate
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import fake_provider

DESIGN, GROUPS, LENGTHS = kd.KerdockDesign(2), [[0, 1], [5, 4], [2, 7]], [1, 10, 30]


def chip(**options):
    return rb.Simultaneous(
        DESIGN, LENGTHS, **{"qubits": GROUPS, "num_sequences": 5, "seed": 1} | options
    )


def alone(**options):
    return rb.Experiment(DESIGN, LENGTHS, **{"num_sequences": 5, "seed": 1} | options)


def noiseless(experiment):
    return rb.simulate(experiment, rb.Noise(), shots=10, seed=1)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"free_swaps": True},
        {"interleave": stim.Circuit("H 0\nTICK\nCY 0 1")},
        {"interleave": DESIGN.sample(1, seed=1)[0]},
        {"code": kd.StabilizerCode.named("4-2-2"), "qubits": [range(4), range(7, 3, -1)]},
    ],
)
def test_every_export_gives_the_groups_bits_in_order(options, tmp_path):
    whole = chip(**options)
    for index, sequence in enumerate(whole.sequences):
        assert sequence.expected == "".join(e.sequences[index].expected for e in whole.experiments)
    assert {row["successes"] for row in noiseless(whole).rows} == {10}
    result = SamplerV2().run(whole.to_qiskit(), shots=10).result()
    assert {row["successes"] for row in rb.Results.from_qiskit(whole, result).rows} == {10}
    whole.save(tmp_path, format="qasm3")
    for copy in rb.Simultaneous.load(tmp_path), pickle.loads(pickle.dumps(whole)):
        assert copy == whole and copy.sequences == whole.sequences
    assert whole.experiments[0].sequences[-1].blocks != whole.experiments[1].sequences[-1].blocks


def test_each_group_gets_its_own_error():
    whole, rates, shots = chip(num_sequences=10), [0.002, 0.02, 0.7], []
    for seed, sequence in enumerate(whole.sequences):
        noise = "".join(
            f"DEPOLARIZE2({p}) {a} {b}\n" for p, (a, b) in zip(rates, GROUPS, strict=True)
        )
        circuit = stim.Circuit(str(sequence.to_stim()).replace("TICK\n", noise))
        shots.append(circuit.compile_sampler(seed=seed).sample(500))
    arrays = [BitArray.from_bool_array(own, order="little") for own in shots]
    results = rb.Results.from_qiskit(
        whole, PrimitiveResult([SamplerPubResult(DataBin(c=own)) for own in arrays])
    )
    counts = [own.get_counts() for own in arrays]
    assert results == rb.Results.from_counts(whole, counts, bit_order="qiskit")
    with pytest.raises(ValueError, match="bit order"):
        rb.Results.from_counts(whole, counts, bit_order="stim")
    with pytest.warns(UserWarning, match=r"\(2, 7\)"):
        fits = rb.fit_each(results)
    assert list(fits) == [(0, 1), (5, 4)] and fits.failures[2, 7] in str(fits)
    for fit, rate in zip(fits.values(), rates, strict=False):
        assert abs(fit.epc - 0.8 * rate) < 3 * fit.epc_stderr
        assert f"{fit.error_per_gate_stderr:.2g}" in str(fit)
    assert fits == pickle.loads(pickle.dumps(fits)) and len(fits.plot().axes[0].get_xticks()) == 3
    with pytest.raises(ValueError, match="fit_each"):
        rb.fit(results)


def test_overlapping_groups_name_the_qubit():
    with pytest.raises(ValueError, match="qubit 4 is in"):
        chip(qubits=[[0, 4], [4, 5]])


@pytest.mark.parametrize(
    "graph", [networkx.grid_2d_graph(7, 9), networkx.petersen_graph(), networkx.complete_graph(7)]
)
def test_disjoint_pairs_hold_every_edge_once(graph):
    graph = networkx.convert_node_labels_to_integers(graph)
    lists, degree = rb.disjoint_pairs(graph), max(dict(graph.degree).values())
    assert sorted(itertools.chain(*lists)) == sorted(tuple(sorted(edge)) for edge in graph.edges)
    assert all(len(set(itertools.chain(*pairs))) == 2 * len(pairs) for pairs in lists)
    assert len(lists) <= (degree if networkx.is_bipartite(graph) else 1.5 * degree)


def test_a_backends_pairs_work_and_face_the_way_of_its_gate():
    backend = fake_provider.FakeSherbrooke()
    lists, gates = rb.disjoint_pairs(backend), backend.target["ecr"]
    assert len(lists) == 3 and all(gates[pair].error < 1 for pair in itertools.chain(*lists))
    whole = chip(qubits=lists[0], coupling_map=backend, interleave=ECRGate(), num_sequences=1)
    assert whole.to_qiskit(backend)[1].count_ops()["ecr"] >= len(lists[0])


def test_the_mixed_order_has_the_same_sequences(tmp_path):
    gate = stim.Circuit("CZ 0 1")
    mixed, in_order = alone(interleave=gate), alone(interleave=gate, order="sorted")
    assert set(mixed.sequences) == set(in_order.sequences)
    assert [(s.length, s.interleaved) for s in mixed.sequences[:6]] == list(
        itertools.product(LENGTHS, [False, True])
    )
    mixed.save(tmp_path)
    names = [path.stem.partition("-")[2] for path in sorted(tmp_path.glob("*.stim"))]
    assert names == [s.id for s in mixed.sequences] and rb.Experiment.load(tmp_path) == mixed


def test_by_default_drift_is_no_error_of_the_gate(cli):
    own, rng = alone(interleave=stim.Circuit("CZ 0 1"), num_sequences=30), np.random.default_rng(1)
    counts = []
    for time, s in zip(np.linspace(0.9, 1.1, len(own.sequences)), own.sequences, strict=True):
        alpha = (1 - 0.026 * time) * (1 - 0.004 * 4 / 3 * s.interleaved)
        chances = (1 - alpha**s.length) / 4 + alpha**s.length * np.eye(4)[int(s.expected, 2)]
        counts.append(rng.multinomial(10_000, chances))
    fit = rb.fit(rb.Results.from_counts(own, counts, bit_order="stim"))
    assert abs(fit.interleaved.epc - 0.004) < 3 * fit.interleaved.epc_stderr < 0.001
    assert abs(fit.epc - 0.75 * 0.026) < 3 * fit.epc_stderr
    assert not cli("rb generate -m 2 -o own").err and rb.Experiment.load("own").order == "mixed"


def test_counts_in_another_order_than_the_sequences_are_refused():
    counts = [{s.expected: 100} for s in alone(order="sorted", num_sequences=30).sequences]
    with pytest.raises(ValueError, match="not in the order"):
        rb.fit(rb.Results.from_counts(alone(num_sequences=30), counts, bit_order="stim"))


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_saved_results_keep_their_origin(tmp_path, suffix):
    results = rb.Results.concatenate([noiseless(chip()), noiseless(alone(qubits=[9, 8]))])
    results.save(tmp_path / f"own.{suffix}")
    assert rb.Results.read(tmp_path / f"own.{suffix}") == results
    assert results[9, 8] == noiseless(alone(qubits=[9, 8])) and len(results.groups) == 4


def test_runs_are_pooled_only_if_they_measure_the_same():
    run = noiseless(alone())
    assert [row["shots"] for row in rb.Results.concatenate([run, run]).rows] == [20] * 15
    assert len(rb.Results.concatenate([run, noiseless(alone(seed=2))]).rows) == 30
    gates = [alone(interleave=stim.Circuit(f"{name} 0 1")) for name in ("CX", "CZ")]
    for pair in (alone(), chip()), (alone(), alone(method="can")), gates:
        with pytest.raises(ValueError, match="another experiment"):
            rb.Results.concatenate(map(noiseless, pair))


def test_a_result_from_other_qubits_is_refused():
    result = SamplerV2().run(alone(qubits=[3, 4]).to_qiskit(), shots=1).result()
    with pytest.raises(ValueError, match="another experiment"):
        rb.Results.from_qiskit(alone(), result)


def test_the_error_for_each_gate_counts_a_devices_iswaps():
    backend = GenericBackendV2(2, ["iswap", "rz", "sx"], seed=1)
    own = alone(coupling_map=backend, interleave=iSwapGate(), order="mixed")
    circuits = own.to_qiskit(backend)[::2]
    blocks = [
        list(run)
        for circuit in circuits
        for run in "".join(g.name[0] for g in circuit.data).split("b")[:-2]
    ]
    results = rb.Results.from_counts(
        own, [{s.expected: 1} for s in own.sequences], bit_order="stim"
    )
    assert results.gates_per_element == pytest.approx(np.mean([run.count("i") for run in blocks]))


def test_the_commands(cli):
    for seed in 1, 2:
        cli(f"rb generate --qubits 0,1 --qubits 5,4 --lengths 1,10,30 --seed {seed} -o chip{seed}")
    cli("rb simulate chip1 --two-qubit 0.01 --seed 1 -o results.csv")
    assert "5 4" in cli("rb fit results.csv --experiment chip1 --plot pairs.png").out
    assert cli("rb fit results.csv --experiment chip2").is_one_line_error("another experiment")
    cli("rb fit results.csv -o fits.json")
    assert [row["group"] for row in json.loads(Path("fits.json").read_text())["rows"]] == [
        [0, 1],
        [5, 4],
    ]
