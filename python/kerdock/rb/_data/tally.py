"""From the shots of one sequence to its record."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._support.arguments import Bits
from kerdock.rb._data.correction import Decoder, final_flips
from kerdock.rb._data.record import Record
from kerdock.rb._experiment import Experiment
from kerdock.rb._sequence import Sequence


def _counted(rows: Bits, weights: NDArray[np.int64]) -> tuple[tuple[str, int], ...]:
    """Each different row as text, in order, with the sum of its weights."""
    if not rows.shape[1]:
        return (("", int(weights.sum())),)
    letters = np.ascontiguousarray(rows + ord("0")).view(f"S{rows.shape[1]}").ravel()
    seen, places = np.unique(letters, return_inverse=True)
    times = np.zeros(len(seen), np.int64)
    np.add.at(times, places, weights)
    return tuple(zip(seen.astype(str).tolist(), times.tolist(), strict=True))


def matching_shots(shots: Bits, weights: NDArray[np.int64], expected: str, size: int) -> list[int]:
    """For each group of this many bits."""
    bits = bytes(map(int, expected))
    return _core.matching_shots(np.ascontiguousarray(shots).ravel(), weights, bits, size)


def _on_code(
    sequence: Sequence,
    shots: Bits,
    weights: NDArray[np.int64],
    logical: int,
    decoder: Decoder | None,
) -> Record:
    """Each row of `shots` has the rounds in order and then the final bits, and has a weight.

    The final bits after the `logical` ones are a syndrome.
    """

    def total(chosen: Any) -> int:
        return int(weights[chosen].sum())

    rounds, final = np.hsplit(shots, [sequence._layout.round_bits])
    wrong = (final ^ np.array(list(sequence.expected), np.uint8))[:, :logical]
    is_right = ~wrong.any(axis=1)
    record = Record(
        sequence.id, sequence.length, sequence.interleaved, total(is_right), int(weights.sum())
    )
    syndromes = final[:, logical:]
    is_clean = ~(syndromes if decoder is None else rounds).any(axis=1)
    record = dataclasses.replace(
        record, clean_successes=total(is_right & is_clean), syndromes=_counted(syndromes, weights)
    )
    if decoder is None:
        return record
    is_corrected = (wrong == final_flips(sequence, rounds, decoder)[:, :logical]).all(axis=1)
    return dataclasses.replace(
        record, clean_shots=total(is_clean), corrected_successes=total(is_corrected)
    )


def tally(
    experiments: tuple[Experiment, ...],
    index: int,
    shots: Bits,
    weights: NDArray[np.int64],
    decoder: Decoder | None,
) -> list[Record]:
    """Of the sequence with this index, a record for each experiment. Each has its run of bits."""
    parts, first = [experiment.sequences[index] for experiment in experiments], experiments[0]
    if first.code is not None:
        runs = zip(parts, np.hsplit(shots, len(parts)), strict=True)
        return [_on_code(part, bits, weights, first.code.k, decoder) for part, bits in runs]
    expected, total = "".join(part.expected for part in parts), int(weights.sum())
    successes = matching_shots(shots, weights, expected, first.design.m)
    return [Record(parts[0].id, parts[0].length, parts[0].interleaved, n, total) for n in successes]
