"""`kerdock shorten` on files as people and vendors write them."""

from pathlib import Path

import pytest

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
THREE = "cx q[0],q[1];\n" * 3
PROGRAMS = {
    "measured": (f"{HEAD}qreg q[2];\ncreg c[2];\n{THREE}measure q -> c;", "measure q -> c;"),
    "registers": (f"{HEAD}qreg u[1];\nqreg v[1];\ncx u[0],v[0];", "cx u[0],v[0];"),
    "comment": (f"# made today\n{HEAD}qreg q[2];\n{THREE}", "cx q[0],q[1];"),
    "delay": (f"{HEAD}opaque delay(t) a;\nqreg q[2];\ndelay(8) q[0];\n{THREE}", "cx q[0],q[1];"),
    "braket": ("OPENQASM 3.0;\nqubit[2] q;\n" + "cnot q[0], q[1];\n" * 3, "cnot q[0], q[1];"),
    "quantinuum": (
        'OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[2];\n' + "RZZ(pi/2) q[0],q[1];\n" * 3,
        "RZZ(pi/2) q[",
    ),
    "physical": ('OPENQASM 3.0;\ninclude "stdgates.inc";\n' + "cz $65, $66;\n" * 3, "$66"),
    "stim": ("R 0 1\nH 0\nCX 0 1 0 1 0 1\nM 0 1", "M 0 1"),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_comes_back_in_its_dialect(cli, name):
    text, line = PROGRAMS[name]
    Path("in").write_text(text)
    outcome = cli("shorten in")
    assert line in outcome.out and "after:  1 two-qubit" in outcome.err
    Path("again").write_text(outcome.out)
    assert cli("shorten again").out == outcome.out


@pytest.mark.parametrize(
    "text",
    [
        "[[0,1],[1,2],[2,3],[3,9]]",
        '[[0.0, 1.0], ["1", "2"]]',
        '{"qubit_connectivity": [["QB10","QB9"],["QB9","QB2"]]}',
        '{"architecture": {"edges": [{"node_ids": [0,1]}, {"node_ids": [1,2]}]}}',
        '{"links": [{"link": [["n",[0]],["n",[1]]]}, {"link": [["n",[1]],["n",[2]]]}]}',
        ",a,b\n0,1,2\n1,0,1\n",
        "Q0,Q1\nQ1,Q2\n",
        "q1,q2,error,remarks\n0,1,0.01,good\n1,2,0.02,\n",
    ],
)
def test_a_line_however_it_is_written(cli, text):
    Path("map").write_text(text)
    Path("in").write_text("CX 0 2")
    assert cli("shorten in --coupling-map map").out == cli("shorten in --coupling-map line").out


def test_a_missing_number_is_no_label(cli):
    Path("map").write_text('[["n/a", 1], [1, 2]]')
    assert cli("sample -m 2 --coupling-map map").is_one_line_error("others by label")
