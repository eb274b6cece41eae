"""Checks the counts of a tomography, and keeps them as the core reads them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._interop.preparation import Preparation
from kerdock._interop.shots import Expected, Outcomes, read_shots
from kerdock._support import bits as _bits
from kerdock._support.arguments import Bits, wrong_type
from kerdock._support.chance import chi2_score, contingency

# The score that runs of one state pass about once in 100,000 times.
_DISAGREEMENT = 4.3
_TAKE_ONE = (
    "Estimate one state at a time: with n bases, the first is list(result)[:n] from a sampler, or "
    'result.get_counts()[:n] with bit_order="qiskit"'
)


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

    def in_other_order(self, m: int) -> Shots:
        rows = _bits.unpack(self.arrays[0].reshape(-1, _bits.byte_width(m)), m)
        return self._replace(outcomes=_bits.pack(rows[:, ::-1]).tobytes())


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


def _keys(rows: Bits) -> NDArray[Any]:
    """One value for each row, by which they can be sorted."""
    packed = _bits.pack(rows)
    return packed.view(f"V{packed.shape[1]}").ravel()


def _distinct(outcomes: Outcomes) -> Outcomes:
    """With the shots of an array or a sampler counted, so that they take less room."""
    rows, counts = outcomes
    if counts.max() > 1:
        return outcomes
    _, firsts, times = np.unique(_keys(rows), return_index=True, return_counts=True)
    return Outcomes(rows[firsts], times)


def marks_of(digest: str, basis: int, preparation: Preparation) -> dict[str, object]:
    """The metadata of a Qiskit circuit, which comes back with its result."""
    return {
        "kerdock_basis": hex(basis),
        "kerdock_tomography": digest,
        "kerdock_preparation": [preparation.digest, preparation.bits, preparation.has_parameters],
    }


@dataclasses.dataclass
class Marks:
    """Reads the metadata of each run, and keeps what it says of the preparation."""

    digest: Callable[[], str]
    own_bits: set[int]
    preparation: str | None = None
    has_parameters: bool = False

    def name_of(self, marks: Mapping[str, Any]) -> str | None:
        if "kerdock_basis" not in marks:
            return None
        if marks.get("kerdock_tomography") != self.digest():
            raise ValueError("the result is of another tomography: its circuits differ")
        if "kerdock_preparation" in marks:
            preparation, bits, self.has_parameters = marks["kerdock_preparation"]
            if self.preparation not in (None, preparation):
                raise ValueError(f"the result holds two different preparations. {_TAKE_ONE}")
            self.preparation = preparation
            self.own_bits.add(bits)
        return str(int(marks["kerdock_basis"], 16))


def _comparison(runs: Sequence[Outcomes]) -> tuple[float, float, float]:
    """The chi2 of several runs of one circuit, with its mean and variance if they are alike."""
    if len(runs) == 1:
        return 0, 0, 0
    rows, counts = Outcomes.pooled(runs)
    numbers = np.repeat(np.arange(len(runs)), [len(run.counts) for run in runs])
    outcomes = np.unique(_keys(rows), return_inverse=True)[1]
    return contingency(numbers, outcomes, counts.astype(float))


def shots_of(
    given: object,
    m: int,
    bases: Sequence[int],
    marks: Marks,
    bit_order: str | None,
    readout_errors: object,
) -> Shots:
    readings, names = readings_of(readout_errors, m), list(map(str, bases))
    # In all the bases our last bit is sometimes 1, which would show a wider outcome.
    may_hide_bits = not marks.own_bits and len(bases) <= 1 << m
    expected = Expected(
        ("basis", "bases"), names, [m] * len(bases), marks.name_of, marks.own_bits, may_hide_bits
    )
    each, comparisons = [], []
    for runs in read_shots(given, expected, bit_order):
        each.append(_distinct(Outcomes.pooled(runs)))
        comparisons.append(_comparison(runs))
    if chi2_score(*map(sum, zip(*comparisons, strict=True))) > _DISAGREEMENT:
        cause = "the device drifted, or the preparations differ"
        if marks.has_parameters:
            cause = "their parameters had different values"
        raise ValueError(
            f"the runs of each circuit disagree beyond chance, so they are not of one state: "
            f"{cause}. {_TAKE_ONE}"
        )
    rows, counts = Outcomes.pooled(each)
    starts = np.cumsum([0, *(len(part.counts) for part in each)]).astype("<u8")
    arrays = _bits.pack(rows), counts.astype("<f8"), starts, readings.astype("<f8")
    return Shots(*(array.tobytes() for array in arrays))
