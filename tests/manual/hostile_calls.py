"""Calls every public function with each argument wrong in turn. It runs as its own process."""

import faulthandler
import inspect
import itertools
import sys
import warnings

import kerdock as kd
import numpy as np
from kerdock import rb

HOSTILE = [
    *(None, True, -1, 0, 4097 * 10**9, 2**63, 2**64, -(10**30), 10**5000, 1.5, float("nan"), 1j),
    *("", "text", "\0", b"bytes", object(), [], [[]], [None], ["?"], [10**30], [[1], [1, 0]], {}),
    *(np.zeros((0, 0)), np.zeros((2, 2, 2)), np.array(3), np.array([["a"]]), range(10**30)),
    kd.Clifford.identity(7),
    kd.KerdockDesign(200).elements(),
]
CLEAR_ERRORS = (TypeError, ValueError, IndexError, OSError)


def valid_calls():
    design, clifford, field = kd.KerdockDesign(2), kd.Clifford.identity(2), kd.Field(4)
    batch, classical, bases = design.sample(2, seed=1), kd.KerdockCode(2), kd.KerdockMUBs(2)
    element, code, graph = batch[0], kd.StabilizerCode.named("4-2-2"), kd.PauliGraph(2)
    circuit, sweep, word = element.circuit(), kd.sweep([2]), [0] * 4
    experiment = rb.Experiment(design, [1, 2, 3], num_sequences=1, seed=1)
    sequence, results = experiment.sequences[0], rb.simulate(experiment, rb.Noise(), shots=5)
    counts = [{"00": 1}] * 3
    tomography = kd.Tomography(2)
    estimate = tomography.estimate(np.ones((5, 4)), bit_order="stim")
    with open("code.txt", "w") as file:
        file.write("1111\n")
    return [
        (kd.Field, 4), (field.mul, 1, 2), (field.inv, 1), (field.pow, 2, 3), (field.sqrt, 1),
        (field.trace, 1), (field.mul_matrix, 1), (kd.Pauli, "X"), (kd.Pauli("X").commutes, "Z"),
        (kd.Clifford.identity, 1), (kd.Clifford.from_symplectic, np.eye(2)),
        (kd.Clifford.from_stim, clifford.to_stim()),
        (kd.Clifford.from_qiskit, clifford.to_qiskit()),
        (kd.Clifford.from_conjugated_generators, ["X"], ["Z"]), (clifford.then, clifford),
        (clifford.__call__, "XX"), (clifford.circuit, "search"), (clifford.to_numpy,),
        (clifford.to_unitary,), (kd.random_cliffords, 2, 1), (kd.KerdockDesign, 2),
        (design.element, 1, 0, 0, 1), (design.sample, 1), (design.elements,),
        (element.then, element), (element.circuit, "search"), (element.map_basis, 0),
        (batch.__getitem__, 0), (batch.__contains__, element), (batch.to_numpy,), (batch.circuits,),
        (batch.save, "batch.npz"), (kd.load, "batch.npz"), (kd.Circuit, 1), (circuit.to_qasm,),
        (kd.PauliGraph, 2), (graph.edge_type, "XX", "ZZ"), (kd.check_design, [clifford]),
        (kd.frame_potential, design), (kd.paper_complexity, 2), (kd.sweep, [5]),
        (sweep.to_csv, "sweep.csv"), (sweep.to_json, "sweep.json"), (sweep.plot, "sweep.png"),
        (kd.KerdockCode, 2), (kd.DelsarteGoethalsCode, 3, 1), (classical.matrix, 1),
        (classical.codeword, 1, 1, 1), (classical.codewords,), (classical.state, 1, 1),
        (classical.decode, word), (classical.__contains__, word), (classical.rank_distribution,),
        (classical.weight_distribution,), (kd.gray_map, word), (kd.inverse_gray_map, word),
        (kd.lee_weight, word), (kd.KerdockMUBs, 2), (bases.__getitem__, 0), (bases.index_of, "XX"),
        (bases.group, ["XX"]), (bases[0].to_unitary,), (kd.StabilizerCode, ["ZZ"], ["XX"], ["ZI"]),
        (kd.StabilizerCode.css, [[1, 1]], [[1, 1]]), (kd.StabilizerCode.named, "shor"),
        (kd.StabilizerCode.read, "code.txt"), (code.solutions, element), (code.lift, element),
        (code.lift_all, batch), (rb.Experiment, design, [1]), (experiment.save, "run"),
        (rb.Experiment.load, "run"), (sequence.to_stim,), (sequence.to_qasm,), (rb.Noise,),
        (rb.simulate, experiment, rb.Noise()), (rb.Results.from_counts, experiment, counts, "stim"),
        (results.save, "results.json"), (rb.Results.read, "results.json"), (rb.fit, results),
        (rb.fit(results).plot, "fit.png"), (kd.set_num_threads, 1), (kd.shorten, circuit),
        (rb.Results.from_arrays, [1], [1], 1, 1), (experiment.to_qiskit,),
        (rb.Simultaneous, design, [1], [[0, 1]]), (rb.disjoint_pairs, [(0, 1)]),
        (rb.fit_each, results), (rb.Results.concatenate, [results]),
        (rb.Results, 1, True, ()), (kd.twirl, [np.eye(4)], design), (batch.conjugate, "XX"),
        (batch.to_unitary,), (element.to_unitary,), (circuit.to_unitary,), (circuit.then, circuit),
        (kd.CliffordGroup, 2), (kd.CliffordGroup(2).sample, 1),
        (kd.prepare, ["XX", "ZZ"]), (kd.diagonalize, ["XX"]), (batch.state_circuits,),
        (code.encoder,), (kd.Tomography, 2), (tomography.estimate, [{"00": 1}] * 5, "stim"),
        (tomography.to_qiskit, circuit), (tomography.to_stim, circuit),
        (tomography.to_cirq, circuit),
        (tomography.save, "bases.json"), (kd.Tomography.load, "bases.json"),
        (estimate.expectation, "XX"), (estimate.fidelity, [1, 0, 0, 0]), (estimate.density_matrix,),
        (estimate.plot, "state.png"), (kd.shorten_program, circuit.to_stim()),
        (kd.shorten_program, circuit.to_qiskit()), (clifford.apply, word), (element.apply, word),
        (batch.apply, word), (clifford.to_state_vector,), (element.to_state_vector,),
        (batch.to_state_vector,), (kd.RealKerdockMUBs, 4),
        (kd.RealKerdockMUBs(4).inner_products, word), (kd.RealKerdockMUBs(4).__getitem__, 0),
    ]  # fmt: skip


def cap_memory():
    import resource

    with open("/proc/self/statm") as statm:
        cap = int(statm.read().split()[0]) * resource.getpagesize() + 2**30
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))


def main():
    calls = valid_calls()
    warnings.simplefilter("error")
    # A doubtful fit says so.
    warnings.simplefilter("ignore", UserWarning)
    if sys.platform == "linux":
        cap_memory()
    made = 0
    for function, *arguments in calls:
        names = inspect.signature(function).parameters
        valid = dict(zip(names, arguments, strict=False))
        function(**valid)
        for name, (index, value) in itertools.product(names, enumerate(HOSTILE)):
            faulthandler.dump_traceback_later(120, exit=True)
            made += 1
            try:
                function(**valid | {name: value})
            except CLEAR_ERRORS:
                pass
            except BaseException as error:
                print(function.__qualname__, name, index, type(error).__name__, str(error)[:100])
    print(made, "calls")


if __name__ == "__main__":
    main()
