"""From an experiment to an error rate on offline fake backends: one CZ, and one directed ECR."""

import functools
import itertools
import json
from pathlib import Path

import kerdock as kd
import pytest
import stim
from kerdock import rb
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import CZGate, ECRGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Clifford
from qiskit.transpiler import CouplingMap, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors
from qiskit_aer.primitives import SamplerV2
from qiskit_ibm_runtime import fake_provider


@functools.cache
def device(gate):
    if gate == "cx":
        return GenericBackendV2(8, coupling_map=CouplingMap.from_line(8, False), seed=1)
    return fake_provider.FakeTorino() if gate == "cz" else fake_provider.FakeSherbrooke()


def blocks_of(circuit, qubits):
    """The parts between barriers, on qubits 0 to m - 1."""
    for is_gate, group in itertools.groupby(circuit.data, lambda g: g.name != "barrier"):
        run, block = list(group), QuantumCircuit(len(qubits))
        if not is_gate:
            # An identity block leaves two barriers side by side.
            yield from [block] * (len(run) - 1)
        elif run[0].name != "measure":
            for gate in run:
                block.append(
                    gate.operation, [qubits.index(circuit.find_bit(q).index) for q in gate.qubits]
                )
            yield block


@pytest.mark.parametrize("qubits", [[3], [5, 3, 4], [2, 4, 1, 5, 3]], ids=len)
@pytest.mark.parametrize("gate", ["cz", "ecr", "cx"])
def test_each_block_is_its_element_in_the_backends_gates(gate, qubits):
    backend, group = device(gate), kd.CliffordGroup(len(qubits))
    experiment = rb.Experiment(
        group, [12], num_sequences=2, seed=1, coupling_map=backend, qubits=qubits
    )
    for sequence, circuit in zip(experiment.sequences, experiment.to_qiskit(backend), strict=True):
        for step in circuit.data:
            wires = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
            assert step.name == "barrier" or backend.target.instruction_supported(step.name, wires)
            assert (
                step.name != "measure" or wires[0] == qubits[circuit.find_bit(step.clbits[0]).index]
            )
        for ours, block in zip(sequence.blocks, blocks_of(circuit, qubits), strict=True):
            assert Clifford(block) == ours.clifford.to_qiskit()
            assert block.count_ops().get(gate, 0) == ours.cx_count


@pytest.mark.parametrize("gate", ["cz", "ecr", "cx"])
def test_a_two_qubit_element_takes_few_pulses(gate):
    experiment = rb.Experiment(kd.KerdockDesign(2), [1999], num_sequences=1, seed=1, qubits=[3, 4])
    counts = experiment.to_qiskit(device(gate))[0].count_ops()
    assert (counts["sx"] + counts["x"]) / 2000 < 4.07


@pytest.mark.parametrize(("name", "kind"), [("cz", CZGate), ("ecr", ECRGate)])
def test_a_known_error_of_the_native_gate_is_recovered(name, kind):
    backend = device(name)
    pair = next(pair for pair in backend.target[name] if pair[0] > pair[1])
    settings = {"coupling_map": backend, "qubits": pair, "num_sequences": 8, "seed": 1}
    experiment = rb.Experiment(
        kd.KerdockDesign(2), [1, 6, 15, 30], interleave=kind(label="probe"), **settings
    )
    noise = noise_of(backend, pair)
    # A labelled gate takes its label's error in place of the backend's.
    noise.add_all_qubit_quantum_error(depolarizing_error(0.04, 2), "probe")
    sampler = SamplerV2(seed=1, options={"backend_options": {"noise_model": noise}})
    result = sampler.run(experiment.to_qiskit(backend), shots=2000).result()
    fit = rb.fit(rb.Results.from_qiskit(experiment, result))
    assert fit.epc > 0.001
    assert abs(fit.interleaved.epc - 0.03) < 4 * fit.interleaved.epc_stderr < 0.01


def noise_of(backend, qubits):
    """The backend's noise on a few qubits, as a model of all of them takes long to build."""
    whole, noise = backend.target, NoiseModel()
    target = Target(num_qubits=whole.num_qubits, qubit_properties=whole.qubit_properties)
    for name in {"sx", "x", "cz", "ecr", "measure"} & set(whole.operation_names):
        kept = {wires: data for wires, data in whole[name].items() if set(wires) <= set(qubits)}
        target.add_instruction(whole.operation_from_name(name), kept)
    for name, wires, error in basic_device_gate_errors(target=target):
        noise.add_quantum_error(error, name, wires)
    for wires, error in basic_device_readout_errors(target=target):
        noise.add_readout_error(error, wires)
    return noise


def test_results_of_backend_run_in_any_order_and_in_several_jobs():
    experiment = rb.Experiment(
        kd.KerdockDesign(3), [1, 2, 3], num_sequences=2, seed=1, qubits=[4, 0, 2]
    )
    simulator = AerSimulator()
    circuits = experiment.to_qiskit(simulator)[::-1]
    jobs = [simulator.run(part, shots=10).result() for part in (circuits[:2], circuits[2:])]
    assert {row["successes"] for row in rb.Results.from_qiskit(experiment, jobs).rows} == {10}
    other = rb.Experiment(kd.KerdockDesign(3), [1, 2, 3], num_sequences=2, seed=2)
    with pytest.raises(ValueError, match="another experiment"):
        rb.Results.from_qiskit(other, jobs)
    with pytest.raises(ValueError, match="missing for 4"):
        rb.Results.from_qiskit(experiment, jobs[0])


def test_what_the_backend_cannot_run_is_named():
    backend, design = device("ecr"), kd.KerdockDesign(2)
    pair = next(iter(backend.target["ecr"]))
    for options, cause in [
        ({"qubits": [0, 50]}, "coupling_map=backend"),
        ({"qubits": [0, 50], "coupling_map": backend}, "disconnected.*0 and 50"),
        ({"qubits": [0, 500]}, "qubit 500 is out of range"),
        ({"qubits": [1, 1]}, "2 different qubits"),
        ({"qubits": pair[::-1], "interleave": ECRGate()}, "other direction"),
        ({"qubits": pair, "interleave": CZGate()}, "cannot run the interleaved cz.*its Clifford"),
    ]:
        with pytest.raises(ValueError, match=cause):
            rb.Experiment(design, [5], seed=1, **options).to_qiskit(backend)
    with pytest.raises(ValueError, match="not an edge"):
        rb.Experiment(
            kd.KerdockDesign(3), [1], coupling_map="line", interleave=stim.Circuit("CZ 0 2")
        )


def test_the_commands_files_keep_the_placement(cli):
    line = "rb generate --coupling-map grid:2x3 --qubits 5,1,4 -n 2 --lengths 1,2,4 --seed 1"
    assert cli(f"{line} --interleave 'CZ 0 2' --format qasm2 -o run").status == 0
    experiment = rb.Experiment.load("run")
    assert (experiment.qubits, experiment.coupling_map) == ((5, 1, 4), ((1, 4), (4, 5)))
    for entry in json.loads(Path("run/manifest.json").read_text())["sequences"]:
        circuit = qasm2.load(f"run/{entry['file']}")
        gates = [gate for gate in circuit.data if len(gate.qubits) == 2]
        assert {frozenset(circuit.find_bit(q).index for q in g.qubits) for g in gates} <= {
            frozenset({1, 4}),
            frozenset({4, 5}),
        }
        assert AerSimulator().run(circuit, shots=3).result().get_counts() == {
            entry["expected"][::-1]: 3
        }
    assert {row["successes"] for row in rb.simulate(experiment, rb.Noise(), shots=3).rows} == {3}
