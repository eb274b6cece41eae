"""What is in doubt stays as it is, and what is written means what it should in its place."""

from pathlib import Path

import kerdock as kd
import pytest
import stim
from qiskit import QuantumCircuit, qasm3
from qiskit.circuit import Parameter
from qiskit.circuit.library import RXGate, XGate
from qiskit.quantum_info import Operator

OLD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[3];\ncreg c[1];\n'
NEW = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[3] q;\nbit c;\n'
WIDE = "gate wide a,b,d { y a; cz a,b; h d; }\n"
CALL = "wide q[2],q[1],q[0];\n"
# Two more gates, which cancel, stand where it says GATES.
FILES = {
    "condition": f"{OLD}{WIDE}GATESif(c==1) {CALL}",
    "loop": f"{NEW}{WIDE}GATESfor int i in [0:2] {CALL}",
    "else": f"{NEW}{WIDE}GATESif (c) {CALL}else\n@keep\n{CALL}",
    "annotated loop": f"{NEW}GATESfor int i in [0:2]\n@keep\nx q[0];\n",
    "annotated definition": f"{NEW}@noisy\ngate flip a {{ x a; }}\nGATESflip q[0]; flip q[0];",
    "hidden register": f"{NEW}qubit[3] r;\nGATES{{ let t = q; let q = r; s t[0]; s t[0]; }}",
    "hidden by a loop": f"{NEW}let d = q;\nGATESfor int q in [0:1] {{ s d[0]; s d[0]; }}",
    "hidden pi": f"{NEW}GATESfor float pi in {{1.0}} {{ sx q[0]; s q[0]; s q[0]; }}",
    "power": f"{NEW}GATESpow(0.5) @ p(-pi) q[2]; s q[2];",
    "cu3": f"{OLD}GATESmeasure q[0] -> c[0];\ncu3(0,0,pi) q[0],q[1]; cz q[0],q[1];",
    "computed size": f"{NEW}qubit[5 / 2] r;\nGATESh r[0]; h r[0];",
    "nop": f"{NEW}GATESx q[2]; nop q[2], q[0], q[2]; x q[2]; nop;",
    "calibrated result": f"{NEW}defcal read $q -> bit {{}}\nGATESread q[0] -> c;\nc = read q[0];",
    "phase on a qubit": f"{OLD}GATESgphase(0.4) q[1];\n",
    "no header": "bit[1] m;\nqubit[2] q;\nGATESU(0.3, 0, 0) q[1];\nm[0] = measure q[1];\n",
    "no built-in gate": f"{NEW}defcal U(a, b, d) $0 {{}}\nh q[2]; h q[2];",
    "late register": f"{OLD}GATESqreg r[1];\nh r[0];",
    "delay as a gate": f"{OLD}gate delay(t) a {{ }}\nGATESx q[2]; delay(9) q[2]; x q[2];",
    "Stim's product": "GATESM 0 1\nSPP X0*X1 !Y2 * Z3*Z4\n",
    "Stim's remarks": "\ufeff# Run\nGATES  m(0.123456789) !0 1 # é {\n\nREPEAT 3 { cnot 0 1\n} # x",
    "Stim's product that is no gate": "GATESSPP X0*Z0\nM 1",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_it_stays_as_it_was(cli, name, line_end):
    gates = "CX 0 1 0 1\n" if "Stim" in name else "cx q[0],q[1];\n" * 2
    given, wanted = (
        FILES[name].replace("GATES", each).replace("\n", line_end) for each in (gates, "")
    )
    Path("in").write_bytes(given.encode())
    outcome = cli("shorten in -o out")
    assert outcome.status == 0 and Path("out").read_bytes() == wanted.encode()


@pytest.mark.parametrize(
    "statement",
    [
        "rz(pi * read(q[1])) q[0];",
        "pow(read(q[1])) @ x q[0];",
        "x r[read(q[1])];",
        "reset r[read(q[1])];",
        "let a = r[read(q[1])];",
        "delay[read(q[1]) * 1ns] q[0];",
        "c = measure r[read(q[1])];",
    ],
)
@pytest.mark.parametrize(
    "source", ["def read(qubit a) -> int { return measure a; }", 'include "own.inc";']
)
def test_no_gate_passes_a_subroutine_inside_a_statement(cli, statement, source):
    Path("in").write_text(text := f"{NEW}qubit[2] r;\n{source}\nh q[1];\n{statement}\nh q[1];\n")
    assert cli("shorten in --no-keep-barriers").out == text


def test_a_file_of_physical_qubits_needs_no_header(cli):
    Path("in").write_text("U(pi, 0, pi) $4;\nU(pi, 0, pi) $4;\nU(0.3, 0, 0) $4;\n")
    assert cli("shorten in").out == "U(0.3, 0, 0) $4;\n"


def test_what_stays_of_a_line_of_stim_keeps_its_spelling_and_its_remark(cli):
    Path("in").write_bytes(b"cnot 0 1 2 3 0 1 rec[-1] 2  # f\xfcr\nH 0 0 # gone\n")
    assert cli("shorten in -o out").status == 0
    assert Path("out").read_bytes() == b"cnot 2 3 rec[-1] 2  # f\xfcr\n # gone\n"


@pytest.mark.parametrize(
    ("head", "body", "words"),
    [
        (
            NEW,
            "barrier q;\ngate ecr a, b { s a; sx b; cx a, b; x a; }\n"
            + "ecr q[0], q[1];\n" * 3
            + "sx q[0];\nrz(pi/2) q[1];\n"
            + "ecr q[0], q[1];\n" * 2,
            "barrier ecr rz sx x gphase",
        ),
        (
            NEW + "gate r(p0, p1) a { U(p0, p1 - pi/2, pi/2 - p1) a; }\n",
            "cz q[0], q[1];\nr(pi, pi/2) q[1];\ncz q[0], q[1];\n",
            "r gphase",
        ),
        ('include "stdgates.inc";\nqreg q[1];\n', "x q[0];\ny q[0];\nz q[0];\n", "gphase"),
        (NEW, "cp(0) q[0], q[2];\ncx q[0], q[1];\ncp(2 * pi) q[2], q[0];\n", "cx"),
    ],
)
@pytest.mark.parametrize("flags", ["", "--coupling-map line --no-keep-barriers"])
def test_new_gates_have_names_that_the_file_has_by_then(cli, head, body, words, flags):
    Path("in").write_text(head + body)
    result = cli(f"shorten in {flags}").out
    before, after = qasm3.loads(head + body), qasm3.loads(result)
    assert Operator(after) == Operator(before) and result != head + body
    assert set(after.count_ops()) <= set(words.split())


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("U(pi, 0, pi) q[0];\nU(pi, 0, pi) q[0];\n", ""),
        (
            "gate own a { t a; }\nown q[0];\ncnot q[0], q[1];\ncnot q[0], q[1];\n",
            "gate own a { t a; }\nown q[0];\ni q[0];\ni q[1];\n",
        ),
        (
            "h q[0];\nh q[0];\nh q[1];\n#pragma braket result probability\n",
            "i q[0];\nh q[1];\n#pragma braket result probability\n",
        ),
        (
            "if (false) { x q[1]; }\ncnot q[0], q[1];\ncnot q[0], q[1];\nt q[0];\n",
            "if (false) { x q[1]; }\ni q[1];\nt q[0];\n",
        ),
        ("t q[0];\nif (true) { cz q[0], q[1]; cz q[0], q[1]; }", "t q[0];\nif (true) { i q[1];  }"),
        ("h q[0];\nh q[0];\nfor int i in [0:1] { }\n", "rz(0.0) q[0];\nfor int i in [0:1] { }\n"),
        ("cx q[0], q[1];\ns q[0];\nz q[0];\n", "cx q[0], q[1];\nsdg q[0];\n"),
    ],
)
def test_only_a_file_with_brakets_gates_is_in_its_dialect(cli, given, wanted):
    Path("in").write_text(f"OPENQASM 3.0;\nqubit[2] q;\n{given}")
    assert cli("shorten in").out == f"OPENQASM 3.0;\nqubit[2] q;\n{wanted}"


