"""Every reader, on seeded mutations of valid files: each is read, or is a ValueError.

KERDOCK_FUZZ sets the number of mutations of each file, for a longer run.
"""

import contextlib
import io
import json
import os
import random
import re
import shutil
import time

import kerdock as kd
import numpy as np
import pytest
import qasm_programs
import scipy.sparse
from kerdock import rb
from kerdock._io.pairs import read_pairs
from kerdock.cli import main
from oracles import SAVED

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RUNS = int(os.environ.get("KERDOCK_FUZZ", 60))
# Seconds of processor time, which only tell an answer from a hang.
HANG = 20
TOKENS = [
    b'"',
    b"#",
    b"\n",
    b",",
    b";",
    b"\t",
    b"[",
    b"]",
    b"{",
    b"-1",
    b"0",
    b"1.5",
    b"1e999",
    b"NaN",
]
TOKENS += [
    b"9" * 30,
    b"null",
    b"true",
    b"[]",
    b"{}",
    b'"x"',
    b"\0",
    b"\xff",
    "“".encode(),
    "²٣".encode(),
]
CHECKS = np.array([[1, 1, 1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1, 1]])


def written(write, *arguments):
    stream = io.BytesIO()
    write(stream, *arguments)
    return stream.getvalue()


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(data) + 1)
        words = list(re.finditer(rb'"[^"]*"|[\w.]+', data))
        spans = [(at, at), (at, at + 1), (at, at + rng.randrange(40)), (at, len(data))]
        start, stop = rng.choice(
            spans + [word.span() for word in rng.sample(words, min(len(words), 6))]
        )
        new = [b"", bytes([rng.randrange(256)]), data[start:stop] * 2, *rng.sample(TOKENS, 3)]
        data = data[:start] + rng.choice(new) + data[stop:]
    return data


def fitted(path):
    return rb.fit(rb.Results.read(path, 2))


def fitted_by_group(path):
    return str(rb.fit_each(rb.Results.read(path, 2, by="qubit")))


def in_experiment(name, saved="interleaved-v1", kind=rb.Experiment):
    def load(path):
        directory = path.parent / "experiment"
        if not directory.exists():
            shutil.copytree(SAVED / saved, directory)
        shutil.copy(path, directory / name)
        return kind.load(directory).sequences[-1].to_qasm()

    return load


def command(*words):
    def run(path):
        assert main([str(path) if word == "FILE" else str(word) for word in words]) in (0, 2)

    return run


