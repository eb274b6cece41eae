"""Runs an experiment on Stim."""

import functools
from collections import Counter

import numpy as np

from kerdock._support import bits as _bits
from kerdock._support.arguments import instance, integer
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, derived_seed, resolve_seed
from kerdock.rb._correction import Decoder, chosen_decoder, decoded_record
from kerdock.rb._counts import record_of_outcomes
from kerdock.rb._experiment import Experiment
from kerdock.rb._noise import Noise
from kerdock.rb._record import Record, merged
from kerdock.rb._results import Results
from kerdock.rb._sequence import Sequence

MAX_SHOTS = 10**9
# Stim cannot be interrupted, so it gets this many shots at a time.
_SHOTS_AT_ONCE = 1 << 14
_BITS_AT_ONCE = 1 << 26


def _counts(sequence: Sequence, noise: Noise, shots: int, seed: int) -> Counter[str]:
    sampler = sequence.to_stim(noise).compile_sampler(seed=seed)
    width = len(sequence.expected)
    counts: Counter[str] = Counter()
    for done in range(0, shots, _SHOTS_AT_ONCE):
        packed = sampler.sample(min(_SHOTS_AT_ONCE, shots - done), bit_packed=True)
        letters = np.ascontiguousarray(_bits.unpack(packed, width) + ord("0"))
        outcomes, times = np.unique(letters.view(f"S{width}"), return_counts=True)
        counts.update(dict(zip(outcomes.astype(str).tolist(), times.tolist(), strict=True)))
    return counts


def _decoded(sequence: Sequence, noise: Noise, shots: int, seed: int, decoder: Decoder) -> Record:
    circuit = sequence.to_stim(noise)
    sampler = circuit.compile_sampler(seed=seed)
    at_once = max(1, min(_SHOTS_AT_ONCE, _BITS_AT_ONCE // circuit.num_measurements))
    samples = (sampler.sample(min(at_once, shots - done)) for done in range(0, shots, at_once))
    parts = (
        decoded_record(sequence, sample.view(np.uint8), np.ones(len(sample), np.int64), decoder)
        for sample in samples
    )
    return functools.reduce(merged, parts)


def simulate(
    experiment: Experiment,
    noise: Noise,
    *,
    shots: int = 1000,
    seed: Seed = None,
    decoder: Decoder | None = None,
    progress: bool = False,
) -> Results:
    """Runs an experiment on Stim.

    A seed repeats its results with the same version of Stim on the same kind of processor.

    Parameters
    ----------
    experiment : Experiment
        The sequences to run.
    noise : Noise
        The noise under which they run.
    shots : int, default 1000
        The number of shots for each sequence.
    seed : int or numpy.random.Generator, optional
        What fixes the random choices. By default they come from fresh entropy.
    decoder : callable, optional
        With syndrome rounds, a function from syndromes of shape (shots, r) to corrections
        ``[X | Z]`` of shape (shots, 2n). The default is a table of least weight.
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    Results
        The successes and shots of each sequence.

    Raises
    ------
    ValueError
        If the code is too large for the table of corrections and there is no decoder.
    ImportError
        If the extra that this needs is not installed.
    """
    sequences, code = instance("experiment", experiment, Experiment).sequences, experiment.code
    noise, shots = instance("noise", noise, Noise), integer("shots", shots, 1, MAX_SHOTS)
    decoder = chosen_decoder(decoder, sequences[0])
    seed, records, done = resolve_seed(seed), [], 0
    with progress_bar(
        progress, sum(len(sequence.blocks) for sequence in sequences), "simulate"
    ) as report:
        for sequence in sequences:
            run = (sequence, noise, shots, derived_seed(f"simulate/{sequence.id}", seed))
            if decoder is None:
                records.append(
                    record_of_outcomes(sequence, _counts(*run), code.k if code else None)
                )
            else:
                records.append(_decoded(*run, decoder))
            done += len(sequence.blocks)
            if report:
                report(done)
    # Here a SWAP has the noise of one gate.
    return Results(experiment.design.m, True, tuple(records), experiment._gates_per_element(1))
