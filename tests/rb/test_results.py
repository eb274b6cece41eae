import csv
import itertools
import json

import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import rb
from oracles import SAVED

EXPERIMENT = rb.Experiment(kd.KerdockDesign(3), [1, 2], num_sequences=2, seed=1)
COUNTS = {sequence.id: {sequence.expected: 7} for sequence in EXPERIMENT.sequences}
DATA = [(1, 1950, 2000), (10, 1500, 2000), (100, 600, 2000)]


def table(separator=",", header=("length", "successes", "shots"), rows=DATA):
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *rows])


@pytest.fixture
def read(tmp_path):
    def read_contents(contents, num_qubits=2):
        path = tmp_path / "lab.csv"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return rb.Results.read(path, num_qubits)

    return read_contents


SPREADSHEETS = {
    "clean": table(),
    "semicolons": table(";"),
    "tabs in utf-16": table("\t").encode("utf-16"),
    "spaces": table("   "),
    "byte-order mark and crlf": table().replace("\n", "\r\n").encode("utf-8-sig"),
    "title in a code page": ("Messung, Kühlung an\n" + table()).encode("cp1252"),
    "separator hint": "sep=;\n" + table(";"),
    "header case": table(header=(" Length", '"SUCCESSES"', "Shots ")),
    "column order": table(
        ",", ("shots", "note", "length", "successes"), [(n, '"a, b"', a, b) for a, b, n in DATA]
    ),
    "empty rows": table().replace("\n", "\n,,\n\n"),
    "decimal commas": table(";", rows=[[f"{x},0" for x in row] for row in DATA]),
    "thousands": table(rows=[[f'"{x:,}"' for x in row] for row in DATA]),
}


@pytest.mark.parametrize("form", SPREADSHEETS)
def test_a_labs_csv_as_spreadsheets_save_it(read, form):
    rows = read(SPREADSHEETS[form]).rows
    assert [(row["length"], row["successes"], row["shots"]) for row in rows] == DATA


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (table(rows=[(1, 5, 9), (2, 10, 9)]), r"line 3: successes \(10\) exceed shots \(9\)"),
        (table(rows=[(1, 0.95, 100)]), "line 2: successes must be a whole number"),
        (table(rows=[(1, "", 100)]), "line 2: successes"),
        (table(rows=[("#DIV/0!", 5, 9), *DATA]), "line 2: length"),
        (table(rows=[(1, 0, 0)]), "line 2: shots"),
        (table(rows=[(1, "1.000", "2.000")]), "ambiguous"),
        (table(header=("length", "successes", "runs")), "no column for shots"),
        (table(rows=[]), "no rows"),
        ('{"format": "kerdock rb results", "version": 99}', "version is 99"),
    ],
)
def test_refusals(read, contents, cause):
    with pytest.raises(ValueError, match=cause):
        read(contents)


def test_a_labs_csv_needs_the_number_of_qubits(read):
    with pytest.raises(ValueError, match="num_qubits"):
        read(table(), None)


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("code", [None, kd.StabilizerCode.named("4-2-2")], ids=["bare", "code"])
def test_saved_results_read_back(tmp_path, suffix, code):
    options = {"num_sequences": 2, "seed": 1, "code": code, "interleave": stim.Circuit("H 0")}
    experiment = rb.Experiment(kd.KerdockDesign(2), [1, 5], **options)
    results = rb.simulate(experiment, rb.Noise(two_qubit=0.05), seed=1)
    results.save(tmp_path / f"results.{suffix}")
    assert rb.Results.read(tmp_path / f"results.{suffix}") == results


def test_a_users_text_stays_text_in_csv(read, tmp_path):
    row = {"id": '=SUM(A1,"x")', "length": 1, "interleaved": False, "successes": 1, "shots": 2}
    header = {"format": "kerdock rb results", "version": 1, "uniform_outcomes": True}
    results = read(json.dumps({**header, "rows": [row]}))
    results.save(tmp_path / "out.csv")
    with open(tmp_path / "out.csv") as file:
        assert next(csv.DictReader(file))["id"].startswith("'=")
    assert rb.Results.read(tmp_path / "out.csv") == results


def test_counts_in_either_bit_order():
    reversed_counts = [{s.expected[::-1]: 7} for s in EXPERIMENT.sequences]
    hexadecimal = [{hex(int(s.expected[::-1], 2)): 7} for s in EXPERIMENT.sequences]
    results = rb.Results.from_counts(EXPERIMENT, COUNTS, bit_order="stim")
    assert {row["successes"] for row in results.rows} == {7}
    for counts in reversed_counts, hexadecimal:
        assert rb.Results.from_counts(EXPERIMENT, counts, bit_order="qiskit") == results


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (list(COUNTS.values())[:3], "missing for 1 of 4 sequences: 'standard-L2-1'"),
        ({**COUNTS, "other": {}}, "no sequences named 'other'"),
        ({**COUNTS, "standard-L1-1": {"01": 1}}, "standard-L1-1.*wrong bit length: 2, not 3"),
        ({**COUNTS, "standard-L1-1": {"010": -1}}, "standard-L1-1.*count"),
        ({**COUNTS, "standard-L1-1": {}}, "standard-L1-1.*shots"),
    ],
)
def test_bad_counts_are_named(counts, cause):
    with pytest.raises(ValueError, match=cause):
        rb.Results.from_counts(EXPERIMENT, counts, bit_order="stim")


