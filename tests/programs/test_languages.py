"""A change of language carries a statement over, or refuses it by name."""

from pathlib import Path

import cirq
import pytest
import stim
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Clifford, Operator

OLD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg c[2];\n'
NEW = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nbit[2] c;\n'


def test_ticks_and_barriers_stand_for_each_other(cli):
    Path("in").write_text("REPEAT 2 {\nCX 0 1 0 1 0 1\nTICK\n}\nH 1")
    outcome = cli("shorten in -o out.qasm")
    assert "2 two-qubit" in outcome.err and "--no-keep-barriers" in outcome.err
    assert [gate.name for gate in qasm2.load("out.qasm")] == ["cx", "barrier"] * 2 + ["h"]
    assert stim.Circuit(cli("shorten out.qasm --format stim").out) == stim.Circuit(
        "CX 0 1\nTICK\nCX 0 1\nTICK\nH 1"
    )
    loose = cli("shorten in --format qasm3 --no-keep-barriers").out
    assert [gate.name for gate in qasm3.loads(loose)] == ["h"]


def test_from_zero_keeps_the_state_in_the_other_language(cli):
    Path("in").write_text(text := "H 0\nCX 1 2 0 1 1 2 0 2\nTICK\nCX 2 0")
    result = Clifford(qasm2.loads(cli("shorten in --format qasm2 --from-zero").out))
    stabilizers = [label[0] + label[:0:-1] for label in result.to_labels(mode="S")]
    found = stim.Tableau.from_stabilizers(list(map(stim.PauliString, stabilizers)))
    wanted = stim.Circuit(text).to_tableau()
    assert found.to_stabilizers(canonicalize=True) == wanted.to_stabilizers(canonicalize=True)


@pytest.mark.parametrize(
    ("text", "language", "cause"),
    [
        ("H 0\nCX[slow] 0 1", "qasm2", "CX (line 2): it has a tag"),
        ("QUBIT_COORDS(1, 2) 0\nH 0", "qasm3", "QUBIT_COORDS (line 1)"),
        ("REPEAT 2 {\nH 0\nM 0\n}", "qasm2", "M (line 3)"),
        ("CX sweep[0] 1", "qasm2", "CX (line 1)"),
        (f"{NEW}delay[3us] q;", "stim", "--no-keep-barriers"),
        (f"{NEW}rz(1e-7) q[0];", "stim", "'rz' (line 5)"),
        (f"{NEW}c[0] = 1;", "stim", "'c[0] = 1;' (line 5)"),
        (f"{NEW}box {{ x q; }}", "stim", "'box { x q; }' (line 5)"),
        (f"{NEW}qubit[3 / 2] r; x r[0];", "stim", "register r"),
        (f"{NEW}delay[3us] q;", "qasm2", "'delay[3us] q;'"),
        (f"{NEW}input float g; rx(g) q[0];", "qasm2", "'input float g;'"),
        (f"{NEW}for int i in [0:1] {{ x q[i]; }}", "qasm2", "'for int i in"),
        (f"{NEW}if (c == 1) x q[0]; else h q[0];", "qasm2", "'if (c == 1)"),
        (f"{NEW}@noisy\nx q[0];", "qasm2", "'@noisy x q[0];'"),
        (f"{NEW}pow(0.5) @ z q[0];", "qasm2", "'pow(0.5) @ z q[0];'"),
        (f"{NEW}bit b;\nif (b == 1) x q[0];", "qasm2", "'if (b == 1) x q[0];'"),
        (f"{NEW}delay[20dt] q;", "qasm2", "wait together"),
        (f"{NEW}if (c[0]) x q[0];", "qasm2", "'if (c[0]) x q[0];'"),
        (f"{NEW}bit[1] exp;", "qasm2", "'creg exp[1];'"),
        (f"{NEW}qubit[1] u; U(1, 2, 3) u[0];", "qasm2", "'qreg u[1];'"),
        (f"{OLD}cu3(1,2,3) q[0],q[1];", "qasm3", "readers disagree"),
        (f"{OLD}opaque magic a; magic q[0];", "qasm3", "'magic q[0];'"),
        (f"{OLD}creg big[99999999];", "qasm3", "'creg big[99999999];'"),
    ],
)
def test_what_cannot_be_carried_is_named(cli, text, language, cause):
    Path("in").write_text(text)
    assert cli(f"shorten in -o out --format {language}").is_one_line_error(cause)
    assert not Path("out").exists()