def test_routing_adds_no_qubit_to_brakets_outcomes(cli):
    Path("in").write_text(text := "OPENQASM 3.0;\nqubit[3] q;\ncnot q[0], q[2];\n")
    assert cli("shorten in --coupling-map line").is_one_line_error("q[1], which Braket would")
    Path("in").write_text(f"{text}bit b = measure q[2];")
    assert cli("shorten in --coupling-map line").status == 0


def test_a_carriage_return_ends_a_line_of_stim_only_if_nothing_else_does(cli):
    Path("in").write_bytes(text := b"# off:\rX 0\nM 0\r1\n")
    assert cli("shorten in -o out").status == 0 and Path("out").read_bytes() == text
    Path("in").write_bytes(b"# on:\rX 0\rM 0\r")
    assert cli("shorten in").out == "# on:\nX 0\nM 0\n"


def test_a_file_that_redefines_pi_gets_numbers(cli):
    Path("in").write_text(f"{NEW}input float pi;\nx q[0];\ny q[0];\nz q[0];\n")
    assert cli("shorten in").out.endswith("pi;\ngphase(-1.5707963267948966);\n")


def test_binding_the_result_leaves_the_source_alone():
    inner, source = QuantumCircuit(1), QuantumCircuit(1)
    inner.rx(Parameter("t"), 0)
    source.append(inner.to_gate(), [0])
    kd.shorten_program(source).assign_parameters([0.3], inplace=True)
    assert Operator(source.assign_parameters([1.0])).equiv(RXGate(1.0))


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_an_empty_gate_is_the_identity(size):
    given = QuantumCircuit(4)
    given.t(0)
    given.append(QuantumCircuit(size, global_phase=0.2).to_gate(), range(size))
    assert Operator(kd.shorten_program(given, coupling_map="line")) == Operator(given)


