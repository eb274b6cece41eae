"""Tells data sets apart: by the experiment that they came from, or by a column of a lab's table."""

import dataclasses
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from kerdock._support.arguments import show
from kerdock.rb._data.record import UNSEEN_SPREAD, Label, Record, merged

# The score that a column without any effect passes once in about 3,000 tables.
_SCORE = 3.4
# With fewer rows at a length than this, their spread is not known and shot noise stands for it.
_FEW_ROWS = 5


def without_repeats(records: Iterable[Record]) -> list[Record]:
    """Two runs of one sequence count as one, or the spread between sequences would look smaller."""
    kept: dict[object, Record] = {}
    for place, record in enumerate(records):
        key = (record.group, record.experiment, record.id) if record.experiment else place
        kept[key] = merged(kept[key], record) if key in kept else record
    return list(kept.values())


def check_alike(records: Sequence[Record]) -> None:
    """Experiments on one group of qubits may differ only in their seeds and lengths."""
    if len({(*record.to_dict(), type(record.group)) for record in records}) > 1:
        raise ValueError("the results are of different kinds: their rows have different columns")
    seen: dict[object, str] = {}
    for group, digests in dict.fromkeys((r.group, r.experiment) for r in records):
        for name, digest in zip(
            ("settings", "interleaved gates"), digests.split("-"), strict=False
        ):
            if digest not in ("", "none") and seen.setdefault((group, name), digest) != digest:
                raise ValueError(
                    f"the results for qubits {group} are of another experiment in each part: "
                    f"their {name} differ, so fit them one by one"
                )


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
        variances = np.where(sizes < _FEW_ROWS, UNSEEN_SPREAD * noise, variances)
    scores = (survival - means) / np.sqrt(np.maximum(variances, 1e-24))
    # Rows say nothing where all at their length and kind have the same value.
    is_mixed = np.bincount(np.unique(values + count * points) // count)[points] > 1
    rows = np.bincount(values, is_mixed)
    freedom = max(int(np.count_nonzero(rows)) - 1, 1)
    chi2 = np.sum(np.bincount(values, scores * is_mixed) ** 2 / np.maximum(rows, 1))
    # The cube root of a reduced chi2 is close to normal (Wilson and Hilferty).
    spread = 2 / (9 * freedom)
    return bool((chi2 / freedom) ** (1 / 3) > 1 - spread + _SCORE * math.sqrt(spread))


def split_notes(records: Sequence[Record], columns: dict[str, list[str]]) -> Iterator[str]:
    """A warning for each ignored column that tells data sets apart, within any one group."""
    by_group: dict[Label | None, list[int]] = {}
    for place, record in enumerate(records):
        by_group.setdefault(record.group, []).append(place)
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
