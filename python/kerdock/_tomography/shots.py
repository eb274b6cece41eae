"""Checks the counts of a tomography, and keeps them as the core reads them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._interop.shots import Expected, Outcomes, read_shots
from kerdock._support import bits as _bits
from kerdock._support.arguments import wrong_type


class Shots(NamedTuple):
    """Little-endian bytes, which compare, hash and pickle under any numpy."""

    # Packed rows, and how often each was seen.
    outcomes: bytes
    counts: bytes
    # Where each basis's outcomes start, and where the last end.
    starts: bytes
    # For each qubit, the values of Z that a 0 and a 1 stand for.
    readings: bytes

    @property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        return tuple(map(np.frombuffer, self, ("u1", "<f8", "<u8", "<f8")))


def readings_of(readout_errors: Any, m: int) -> NDArray[np.float64]:
    """Their mean over the shots is the true value of Z."""
    try:
        errors = np.zeros((m, 2)) if readout_errors is None else np.asarray(readout_errors, float)
    except (TypeError, ValueError, OverflowError):
        raise wrong_type("readout_errors", "an array of probabilities", readout_errors) from None
    if errors.shape != (m, 2) or not ((errors >= 0) & (errors <= 1)).all():
        raise ValueError(
            f"readout_errors must hold P(1|0) and P(0|1) for each qubit, as probabilities in the "
            f"shape {(m, 2)}; got the shape {errors.shape}"
        )
    contrast, bias = 1 - errors.sum(axis=1), errors[:, 1] - errors[:, 0]
    if (blind := np.flatnonzero(np.abs(contrast) < 1e-6)).size:
        raise ValueError(
            f"the readout of qubit {blind[0]} is singular: its two errors add up to 1, so its bit "
            "says nothing of its state"
        )
    readings: NDArray[np.float64] = (np.array([1, -1]) - bias[:, None]) / contrast[:, None]
    return readings


def _distinct(outcomes: Outcomes) -> Outcomes:
    """With the shots of an array or a sampler counted, so that they take less room."""
    rows, counts = outcomes
    if counts.max() > 1:
        return outcomes
    packed = _bits.pack(rows)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, times = np.unique(keys, return_index=True, return_counts=True)
    return Outcomes(rows[firsts], times)


def shots_of(
    given: object,
    m: int,
    bases: Sequence[int],
    digest: Callable[[], str],
    bit_order: str | None,
    readout_errors: object,
) -> Shots:
    def name_of(marks: Mapping[str, Any]) -> str | None:
        if "kerdock_basis" not in marks:
            return None
        if marks.get("kerdock_tomography") != digest():
            raise ValueError("the result is of another tomography: its circuits differ")
        return str(int(marks["kerdock_basis"], 16))

    readings = readings_of(readout_errors, m)
    expected = Expected(("basis", "bases"), list(map(str, bases)), [m] * len(bases), name_of)
    each = [_distinct(Outcomes.pooled(runs)) for runs in read_shots(given, expected, bit_order)]
    rows, counts = Outcomes.pooled(each)
    starts = np.cumsum([0, *(len(part.counts) for part in each)]).astype("<u8")
    arrays = _bits.pack(rows), counts.astype("<f8"), starts, readings.astype("<f8")
    return Shots(*(array.tobytes() for array in arrays))
