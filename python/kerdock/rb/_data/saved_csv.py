"""Reads the CSV that `Results.save` writes. Each column has one form, and nothing is guessed."""

import csv
import io
import re
from collections.abc import Callable
from typing import Any

from kerdock._support.arguments import show
from kerdock._support.json_text import parse_json

# A spreadsheet that saves the file again may change its delimiter, and add a line above.
_MARK = re.compile(r"""([,;\t|])[ "]{0,3}uniform[_ ]outcomes""", re.IGNORECASE)


def _truth(cell: str) -> bool:
    return {"true": True, "false": False}[cell.lower()]


def _number(cell: str) -> float:
    # A spreadsheet that saves the file again may write a decimal comma.
    return float(cell.replace(",", "."))


def _count(cell: str) -> int:
    """It may have gained a point and a zero. 1.000 could be a thousand, and is refused."""
    return int(re.sub(r"[.,]00?$", "", cell))


def _syndromes(cell: str) -> dict[str, int]:
    pairs = (re.split("^s([01]*):", part)[1:] for part in cell.split())
    return {syndrome: int(count) for syndrome, count in pairs}


_COUNTS = (
    "length successes shots clean_successes clean_shots corrected_successes num_qubits version"
)
_COLUMNS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_COUNTS.split(), _count),
    **dict.fromkeys(["survival", "gates_per_element"], _number),
    **dict.fromkeys(["interleaved", "uniform_outcomes"], _truth),
    **dict.fromkeys(["id", "experiment"], lambda cell: cell.removeprefix("'")),
    "syndromes": _syndromes,
    "warnings": lambda cell: cell.split(" | "),
    "qubits": lambda cell: list(map(int, cell.split())),
    "group": parse_json,
}


def is_ours(text: str) -> bool:
    return _MARK.search(text) is not None


def _lines(text: str) -> list[tuple[int, list[str]]]:
    """The header and each row that is not blank, with the numbers of their lines."""
    mark = next(_MARK.finditer(text))
    start = text.rfind("\n", 0, mark.start()) + 1
    above = text.count("\n", 0, start)
    reader = csv.reader(io.StringIO(text[start:], newline=""), delimiter=mark[1], strict=True)
    # The cell with a long code's syndromes is larger than the reader allows by default.
    limit = csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        rows = [(above + reader.line_num, list(map(str.strip, row))) for row in reader]
    finally:
        csv.field_size_limit(limit)
    if any(line.count(mark[1]) > 3 and re.search(r"\d", line) for line in text[:start].split("\n")):
        raise ValueError(f"line {above + 1}: a row of data stands above this header")
    return [(line, row) for line, row in rows if any(row)]


def read_rows(text: str) -> tuple[list[tuple[str, dict[str, Any]]], dict[str, list[str]]]:
    """Each row's place in the file and its fields, and the columns that a user has added."""
    (top, header), *lines = _lines(text)
    names = [heading.lower().replace(" ", "_") for heading in header]
    if repeated := [name for name in _COLUMNS if names.count(name) > 1]:
        raise ValueError(f"line {top}: two columns are named {repeated[0]}")
    rows = []
    for line, cells in lines:
        if len(cells) != len(names):
            raise ValueError(f"line {line}: it has {len(cells)} cells, and the header {len(names)}")
        row: dict[str, Any] = {"id": "", "experiment": ""}
        for name, cell in zip(names, cells, strict=True):
            try:
                row |= {name: _COLUMNS[name](cell)} if cell and name in _COLUMNS else {}
            except (KeyError, ValueError):
                raise ValueError(f"line {line}: {name} cannot be {show(cell)}") from None
        rows.append((f"line {line}", row))
    added = [place for place, name in enumerate(names) if name not in _COLUMNS]
    return rows, {header[place]: [cells[place] for _, cells in lines] for place in added}
