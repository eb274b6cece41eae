"""Runs an experiment on Stim."""

from collections import Counter

import numpy as np

from kerdock._support import bits as _bits
from kerdock._support.arguments import instance, integer
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, derived_seed, resolve_seed
from kerdock.rb._counts import record_of_outcomes
from kerdock.rb._experiment import Experiment
from kerdock.rb._noise import Noise
from kerdock.rb._results import Results
from kerdock.rb._sequence import Sequence

MAX_SHOTS = 10**9
# Stim cannot be interrupted, so it gets this many shots at a time.
_SHOTS_AT_ONCE = 1 << 14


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


def simulate(
    experiment: Experiment,
    noise: Noise,
    *,
    shots: int = 1000,
    seed: Seed = None,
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
    progress : bool, default False
        Whether to show a progress bar on standard error.

    Returns
    -------
    Results
        The successes and shots of each sequence.

    Raises
    ------
    ImportError
        If the extra that this needs is not installed.
    """
    sequences, code = instance("experiment", experiment, Experiment).sequences, experiment.code
    noise, shots = instance("noise", noise, Noise), integer("shots", shots, 1, MAX_SHOTS)
    seed, records, done = resolve_seed(seed), [], 0
    with progress_bar(
        progress, sum(len(sequence.blocks) for sequence in sequences), "simulate"
    ) as report:
        for sequence in sequences:
            counts = _counts(sequence, noise, shots, derived_seed(f"simulate/{sequence.id}", seed))
            records.append(record_of_outcomes(sequence, counts, code.k if code else None))
            done += len(sequence.blocks)
            if report:
                report(done)
    # Here a SWAP has the noise of one gate.
    return Results(experiment.design.m, True, tuple(records), experiment._gates_per_element(1))
