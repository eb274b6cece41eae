"""Benchmarking sequences, for each element, against qiskit-experiments' StandardRB."""

import functools
import itertools

import kerdock as kd
import measure
import pytest
from qiskit_experiments.library import StandardRB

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
    exported = measure.best_time(lambda: [s.to_qiskit() for s in generate().sequences], elements)
    table.speedup(
        f"{work}, with `to_qiskit`", measure.Measurement(exported), "StandardRB", peer, None
    )
