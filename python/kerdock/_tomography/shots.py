"""Checks the counts of a tomography, and keeps them as the core reads them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kerdock._interop.counts import MAX_COUNT, outcome_rows, result_entries
from kerdock._support import bits as _bits
from kerdock._support.arguments import listed, wrong_type
from kerdock._support.dense import index_order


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


def _check_number(given: int, bases: tuple[int, ...]) -> None:
    if given != len(bases):
        kind = "missing" if given < len(bases) else "surplus"
        raise ValueError(
            f"there are {kind} counts: got them for {given} circuits, and the tomography has "
            f"{len(bases)}"
        )


def counts_of_result(result: Any, bases: tuple[int, ...], digest: str) -> list[Any]:
    """In the order of the bases where the circuits still have our marks, and otherwise as given."""
    entries = [
        (marks, counts if isinstance(counts, Mapping) else counts.get_counts())
        for marks, counts in result_entries(result)
    ]
    if not all(marks and "kerdock_basis" in marks for marks, _ in entries):
        return [counts for _, counts in entries]
    by_basis: dict[str, Counter[str]] = {}
    for marks, counts in entries:
        if marks.get("kerdock_tomography") != digest:
            raise ValueError("the result is of another tomography: its circuits differ")
        by_basis.setdefault(marks["kerdock_basis"], Counter()).update(counts)
    if missing := [index for index in bases if hex(index) not in by_basis]:
        raise ValueError(
            f"counts are missing for {len(missing)} of {len(bases)} bases, such as {missing[0]}"
        )
    return [by_basis[hex(index)] for index in bases]


def _of_array(counts: Any, m: int, bases: tuple[int, ...], bit_order: str) -> tuple[Any, ...]:
    try:
        array = np.asarray(counts)
    except ValueError:
        raise ValueError("counts is ragged: its rows differ in length") from None
    if array.dtype.kind not in "iuf":
        raise wrong_type("counts", "a list of dictionaries or an array of numbers", counts)
    if array.ndim != 2 or array.shape[1] != 1 << m:
        raise ValueError(
            f"an array of counts must have the shape ({len(bases)}, 2^{m}), got {array.shape}"
        )
    _check_number(len(array), bases)
    if not ((array >= 0) & (array <= MAX_COUNT) & (array == np.floor(array))).all():
        raise ValueError("counts must be whole numbers of shots from 0 up, and not frequencies")
    array = array if bit_order == "qiskit" else array[:, index_order(m, "big")]
    if not (sizes := np.count_nonzero(array, axis=1)).all():
        raise ValueError(f"counts are missing for basis {bases[sizes.argmin()]}: it has no shots")
    rows = np.nonzero(array)[1].astype("<u8").view(np.uint8).reshape(-1, 8)
    return rows[:, : _bits.byte_width(m)], array[array != 0], sizes


def _of_dictionaries(
    counts: list[Any], m: int, bases: tuple[int, ...], bit_order: str
) -> tuple[Any, ...]:
    _check_number(len(counts), bases)
    parts = []
    for place, own in enumerate(counts):
        try:
            parts.append(outcome_rows(own, m, bit_order))
        except (TypeError, ValueError) as error:
            raise type(error)(f"circuit {place}: {error}") from None
    rows, weights = zip(*parts, strict=True)
    return _bits.pack(np.vstack(rows)), np.hstack(weights), list(map(len, weights))


def shots_of(
    counts: Any, m: int, bases: tuple[int, ...], bit_order: str, readout_errors: Any
) -> Shots:
    readings = readings_of(readout_errors, m)
    if isinstance(counts, Mapping):
        raise wrong_type("counts", "a list with a dictionary for each circuit", counts)
    if not isinstance(counts, np.ndarray):
        counts = listed("counts", counts, "dictionaries", 10**7)
    is_array = isinstance(counts, np.ndarray) or (counts and not isinstance(counts[0], Mapping))
    rows, weights, sizes = (_of_array if is_array else _of_dictionaries)(
        counts, m, bases, bit_order
    )
    starts = np.cumsum([0, *sizes]).astype("<u8")
    return Shots(
        rows.tobytes(),
        weights.astype("<f8").tobytes(),
        starts.tobytes(),
        readings.astype("<f8").tobytes(),
    )
