"""From a device's count dictionaries to records."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock._support.arguments import Bits, integer, listed, show, whole_number, wrong_type
from kerdock.rb._data.correction import Decoder, chosen_decoder
from kerdock.rb._data.record import MAX_COUNT, Record
from kerdock.rb._data.tally import tally
from kerdock.rb._experiment import Experiment

BIT_ORDERS = ("qiskit", "stim")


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


def _outcome(key: object, width: int, bit_order: str) -> str:
    """A key of a count dictionary as bits, qubit 0 first."""
    if not isinstance(key, str):
        raise wrong_type("an outcome", "a bit string", key)
    if bit_order == "qiskit" and re.fullmatch(r"0x[0-9a-fA-F]+", key):
        key = f"{int(key, 16):0{width}b}"
    bits = key.replace(" ", "")
    if bits.strip("01"):
        raise ValueError(f"the outcome {show(key)} is not a bit string")
    if len(bits) != width:
        raise ValueError(
            f"the outcome {show(key)} has the wrong bit length: {len(bits)}, not {width}"
        )
    return bits[::-1] if bit_order == "qiskit" else bits


def _outcomes(counts: object, width: int, bit_order: str) -> Counter[str]:
    if not isinstance(counts, Mapping):
        raise wrong_type("its counts", "a dictionary", counts)
    outcomes: Counter[str] = Counter()
    for key, count in counts.items():
        outcomes[_outcome(key, width, bit_order)] += whole_number("a count", count)
    return outcomes


def _as_rows(outcomes: Counter[str]) -> tuple[Bits, NDArray[np.int64]]:
    """The outcomes that occurred, and how often."""
    integer("shots", outcomes.total(), 1, MAX_COUNT)
    seen = +outcomes
    rows = np.frombuffer("".join(seen).encode(), np.uint8).reshape(len(seen), -1) - ord("0")
    return rows, np.array(list(seen.values()), np.int64)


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
            outcomes = _outcomes(given, len(perfect), bit_order)
            records.append(tally(sequence, *_as_rows(outcomes), logical, decoder))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"sequence {sequence.id}: {error}") from None
        if perfect != perfect[::-1]:
            matches += outcomes[perfect]
            mirrored += outcomes[perfect[::-1]]
    if mirrored < 1.5 * matches or mirrored - matches <= 5 * math.sqrt(mirrored + matches):
        return records, []
    (other,) = set(BIT_ORDERS) - {bit_order}
    return records, [
        f"The reversed keys match far better ({mirrored} shots against {matches}), so the bit "
        f'order is probably wrong: try bit_order="{other}" (--bit-order {other}).'
    ]