def test_a_condition_is_repeated_for_version_2(cli):
    Path("in").write_text(
        f"{NEW}if (c == 1) {{ t q; }}\nif (c == 2) {{ id q[0]; }}\ndelay[8dt] q[0];"
    )
    lines = cli("shorten in --format qasm2").out.replace(" ", "").split("\n")
    assert lines[-4:] == ["if(c==1)tq[0];", "if(c==1)tq[1];", "delay(8.0)q[0];", ""]


def test_a_dynamic_circuit_goes_there_and_back(cli):
    body = "h q;\nbarrier q;\nmeasure q[0] -> c[1];\nreset q;\nif(c==2) t q;\nmeasure q -> c;\n"
    Path("in").write_text(OLD + body)
    assert cli("shorten in --format qasm3 -o new").status == 0
    assert qasm2.loads(cli("shorten new --format qasm2").out) == qasm2.loads(OLD + body)


@pytest.mark.parametrize(
    ("head", "body", "gates"),
    [
        (
            OLD.replace("qreg", 'include "hqslib1.inc";\nqreg'),
            "ZZ q[0],q[1];",
            [("rzz", 1.5707963268, 0, 1)],
        ),
        (OLD, "gphase(0.4) q[1];\nt q[1];", [("t", 1)]),
        (NEW, "sxdg q[1];", [("sxdg", 1)]),
        (OLD, "rz(0.785398163) q[0];", [("t", 0)]),
        (NEW, "let a = q[1:1]; t a;", [("t", 1)]),
        (NEW.replace("qubit[2] q", "qubit a; qubit[1] r"), "cx a, r[0];", [("cx", 0, 1)]),
        (
            NEW,
            "gate g(t, f) a { rx(t) a; rz(f) a; } g(0.1, 0.2) q[0];",
            [("rx", 0.1, 0), ("rz", 0.2, 0)],
        ),
        (OLD, "creg default[1];\ngate im a { t a; }\nim q[0];", [("t", 0)]),
        (
            "OPENQASM 3;\ngate own a { ti a; }\nqubit[2] q;\n",
            "own q[0];\nyy(0.3) q[0], q[1];\nprx(0.1, 0.7) q[1];",
            [("tdg", 0), ("ryy", 0.3, 0, 1), ("r", 0.1, 0.7, 1)],
        ),
    ],
)
def test_a_vendors_gates_are_translated(cli, head, body, gates):
    Path("in").write_text(head + body)
    wanted, other = QuantumCircuit(2), qasm3 if "qreg" in head else qasm2
    for name, *arguments in gates:
        getattr(wanted, name)(*arguments)
    result = cli(f"shorten in --format {other.__name__[-5:]}").out
    assert Operator(other.loads(result)).equiv(wanted)


@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_what_cirq_writes_is_shortened(cli, version):
    a, b = cirq.LineQubit.range(2)
    gates = [cirq.CNOT(a, b), cirq.X(b) ** -0.5, cirq.CNOT(a, b), cirq.T(a), cirq.Y(b) ** 0.3]
    given = cirq.Circuit(gates)
    Path("in").write_text(given.to_qasm(version=version))
    outcome = cli("shorten in --format qasm2")
    assert "after:  0 two-qubit" in outcome.err
    result = qasm2.loads(outcome.out, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert Operator(result).reverse_qargs().equiv(given.unitary(), atol=1e-8)
