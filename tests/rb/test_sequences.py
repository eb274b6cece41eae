import dataclasses
import json
import shutil

import kerdock as kd
import numpy as np
import pytest
import qiskit
import scipy.stats
import stim
from kerdock import rb
from oracles import SAVED, random_code
from qiskit_aer import AerSimulator


def experiment_on(m, lengths=(0, 1, 4), **options):
    design = kd.KerdockDesign(m, frobenius=options.pop("frobenius", False))
    return rb.Experiment(design, lengths, **{"num_sequences": 2, "seed": 1} | options)


def assert_noiseless_outcomes(experiment):
    for sequence in experiment.sequences:
        shots = sequence.to_stim().compile_sampler(seed=1).sample(20)
        assert (shots == [bit == "1" for bit in sequence.expected]).all()
        if experiment.free_swaps:
            assert not any(block.swap_count for block in sequence.blocks)


@pytest.mark.parametrize("free_swaps", [False, True])
@pytest.mark.parametrize("method", ["auto", "layers", "paper", "can"])
@pytest.mark.parametrize("m", [1, 2, 3, 5, 16, 63, 64, 65])
def test_without_noise_each_sequence_gives_its_outcome(m, method, free_swaps):
    experiment = experiment_on(m, method=method, free_swaps=free_swaps, frobenius=m % 2)
    assert [len(s.blocks) - s.length for s in experiment.sequences] == [1] * 6
    assert_noiseless_outcomes(experiment)


def test_the_recovery_costs_what_an_element_does():
    blocks = experiment_on(40, [30], method="layers").sequences[0].blocks
    assert blocks[-1].cx_count < 1.2 * max(block.cx_count for block in blocks[:-1])


def test_expected_outcomes_are_uniform():
    sequences = experiment_on(3, [2], num_sequences=2000).sequences
    counts = np.bincount([int(sequence.expected, 2) for sequence in sequences], minlength=8)
    assert scipy.stats.chisquare(counts).pvalue > 1e-3


GATES = [("H", (0,)), ("H", (0,)), ("CZ", (0, 2)), ("S", (2,)), ("CX", (2, 1))]
GATE = kd.Circuit(4, GATES)


@pytest.mark.parametrize("free_swaps", [False, True])
@pytest.mark.parametrize("method", ["auto", "layers"])
@pytest.mark.parametrize(
    "given", [GATE, GATE.to_qiskit(), stim.Circuit("H 0 0\nCZ 0 2\nS 2\nCX 2 1")]
)
def test_an_interleaved_circuit_is_kept_gate_for_gate(given, method, free_swaps):
    experiment = experiment_on(4, interleave=given, method=method, free_swaps=free_swaps)
    assert_noiseless_outcomes(experiment)
    interleaved = [sequence for sequence in experiment.sequences if sequence.interleaved]
    assert len(interleaved) == 6
    for sequence in interleaved:
        assert [list(block) for block in sequence.blocks[1::2]] == [GATES] * sequence.length


@pytest.mark.parametrize("free_swaps", [False, True])
def test_any_clifford_can_be_interleaved(free_swaps):
    clifford = kd.random_cliffords(4, 1, seed=1)[0]
    for given in clifford, clifford.to_stim(), kd.KerdockDesign(4).sample(1, seed=1)[0]:
        assert_noiseless_outcomes(experiment_on(4, interleave=given, free_swaps=free_swaps))


@pytest.mark.parametrize("free_swaps", [False, True])
@pytest.mark.parametrize("method", ["auto", "can"])
@pytest.mark.parametrize("name", ["5-1-3", "6-4-2", "15-7-3", "random"])
def test_logical_sequences(name, method, free_swaps):
    code = random_code(40, 3, seed=1) if name == "random" else kd.StabilizerCode.named(name)
    gate = kd.random_cliffords(code.k, 1, seed=1)[0]
    options = {"code": code, "interleave": gate, "method": method, "free_swaps": free_swaps}
    experiment = experiment_on(code.k, **options)
    assert {sequence.expected[code.k :] for sequence in experiment.sequences} == {
        "0" * (code.n - code.k)
    }
    assert_noiseless_outcomes(experiment)


def test_a_transversal_gate_can_be_interleaved():
    code = kd.StabilizerCode.named("steane")
    assert_noiseless_outcomes(
        experiment_on(1, code=code, interleave=stim.Circuit("S 0 1 2 3 4 5 6"))
    )
    with pytest.raises(ValueError, match="code space"):
        experiment_on(1, code=code, interleave=stim.Circuit("S 6"))


