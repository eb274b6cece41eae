"""Runs an experiment on Stim."""

import functools

import numpy as np

from kerdock._interop.stim.writer import sample
from kerdock._support.arguments import instance, integer
from kerdock._support.progress import progress_bar
from kerdock._support.seeds import Seed, derived_seed, resolve_seed
from kerdock.rb._data.correction import Decoder, chosen_decoder
from kerdock.rb._data.record import merged
from kerdock.rb._data.results import Results
from kerdock.rb._data.tally import tally
from kerdock.rb._parts.noise import Noise
from kerdock.rb._simultaneous import AnyExperiment, experiments_of

MAX_SHOTS = 10**9


def simulate(
    experiment: AnyExperiment,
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
    experiment : Experiment or Simultaneous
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
    groups, sequences = experiments_of(experiment), experiment.sequences
    noise, shots = instance("noise", noise, Noise), integer("shots", shots, 1, MAX_SHOTS)
    decoder = chosen_decoder(decoder, sequences[0])
    seed, records, done = resolve_seed(seed), [], 0
    with progress_bar(
        progress, sum(len(sequence.blocks) for sequence in sequences), "simulate"
    ) as report:
        for index, sequence in enumerate(sequences):
            stream = derived_seed(f"simulate/{sequence.id}", seed)
            parts = (
                tally(groups, index, rows, np.ones(len(rows), np.int64), decoder)
                for rows in sample(sequence.to_stim(noise), shots, stream)
            )
            records.append(functools.reduce(lambda a, b: list(map(merged, a, b)), parts))
            done += len(sequence.blocks)
            if report:
                report(done)
    # Here a SWAP has the noise of one gate.
    return Results._of(experiment, records, 1)
