"""Tables that would give a confident wrong number."""

import json

import kerdock as kd
import numpy as np
import pytest
from kerdock import rb

LENGTHS = np.repeat([1, 30, 100, 300, 600, 1000], 5)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "lab.csv").write_text(text)
        return rb.Results.read(tmp_path / "lab.csv", 1, **options)

    return read


def table(heading, errors, floor=0.5, start=0.98, lengths=LENGTHS):
    """A curve for each value of the columns in `heading`."""
    rng, lines = np.random.default_rng(1), [f"{heading},length,successes,shots"]
    for label, error in errors.items():
        successes = rng.binomial(1000, floor + (start - floor) * (1 - 2 * error) ** lengths)
        lines += [f"{label},{n},{hits},1000" for n, hits in zip(lengths, successes, strict=True)]
    return "\n".join(lines)


def is_near(fit, truth):
    return abs(fit.epc - truth) < 3 * fit.epc_stderr


@pytest.mark.parametrize("lengths", [LENGTHS, LENGTHS[::5]])
@pytest.mark.parametrize("heading", ["Qubit ID", "sample", "id", "circuit", "fridge"])
def test_a_column_that_splits_the_rows_is_named(read, lengths, heading):
    errors = {"Q0": 5e-4, "Q1": 2e-3}
    text = table(heading, errors, lengths=lengths)
    with pytest.raises(ValueError, match=rf"by='{heading}'.*by=\[\]"):
        read(text)
    assert 5e-4 < rb.fit(read(text, by=[])).epc < 2e-3
    fits = rb.fit_each(read(text, by=heading.lower()))
    assert all(is_near(fits[label], error) for label, error in errors.items())


@pytest.mark.parametrize("heading", ["qubit", "Qubits", "q", "gate", "Device", "backend_name"])
@pytest.mark.parametrize("labels", [("a", "b"), (0, 1)])
def test_several_qubits_gates_or_devices_are_refused_however_alike(read, heading, labels):
    with pytest.raises(ValueError, match=f"by='{heading}'"):
        read(table(heading, dict.fromkeys(labels, 1e-3)))


def test_several_interleaved_gates_are_refused(read):
    with pytest.raises(ValueError, match="'X' and also 'H'"):
        read(table("interleaved", {"": 1e-3, "X": 2e-3, "H": 2e-3}))
    assert rb.fit(read(table("gate,interleaved", {"idle,0": 1e-3, "X,1": 2e-3}))).interleaved


def test_a_group_may_not_hold_several_data_sets(read):
    text = table("qubit,device", {"0,a": 1e-3, "1,a": 1e-3, "0,b": 1e-3})
    with pytest.raises(ValueError, match=r"by=\['qubit', 'device'\]"):
        read(text, by="qubit")


def test_labels_in_merged_cells_or_in_ids_are_seen(read):
    head, *rows = table("sample", {"a": 1e-3, "b": 3e-3}).split("\n")
    merged = "\n".join([head, *(row[place % 30 > 0 :] for place, row in enumerate(rows))])
    with pytest.raises(ValueError, match="by='sample'"):
        read(merged)
    assert is_near(rb.fit_each(read(merged, by="sample"))["b"], 3e-3)
    ids = [f"Q{place // 30}_s{place}{row[1:]}" for place, row in enumerate(rows)]
    with pytest.raises(ValueError, match=r"'Q0' and also 'Q1'.*a named column"):
        read("\n".join([head, *ids]))


@pytest.mark.parametrize("remark", ["# {} gates", "# qubit 3, length {}", ""])
def test_remarks_within_one_data_set_start_no_table(read, remark):
    head, *rows = table("x", {"a": 1e-3}).split("\n")
    blocks = ["\n".join([remark.format(at), *rows[at : at + 5]]) for at in range(0, 30, 5)]
    assert len(read("\n".join([head, *blocks])).rows) == 30


def test_a_count_with_smooth_curves_of_its_own_numbers_no_sequences(read):
    with pytest.raises(ValueError, match="by='cooldown'"):
        read(table("cooldown", {n: 2e-4 * 2**n for n in range(1, 6)}, lengths=LENGTHS[::5]))


