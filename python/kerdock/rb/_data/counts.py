"""From what a device returned to records."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from kerdock._interop.device import Edge
from kerdock._interop.shots import BIT_ORDERS, Expected, Outcomes, read_shots
from kerdock.rb._data.correction import Decoder, chosen_decoder
from kerdock.rb._data.record import Record
from kerdock.rb._data.tally import matching_shots, tally
from kerdock.rb._simultaneous import AnyExperiment, experiments_of


def _check_bit_order(matches: list[tuple[int, int]], bit_order: str | None) -> None:
    """For each sequence, the shots with the expected outcome and those with its reverse."""
    right, mirrored = (sum(pair[side] for pair in matches) for side in (0, 1))
    gain = mirrored - right
    # Where most sequences have decayed, the gain is a small share, but it shows in each of them.
    is_steady = gain > 4 * math.hypot(*(b - a for a, b in matches))
    if gain > 5 * math.sqrt(mirrored + right) and (mirrored >= 1.5 * right or is_steady):
        other = BIT_ORDERS[bit_order == "qiskit"]
        raise ValueError(
            f"the reversed outcomes match far better ({mirrored} shots against {right}), so the "
            f'bit order is wrong: pass counts with bit_order="{other}" (--bit-order {other})'
        )


def records_of_counts(
    experiment: AnyExperiment, counts: object, bit_order: str | None, decoder: Decoder | None
) -> tuple[list[list[Record]], list[Edge]]:
    """The records of each sequence, and the pairs that ran in iSWAP gates."""
    groups, sequences = experiments_of(experiment), experiment.sequences
    decoder, iswaps = chosen_decoder(decoder, sequences[0]), {p for g in groups for p in g._iswaps}
    finals, digest = {s.id: s.expected for s in sequences}, functools.cache(experiment._digest)

    def name_of(marks: Mapping[str, Any]) -> str | None:
        if (name := marks.get("kerdock_sequence")) is None:
            return None
        if finals.get(name) != marks.get("kerdock_expected"):
            raise ValueError(f"the result is of another experiment: its sequence {name} differs")
        if marks.get("kerdock_experiment", digest()) != digest():
            raise ValueError("the result is of another experiment: its qubits or settings differ")
        iswaps.update((a, b) for a, b in marks.get("kerdock_iswaps", ()))
        return str(name)

    outcomes = ["0" * s._layout.round_bits + s.expected for s in sequences]
    expected = Expected(("sequence", "sequences"), list(finals), list(map(len, outcomes)), name_of)
    records, matches = [], []
    for index, runs in enumerate(read_shots(counts, expected, bit_order)):
        (rows, weights), perfect = Outcomes.pooled(runs), outcomes[index]
        records.append(tally(groups, index, rows, weights, decoder))
        if perfect != perfect[::-1]:
            # A few outcomes of many groups are evidence enough.
            some, size = slice(None, None if len(groups) == 1 else 200), len(perfect) // len(groups)
            right, mirrored = (
                sum(matching_shots(rows[some], weights[some], outcome, size))
                for outcome in (perfect, perfect[::-1])
            )
            matches.append((right, mirrored))
    _check_bit_order(matches, bit_order)
    return records, sorted(iswaps)
