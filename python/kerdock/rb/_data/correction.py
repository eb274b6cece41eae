"""Decodes recorded syndromes, and carries the corrections through the later blocks."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kerdock import _core
from kerdock._support import bits as _bits
from kerdock._support.arguments import Bits, wrong_type
from kerdock.rb._parts.rounds import Round, later_matrices
from kerdock.rb._sequence import Sequence

Decoder: TypeAlias = Callable[[NDArray[np.uint8]], Any]

MAX_TABLE_STABILIZERS = 20
MAX_TABLE_QUBITS = 128


@functools.lru_cache(maxsize=2)
def _least_weight(round_: Round) -> Decoder:
    n, r = round_.n, round_.r
    errors = _core.least_weight_errors(2 * n, r, _bits.pack(round_.checks).tobytes())
    table, places = np.frombuffer(errors, np.uint8).reshape(1 << r, -1), 1 << np.arange(r)
    return lambda syndromes: _bits.unpack(table.take(syndromes @ places, axis=0), 2 * n)


def _checked(decoder: Decoder, n: int, syndromes: Bits) -> Bits:
    corrections = np.asarray(decoder(syndromes))
    if corrections.shape != (len(syndromes), 2 * n):
        raise ValueError(
            f"the decoder must return corrections [X | Z] of shape {(len(syndromes), 2 * n)}, "
            f"got {corrections.shape}"
        )
    if corrections.dtype.kind not in "biuf" or ((corrections != 0) & (corrections != 1)).any():
        raise ValueError("the decoder must return only zeros and ones")
    return corrections.astype(np.uint8)


def chosen_decoder(decoder: Any, sequence: Sequence) -> Decoder | None:
    """None for an experiment without rounds."""
    round_ = sequence._layout.round
    if decoder is not None and not callable(decoder):
        raise wrong_type("decoder", "a function from syndromes to corrections", decoder)
    if round_ is None:
        if decoder is not None:
            raise ValueError("a decoder needs an experiment with syndromes=True (--syndromes)")
        return None
    if decoder is not None:
        return functools.partial(_checked, decoder, round_.n)
    if round_.r > MAX_TABLE_STABILIZERS or round_.n > MAX_TABLE_QUBITS:
        raise ValueError(
            f"the table of corrections is limited to {MAX_TABLE_STABILIZERS} stabilizers and "
            f"{MAX_TABLE_QUBITS} qubits, and this code has {round_.r} and {round_.n}; pass a "
            "decoder (decoder=, or --decoder)"
        )
    return _least_weight(round_)


def final_flips(sequence: Sequence, rounds: Bits, decoder: Decoder) -> Bits:
    """For each shot, the final bits that the corrections would have flipped."""
    layout = sequence._layout
    round_ = layout.round
    assert round_ is not None
    n, r = round_.n, round_.r
    # Each block takes the corrections so far to their image, and beside that its syndrome.
    with_syndromes = np.hstack([np.eye(2 * n, dtype=np.uint8), round_.checks])
    matrices = later_matrices(layout.blocks, layout.standing)
    steps = (_bits.product(part, with_syndromes) for part in matrices)
    pending = np.zeros((len(rounds), 2 * n + r), np.uint8)
    for index, step in enumerate(itertools.chain.from_iterable(steps)):
        # Nothing was corrected on the device, so it still shows the errors that are dealt with.
        unexplained = rounds[:, index * r : (index + 1) * r] ^ pending[:, 2 * n :]
        pending = _bits.product(pending[:, : 2 * n] ^ decoder(unexplained), step)
    return pending[:, :n]
