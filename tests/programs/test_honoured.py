"""A map or a backend is honoured, or the call is refused and names what does not fit."""

import re
from math import pi
from pathlib import Path

import cirq
import kerdock as kd
import pytest
import stim
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import IfElseOp
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.circuit import MidCircuitMeasure

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def flat(circuit, wires=None):
    """Each instruction, also of blocks, with its qubits' numbers outside."""
    for gate in circuit.data:
        at = [circuit.find_bit(qubit).index for qubit in gate.qubits]
        at = at if wires is None else [wires[place] for place in at]
        for block in getattr(gate.operation, "blocks", ()):
            yield from flat(block, at)
        if not gate.is_control_flow():
            yield gate.name, tuple(at)


def test_a_gate_that_stim_has_fused_with_feedback_is_routed():
    given = stim.Circuit("M 1\nCX rec[-1] 1\nCX 0 3")
    groups = kd.shorten_program(given, coupling_map="line")[1].target_groups()
    assert groups[0][0].is_measurement_record_target
    assert {abs(a.value - b.value) for a, b in groups[1:]} == {1}


@pytest.mark.parametrize("text", ["CX[slow] 0 2", "MXX 0 1 0 2", "MPP Z1 X0*X2"])
def test_what_stim_keeps_off_the_map_is_named(text):
    with pytest.raises(ValueError, match=rf"{text[:2]}\w* on qubits \[0, 2\] .* transpile"):
        kd.shorten_program(stim.Circuit(text), coupling_map="line")
    assert kd.shorten_program(stim.Circuit(text), coupling_map="ring") == stim.Circuit(text)


@pytest.mark.parametrize("between", ["X 1 1", "TICK"])
def test_a_chain_of_errors_may_close_up(between):
    chain = "E(0.1) X0\n{}\nELSE_CORRELATED_ERROR(0.1) X1"
    result = kd.shorten_program(stim.Circuit(chain.format(between)), keep_barriers=False)
    assert result == stim.Circuit(chain.format(""))


@pytest.mark.parametrize("other", ["ecr", "cx", "cz"])
@pytest.mark.parametrize("coupling_map", [None, "line"])
def test_a_pair_may_have_an_iswap_and_another_gate(other, coupling_map):
    given = QuantumCircuit(3)
    given.iswap(0, 1)
    given.sx(1)
    given.rz(pi / 2, 1)
    getattr(given, other)([1, 1], [0, 2])
    given.iswap(0, 1)
    getattr(given, other)([1, 1], [0, 0])
    assert Operator(kd.shorten_program(given, coupling_map=coupling_map)) == Operator(given)


def test_a_circuit_is_not_routed_through_qubits_that_it_lacks():
    given = QuantumCircuit(2)
    given.cx(0, 1)
    with pytest.raises(ValueError, match="through the qubits of its own circuit"):
        kd.shorten_program(given, coupling_map=[(0, 2), (2, 1)])


def test_a_chain_of_errors_is_one_fence():
    given = stim.Circuit(
        "R 0 1 2 3\nCX 3 1\nX_ERROR(0.1) 1\nCX 1 2 3 0\nE(0.1) X0\nELSE_CORRELATED_ERROR(0.1) X1\n"
        "M 0 1 2 3\nDETECTOR rec[-2]"
    )
    result = kd.shorten_program(given, keep_barriers=False)
    assert result != given
    models = [c.detector_error_model(approximate_disjoint_errors=True) for c in (given, result)]
    assert models[0] == models[1]


@pytest.mark.parametrize("convert", ["to_gate", "to_instruction", "copy"])
def test_an_appended_circuit_is_shortened_and_routed(convert):
    inner, given = QuantumCircuit(3, global_phase=0.2), QuantumCircuit(3)
    for _ in range(3):
        inner.cx(0, 2)
    given.append(getattr(inner, convert)(), range(3))
    assert dict(kd.shorten_program(given).count_ops()) == {"cx": 1}
    routed = kd.shorten_program(given, coupling_map="line")
    assert Operator(routed) == Operator(given)
    assert all(abs(at[0] - at[-1]) <= 1 for _, at in flat(routed))


def test_an_appended_circuit_with_a_measurement_is_named():
    inner, given = QuantumCircuit(2, 1, name="check"), QuantumCircuit(3, 1)
    inner.cx(0, 1)
    inner.measure(1, 0)
    given.append(inner, [0, 2], [0])
    with pytest.raises(ValueError, match=re.escape("check on qubits [0, 2]")):
        kd.shorten_program(given, coupling_map="line")


@pytest.mark.parametrize("device", ["FakeSherbrooke", "FakeTorino", "FakeManilaV2"])
def test_cliffords_that_are_no_shorter_still_get_the_backends_gates(device):
    backend, given = getattr(fake_provider, device)(), QuantumCircuit(3, 1)
    given.h(0)
    given.rz(0.3, 0)
    given.ecr(0, 1)
    given.rz(0.3, [0, 1])
    given.ecr(1, 0)
    result = kd.shorten_program(given, coupling_map=backend)
    assert Operator(result) == Operator(given)
    with given.if_test((0, 1)):
        given.h(2)
        given.ecr(2, 1)
    if "if_else" not in backend.target:
        with pytest.raises(ValueError, match="if_else on qubits"):
            kd.shorten_program(given, coupling_map=backend)
        backend.target.add_instruction(IfElseOp, name="if_else")
    result = kd.shorten_program(given, coupling_map=backend)
    assert all(backend.target.instruction_supported(*each) for each in flat(result))


