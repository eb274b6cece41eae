import csv
import json
import statistics
from pathlib import Path

import kerdock as kd
import numpy as np
import pytest
from oracles import product

FIGURES = {
    "t_worst": [1, 2, 4, 6, 9, 14, 18, 25, 29, 37, 46, 57, 67, 78, 90, 103],
    "l_worst": [0, 2, 6, 11, 14, 24, 28, 42, 51, 64, 85, 93, 117, 127, 161, 177],
    "w_inverse": [0, 2, 1, 3, 14, 3, 5, 31, 26, 15, 47, 63, 77, 33, 1, 53],
}


@pytest.mark.parametrize("figure", FIGURES)
def test_the_papers_48_values(figure):
    assert [getattr(kd.paper_complexity(m), figure) for m in range(1, 17)] == FIGURES[figure]


def test_worst_phase_layer_past_the_paper():
    field, m = kd.Field(19), 19
    # Entry (i, j) of A_z W depends on i + j alone, and linearly on z.
    sequences = np.zeros((1, 2 * m - 1), np.uint8)
    for bit in range(m):
        hankel = product(field.mul_matrix(1 << bit), field.trace_matrix).astype(np.uint8)
        sequences = np.vstack([sequences, sequences ^ np.r_[hankel[0], hankel[1:, -1]]])
    above = np.bincount(np.add(*np.triu_indices(m, 1)), minlength=2 * m - 1)
    lines = sequences @ above + sequences[:, ::2].any(axis=1)
    assert kd.paper_complexity(m).t_worst == lines.max()


@pytest.mark.parametrize("free_swaps", [False, True])
def test_rows_are_the_statistics_of_the_circuits(free_swaps):
    methods = ["auto", "paper", "can", "layers", "search"]
    sweep = kd.sweep([2, 7], methods=methods, samples=60, seed=3, free_swaps=free_swaps)
    assert [(row["m"], row["method"]) for row in sweep.rows] == [
        (m, method) for m in (2, 7) for method in methods
    ]
    for row in sweep.rows:
        design = kd.KerdockDesign(row["m"])
        assert row["exhaustive"] == (design.group_order <= 60)
        batch = design.elements() if row["exhaustive"] else design.sample(60, seed=3)
        circuits = batch.circuits(row["method"], free_swaps=free_swaps)
        names = {"entangling": "entangling_count", "swaps": "swap_count", "depth": "depth"}
        for metric, attribute in names.items():
            values = [getattr(circuit, attribute) for circuit in circuits]
            stderr = 0 if row["exhaustive"] else statistics.stdev(values) / 60**0.5
            found = [row[f"{metric}_{part}"] for part in ("mean", "stderr", "min", "max")]
            assert found == pytest.approx([np.mean(values), stderr, min(values), max(values)])


def test_the_largest_size():
    (row,) = kd.sweep([4096], methods=["layers"], samples=2, seed=1).rows
    assert 0 < row["entangling_max"] < 3 * 4096**1.585


def test_sweep_command_writes_what_the_library_gives(cli):
    sweep = kd.sweep([2, 3, 9], methods=["layers", "can"], samples=100, seed=1)
    line = "sweep -m 2..3,9 --method layers,can -n 100 --seed 1"
    table = cli(f"{line} --plot costs.svg").out
    assert table == str(sweep) and "all 60" in table and "sampled 100" in table
    assert "<svg" in Path("costs.svg").read_text()
    assert json.loads(cli(f"{line} --format json").out)["rows"] == sweep.rows
    sweep.to_csv("library.csv")
    assert cli(f"{line} -o command.csv").status == 0
    text = Path("command.csv").read_text()
    assert text == Path("library.csv").read_text()
    means = [float(row["depth_mean"]) for row in csv.DictReader(text.splitlines())]
    assert means == [row["depth_mean"] for row in sweep.rows]


def test_plot_shows_each_method():
    sweep = kd.sweep([4, 40], methods=["layers", "can"], samples=5, seed=1)
    lines = sweep.plot().axes[0].lines
    assert [line.get_label() for line in lines] == ["layers", "can"]
    assert list(lines[0].get_ydata()) == [row["cx_count_mean"] for row in sweep.rows[::2]]


def test_paper_figures_from_the_command_line(cli):
    rows = json.loads(cli("sweep --paper -m 1..18 --plot figures.png --format json").out)["rows"]
    assert [row["l_worst"] for row in rows[:16]] == FIGURES["l_worst"]
    assert Path("figures.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-m 41 --paper", "1 to 40"),
        ("-m 4097", "1 to 4096"),
        ("-m 5..2", "empty"),
        ("-m 4 -n 0", "samples"),
        ("-m 4 --method best", "unknown method"),
        ("-m 200 --method search", "'layers'"),
        ("-m 4 --plot figure.doc", "image format"),
        ("-m 4 -o missing/out.csv", "missing/out.csv"),
    ],
)
def test_errors_are_one_line(cli, options, cause):
    assert cli(f"sweep {options}").is_one_line_error(cause)


def test_a_sweep_on_a_map_counts_its_circuits_and_records_it(cli):
    (row,) = kd.sweep([5], samples=20, seed=1, coupling_map=[(0, 1), (2, 1), (2, 3), (3, 4)]).rows
    circuits = kd.KerdockDesign(5).sample(20, seed=1).circuits(coupling_map="line")
    assert row["cx_count_mean"] == pytest.approx(np.mean([c.cx_count for c in circuits]))
    assert row["coupling_map"] == "0-1 1-2 2-3 3-4"
    rows = json.loads(cli("sweep -m 4,5 -n 5 --coupling-map ring --format json").out)["rows"]
    assert [row["coupling_map"] for row in rows] == ["ring", "ring"]
