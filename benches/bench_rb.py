"""Benchmarking sequences, for each element, against qiskit-experiments' StandardRB."""

import functools
import itertools

import kerdock as kd
import measure
import numpy as np
import peers
import pytest
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult
from qiskit_experiments.framework import ParallelExperiment
from qiskit_experiments.library import StandardRB
from qiskit_ibm_runtime.fake_provider import FakeTorino

LENGTHS = [1, 10, 20, 50, 100]


@functools.cache
def standard_rb_seconds(m):
    samples = 30 if m == 2 else 2
    # It caches the circuit of each Clifford, so a repeated seed would time that cache.
    seeds = itertools.count()

    def circuits():
        return StandardRB(range(m), LENGTHS, num_samples=samples, seed=next(seeds)).circuits()

    return measure.best_time(circuits, samples * sum(LENGTHS))


@pytest.mark.parametrize(
    ("method", "m", "samples", "target"),
    [
        ("layers", 5, 100, 100),
        ("layers", 16, 100, 100),
        ("auto", 2, 100, 10),
        ("auto", 5, 30, 10),
        ("auto", 16, 2, 1),
    ],
)
def bench_sequences(ours, table, method, m, samples, target):
    def generate():
        design = kd.KerdockDesign(m)
        return kd.rb.Experiment(design, LENGTHS, num_sequences=samples, seed=1, method=method)

    elements, peer = samples * sum(LENGTHS), standard_rb_seconds(m)
    measured, experiment = ours(generate, elements)
    assert len(experiment.sequences) == samples * len(LENGTHS)
    work = f'RB element, "{method}", m = {m}'
    table.speedup(work, measured, "StandardRB", peer, target)
    with measure.one_thread():
        exported = measure.best_time(
            lambda: [s.to_qiskit() for s in generate().sequences], elements
        )
    table.speedup(
        f"{work}, with `to_qiskit`",
        measure.Measurement(exported, exported),
        "StandardRB",
        peer,
        None,
    )


@pytest.mark.parametrize(("m", "ratio", "most"), [(2, 1, None), (3, 5, None), (5, 5, 15)])
def bench_on_a_backend(ours, table, m, ratio, most):
    backend, seeds, theirs = peers.noisy_line(m), itertools.count(), []
    samples = 10 if m == 2 else 1

    def generate():
        design = kd.KerdockDesign(m)
        experiment = kd.rb.Experiment(
            design, LENGTHS, num_sequences=10, seed=1, coupling_map=backend
        )
        return experiment.to_qiskit(backend)

    def standard():
        experiment = StandardRB(range(m), LENGTHS, backend, num_samples=samples, seed=next(seeds))
        theirs[:] = experiment._transpiled_circuits()

    def gates(circuits):
        blocks = (sum(LENGTHS) + len(LENGTHS)) * len(circuits) / len(LENGTHS)
        return sum(circuit.count_ops().get("cz", 0) for circuit in circuits) / blocks

    measured, circuits = ours(generate, 10 * sum(LENGTHS))
    assert len(circuits) == 10 * len(LENGTHS)
    work, seconds = (
        f"RB element on a line of {m}",
        measure.best_time(standard, samples * sum(LENGTHS)),
    )
    table.speedup(f"{work}: time", measured, "StandardRB", seconds, ratio)
    table.at_most(f"{work}: gates", gates(circuits), most, ("StandardRB", gates(theirs)))


def bench_syndrome_rounds(ours, table):
    code, noise = kd.StabilizerCode.named("steane"), kd.rb.Noise(per_element=0.01)
    experiment = kd.rb.Experiment(
        kd.KerdockDesign(1), [98], num_sequences=10, seed=1, code=code, syndromes=True
    )
    measured, results = ours(lambda: kd.rb.simulate(experiment, noise, seed=1), parallel=False)
    assert all(row["corrected_successes"] > 700 for row in results.rows)
    table.timed("simulate and decode 10^6 shot-rounds on the Steane code", measured, 60)


def bench_a_whole_chip(benchmark, table):
    backend, seeds = FakeTorino(), itertools.count()
    pairs = kd.rb.disjoint_pairs(backend)[0]

    def ours():
        options = {"qubits": pairs, "coupling_map": backend, "num_sequences": 3}
        return kd.rb.Simultaneous(kd.CliffordGroup(2), LENGTHS, **options).to_qiskit(backend)

    def theirs():
        parts = [StandardRB(p, LENGTHS, backend, num_samples=3, seed=next(seeds)) for p in pairs]
        return ParallelExperiment(parts, backend)._transpiled_circuits()

    assert len(benchmark.pedantic(ours)) == 3 * len(LENGTHS)
    own, peer = measure.in_turn((ours, 1), (theirs, 1))
    name = f"circuits for {len(pairs)} pairs"
    table.speedup(name, measure.Measurement(own, own), "`ParallelExperiment`", peer, 5)


@pytest.mark.parametrize("form", ["a sampler's result", "dictionaries"])
def bench_splitting_shots(ours, table, form):
    chip = kd.rb.Simultaneous(
        kd.KerdockDesign(2), LENGTHS, qubits=np.arange(130).reshape(-1, 2), num_sequences=20
    )
    bits = np.random.default_rng(1).integers(2, size=(100, 10_000, 130), dtype=bool)
    shots = list(map(BitArray.from_bool_array, bits))
    if form == "dictionaries":
        counts = [own.get_counts() for own in shots]
        work = functools.partial(kd.rb.Results.from_counts, chip, counts, bit_order="qiskit")
    else:
        result = PrimitiveResult([SamplerPubResult(DataBin(c=own)) for own in shots])
        work = functools.partial(kd.rb.Results.from_qiskit, chip, result)
    measured, results = ours(work, parallel=False)
    assert len(results.groups) == 65
    table.timed(f"split 10^6 shots of 130 bits, from {form}", measured, 120)
