import json
import subprocess

import kerdock as kd
import pytest
import stim
from oracles import SAVED, command, posix_only, python


@pytest.mark.parametrize(
    ("form", "comment", "text"),
    [
        ("stim", "#", str),
        ("qasm2", "//", lambda c: c.to_qasm(2)),
        ("qasm3", "//", lambda c: c.to_qasm(3)),
    ],
)
def test_programs(cli, form, comment, text):
    circuits = kd.KerdockDesign(6).sample(50, seed=1, start=4).circuits()
    expected = "".join(f"{comment} element {i}\n{text(c)}\n" for i, c in enumerate(circuits, 4))
    assert cli(f"sample -m 6 -n 50 --start 4 --seed 1 --format {form}") == (0, expected, "")


def element_of(line):
    row = json.loads(line)
    design = kd.KerdockDesign(row["m"], frobenius=True, modulus=row["modulus"])
    element = design.element(
        *(row[name] for name in "abcd"), power=row["power"], signs=row["signs"]
    )
    assert stim.Tableau.from_circuit(stim.Circuit(row["circuit"])) == element.clifford.to_stim()
    return element


@pytest.mark.parametrize("m", [1, 40, 130])
def test_json_lines(cli, m):
    lines = cli(f"sample -m {m} -n 5 --seed 2 --frobenius --method layers --format jsonl").out
    expected = kd.KerdockDesign(m, frobenius=True).sample(5, seed=2)
    assert [element_of(line) for line in lines.splitlines()] == list(expected)


def test_json_lines_keep_the_fields_of_version_1(cli):
    saved = (SAVED / "circuits-v1.jsonl").read_text()
    today = cli("sample -m 4 --seed 1 --format jsonl").out
    assert (
        element_of(saved) == element_of(today)
        and json.loads(saved).keys() <= json.loads(today).keys()
    )


def test_npz(cli):
    assert cli("sample -m 6 -n 50 --seed 1 -o out.npz").status == 0
    assert kd.load("out.npz") == kd.KerdockDesign(6).sample(50, seed=1)


def test_a_closed_pipe_ends_quietly():
    words = command("sample", "-m", 16, "-n", 10**12, "--method", "layers")
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"# element 0\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@posix_only
def test_text_streams_in_constant_memory():
    words = command("sample", "-m", 16, "-n", 150_000, "--method", "layers", "-o", "/dev/null")
    code = f"""
import resource, subprocess, sys
subprocess.run({words}, check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak * (1 if sys.platform == "darwin" else 1024))
"""
    assert int(python(code)) < 200e6


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sample", "-m"),
        ("sample -m 0", "from 1 to 4096"),
        ("sample -m 2.5", "invalid int"),
        ("sample -m 4 -n -1", "at least 0"),
        ("sample -m 4 --modulus 0x15", "reducible"),
        ("sample -m 4 --method best", "invalid choice"),
        ("sample -m 4 -o missing/file", "missing/file: No such file"),
        ("sample -m 4 -n 1000000000000000 -o big.npz", "too large for memory"),
    ],
)
def test_errors_are_one_line(cli, line, cause, tmp_path):
    assert cli(line).is_one_line_error(cause) and not any(tmp_path.iterdir())


@pytest.mark.parametrize("line", ["sample -m 2 -o a.json", "weights -m 2 -o a.npz"])
def test_a_suffix_that_the_contents_would_belie_is_refused(cli, line):
    assert cli(line).is_one_line_error("--format")
    assert cli("sample -m 2 -o a.txt").err == cli("sample -m 2 --format stim -o a.json").err == ""
