"""From a device's count dictionaries to records."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from kerdock._interop.counts import BIT_ORDERS, outcome_rows
from kerdock._support.arguments import listed, show
from kerdock.rb._data.correction import Decoder, chosen_decoder
from kerdock.rb._data.record import Record
from kerdock.rb._data.tally import tally
from kerdock.rb._experiment import Experiment


def _some(names: list[Any]) -> str:
    return ", ".join(map(show, names[:5])) + (f" and {len(names) - 5} more" if names[5:] else "")


def _in_order(experiment: Experiment, counts: object) -> list[Any]:
    ids = [sequence.id for sequence in experiment.sequences]
    if not isinstance(counts, Mapping):
        ordered = listed("counts", counts, "dictionaries")
        if len(ordered) > len(ids):
            raise ValueError(
                f"got counts for {len(ordered)} sequences, and the experiment has {len(ids)}"
            )
        counts = dict(zip(ids, ordered, strict=False))
    if missing := [name for name in ids if name not in counts]:
        raise ValueError(
            f"counts are missing for {len(missing)} of {len(ids)} sequences: {_some(missing)}"
        )
    if unknown := sorted(counts.keys() - set(ids), key=str):
        raise ValueError(f"the experiment has no sequences named {_some(unknown)}")
    return [counts[name] for name in ids]


def records_of_counts(
    experiment: Experiment, counts: object, bit_order: str, decoder: Decoder | None
) -> tuple[list[Record], list[str]]:
    """The records, and a warning if the other bit order would match far better."""
    records, matches, mirrored = [], 0, 0
    decoder = chosen_decoder(decoder, experiment.sequences[0])
    logical = experiment.code.k if experiment.code else None
    for sequence, given in zip(experiment.sequences, _in_order(experiment, counts), strict=True):
        perfect = "0" * sequence._layout.round_bits + sequence.expected
        try:
            rows, weights = outcome_rows(given, len(perfect), bit_order)
            records.append(tally(sequence, rows, weights, logical, decoder))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"sequence {sequence.id}: {error}") from None
        if perfect != perfect[::-1]:
            bits = np.array(list(perfect), np.uint8)
            matches += int(weights[(rows == bits).all(axis=1)].sum())
            mirrored += int(weights[(rows == bits[::-1]).all(axis=1)].sum())
    if mirrored < 1.5 * matches or mirrored - matches <= 5 * math.sqrt(mirrored + matches):
        return records, []
    (other,) = set(BIT_ORDERS) - {bit_order}
    return records, [
        f"The reversed keys match far better ({mirrored} shots against {matches}), so the bit "
        f'order is probably wrong: try bit_order="{other}" (--bit-order {other}).'
    ]
