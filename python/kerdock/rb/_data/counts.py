"""From a device's count dictionaries to records."""

import math
from collections.abc import Mapping
from typing import Any

from kerdock._interop.counts import BIT_ORDERS, outcome_rows, unwrapped
from kerdock._support.arguments import listed, show
from kerdock.rb._data.correction import Decoder, chosen_decoder
from kerdock.rb._data.record import Record
from kerdock.rb._data.tally import matching_shots, tally
from kerdock.rb._simultaneous import AnyExperiment, experiments_of


def _some(names: list[Any]) -> str:
    return ", ".join(map(show, names[:5])) + (f" and {len(names) - 5} more" if names[5:] else "")


def _in_order(experiment: AnyExperiment, counts: object) -> list[Any]:
    ids, counts = [sequence.id for sequence in experiment.sequences], unwrapped(counts)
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
    experiment: AnyExperiment, counts: object, bit_order: str, decoder: Decoder | None
) -> tuple[list[list[Record]], list[str]]:
    """The records of each sequence, and a warning if the other bit order would match far better."""
    records, matches, mirrored, groups = [], 0, 0, experiments_of(experiment)
    decoder = chosen_decoder(decoder, experiment.sequences[0])
    for index, given in enumerate(_in_order(experiment, counts)):
        sequence = experiment.sequences[index]
        perfect = "0" * sequence._layout.round_bits + sequence.expected
        try:
            rows, weights = outcome_rows(given, len(perfect), bit_order)
            records.append(tally(groups, index, rows, weights, decoder))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"sequence {sequence.id}: {error}") from None
        if perfect != perfect[::-1]:
            # A few outcomes of many groups are evidence enough.
            some, size = slice(None, None if len(groups) == 1 else 200), len(perfect) // len(groups)
            matches += sum(matching_shots(rows[some], weights[some], perfect, size))
            mirrored += sum(matching_shots(rows[some], weights[some], perfect[::-1], size))
    if mirrored < 1.5 * matches or mirrored - matches <= 5 * math.sqrt(mirrored + matches):
        return records, []
    (other,) = set(BIT_ORDERS) - {bit_order}
    return records, [
        f"The reversed keys match far better ({mirrored} shots against {matches}), so the bit "
        f'order is probably wrong: try bit_order="{other}" (--bit-order {other}).'
    ]
