"""Benchmarking data whose true error rate is known. The tests and the benches share these."""

import functools
import warnings

import kerdock as kd
import numpy as np
from kerdock import rb


def lab_data(rng, m, left, bias, sequences=10, shots=400, count=5):
    """Binomial data with this share of the decay `left` at the end and B off by `bias`, and α."""
    lengths = np.repeat(np.unique(np.geomspace(2, 1000, count).round().astype(int)), sequences)
    alpha, floor = left ** (1 / 1000), 2.0**-m + bias
    successes = rng.binomial(shots, floor + (0.985 - floor) * alpha**lengths)
    return rb.Results.from_arrays(lengths, successes, shots, num_qubits=m), alpha


@functools.cache
def _unitaries(m):
    return kd.KerdockDesign(m).elements(paulis=True).to_unitary()


def coherent_survival(rng, m, angle, length, sequences, gate_angle=None):
    """Dense sequences, with a Z rotation on qubit 0 after each element and each interleaved
    gate."""
    turn = angle + (gate_angle or 0)
    error = np.exp(-0.5j * turn * (-1) ** np.arange(2**m))[:, None]
    ideal = noisy = np.eye(2**m, dtype=complex)[None]
    for choice in rng.integers(len(_unitaries(m)), size=(length, sequences)):
        ideal, noisy = _unitaries(m)[choice] @ ideal, error * (_unitaries(m)[choice] @ noisy)
    return abs((ideal[:, :, 0].conj() * noisy[:, :, 0]).sum(axis=1)) ** 2


def coherent_data(rng, m, sequences, angle=0.1, lengths=(1, 10, 25, 50, 100), shots=1000):
    survival = np.concatenate([coherent_survival(rng, m, angle, n, sequences) for n in lengths])
    successes = rng.binomial(shots, 0.99 * survival + 0.01 / 2**m)
    results = rb.Results.from_arrays(np.repeat(lengths, sequences), successes, shots, num_qubits=m)
    return results, (4**m * np.cos(angle / 2) ** 2 - 1) / (4**m - 1)


def trial(make, runs, **options):
    """Each run's error in standard errors, and its fit. A refusal counts as a miss."""
    rng, scores, fits = np.random.default_rng(1), [], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(runs):
            results, alpha = make(rng)
            try:
                fits.append(rb.fit(results, **options))
                scores.append((fits[-1].alpha - alpha) / fits[-1].alpha_stderr)
            except ValueError:
                scores.append(np.inf)
    return np.array(scores), fits


def summed_data(rng, rates=(0.024,), growth=0.0, count=11, spread=0.002):
    """A row for each length, whose sequences scatter it far more than its shots do, and α.

    With a `growth` of 1 that scatter is in proportion to what has decayed, and with 0 it is even.
    """
    lengths = np.unique(np.geomspace(1, 120, count).round().astype(int))
    left = np.mean([np.exp(-rate * lengths) for rate in rates], axis=0)
    survival = (
        0.5 + 0.46 * left + spread * rng.normal(size=len(left)) * (1.5 - 1.5 * left) ** growth
    )
    successes = rng.binomial(800_000, survival)
    return rb.Results.from_arrays(lengths, successes, 800_000, num_qubits=1), np.exp(-rates[0])
