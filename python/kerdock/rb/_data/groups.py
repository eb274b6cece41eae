"""Tells the data sets of a lab's table apart by its columns, and finds rows that are no data."""

import dataclasses
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from kerdock._io.lab.csv_table import column_name
from kerdock._support.arguments import show
from kerdock.rb._data.record import Record

T = TypeVar("T")
K = TypeVar("K")

_SUMMARY = re.compile(r"(?:.* |sub-?)?(?:totals?|sum|mean|average|avg):?", re.IGNORECASE)


def by_key(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    parts: dict[K, list[T]] = {}
    for item in items:
        parts.setdefault(key(item), []).append(item)
    return parts


def chosen_columns(columns: dict[str, list[str]], by: list[str]) -> dict[str, list[str]]:
    """By its heading, each column that `by` names in any spelling."""
    headings = {column_name(heading): heading for heading in columns}
    for name in by:
        if column_name(name) not in headings:
            raise ValueError(
                f"it has no column {show(name)} to go by; it has {show(list(columns))}"
            )
    return {(heading := headings[column_name(name)]): columns[heading] for name in by}


def unmerged(cells: list[str]) -> list[str]:
    """A spreadsheet saves the label of merged cells in the first of their rows alone."""
    is_merged = cells[0] and not any(a and b for a, b in itertools.pairwise([*cells, "end"]))
    label = ""
    return [label := cell or label for cell in cells] if is_merged else cells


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