def test_arrays_are_as_a_labs_csv(read):
    lengths, successes, _ = np.array(DATA, float).T
    rows = rb.Results.from_arrays(lengths, successes, 2000, num_qubits=2).rows
    assert [row | {"id": ""} for row in rows] == [row | {"id": ""} for row in read(table()).rows]
    assert rb.Results.from_arrays([1], [1], [2], num_qubits=1, interleaved=[True]).rows[0][
        "interleaved"
    ]


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        (([1, 2], [5], 9), "2 lengths, but 1 successes"),
        (([1], [0.9], 9), "whole number"),
        (([1], [10], 9), "row 0.*exceed"),
    ],
)
def test_bad_arrays_are_named(arrays, cause):
    with pytest.raises(ValueError, match=cause):
        rb.Results.from_arrays(*arrays, num_qubits=1)


def test_results_of_wrong_things_fail_at_once():
    with pytest.raises(TypeError, match="from_arrays"):
        rb.Results(2, True, [(1, 5, 9)])


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(
    "contents",
    ["length,survival\n1,0.975\n10,.75", "Length;Probability;Shots\n1;97,5 %;200\n10;0,75;200"],
)
def test_a_column_of_survival(read, tmp_path, contents, suffix):
    results = read(contents)
    assert [row["survival"] for row in results.rows] == [0.975, 0.75]
    results.save(tmp_path / f"saved.{suffix}")
    assert rb.Results.read(tmp_path / f"saved.{suffix}") == results
    with pytest.raises(ValueError, match=r"line 2: survival must be a probability"):
        read("length,survival\n1,97.5")


def test_counts_may_be_written_as_floats():
    floats = [{s.expected: 7.0} for s in EXPERIMENT.sequences]
    assert rb.Results.from_counts(EXPERIMENT, floats, bit_order="stim").rows[0]["shots"] == 7


ROWS = [(length, 1000 - 4 * length, 1000) for length in range(1, 9)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850", "mac_roman", "shift_jis", "gbk"])
@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize(
    "notes",
    [
        ["“late run", "ok"],
        ['"', "ok", "ok"],
        ['"'],
        ['5" wafer', "ok"],
        ["#1", "# 2", "3"],
        ['"two\nlines"', "ok"],
        ['"a, b"', "Störung", "spät", "朝の測定"],
    ],
    ids=repr,
)
def test_no_row_vanishes_for_what_an_unused_column_holds(read, notes, first, encoding):
    def place(row, note):
        return (note, *row) if first else (*row, note)

    rows = list(map(place, ROWS, itertools.cycle(notes)))
    text = table(header=place(("length", "successes", "shots"), "note"), rows=rows)
    found = read(text.encode(encoding, errors="replace")).rows
    assert [(row["length"], row["successes"], row["shots"]) for row in found] == ROWS


def test_two_ditto_marks_in_one_row(read):
    rows = read('qubit,note,length,successes,shots,run\nQ1,ok,1,9,10,1\n",",2,8,10,20').rows
    assert (rows[1]["length"], rows[1]["shots"]) == (2, 10)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (table(rows=[DATA[0], ("#10", 5, 9)]), "line 3: it holds data but starts with #"),
        ("5,8,9\n" + table(), "line 1: a row of data stands above"),
        (table(rows=[(1, 490, "500.000")]), "line 2: shots.*500 or 500000"),
    ],
)
def test_a_doubtful_row_is_named(read, contents, cause):
    with pytest.raises(ValueError, match=cause):
        read(contents)


def test_comments_and_sure_thousands_are_still_read(read):
    assert len(read("# length successes shots\n1 5 9\n# a pause\n2 4 9").rows) == 2
    assert read(table(";", rows=[(1, 962, "1.000")])).rows[0]["shots"] == 1000


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(",False,", ",maybe,", "line 2: interleaved cannot be"), (",3\n", ",3,4\n", "line 2: it has")],
)
def test_our_own_csv_is_read_strictly(tmp_path, old, new, cause):
    path = tmp_path / "results.csv"
    rb.Results.from_arrays([1, 2], [990, 980], 1000, num_qubits=1).save(path)
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(ValueError, match=cause):
        rb.Results.read(path)


@pytest.mark.parametrize(
    ("old", "new"), [("shots,", "Shots,"), (",3\n", ",3\n  \n"), (",1000,", ",1000.0,")]
)
def test_our_table_opens_after_another_program_has_saved_it(tmp_path, old, new):
    text = (SAVED / "results-v3.csv").read_text()
    (tmp_path / "again.csv").write_text(text.replace(old, new))
    assert old in text
    assert rb.Results.read(tmp_path / "again.csv") == rb.Results.read(SAVED / "results-v3.csv")