EXPORTS = {
    "qiskit": lambda sequence: sequence.to_qiskit(),
    "qasm2": lambda sequence: qiskit.qasm2.loads(sequence.to_qasm(), strict=True),
    "qasm3": lambda sequence: qiskit.qasm3.loads(sequence.to_qasm(3)),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_aer_runs_the_exports_and_its_counts_read_back(export):
    experiment = experiment_on(3, [1, 2, 5], interleave=stim.Circuit("CX 0 1"), free_swaps=True)
    circuits = list(map(EXPORTS[export], experiment.sequences))
    counts = AerSimulator().run(circuits, shots=10, seed_simulator=1).result().get_counts()
    results = rb.Results.from_counts(experiment, counts, bit_order="qiskit")
    assert {row["successes"] for row in results.rows} == {10}
    assert results != rb.Results.from_counts(experiment, counts, bit_order="stim")


@pytest.mark.parametrize("export", EXPORTS)
def test_the_transpiler_does_not_collapse_a_sequence(export):
    sequence = experiment_on(2, [20]).sequences[0]
    assert sequence.to_stim().num_ticks == len(sequence.blocks)
    circuit = EXPORTS[export](sequence)

    def gates_left(circuit):
        basis = ["cx", "rz", "sx"]
        compiled = qiskit.transpile(circuit, basis_gates=basis, optimization_level=3)
        return compiled.count_ops().get("cx", 0)

    assert circuit.count_ops()["barrier"] == len(sequence.blocks)
    assert gates_left(circuit) >= sum(block.cx_count for block in sequence.blocks) // 2
    assert gates_left(qiskit.transpiler.passes.RemoveBarriers()(circuit)) <= 3


@pytest.mark.parametrize("form", ["stim", "qasm2", "qasm3"])
def test_saved_experiments(tmp_path, form):
    code = kd.StabilizerCode.named("4-2-2")
    experiment = experiment_on(2, code=code, interleave=stim.Circuit("CZ 0 1"))
    experiment.save(tmp_path / "saved", format=form)
    assert rb.Experiment.load(tmp_path / "saved") == experiment
    manifest = json.loads((tmp_path / "saved/manifest.json").read_text())
    for entry, sequence in zip(manifest["sequences"], experiment.sequences, strict=True):
        text = (tmp_path / "saved" / entry["file"]).read_text()
        if form == "stim":
            assert stim.Circuit(text) == sequence.to_stim()
        else:
            assert text == sequence.to_qasm(int(form[-1]))


def test_saving_loses_nothing(tmp_path):
    first, second = experiment_on(2), experiment_on(2, [7])
    (tmp_path / "notes.txt").write_text("mine")
    first.save(tmp_path)
    with pytest.raises(FileExistsError, match="overwrite"):
        second.save(tmp_path)
    with pytest.raises(FileExistsError, match="this experiment in another format"):
        first.save(tmp_path, format="qasm3")
    assert rb.Experiment.load(tmp_path) == first
    second.save(tmp_path, overwrite=True)
    assert rb.Experiment.load(tmp_path) == second
    assert (tmp_path / "notes.txt").exists() and len(list(tmp_path.iterdir())) == 5


def test_a_damaged_experiment_is_refused(tmp_path):
    experiment_on(2).save(tmp_path / "a")
    experiment_on(2, seed=2).save(tmp_path / "b")
    (tmp_path / "b/gates.npz").replace(tmp_path / "a/gates.npz")
    with pytest.raises(ValueError, match="does not belong"):
        rb.Experiment.load(tmp_path / "a")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"lengths": []}, "empty"),
        ({"lengths": [-1]}, "length"),
        ({"lengths": [10**9], "num_sequences": 10**5}, "too large for memory"),
        ({"interleave": kd.Clifford.identity(3)}, "on 2 qubits"),
        ({"interleave": stim.Circuit("M 0")}, "cannot keep M"),
        ({"code": kd.StabilizerCode.named("steane")}, "k = 1"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(ValueError, match=cause):
        experiment_on(2, **options)


@pytest.mark.parametrize(
    "options", [{}, {"free_swaps": True}, {"code": kd.StabilizerCode.named("4-2-2")}]
)
def test_the_clifford_group_stands_in_for_the_design(tmp_path, options):
    group = kd.CliffordGroup(2)
    experiment = rb.Experiment(group, [3, 1], seed=1, interleave=stim.Circuit("CZ 0 1"), **options)
    assert_noiseless_outcomes(experiment)
    assert options or experiment.sequences[0].blocks[2].clifford == group.sample(3, seed=1)[2]
    experiment.save(tmp_path)
    assert rb.Experiment.load(tmp_path) == experiment


def test_a_sequence_with_sliced_blocks_exports_only_those():
    whole = experiment_on(2, [4]).sequences[0]
    part = dataclasses.replace(whole, blocks=whole.blocks[1:3])
    assert part.to_qasm().count("barrier") == part.to_stim().num_ticks == 2
    assert part.to_qiskit().count_ops()["barrier"] == 2


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m.update(seed="junk"), "seed"),
        (lambda m: m.update(lengths="abc"), "lengths"),
        (lambda m: m.update(lengths=[1, 4, 13]), "does not fit its lengths"),
        (lambda m: m.update(num_sequences=7), "do not fit"),
        (lambda m: m.update(free_swaps="no"), "free_swaps"),
        (lambda m: m["sequences"][1].update(length=2), "does not fit"),
        (
            lambda m: m["sequences"][1].update(
                expected=f"{int(m['sequences'][1]['expected'], 2) ^ 1:02b}"
            ),
            "expected outcome",
        ),
    ],
)
def test_a_changed_manifest_is_refused(tmp_path, version, change, cause):
    shutil.copytree(SAVED / "interleaved-v1", tmp_path, dirs_exist_ok=True)
    if version == 2:
        rb.Experiment.load(tmp_path).save(tmp_path, overwrite=True)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    change(manifest)
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ValueError, match=cause):
        rb.Experiment.load(tmp_path)