@pytest.mark.filterwarnings("ignore:.*barely")
def test_three_means_of_survival_are_seldom_taken_for_other_qubits(tmp_path):
    rng, lengths = np.random.default_rng(1), np.array([2, 32, 128])
    for _ in range(50):
        means = rng.binomial(800, 0.25 + 0.74 * 0.9973**lengths) / 800
        rows = np.column_stack([lengths, means])
        np.savetxt(tmp_path / "lab", rows, "%g", header="length survival")
        assert 0.001 < rb.fit(rb.Results.read(tmp_path / "lab", 2)).epc < 0.003


@pytest.mark.parametrize(
    ("between", "error", "by"),
    [("HEAD", 1e-3, "table"), ("\n# HEAD", 1e-3, "table"), ("# qubit 2", 1e-3, "table"),
     ("", 3e-3, "block"), ("# later", 3e-3, "block")],
)  # fmt: skip
def test_a_second_table_is_refused(read, cli, tmp_path, between, error, by):
    head, *rows = table("x,y", {"1,1": 1e-3, "1,1 ": error}).split("\n")
    text = "\n".join([head, *rows[:30], between.replace("HEAD", head), *rows[30:]])
    with pytest.raises(ValueError, match=f"by='{by}'"):
        read(text)
    assert all(map(is_near, rb.fit_each(read(text, by=by)).values(), (1e-3, error)))
    assert "60 rows" in cli("rb fit lab.csv -m 1 --by ''").out


@pytest.mark.parametrize("heading", ["seed", "sequence", "Sample", "seq_id", "rep", "k", "run"])
@pytest.mark.parametrize("first", [0, 1])
def test_a_column_that_numbers_the_sequences_may_explain_their_scatter(read, heading, first):
    errors = {first + place: 1e-3 * (1 + place % 3) for place in range(6)}
    assert len(read(table(heading, errors, lengths=LENGTHS[::5])).rows) == 36


@pytest.mark.parametrize("sequences", [2, 3, 5])
def test_columns_without_an_effect_are_seldom_refused(read, sequences):
    rng, alarms, lengths = np.random.default_rng(1), 0, np.repeat(LENGTHS[::5], sequences)
    for _ in range(200):
        # Coherent errors skew the survival of sequences.
        hits = rng.binomial(1000, 0.5 + 0.48 * 0.999 ** rng.exponential(lengths))
        rows = [
            f"{n},{h},1000,{i % sequences},{rng.integers(2)},{i % 2},{1000 - h},{h // 100}"
            for i, (n, h) in enumerate(zip(lengths, hits, strict=True))
        ]
        try:
            read("\n".join(["length,successes,shots,repeat,day,shift,failures,rounded", *rows]))
        except ValueError:
            alarms += 1
    assert alarms <= 1


@pytest.mark.parametrize(
    ("first", "second", "is_refused"),
    [("num_cliffords", "depth", True), ("length", "Cliffords", True), ("m", "depth", True),
     ("length", "depth", True), ("length", "length.1", True),
     ("length", "num_gates", False), ("depth", "hour", False)],
)  # fmt: skip
def test_two_columns_that_could_be_the_length(read, first, second, is_refused):
    text = f"{first},{second},survival\n1,3,0.99\n10,30,0.9\n50,150,0.7"
    if is_refused:
        with pytest.raises(ValueError, match="two columns could be the length"):
            read(text)
    else:
        assert read(text).rows[1]["length"] == 10


def test_a_superscript_is_no_digit(read):
    with pytest.raises(ValueError, match=r"line 3: length.*10\^2"):
        read("length,survival\n1,0.99\n10²,0.8")


@pytest.mark.parametrize(
    ("heading", "no", "yes"),
    [("is_interleaved", "False", "True"), ("interleaved", "", "CZ"), ("kind", "Reference", "IRB")],
)
def test_spellings_of_the_interleaved_column(read, heading, no, yes):
    fit = rb.fit(read(table(heading, {no: 1e-3, yes: 3e-3})))
    assert is_near(fit, 1e-3) and is_near(fit.interleaved, 2e-3)