def test_a_directed_map_turns_a_gate_round():
    given = QuantumCircuit(2)
    given.sx(0)
    given.rz(0.3, 0)
    given.ecr(1, 0)
    result = kd.shorten_program(given, coupling_map=CouplingMap([(0, 1)]))
    assert ("ecr", (0, 1)) in flat(result) and Operator(result) == Operator(given)


@pytest.mark.parametrize(
    ("name", "arguments"), [("cp", (0.3, 0, 2)), ("t", (1,)), ("ccx", (0, 1, 2))]
)
def test_other_gates_that_a_backend_lacks_are_named(name, arguments):
    given = QuantumCircuit(3)
    getattr(given, name)(*arguments)
    with pytest.raises(ValueError, match=f"^{name} on qubits .* transpile"):
        kd.shorten_program(given, coupling_map=fake_provider.FakeTorino())
    assert kd.shorten_program(given, coupling_map=AerSimulator()) == given


@pytest.mark.parametrize("call", [kd.shorten, kd.shorten_program])
@pytest.mark.parametrize(
    ("text", "pairs", "cause"),
    [
        ("CX 0 1 1 2 2 3", [(0, 1), (1, 3), (3, 4)], "qubit 2, which the coupling map lacks"),
        ("CX 0 1", [(1, 2), (2, 3)], "qubit 0, which the coupling map lacks"),
        ("CX 0 1\nH 2", [(0, 1)], "qubit 2, which the coupling map lacks"),
        ("CX 0 1\nH 4", "grid:2x2", "qubit 4, which the coupling map lacks"),
        ("CX 0 1 1 2", [(0, 1), (2, 3)], "CX on qubits [1, 2]"),
        ("CX 0 1 1 2", CouplingMap([(0, 1), (1, 3)]), "CX on qubits [1, 2]"),
    ],
)
def test_a_circuit_is_not_moved_to_other_qubits(call, text, pairs, cause):
    with pytest.raises(ValueError, match=f"{re.escape(cause)}.* transpile"):
        call(stim.Circuit(text), coupling_map=pairs)


def test_a_map_may_lack_a_qubit_that_is_not_used():
    result = kd.shorten_program(stim.Circuit("CX 1 3\nTICK"), coupling_map=[(1, 4), (4, 3), (1, 3)])
    assert result == stim.Circuit("CX 1 3\nTICK")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("if (c) cx q[0], q[2];", "line 3: cx on qubits [0, 2]"),
        ("for int i in [0:0] { cx q[i], q[i + 2]; }", "line 3: cx on qubits [0, 1, 2]"),
        ("ccx q[0], q[1], q[2];", "ccx on qubits [0, 1, 2]"),
        ("def f(qubit a, qubit b) { cx a, b; } c = f(q[0], q[2]);", "subroutine 'f'"),
        ("#pragma braket unitary([[1, 0], [0, 1]]) q[0], q[2]\n", "line 3: the pragma"),
        ("qubit[3 / 2] r;", "register r"),
    ],
)
def test_what_openqasm_keeps_off_the_map_is_named(cli, body, cause):
    Path("in").write_text(f'include "stdgates.inc";\nqubit[3] q; bit c;\n{body}')
    outcome = cli("shorten in --coupling-map line -o out")
    assert outcome.is_one_line_error(cause) and "transpile" in outcome.err
    assert not Path("out").exists()


@pytest.mark.parametrize("extra", ["measure", "break", "stretch"])
def test_a_devices_circuit_keeps_its_gates_beside_other_instructions(extra):
    plain = kd.random_cliffords(4, 1, seed=1)[0].circuit("can").to_qiskit()
    given = QuantumCircuit(4, 1).compose(
        transpile(plain, basis_gates=["rz", "sx", "x", "cz"], optimization_level=0)
    )
    if extra == "measure":
        given.append(MidCircuitMeasure(), [0], [0])
    elif extra == "stretch":
        given.delay(expr.mul(given.add_stretch("wait"), 2), 0)
    else:
        with given.for_loop(range(3)):
            given.cz(0, 1)
            given.break_loop()
    result = kd.shorten_program(given, keep_barriers=True)
    assert {name for name, _ in flat(result)} <= {name for name, _ in flat(given)} | {"x"}
    assert len(result) < len(given) and result.data[-1].name == given.data[-1].name


def test_a_conditional_gate_is_routed_or_named_by_its_qubits_outside():
    given = QuantumCircuit(5, 1)
    with given.if_test((0, 1)):
        given.cx(2, 4)
        given.h(3)
    routed = kd.shorten_program(given, coupling_map="line")
    assert all(abs(at[0] - at[-1]) <= 1 for _, at in flat(routed))
    with given.if_test((0, 1)):
        given.cx(1, 4)
    with pytest.raises(ValueError, match=re.escape("cx on qubits [1, 4]")):
        kd.shorten_program(given, coupling_map="line")


def test_an_unconstrained_device_is_no_map():
    given = stim.Circuit("CX 0 5")
    assert kd.shorten_program(given, coupling_map=cirq.UNCONSTRAINED_DEVICE) == given


def test_start_times_stay_only_with_their_instructions():
    backend, given = fake_provider.FakeManilaV2(), QuantumCircuit(2)
    for _ in range(3):
        given.cx(0, 1)
    timed = transpile(given, backend, optimization_level=0, scheduling_method="alap")
    with pytest.raises(AttributeError, match="not scheduled"):
        kd.shorten_program(timed, keep_barriers=False).op_start_times  # noqa: B018
