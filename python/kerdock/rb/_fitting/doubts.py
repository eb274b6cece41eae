"""Judges a fitted curve: refuses a wrong number of qubits, and says why an error bar is wide."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from kerdock.rb._data.record import Record
from kerdock.rb._fitting.asymptote import POOR_READOUT, Asymptote, plausible_range
from kerdock.rb._fitting.decay import Decay, free_decay
from kerdock.rb._fitting.diagnosis import blind_readout

MIN_SEQUENCES = 5
# Doubt about B matters once it moves the rate by this share.
_LARGE_SHIFT = 0.2
# By how many standard errors a fitted B must leave the range that readout explains.
_SCORE = 3
# A B that was freed only for this test counts if at most this share of its decay is left.
_REACH = 0.6


def _side(decay: Decay, m: int, score: float = _SCORE) -> int:
    """-1 if a fitted B is too low for m qubits, 1 if it is too high, and otherwise 0."""
    least, most = plausible_range(m, decay.start)
    margin = score * decay.asymptote_doubt
    return (decay.asymptote > most + margin) - (decay.asymptote < least - margin)


def settles_high(decay: Decay, m: int) -> bool:
    return decay.asymptote_fitted and _side(decay, m) > 0


def check_qubits(decay: Decay | None, records: Sequence[Record], floor: Asymptote) -> None:
    """Refuses a lab's data that settle too low, or where those of fewer qubits would.

    `decay` is their usual fit, if they have one.
    """
    if not (m := floor.lab_qubits):
        return
    score = _SCORE
    if decay is None or not decay.asymptote_fitted:
        # Nothing in the lengths and the noise promised that this B would be known, so ask for more.
        score += 1
        is_summed = decay is not None and len(records) == len(decay.lengths)
        if decay and not decay.is_misfit and not is_summed:
            return
        decay = free_decay(records, floor)
        if decay is None or decay.alpha ** (decay.lengths[-1] - decay.lengths[0]) > _REACH:
            return
    likely = max(round(-math.log2(max(decay.asymptote, 1e-9))), 1)
    side, is_known = _side(decay, m, score), decay.asymptote_doubt < 2.0**-likely / 8
    if side < 0 or (side > 0 and likely < m and is_known and not _side(decay, likely, 1)):
        raise ValueError(
            f"the data settle at {decay.asymptote:.3g}, and not near 1/2^m = {2.0**-m:.3g}: is the "
            f"number of qubits really m = {m}? If it is, look for leakage, and give asymptote= "
            "(--asymptote) to fit them all the same"
        )


def asymptote_doubts(decay: Decay, m: int) -> Iterator[str]:
    matters = decay.alpha_shift > _LARGE_SHIFT * (1 - decay.alpha)
    is_poor = 1 - decay.start > POOR_READOUT * m * (1 if matters else 2)
    if blind := blind_readout(decay.start, decay.highest_start, m):
        yield blind
    elif settles_high(decay, m):
        yield (
            f"The data settle at {decay.asymptote:.3g}, well above 1/2^m = {2.0**-m:.3g}, so the "
            "error bar also covers the rates with that asymptote: look for leakage or drift."
        )
    elif decay.is_limited_by_asymptote and is_poor:
        yield (
            f"Survival starts at {decay.start:.3g}, so readout is poor, and doubt about the "
            "asymptote dominates the error bar: take longer sequences, or give asymptote= "
            "(--asymptote)."
        )


def curve_doubts(
    decay: Decay, records: Sequence[Record], name: str, is_experiment: bool
) -> Iterator[str]:
    if decay.least_alpha is not None:
        return
    if decay.is_misfit:
        advice = f" Check that survival settles at {decay.asymptote:.3g}."
        yield (
            f"The {name} data do not follow one exponential: the reduced chi2 is "
            f"{decay.reduced_chi2:.3g}, so the error bar also covers the rates that shorter "
            f"sequences give.{'' if decay.asymptote_fitted else advice}"
        )
    if 1 - decay.alpha < decay.alpha_stderr:
        yield f"The {name} data barely fix the rate: take longer sequences or more of them."
    repeats = sorted(Counter(record.length for record in records).values())
    typical = repeats[(len(repeats) - 1) // 2]
    # A lab's one row for each length is taken to be the sum of many sequences.
    if typical < MIN_SEQUENCES and (repeats[-1] > 1 or is_experiment):
        yield (
            f"The {name} data have only {typical} sequence{'s' * (typical > 1)} at a length, so "
            f"the error bar is widened for their unknown spread: take at least {MIN_SEQUENCES}."
        )