def test_gates_share_their_qubits_reference(read, tmp_path):
    errors = {"a,,0": 1e-3, "a,X,1": 2e-3, "a,H,1": 5e-3, "b,,0": 2e-3, "b,X,1": 3e-3}
    results = read(table("qubit,gate,interleaved", errors), by=["qubit", "gate"])
    fits, truths = rb.fit_each(results), {("a", "X"): 1e-3, ("a", "H"): 4e-3, ("b", "X"): 1e-3}
    assert fits.keys() == truths.keys()
    assert all(is_near(fits[label].interleaved, truth) for label, truth in truths.items())
    for name in "own.csv", "own.json":
        results.save(tmp_path / name)
        assert rb.Results.read(tmp_path / name) == results


def test_two_curves_share_one_asymptote(read):
    fit = rb.fit(read(table("interleaved", {0: 3e-4, 1: 1.5e-3}, floor=0.53)))
    assert fit.asymptote_fitted and {decay.asymptote for decay in fit._decays} == {fit.asymptote}
    assert fit.asymptote == pytest.approx(0.53, abs=0.015) and is_near(fit.interleaved, 1.2e-3)


@pytest.mark.parametrize("floor", [0.125, 0.25, 1 / 3])
def test_an_asymptote_far_from_its_place_is_refused(read, floor):
    with pytest.raises(ValueError, match="leakage"):
        rb.fit(read(table("qubit", {0: 3e-3}, floor)))


@pytest.mark.filterwarnings("ignore:Survival starts")
@pytest.mark.parametrize(("start", "floor"), [(0.98, 0.59), (0.8, 0.41)])
def test_poor_readout_widens_the_error_bar(read, start, floor):
    fit = rb.fit(read(table("qubit", {0: 1e-3}, floor, start, np.repeat([1, 50, 100, 200], 50))))
    assert abs(fit.epc - 1e-3) < 2 * fit.epc_stderr and "dominates" in str(fit)


@pytest.mark.parametrize("successes", [[1000, 1000, 999], [995, 1000, 1000], [997, 998, 996]])
def test_a_few_failures_give_a_bound(successes):
    fits = [
        rb.fit(rb.Results.from_arrays([1, 100, 1000], own, 1000, num_qubits=1))
        for own in ([1000] * 3, successes)
    ]
    assert fits[1].epc == 0 and fits[0].epc_upper < fits[1].epc_upper < 2e-5


def test_post_selection_says_when_it_has_used_up_the_shots():
    code = kd.StabilizerCode.named("4-2-2")
    own = rb.Experiment(
        kd.KerdockDesign(2), [1, 100, 400], num_sequences=5, seed=1, code=code, syndromes=True
    )
    results = rb.simulate(own, rb.Noise(per_element=0.01), shots=100, seed=1).postselect()
    with pytest.warns(UserWarning, match="used up"):
        assert rb.fit(results).epc_upper > 0


def test_a_point_parts_thousands_only_where_the_file_shows_it(read):
    assert read("length,survival\n1.000,0.99\n50,1.004").rows[0]["length"] == 1
    assert read("length;survival\n1.000;0,99\n50;0,8").rows[0]["length"] == 1000
    assert read("length;successes;shots\n1;9.875;10.000").rows[0]["successes"] == 9875
    for row in "1,9.875,10000", "1,9.875,10", "1.000,9,10\n50,8,10":
        with pytest.raises(ValueError, match="line 2"):
            read(f"length,successes,shots\n{row}")


def test_counts_under_a_key_or_as_text():
    own = rb.Experiment(kd.KerdockDesign(2), [1], num_sequences=1, seed=1)
    name, key = own.sequences[0].id, own.sequences[0].expected
    for counts in [
        {"counts": {name: {key: 9}}},
        {name: {"counts": {key: "9"}, "shots": 9}},
        [json.dumps({key: 9})],
    ]:
        assert rb.Results.from_counts(own, counts, bit_order="stim").rows[0]["successes"] == 9
