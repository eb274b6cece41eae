"""Reads the CSV that `Results.save` writes. Each column has one form, and nothing is guessed."""

import csv
import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from kerdock._io.lab.csv_table import column_name, headings, table_rows
from kerdock._support.arguments import show


def _truth(cell: str) -> bool:
    return {"true": True, "false": False}[cell.lower()]


def _number(cell: str) -> float:
    # A spreadsheet that saves the file again may write a decimal comma.
    return float(cell.replace(",", "."))


def _syndromes(cell: str) -> dict[str, int]:
    pairs = (re.split("^s([01]*):", part)[1:] for part in cell.split())
    return {syndrome: int(count) for syndrome, count in pairs}


_COUNTS = (
    "length successes shots clean_successes clean_shots corrected_successes num_qubits version"
)
_COLUMNS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_COUNTS.split(), lambda cell: int(cell.removesuffix(".0"))),
    **dict.fromkeys(["survival", "gates_per_element"], _number),
    **dict.fromkeys(["interleaved", "uniform_outcomes"], _truth),
    **dict.fromkeys(["id", "experiment"], lambda cell: cell.removeprefix("'")),
    "syndromes": _syndromes,
    "warnings": lambda cell: cell.split(" | "),
    "qubits": lambda cell: list(map(int, cell.split())),
    "group": json.loads,
}


def is_ours(text: str) -> bool:
    return "uniformoutcomes" in headings(text)


def _cells(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """A file that a spreadsheet has saved in another layout is split as a lab's table is."""
    if not re.match(r"id,length,interleaved,[a-z_,]*,version\n", text):
        for line, cells in table_rows(text):
            yield line, {name: cells.get(column_name(name), "") for name in _COLUMNS}
        return
    limit = csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        header, *rows = csv.reader(text.splitlines(keepends=True), strict=True)
    finally:
        csv.field_size_limit(limit)
    for line, row in enumerate(rows, 2):
        if not "".join(row).strip():
            continue
        if len(row) != len(header):
            raise ValueError(f"line {line}: it has {len(row)} cells, and the header {len(header)}")
        yield line, dict(zip(header, row, strict=True))


def read_rows(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its fields. A column that a user has added is no field."""
    for line, cells in _cells(text):
        row: dict[str, Any] = {"id": "", "experiment": ""}
        for name in filter(cells.get, _COLUMNS):
            try:
                row[name] = _COLUMNS[name](cells[name])
            except (KeyError, ValueError):
                raise ValueError(f"line {line}: {name} cannot be {show(cells[name])}") from None
        yield f"line {line}", row
