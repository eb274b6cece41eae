"""Benchmarking and tomography take the same forms of shots, and find the same in each."""

import json
from collections import Counter

import cirq
import kerdock as kd
import numpy as np
import pandas
import pytest
from kerdock import rb
from qiskit.primitives import BitArray


def text(row):
    return "".join(str(int(bit)) for bit in row)


def cirq_result(rows):
    return cirq.ResultDict(params=cirq.ParamResolver(), measurements={"c": rows.astype(np.int8)})


def histogram(rows):
    return np.bincount([int(text(row), 2) for row in rows], minlength=2 ** rows.shape[1])


# Each makes one circuit's shots from its samples, and has the bit order that it needs.
FORMS = {
    "samples": (lambda rows: rows, None),
    "nested lists": (lambda rows: rows.astype(int).tolist(), None),
    "packed samples": (lambda rows: np.packbits(rows, axis=1, bitorder="little"), None),
    "cirq": (cirq_result, None),
    "cirq batch": (lambda rows: [cirq_result(rows)], "stim"),
    "cirq histogram": (lambda rows: cirq_result(rows).histogram(key="c"), "stim"),
    "bit array": (lambda rows: BitArray.from_bool_array(rows, order="little"), None),
    "dictionary": (lambda rows: Counter(text(row[::-1]) for row in rows), "qiskit"),
    "its bytes": (lambda rows: BitArray.from_bool_array(rows, order="little").array, "qiskit"),
    "series": (lambda rows: pandas.Series(list(map(text, rows))).value_counts(), "stim"),
    "series of strings": (lambda rows: pandas.Series(list(map(text, rows))), "stim"),
    "sorted series": (lambda rows: pandas.Series(histogram(rows)).sort_values(), "stim"),
    "strings": (lambda rows: list(map(text, rows)), "stim"),
    "row": (histogram, "stim"),
    "reversed row": (lambda rows: histogram(rows[:, ::-1]), "qiskit"),
    "json": (lambda rows: json.dumps({"counts": Counter(map(text, rows))}), "stim"),
}


def sampled(circuits):
    return [circuit.compile_sampler(seed=1).sample(50) for circuit in circuits]


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same(name):
    make, order = FORMS[name]
    experiment = rb.Experiment(kd.KerdockDesign(3), [1, 9], num_sequences=2, seed=1)
    runs = sampled(s.to_stim(rb.Noise(0.01, 0.02)) for s in experiment.sequences)
    results = rb.Results.from_counts(experiment, list(map(make, runs)), bit_order=order)
    pairs = zip(runs, experiment.sequences, strict=True)
    wanted = [list(map(text, rows)).count(sequence.expected) for rows, sequence in pairs]
    assert [row["successes"] for row in results.rows] == wanted

    tomography, state = kd.Tomography(3), ["-ZII", "IXX", "IZZ"]
    runs = sampled(tomography.to_stim(kd.prepare(state)))
    estimate = tomography.estimate(list(map(make, runs)), bit_order=order)
    assert [estimate.expectation(pauli)[0] for pauli in state] == [1, 1, 1]


def test_tomography_takes_json_text_and_one_array_of_samples():
    tomography = kd.Tomography(2)
    runs = sampled(tomography.to_stim(kd.prepare(["-ZI", "IX"])))
    counts = json.dumps([Counter(map(text, rows)) for rows in runs])
    for estimate in (
        tomography.estimate(counts, bit_order="stim"),
        tomography.estimate(np.array(runs)),
    ):
        assert estimate.expectation("ZX")[0] == -1


def test_cirqs_rounds_come_before_the_final_bits():
    code = kd.StabilizerCode.named("4-2-2")
    experiment = rb.Experiment(
        kd.KerdockDesign(2), [11], num_sequences=1, code=code, syndromes=True
    )
    runs = [cirq.CliffordSimulator().run(experiment.sequences[0].to_cirq(), repetitions=2)]
    (row,) = rb.Results.from_counts(experiment, runs).rows
    assert row["successes"] == row["clean_shots"] == 2


def test_a_form_that_needs_a_bit_order_asks_for_it():
    with pytest.raises(TypeError, match="bit_order"):
        kd.Tomography(1).estimate([Counter({0: 5})] * 3)
    with pytest.raises(ValueError, match="own bit order"):
        kd.Tomography(1).estimate([cirq_result(np.ones((2, 1)))] * 3, bit_order="qiskit")


@pytest.mark.parametrize("m", [7, 8, 9, 15, 16, 17])
def test_packed_bytes_are_read_rightly_or_refused(m):
    experiment = rb.Experiment(kd.KerdockDesign(m), [1], num_sequences=1, seed=1, method="layers")
    (rows,) = sampled([experiment.sequences[0].to_stim()])
    packed = np.packbits(rows, axis=1, bitorder="little")
    for order, array in (
        ("stim", packed),
        ("qiskit", BitArray.from_bool_array(rows, "little").array),
    ):
        results = rb.Results.from_counts(experiment, [array], bit_order=order)
        assert results.rows[0]["successes"] == 50
        if m == 16:
            with pytest.raises(TypeError, match="bit_order"):
                rb.Results.from_counts(experiment, [array])
        else:
            assert rb.Results.from_counts(experiment, [array]) == results


def test_a_series_of_sequences_is_matched_by_its_index():
    experiment = rb.Experiment(kd.KerdockDesign(3), [1, 2], num_sequences=2, seed=1)
    series = pandas.Series({s.id: {s.expected: 5} for s in experiment.sequences[::-1]})
    results = rb.Results.from_counts(experiment, series, bit_order="stim")
    assert {row["successes"] for row in results.rows} == {5}
    with pytest.raises(ValueError, match="twice"):
        rb.Results.from_counts(experiment, pandas.concat([series, series]), bit_order="stim")


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (pandas.Series([3, 3, 2]), "shape"),
        (cirq_result(np.ones((16, 4))).data["c"], "the result itself"),
        (pandas.Series({10: 5, 11: 2}), "dtype=str"),
    ],
)
def test_a_series_that_may_hold_something_else_is_refused(series, cause):
    with pytest.raises(ValueError, match=cause):
        kd.Tomography(4).estimate([series] * 17, bit_order="stim")
