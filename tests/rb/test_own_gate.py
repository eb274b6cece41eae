"""The interleaved gate reaches each export as the user wrote it."""

import pickle

import cirq
import kerdock as kd
import numpy as np
import pytest
import stim
from kerdock import rb
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Delay
from qiskit.circuit import library as gates
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import CouplingMap


def interleaving(gate, m=2, **options):
    return rb.Experiment(
        kd.KerdockDesign(m), [2], num_sequences=1, seed=1, interleave=gate, **options
    )


def gate_block(circuit):
    """The instructions between the first barrier and the second."""
    first, second = [i for i, gate in enumerate(circuit.data) if gate.name == "barrier"][:2]
    return circuit.data[first + 1 : second]


def assert_gives(circuit, expected):
    state = Statevector(circuit.remove_final_measurements(inplace=False))
    assert state.probabilities_dict()[expected[::-1]] == pytest.approx(1)


def named(name):
    circuit = QuantumCircuit(2, name=name)
    circuit.t([0, 0])
    circuit.cx(1, 0)
    return circuit.to_gate()


QISKIT_GATES = [
    *(
        gates.ECRGate(),
        gates.iSwapGate(),
        gates.CZGate(label="mine"),
        gates.SwapGate(),
        gates.DCXGate(),
    ),
    *(
        gates.RZGate(np.pi / 2),
        gates.SXGate(),
        gates.SXdgGate(),
        gates.IGate(),
        gates.PhaseGate(np.pi),
    ),
    *(kind(np.pi / 2) for kind in (gates.RZZGate, gates.RXXGate, gates.RYYGate, gates.RZXGate)),
    *(gates.RGate(np.pi / 2, np.pi / 2), gates.UGate(np.pi / 2, 0, np.pi), named("x q[0]; // é")),
]


@pytest.mark.parametrize("gate", QISKIT_GATES, ids=lambda gate: gate.name)
def test_a_qiskit_gate_is_one_operation_in_every_export(gate, tmp_path):
    made = interleaving(gate, gate.num_qubits)
    made.save(tmp_path)
    experiment = rb.Experiment.load(tmp_path)
    assert experiment == made == pickle.loads(pickle.dumps(made))
    sequence = experiment.sequences[1]
    (kept,) = gate_block(sequence.to_qiskit())
    assert (kept.name, kept.params, kept.label) == (gate.name, gate.params, gate.label)
    texts = sequence.to_qasm(2), sequence.to_qasm(3)
    for circuit in (
        sequence.to_qiskit(),
        qasm2.loads(texts[0], strict=True),
        QuantumCircuit.from_qasm_str(texts[0]),
        qasm3.loads(texts[1]),
    ):
        (kept,) = gate_block(circuit)
        assert Operator(kept.operation).equiv(Operator(gate))
        assert_gives(circuit, sequence.expected)
    bits = [bit == "1" for bit in sequence.expected]
    assert (sequence.to_stim().compile_sampler().sample(5) == bits).all()
    assert (cirq.Simulator().run(sequence.to_cirq(), repetitions=5).measurements["c"] == bits).all()
    # Whatever its spelling, it has the noise of one gate.
    bare = stim.Circuit(str(sequence.to_stim(rb.Noise(0.1, 0.2))).split("TICK")[1])
    assert [step.name for step in bare if "DEPOL" in step.name] == [f"DEPOLARIZE{gate.num_qubits}"]


STIM_GATES = [
    name for name, data in stim.gate_data().items() if data.is_unitary and "SPP" not in name
]


@pytest.mark.parametrize("line", [*(f"{name} 1 0" for name in STIM_GATES), "SPP X1*!Y0"])
def test_a_stim_gate_is_one_operation_in_every_export(line):
    gate = stim.Circuit(line)
    sequence, count = interleaving(gate).sequences[1], len(gate[0].target_groups())
    assert stim.Circuit(str(sequence.to_stim()).split("TICK")[1]) == gate
    for circuit in sequence.to_qiskit(), qasm2.loads(sequence.to_qasm(), strict=True):
        assert len(gate_block(circuit)) == count
        assert_gives(circuit, sequence.expected)


