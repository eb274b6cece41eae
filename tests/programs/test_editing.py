"""`kerdock shorten` changes the Cliffords of an OpenQASM file, and no other byte."""

from pathlib import Path

import pytest
import stim
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

OLD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
NEW = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
CX = "cx q[0],q[1];\n"
# Each has three equal gates where it says GATES, of which one must stay.
FILES = {
    "own definition": f"{OLD}gate rzz(t) a,b {{ rx(t) b; }}\nqreg q[2];\nGATESrzz(1) q[0],q[1];",
    "own name": f"{OLD}gate swap a,b {{ t a; cx a,b; }}\nqreg q[2];\nGATESswap q[0],q[1];\n",
    "symbol": f"{NEW}input float g;\nqubit[2] q;\nGATESrx(2*g) q[1];\nrx(2*g) q[1];\n",
    "remarks": f"// a qreg\n{NEW}qubit[2] q; /* é */\ngphase(0.25);\nGATESrz(1e-9) q[1];\n",
    "annotation": f"{NEW}qubit[2] q;\nGATES@noisy 0.1\n{CX}@noisy 0.1\n{CX}",
    "pragma": f"{NEW}qubit[2] q;\nGATES#pragma braket verbatim\nbox {{\n{CX}{CX}}}\n",
    "classical": (
        f"{NEW}const int n = 2;\nqubit[n] q;\nbit[100000] c;\nGATESc[0] = measure q[0];\n"
        "if (c[0]) x q[1];\nfor uint i in [0:n - 1] { h q[i]; }\nrz(0.12345678901234567890) q[0];"
    ),
    "condition": f"{OLD}qreg q[2];\ncreg c[1];\nGATESif(c==1) id q[1];\nif(c==1) {CX}",
    "vendor": (
        'OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[2];\ncreg c[4];\nGATESc = c ^ 3;\n'
        "Rxxyyzz(1,2,3) q[0],q[1];\n"
    ),
    "calibration": f"{NEW}qubit[2] q;\ndefcal h $q {{ play(f, w); }}\nGATESh q[0];\nh q[0];\n",
    "subroutine": f"{NEW}qubit[2] q;\ndef f(qubit a) {{ h a; h a; }}\nGATESf(q[0]);\n{CX}",
    "loop": f"{NEW}qubit[2] q;\nbit c;\nwhile (c) {{\nGATESif (c) break;\n{CX}}}\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_all_else_keeps_its_bytes(cli, name, line_end):
    given, wanted = (
        FILES[name].replace("GATES", CX * count).replace("\n", line_end) for count in (3, 1)
    )
    Path("in").write_bytes(given.encode())
    assert cli("shorten in -o out").status == 0 and Path("out").read_bytes() == wanted.encode()


def test_braket_keeps_a_gate_on_each_qubit(cli):
    text = "OPENQASM 3.0;\nqubit[3] q;\nx q[0];\nh q[1];\nh q[1];\ngpi2(0.5) q[2];\n"
    Path("in").write_text(text)
    assert cli("shorten in").out == text.replace("h q[1];\nh q[1];", "i q[1];")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("h q[2];", "no index 2"),
        ("h q[0]\nh q[1];", "semicolon"),
        ("cx q[0],q[0];", "twice"),
        ("cx q[0];", "takes 2 qubit"),
        ("h r[0];", "r"),
        ("if (true) { h q[0];", "{"),
        ("/* never closed", "comment"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(cli, body, cause):
    Path("in").write_text(f"{NEW}qubit[2] q;\n{body}\n")
    outcome = cli("shorten in")
    assert outcome.is_one_line_error("line 4") and cause in outcome.err.partition("line 4")[2]


def test_a_change_of_version_keeps_a_files_own_gate_or_is_refused(cli):
    body = f"gate rzz(t) a,b {{ cx a,b; rx(t) b; }}\nqreg q[2];\n{CX * 3}rzz(1) q[0],q[1];"
    Path("in").write_text(OLD + body)
    result = qasm3.loads(cli("shorten in --format qasm3").out)
    assert Operator(result).equiv(Operator(qasm2.loads(OLD + body)))
    # Qiskit's writer of version 2 takes any rzz for its own.
    Path("in").write_text(NEW + body)
    assert cli("shorten in --format qasm2").is_one_line_error("would change 'rzz(1) q[0],q[1];'")


@pytest.mark.parametrize("after", [" M 1", "R 1", " # done"])
def test_a_new_gate_does_not_share_the_line_of_a_brace(cli, after):
    given = f"CX 0 4\nREPEAT 2 {{\nS 2\n}}{after}\nCZ 4 0\n"
    Path("in").write_text(given)
    outcome = cli("shorten in --coupling-map line")
    assert outcome.status == 0 and after in outcome.out
    assert stim.Circuit(outcome.out).has_all_flows(stim.Circuit(given).flow_generators())