def test_a_wide_gate_stays_whole_while_others_change():
    inner, given = QuantumCircuit(3, name="own", global_phase=0.2), QuantumCircuit(5)
    inner.cx([0, 1], [1, 2])
    given.append(inner.to_gate(), range(3))
    given.cx([3, 3], [4, 4])
    result = kd.shorten_program(given)
    assert [gate.name for gate in result] == ["own"] and Operator(result) == Operator(given)


def test_a_gate_that_only_borrows_a_standard_class_is_read_by_its_definition():
    class Other(XGate):
        def _define(self):
            self.definition = QuantumCircuit(1)
            self.definition.h(0)

    given = QuantumCircuit(1)
    given.x(0)
    given.append(Other(), [0])
    assert len(kd.shorten_program(given)) > 0


@pytest.mark.parametrize("angle", ["nan", "inf"])
def test_an_angle_must_be_finite(angle):
    given = QuantumCircuit(1)
    given.rz(float(angle), 0)
    with pytest.raises(ValueError, match="rz has an angle that is no finite number"):
        kd.shorten_program(given)


def test_a_switch_keeps_its_label():
    given = QuantumCircuit(1, 1)
    with given.switch(0, label="mine") as case, case(1):
        given.x([0, 0, 0])
    (switch,) = (gate.operation for gate in kd.shorten_program(given))
    assert switch.label == "mine" and len(switch.blocks[0]) == 1


def test_stim_keeps_its_highest_qubit():
    assert kd.shorten_program(stim.Circuit("CX 0 1 0 1\nM 0")) == stim.Circuit("M 0\nI 1")
