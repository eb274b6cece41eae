"""No command or call loses a file, and text is read in any usual encoding."""

import os
import signal
import subprocess
import time
from pathlib import Path

import kerdock as kd
import pytest
from kerdock import rb
from oracles import SAVED, command, posix_only

TABLE = "length,successes,shots\n1,990,1000\n50,900,1000\n100,826,1000\n200,722,1000\n"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def files(cli):
    texts = {"lab.csv": TABLE, "code.txt": "XXXX\nZZZZ", "map.txt": "0 1\n1 2\n2 3", "h": "1 1"}
    for name, text in (texts | {"gate.stim": "CZ 0 1", "locked.csv": "kept"}).items():
        Path(name).write_text(text)
    Path("locked.csv").chmod(0o444)
    os.link("lab.csv", "hard.csv")
    os.symlink("lab.csv", "soft.png")
    kd.Tomography(1).save("t.json")
    cli("sweep -m 2 --checkpoint run.json")
    cli("rb generate -m 1 --lengths 1 -n 1 -o own")
    return contents()


@posix_only
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rb fit lab.csv -m 1 -o lab.csv", "an input"),
        ("rb fit lab.csv -m 1 -o own/../hard.csv", "an input"),
        ("rb fit lab.csv -m 1 --plot soft.png", "an input"),
        ("logical code.txt -o code.txt", "an input"),
        ("prepare h --hz ./h -o h", "an input"),
        ("sample -m 4 --coupling-map map.txt -o map.txt", "an input"),
        ("shorten gate.stim --coupling-map map.txt -o map.txt", "an input"),
        ("sweep -m 2 --checkpoint new.json -o ./new.json", "--output"),
        ("sweep -m 2 --format csv -o new.png --plot new.png", "--output"),
        ("weights -m 3 -o run.json", "a checkpoint"),
        ("rb simulate own -o own/manifest.json", "manifest"),
        ("sample -m 2 -o own/gates.npz", "gates"),
        ("weights -m 3 -o t.json", "tomography"),
        ("weights -m 3 -o locked.csv", "read-only"),
        *((f"weights -m 3 -o w.{end}", f"as .{end}") for end in ("xlsx", "stim", "parquet", "gz")),
        ("sample -m 2 -o c.csv", "--format"),
    ],
)
def test_a_command_refuses_to_lose_a_file(cli, files, line, cause):
    assert cli(line).is_one_line_error(cause) and contents() == files


@pytest.mark.parametrize("name", ["w", "w.txt", "w.dat", "w.CSV", "w-0.01", "w.xls --format csv"])
def test_other_names_are_written(cli, name):
    assert cli(f"weights -m 3 -o {name}").status == 0 and "112" in Path(name.split()[0]).read_text()


def test_shorten_may_work_in_place(cli):
    Path("c.stim").write_text("CX 0 1 0 1 0 1\n")
    assert cli("shorten c.stim -o c.stim").status == 0 and Path("c.stim").read_text() == "CX 0 1\n"


@posix_only
def test_the_library_keeps_the_same_files(files):
    results = rb.Results.read("lab.csv", 1)
    for name in "run.json", "own/manifest.json", "t.json", "locked.csv", "r.xlsx":
        with pytest.raises((OSError, ValueError), match=name):
            results.save(name)
    Path("own/gates.npz").chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        rb.Experiment(kd.KerdockDesign(1), [2]).save("own", overwrite=True)
    assert contents() == files


def test_a_tomography_is_replaced_only_on_request(tmp_path):
    path, other = tmp_path / "t.json", kd.Tomography(3, qubits=[2, 1, 0])
    kd.Tomography(3).save(path)
    kd.Tomography(3).save(path)
    with pytest.raises(FileExistsError, match="overwrite=True"):
        other.save(path)
    other.save(path, overwrite=True)
    assert kd.Tomography.load(path) == other


@posix_only
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/dev/stderr"])
def test_an_open_file_is_appended_to(tmp_path, name):
    (log := tmp_path / "log").write_text("before\n")
    with open(log, "a") as stream:
        subprocess.run(command("weights", "-m", 3, "-o", name), stdout=stream, stderr=stream)
        stream.write("after\n")
    assert log.read_text().startswith("before\nweight") and log.read_text().endswith("1\nafter\n")


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize(
    "line", ["sample -m 64 -n 1000000", "sweep -m 64 -n 1000000", "rb generate -m 1 -n 9000"]
)
def test_a_signal_leaves_no_temporary_file(tmp_path, name, line):
    with subprocess.Popen(command(*line.split(), "-o", tmp_path / "out")) as process:
        while not any(tmp_path.iterdir()):
            time.sleep(0.005)
        process.send_signal(number := getattr(signal, name))
    assert process.returncode == -number and not any(tmp_path.iterdir())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("label", ["Störung", "5 µs €", "a"])
def test_a_label_keeps_its_letters(tmp_path, encoding, label):
    rows = "".join(f"{label},{row}\xa0\n" for row in TABLE.split()[1:])
    (tmp_path / "lab").write_text(f"day,{TABLE.split()[0]}\n{rows}", encoding)
    assert rb.Results.read(tmp_path / "lab", 1, by="day").groups == (label.replace("µ", "μ"),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_our_json_opens_after_windows_has_saved_it(tmp_path, encoding):
    for name, load in ("tomography-v1", kd.Tomography.load), ("results-v3", rb.Results.read):
        text = (SAVED / f"{name}.json").read_text()
        (tmp_path / name).write_text(text, encoding, newline="\r\n")
        assert load(tmp_path / name) == load(SAVED / f"{name}.json")


def test_a_key_that_stands_twice_is_refused(cli):
    cli("rb generate -m 1 --lengths 1 -n 1 -o own")
    for text in '{"standard-L1-0": {"0": 9}, "standard-L1-0": {"1": 5}}', '[{"0": 9, "0": 1}]':
        Path("counts").write_text(text)
        assert cli("rb fit counts --experiment own --bit-order stim").is_one_line_error("twice")
        with pytest.raises(ValueError, match="twice"):
            rb.Results.from_counts(rb.Experiment.load("own"), text, bit_order="stim")
    Path("map").write_text('{"edges": [[0, 1]], "edges": [[1, 2]]}')
    assert cli("sample -m 2 --coupling-map map").is_one_line_error("'edges' stands twice")
    Path("saved").write_text('{"rows": [],' + (SAVED / "results-v3.json").read_text()[1:])
    assert cli("rb fit saved").is_one_line_error("'rows' stands twice")