def test_sx_keeps_its_name_in_qasm_2():
    text = interleaving(gates.SXGate(), 1).sequences[1].to_qasm()
    assert [gate.name for gate in gate_block(qasm2.loads(text))] == ["sx"]


def test_a_delay_is_kept_where_it_can_be_spelled(tmp_path):
    experiment = interleaving(Delay(160), 1)
    sequence = experiment.sequences[1]
    assert gate_block(sequence.to_qiskit())[0].operation == Delay(160)
    assert gate_block(qasm3.loads(sequence.to_qasm(3)))[0].operation == Delay(160)
    assert "WaitGate" in repr(interleaving(Delay(2, "us"), 1).sequences[1].to_cirq())
    for export in (
        sequence.to_qasm,
        sequence.to_cirq,
        lambda: experiment.save(tmp_path / "run", format="qasm2"),
    ):
        with pytest.raises(ValueError, match="cannot spell the interleaved delay"):
            export()
    assert not list(tmp_path.iterdir())


def test_barriers_keep_three_cz_three():
    gate = QuantumCircuit(2)
    for _ in range(3):
        gate.cz(0, 1)
        gate.barrier()
    sequence = interleaving(gate).sequences[1]
    for circuit in sequence.to_qiskit(), qasm2.loads(sequence.to_qasm()):
        compiled = transpile(circuit, basis_gates=["cz", "rz", "sx"], optimization_level=3)
        assert compiled.count_ops()["cz"] == sum(block.cx_count for block in sequence.blocks)
    assert sequence.blocks[1].cx_count == 3
    code = kd.StabilizerCode.named("4-2-2")
    once = interleaving(gates.CZGate(), code=code).sequences[1].blocks[2]
    assert interleaving(gate, code=code).sequences[1].blocks[2].cx_count == 3 * once.cx_count


def test_cirq_has_each_block_in_moments_of_its_own():
    sequence = interleaving(gates.CZGate()).sequences[1]
    circuit, first = sequence.to_cirq(), len(sequence.blocks[0].to_cirq())
    assert circuit[first] == cirq.Moment(cirq.CZ(*cirq.LineQubit.range(2)))
    assert cirq.is_measurement(circuit[-1])


def conditional():
    circuit = QuantumCircuit(2, 1)
    with circuit.if_test((0, 1)):
        circuit.x(0)
    return circuit


def transpiled():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    return transpile(circuit, coupling_map=CouplingMap.from_line(2), initial_layout=[1, 0])


@pytest.mark.parametrize(
    ("gate", "cause"),
    [
        (gates.CSGate(), "not a Clifford"),
        (conditional(), "condition"),
        (transpiled(), "layout"),
        (stim.Circuit("CZ"), "names no qubits"),
        (stim.Circuit("REPEAT 1000000000 {\nCZ 0 1\n}"), "too long"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(gate, cause):
    with pytest.raises(ValueError, match=cause):
        interleaving(gate)


def test_the_commands_gate(cli):
    line = "rb generate -m 2 -n 1 -o run --interleave"
    assert cli(f"{line} CZ").is_one_line_error("CZ 0 1")
    assert cli(f"{line} ''").is_one_line_error("no gate")
    assert cli(f"{line} absent.stim").is_one_line_error("absent.stim")
    assert cli(f"{line} 'QUBIT_COORDS(0.5,1) 0; CZ 0 1'").status == 0


def test_on_a_code_the_user_says_which_qubits_are_meant():
    code, swap = kd.StabilizerCode.named("4-2-2"), stim.Circuit("SWAP 0 1")

    def block(gate, **options):
        sequence = interleaving(gate, code=code, **options).sequences[1]
        assert (
            sequence.to_stim().compile_sampler().sample(5) == list(map(int, sequence.expected))
        ).all()
        return sequence.blocks[2]

    assert list(block(swap, interleave_on="physical")) == [("SWAP", (0, 1))]
    assert list(block(stim.Circuit("SWAP 1 2"))) == [("SWAP", (1, 2))]
    logical = block(swap, interleave_on="logical")
    assert logical == code.lift(kd.Clifford.from_stim(swap))
    with pytest.raises(ValueError, match="interleave_on"):
        block(swap)
    with pytest.raises(ValueError, match="on 2 qubits"):
        block(stim.Circuit("SWAP 2 3"), interleave_on="logical")
