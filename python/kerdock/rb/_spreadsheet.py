"""Reads a table of length, successes and shots, as spreadsheets save it."""

import csv
import io
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from kerdock._io.text import COMMENT_HASH
from kerdock._support.arguments import show

_REQUIRED = ("length", "successes", "shots")
_SYNONYMS = {
    "length": ("lengths", "sequencelength", "seqlength", "depth"),
    "successes": ("success", "successcount", "successcounts", "numsuccesses"),
    "survival": (
        "survivalprobability",
        "survivalrate",
        "probability",
        "successprobability",
        "successrate",
        "prob",
        "psurvival",
    ),
    "shots": ("numshots", "nshots", "totalshots", "totalcounts", "trials"),
}
_COLUMNS = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms}
_TRUTH = {"": False, "0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,' ])\d{3})(?:\1\d{3})*")
_DECIMAL = re.compile(r"\+?\d+(?:([.,])\d*)?(?:e[+-]?\d{1,2})?", re.IGNORECASE)
_TITLE_LINES = 100

Cells = dict[str, str]


def _column(heading: str) -> str:
    name = re.sub(r"\(.*\)|[\W_]", "", heading.lower())
    return _COLUMNS.get(name, name)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, [cell.strip() for cell in cells]


def _find_header(text: str) -> tuple[str, int, list[str]]:
    """The delimiter, line and column names. A title may stand above."""
    top = text.split("\n", _TITLE_LINES)[:_TITLE_LINES]
    nearest: list[str] = []
    for delimiter in ",;\t| ":
        for number, line in enumerate(top, 1):
            names = [_column(cell) for _, cells in _rows(line, delimiter) for cell in cells]
            found = [name for name in _REQUIRED if name in names]
            is_whole = len(found) == len(_REQUIRED) or {"length", "survival"} <= set(names)
            # Split at spaces, a sentence could pass for a header.
            if is_whole and not (delimiter == " " and re.search("[,;]", line)):
                if repeated := [name for name in _SYNONYMS if names.count(name) > 1]:
                    raise ValueError(f"line {number}: two columns are named {repeated[0]}")
                return delimiter, number, names
            nearest = max(nearest, found, key=len)
    missing = ", ".join(name for name in _REQUIRED if name not in nearest)
    raise ValueError(
        "it needs a header with length, successes and shots, or length and survival; found no "
        f"column for {missing}"
    )


def _table(text: str) -> Iterator[tuple[int, Cells]]:
    delimiter, header_line, names = _find_header(text)
    for number, cells in _rows(
        text.split("\n", header_line)[-1] if "\n" in text else "", delimiter
    ):
        line = header_line + number
        if not any(cells) or list(map(_column, cells)) == names:
            continue
        if re.match(COMMENT_HASH, cells[0]) and names[0] != "id":
            continue
        if any(cells[len(names) :]):
            raise ValueError(
                f"line {line}: it has {len(cells)} cells, and the header has {len(names)}"
            )
        yield line, dict(zip(names, cells + [""] * len(names), strict=False))


def _may_be_either(cell: str) -> bool:
    return re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell) is not None


def _mark_is_decimal(mark: str, related: list[str]) -> bool | None:
    """What the other cells say of the mark in one such as 1.000; None if they say nothing."""
    clear = [cell for cell in related if not _may_be_either(cell)]
    if any(mark in cell and not _GROUPED.fullmatch(cell) for cell in clear):
        return True
    return False if clear else None


def _whole_number(name: str, cell: str, decimal_marks: dict[str, bool | None]) -> int:
    if grouped := _GROUPED.fullmatch(cell):
        is_decimal = decimal_marks[grouped[1]] if _may_be_either(cell) else False
        if is_decimal is None:
            raise ValueError(f"{name} {cell!r} is ambiguous; write it without {grouped[1]!r}")
        if not is_decimal:
            return int(cell.replace(grouped[1], ""))
    if _DECIMAL.fullmatch(cell) and (value := Decimal(cell.replace(",", "."))) == int(value):
        return int(value)
    raise ValueError(f"{name} must be a whole number, at least 0; got {show(cell)}")


def _fraction(name: str, cell: str) -> float:
    number = cell.removesuffix("%").strip().replace(",", ".")
    if not re.fullmatch(r"\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?", number, re.IGNORECASE):
        raise ValueError(f"{name} must be a number, got {show(cell)}")
    return float(number) / (100 if cell.endswith("%") else 1)


def _truth(name: str, cell: str) -> bool:
    if cell.lower() not in _TRUTH:
        raise ValueError(f"{name} must be true or false, got {show(cell)}")
    return _TRUTH[cell.lower()]


def _fields(line: int, cells: Cells, marks: dict[str, dict[str, bool | None]]) -> dict[str, Any]:
    is_counted = (
        "successes" in cells
        and "shots" in cells
        and not (cells.get("survival") and "uniformoutcomes" in cells)
    )
    needed = _REQUIRED if is_counted else ("length", "shots") if cells.get("shots") else ("length",)
    row: dict[str, Any] = {name: _whole_number(name, cells[name], marks[name]) for name in needed}
    if not is_counted:
        row["survival"] = _fraction("survival", cells["survival"])
    if cells.get("gatesperelement"):
        row["gates_per_element"] = _fraction("gates_per_element", cells["gatesperelement"])
    if "uniformoutcomes" in cells and cells.get("warnings"):
        row["warnings"] = cells["warnings"].split(" | ")
    row["id"] = cells.get("id", f"line {line}").removeprefix("'")
    for name in "interleaved", "uniform_outcomes":
        row[name] = _truth(name, cells.get(_column(name), ""))
    for name in "num_qubits", "clean_successes", "version":
        # A lab may have a column named version of its own.
        if cells.get(_column(name)) and (name != "version" or "uniformoutcomes" in cells):
            row[name] = _whole_number(name, cells[_column(name)], marks["shots"])
    counts = re.findall(r"s([01]*):(\d+)", cells.get("syndromes", ""))
    return {**row, "syndromes": {syndrome: int(count) for syndrome, count in counts}}


def read_rows(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its fields."""
    # The cell with a long code's syndromes is larger than the reader allows by default.
    limit = csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        table = list(_table(text))
    finally:
        csv.field_size_limit(limit)
    marks: dict[str, dict[str, bool | None]] = {}
    for names in ("length",), ("successes", "shots"):
        related = [cells.get(name, "") for _, cells in table for name in names]
        for name in names:
            marks[name] = {mark: _mark_is_decimal(mark, related) for mark in ".,"}
    for line, cells in table:
        try:
            yield f"line {line}", _fields(line, cells, marks)
        except ValueError as error:
            raise ValueError(f"line {line}: {error}") from None
