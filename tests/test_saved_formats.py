"""Each file in saved/ was written by a release. Never write one again: add a new version."""

import csv
import json
import pickle
import shutil

import kerdock as kd
import pytest
import stim
from kerdock import rb
from oracles import SAVED


def plain_values():
    """Values that no later choice of gates can change."""
    design = kd.KerdockDesign(4, frobenius=True, modulus=0b11111)
    return [
        kd.Field(5),
        kd.Pauli("-iXYZ_"),
        kd.random_cliffords(3, 1, seed=1)[0],
        kd.random_cliffords(3, 5, seed=1, start=2),
        design,
        design.element(1, 2, 0, 1, power=3, signs=77),
        design.sample(10, seed=1)[::3],
        design.elements(paulis=True),
        kd.load(SAVED / "elements-v1.npz"),
        kd.load(SAVED / "cliffords-v1.npz"),
        kd.Circuit(2, [("H", [0]), ("CZ", [0, 1])]),
        kd.PauliGraph(3),
        kd.check_design(kd.KerdockDesign(2)),
        kd.paper_complexity(4),
        kd.KerdockCode(3),
        kd.DelsarteGoethalsCode(5, 1),
        kd.KerdockMUBs(3),
        kd.KerdockMUBs(3)[2],
        kd.StabilizerCode.named("6-4-2"),
        rb.Noise(two_qubit=0.01),
        rb.Experiment.load(SAVED / "experiment-v1"),
        rb.Results.read(SAVED / "results-v1.json"),
    ]


def values_since_version_2():
    return [
        kd.CliffordGroup(3),
        kd.KerdockDesign(3).sample(9, seed=1)[[4, 1]],
        kd.load(SAVED / "elements-v2.npz"),
        rb.Experiment.load(SAVED / "experiment-v2"),
        rb.Experiment.load(SAVED / "interleaved-v2"),
        rb.Results.read(SAVED / "results-v2.json"),
    ]


@pytest.mark.filterwarnings("ignore:.*only 1 sequence")
def test_values_pickle_and_hash():
    code, identity = kd.StabilizerCode.named("4-2-2"), kd.Clifford.identity(2)
    results = rb.Results.read(SAVED / "results-v1.json")
    others = [
        kd.sweep([2]),
        rb.fit(results),
        code.lift_all([identity]),
        code.solutions(identity)[1:],
        kd.random_cliffords(3, 1, seed=1)[0].decompose(),
    ]
    for value in plain_values() + others:
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value and hash(copy) == hash(value)


def test_reprs_evaluate_back():
    values = [value for value in plain_values() if repr(value).startswith("kerdock.")]
    assert len(values) > 10
    assert [eval(repr(value), {"kerdock": kd}) for value in values] == values


def test_pickles():
    *values, sweep, fit = pickle.loads((SAVED / "values-v1.pickle").read_bytes())
    assert values == plain_values()
    assert sweep.rows == json.loads((SAVED / "sweep-v1.json").read_text())["rows"]
    assert fit.alpha == json.loads((SAVED / "fit-v1.json").read_text())["rows"][0]["alpha"]


def test_pickles_of_version_2():
    saved = pickle.loads((SAVED / "values-v2.pickle").read_bytes())
    assert saved == plain_values() + values_since_version_2()


def values_since_version_3():
    return [
        rb.Experiment.load(SAVED / "places-v3"),
        rb.Experiment.load(SAVED / "interleaved-v3"),
        rb.Simultaneous.load(SAVED / "simultaneous-v1"),
        rb.Results.read(SAVED / "results-v3.json"),
        kd.Tomography.load(SAVED / "tomography-v1.json"),
    ]


def test_pickles_of_version_3():
    *values, fits = pickle.loads((SAVED / "values-v3.pickle").read_bytes())
    assert values == plain_values() + values_since_version_2() + values_since_version_3()
    rows = json.loads((SAVED / "fits-v1.json").read_text())["rows"]
    assert [fit.alpha for fit in fits.values()] == [row["alpha"] for row in rows]


@pytest.mark.parametrize("name", ["places-v2", "places-v3", "interleaved-v3", "simultaneous-v1"])
def test_later_experiments_give_the_programs_that_were_saved(name):
    experiment = (rb.Simultaneous if "simultaneous" in name else rb.Experiment).load(SAVED / name)
    entries = json.loads((SAVED / name / "manifest.json").read_text())["sequences"]
    for sequence, entry in zip(experiment.sequences, entries, strict=True):
        assert sequence.to_stim() == stim.Circuit((SAVED / name / entry["file"]).read_text())


