"""Tells the data sets of a lab's table apart by its columns, and finds rows that are no data."""

import dataclasses
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from kerdock._support.arguments import show
from kerdock._support.chance import chi2_score
from kerdock.rb._data.record import FEW_ROWS, UNSEEN_SPREAD, Record

T = TypeVar("T")
K = TypeVar("K")

# The score that a column without any effect passes once in about 3,000 tables.
_SCORE = 3.4
_SUMMARY = re.compile(r"(?:.* |sub-?)?(?:totals?|sum|mean|average|avg):?", re.IGNORECASE)


def by_key(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    parts: dict[K, list[T]] = {}
    for item in items:
        parts.setdefault(key(item), []).append(item)
    return parts


def labelled(
    records: Sequence[Record], columns: Sequence[Sequence[str]]
) -> Iterator[tuple[int, Record]]:
    """Each record's place, and the record with its cells in these columns as its group.

    Where a column names interleaved gates, the standard rows are the reference of each gate.
    """
    labels = list(zip(*columns, strict=True))
    gates = list(dict.fromkeys(itertools.compress(labels, (r.interleaved for r in records))))
    standard = [label for label, r in zip(labels, records, strict=True) if not r.interleaved]
    shared = [
        place
        for place in range(len(columns))
        if len(cells := {label[place] for label in standard}) > 1
        or not cells.isdisjoint(gate[place] for gate in gates)
    ]
    served: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for gate in gates:
        served.setdefault(tuple(gate[place] for place in shared), []).append(gate)

    for place, (record, label) in enumerate(zip(records, labels, strict=True)):
        its_gates = None if record.interleaved else served.get(tuple(label[p] for p in shared))
        for group in its_gates or [label]:
            yield place, dataclasses.replace(record, group=group if group[1:] else group[0])


def _indices(values: Iterable[object]) -> NDArray[np.int64]:
    places: dict[object, int] = {}
    return np.array([places.setdefault(value, len(places)) for value in values])


def _splits(records: Sequence[Record], column: Sequence[str]) -> bool:
    """Whether, at equal length and kind, the rows with one value lie higher than chance allows."""
    values, points = _indices(column), _indices((r.interleaved, r.length) for r in records)
    survival = np.array([r.measured_survival for r in records])
    count = values.max() + 1
    lengths = np.bincount(np.unique(values + count * points) % count)
    # A data set has several lengths, and a column that follows from the survival explains nothing.
    changes = np.count_nonzero(np.diff(values[np.argsort(survival, kind="stable")]))
    if count < 2 or np.median(lengths[values]) < 3 or changes < 2 * count - 1:
        return False
    sizes = np.bincount(points)[points]
    means = np.bincount(points, survival)[points] / sizes
    variances = np.bincount(points, (survival - means) ** 2)[points] / np.maximum(sizes - 1, 1)
    if records[0].shots:
        noise = means * (1 - means) / np.array([record.shots for record in records], float)
        variances = np.where(sizes < FEW_ROWS, UNSEEN_SPREAD * noise, variances)
    scores = (survival - means) / np.sqrt(np.maximum(variances, 1e-24))
    # Rows say nothing where all at their length and kind have the same value.
    is_mixed = np.bincount(np.unique(values + count * points) // count)[points] > 1
    rows = np.bincount(values, is_mixed)
    freedom = max(int(np.count_nonzero(rows)) - 1, 1)
    chi2 = np.sum(np.bincount(values, scores * is_mixed) ** 2 / np.maximum(rows, 1))
    return chi2_score(chi2, freedom, 2 * freedom) > _SCORE


def split_notes(records: Sequence[Record], columns: dict[str, list[str]]) -> Iterator[str]:
    """A warning for each ignored column that tells data sets apart, within any one group."""
    by_group = by_key(range(len(records)), lambda place: records[place].group)
    for name, cells in columns.items():
        parts = (
            ([records[p] for p in members], [cells[p] for p in members])
            for members in by_group.values()
        )
        if any(itertools.starmap(_splits, parts)):
            yield (
                f"The column {show(name)} explains the scatter beyond chance, so these rows are "
                f"several data sets, and were pooled. To fit each, pass by={show(name)} (--by)."
            )


def summary_row(records: Sequence[Record], columns: dict[str, list[str]]) -> int | None:
    """The place of a row that sums up others of its group, by its label or by its numbers."""
    for members in by_key(range(len(records)), lambda place: records[place].group).values():
        for cells in columns.values():
            marked = [place for place in members if _SUMMARY.fullmatch(cells[place][-40:])]
            if 0 < len(marked) <= len(members) / 4:
                return marked[0]
        rows = [(records[p].length, records[p].successes, records[p].shots) for p in members]
        halves = tuple(sum(column) / 2 for column in zip(*rows, strict=True))
        if len(rows) > 3 and halves in rows and halves[2]:
            return members[rows.index(halves)]
    return None