MARKET = (
    b"%%MatrixMarket matrix coordinate complex general\n% Field: GF(2)\n1 2 2\n1 1 1 0\n1 2 1 1\n"
)
QASM = b'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\nrz(pi/2) q[0];\ncx q[0], q[2];\n'
COUNTS = {
    s.id: {s.expected: 9, "01": 1} for s in rb.Experiment.load(SAVED / "interleaved-v1").sequences
}
READERS = {
    "paulis": (kd.StabilizerCode.read, b"4,2,2\nS1 = XXXX\nS2 = -ZZZZ # even\n"),
    "products": (kd.StabilizerCode.read, b"X0 X1 X2 X3\nZ0*Z1\n"),
    "bits": (kd.StabilizerCode.read, repr(CHECKS).encode()),
    "blocks": (kd.StabilizerCode.read, b"Hx:\n1;1;1;1\nHz:\n1,0;1,0;0,0;0,0\n"),
    "alist": (kd.StabilizerCode.read, b"4 1\n1 4\n1 1 1 1\n4\n1\n1\n1\n1\n1 2 3 4\n"),
    "market": (kd.StabilizerCode.read, MARKET),
    "market array": (
        kd.StabilizerCode.read,
        b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n1\n1\n",
    ),
    "npy": (kd.StabilizerCode.read, written(np.save, CHECKS)),
    "sparse npz": (
        kd.StabilizerCode.read,
        written(scipy.sparse.save_npz, scipy.sparse.csr_array(CHECKS)),
    ),
    "elements": (kd.load, SAVED / "elements-v1.npz"),
    "cliffords": (kd.load, SAVED / "cliffords-v1.npz"),
    "lab": (
        fitted,
        b'length,successes,shots,note\n1,962,1000,"a, b"\n20,701,1000,\n90,372,1000,x\n',
    ),
    "survival": (fitted, b"length;survival\n1;0,96\n20;0,7\n50;0,5\n90;0,37\n"),
    "results json": (fitted, SAVED / "results-v1.json"),
    "results csv": (fitted, SAVED / "results-v1.csv"),
    "groups": (
        fitted_by_group,
        b"qubit,interleaved,length,survival\n" + b"a,,1,0.9\nb,CZ,9,0.7\n" * 3,
    ),
    "results with qubits": (command("rb", "fit", "FILE"), SAVED / "results-v3.csv"),
    "simultaneous": (
        in_experiment("manifest.json", "simultaneous-v1", rb.Simultaneous),
        SAVED / "simultaneous-v1/manifest.json",
    ),
    "manifest": (in_experiment("manifest.json"), SAVED / "interleaved-v1/manifest.json"),
    "gates": (in_experiment("gates.npz"), SAVED / "interleaved-v1/gates.npz"),
    "tomography": (kd.Tomography.load, SAVED / "tomography-v1.json"),
    "checkpoint": (
        lambda path: kd.paper_complexity(20, checkpoint=path),
        SAVED / "paper-checkpoint-v1.json",
    ),
    "map json": (
        lambda path: kd.Clifford.identity(3).circuit(coupling_map=read_pairs(path)),
        b'{"edges": [[0, 1], [1, 2]]}',
    ),
    "map columns": (
        lambda path: kd.Clifford.identity(3).circuit(coupling_map=read_pairs(path)),
        b"a,b\n0,1\n1,2\n",
    ),
    "stim": (command("shorten", "FILE"), b"H 0\nREPEAT 3 {\nCX 0 1\nSPP X0*Z2\n}\n"),
    "qasm": (command("shorten", "FILE"), QASM),
    "qasm 3": (command("shorten", "FILE"), qasm_programs.program(0, 12).encode()),
    "braket": (
        command("shorten", "FILE"),
        b"OPENQASM 3.0;\nqubit[2] q;\nv q[0];\ncnot q[0], q[1];\n",
    ),
    "quantinuum": (
        command("shorten", "FILE"),
        QASM.replace(b"qelib1", b"hqslib1") + b"ZZ q[0], q[1];\n",
    ),
    "stim program": (
        command("shorten", "FILE"),
        b"R 0 1\nCX[a] 0 1\nM(0.1) !0\nCX rec[-1] 1\nDETECTOR(1) rec[-1]\n",
    ),
    "map labels": (read_pairs, b"from,to,error\nQB1,QB2,0.01\nQB2,QB10,0.02\n"),
    "map nested": (
        read_pairs,
        b'{"links": [{"link": [["node", [0]], ["node", [1]]], "weight": 1}]}',
    ),
    "counts": (
        command(
            "rb", "fit", "FILE", "--experiment", SAVED / "interleaved-v1", "--bit-order", "stim"
        ),
        json.dumps(COUNTS).encode(),
    ),
}


def assert_answers(read, path, data):
    path.write_bytes(data)
    began = time.process_time()
    with contextlib.suppress(ValueError):
        read(path)
    assert time.process_time() - began < HANG, data[:200]


@pytest.mark.parametrize("name", READERS)
def test_mutations(name, tmp_path):
    read, source = READERS[name]
    data, rng = source if isinstance(source, bytes) else source.read_bytes(), random.Random(name)
    (tmp_path / "file").write_bytes(data)
    read(tmp_path / "file")
    for _ in range(RUNS):
        assert_answers(read, tmp_path / "file", mutated(data, rng))


PUMPS = [
    "%",
    "%\n",
    " ",
    "\t",
    "1",
    "a.",
    "(",
    "dtype=(",
    "1,0\t\t",
    "X",
    "X ",
    "#A",
    '"',
    "-",
    "x_",
    "[",
    "; ",
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["paulis", "blocks", "alist", "market", "lab", "map columns", "qasm"]
)
def test_no_pattern_takes_more_than_linear_time(name, tmp_path):
    """At this size, time that grows as the square would be minutes."""
    read, data = READERS[name]
    head, _, rest = data.partition(b"\n")
    for pump in PUMPS:
        run = (pump * (120_000 // len(pump))).encode() + b"?\n"
        for text in run + data, head + b"\n" + run + rest:
            assert_answers(read, tmp_path / "file", text)