def test_saved_results_are_still_known_to_be_of_their_experiment(cli):
    line = f"rb fit '{SAVED / 'results-v3.csv'}' --experiment '{SAVED / 'simultaneous-v1'}'"
    assert cli(line).status == 0


@pytest.mark.parametrize("name", ["custom-v2", "interleaved-v3"])
def test_a_custom_gate_as_qpy_and_in_our_own_form(name):
    circuit = rb.Experiment.load(SAVED / name).sequences[-1].to_qiskit()
    assert circuit.count_ops()["mine"] == 2


def test_batches_of_version_2():
    elements, cliffords = (kd.load(SAVED / f"{name}-v2.npz") for name in ("elements", "cliffords"))
    assert elements == kd.KerdockDesign(70, frobenius=True).sample(9, seed=1, start=5)[::2]
    assert cliffords == kd.random_cliffords(5, 3, seed=1, start=2)
    assert (elements.start, elements[1:].start, cliffords.start) == (5, 7, 2)


def test_experiments_of_version_2():
    rounds, placed = (rb.Experiment.load(SAVED / f"{n}-v2") for n in ("experiment", "interleaved"))
    assert rounds.syndromes and (placed.qubits, placed.minimize) == ((4, 3), "depth")
    for name, experiment in {"experiment": rounds, "interleaved": placed}.items():
        for sequence in experiment.sequences:
            text = (SAVED / f"{name}-v2/{sequence.id}.stim").read_text()
            assert sequence.to_stim() == stim.Circuit(text)


def test_a_checkpoint_of_version_2(tmp_path):
    settings = {"ms": [3, 40], "methods": ["paper"], "samples": 2000, "seed": 1}
    costs = shutil.copy(SAVED / "sweep-checkpoint-v2.json", tmp_path)
    assert kd.sweep(checkpoint=costs, **settings) == kd.sweep(**settings)


def test_experiment():
    experiment = rb.Experiment.load(SAVED / "experiment-v1")
    assert (experiment.lengths, experiment.seed) == ((1, 4, 12), 1)
    assert experiment.code == kd.StabilizerCode.named("4-2-2")
    for sequence in experiment.sequences:
        text = (SAVED / f"experiment-v1/{sequence.id}.stim").read_text()
        assert sequence.to_stim() == stim.Circuit(text)
    assert {row["successes"] for row in rb.simulate(experiment, rb.Noise()).rows} == {1000}


@pytest.mark.parametrize("version", [1, 2, 3])
def test_results(version):
    results = rb.Results.read(SAVED / f"results-v{version}.json")
    assert results == rb.Results.read(SAVED / f"results-v{version}.csv")
    saved = json.loads((SAVED / f"results-v{version}.json").read_text())["rows"]
    for row, own in zip(results.rows, saved, strict=True):
        if version > 2:
            own["group"] = tuple(own.pop("qubits"))
            del own["experiment"], own["gates_per_element"]
        assert row == own


def test_checkpoints_that_are_half_done(tmp_path):
    paper = shutil.copy(SAVED / "paper-checkpoint-v1.json", tmp_path)
    assert kd.paper_complexity(20, checkpoint=paper) == kd.paper_complexity(20)
    settings = {"ms": [3, 40], "methods": ["paper"], "samples": 10_000, "seed": 1}
    costs = shutil.copy(SAVED / "sweep-checkpoint-v1.json", tmp_path)
    assert kd.sweep(checkpoint=costs, **settings) == kd.sweep(**settings)


TABLES = {
    "sweep": "sweep -m 2,9 --method layers -n 100 --seed 1",
    "paper": "sweep --paper -m 3,4",
    "weights": "weights -m 3",
    "ranks": "weights -m 3 --ranks",
    "fit": f"rb fit '{SAVED / 'results-v1.json'}'",
    "fits": f"rb fit '{SAVED / 'results-v3.json'}'",
}


@pytest.mark.parametrize(
    ("name", "version"), [*((name, 1) for name in TABLES), ("sweep", 2), ("fit", 2), ("fit", 3)]
)
def test_tables_keep_their_fields(cli, name, version):
    saved = json.loads((SAVED / f"{name}-v{version}.json").read_text())
    today = json.loads(cli(f"{TABLES[name]} --format json").out)
    assert saved["format"] == today["format"] and saved["rows"][0].keys() <= today["rows"][0].keys()
    header = next(csv.reader((SAVED / f"{name}-v{version}.csv").read_text().splitlines()))
    assert "version" in header
    assert set(header) <= set(cli(f"{TABLES[name]} --format csv").out.split()[0].split(","))
